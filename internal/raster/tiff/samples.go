package tiff

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// componentFormats has the format of each kind of sample. A complex integer is
// read as one long number, and taken apart later.
var componentFormats = map[sampleFormat]pixfmt.ComponentFormat{
	unsignedSamples:     pixfmt.Unsigned,
	signedSamples:       pixfmt.Signed,
	floatSamples:        pixfmt.Float,
	untypedSamples:      pixfmt.Unsigned,
	complexIntSamples:   pixfmt.Unsigned,
	complexFloatSamples: pixfmt.Complex,
}

// perSample returns a tag's value for a sample. Many writers give one value for all.
func (p *page) perSample(tag ifd.Tag, sample int, byDefault int64) int64 {
	field := p.tags.Get(tag)
	if sample < field.Count() {
		return field.Int(sample)
	}
	return field.IntOr(byDefault)
}

func (p *page) formatOf(sample int) sampleFormat {
	return sampleFormat(p.perSample(tagSampleFormat, sample, int64(unsignedSamples)))
}

// samples returns the numbers that a pixel has, all as grey for now.
func (p *page) samples() ([]pixfmt.Component, error) {
	count := p.tags.Get(tagSamplesPerPixel).IntOr(1)
	if count < 1 {
		return nil, malformed("a pixel has %d samples", count)
	}
	if err := p.file.options.Limits.Check(media.LimitComponents, count); err != nil {
		return nil, err
	}
	var samples []pixfmt.Component
	for i := range int(count) {
		const mostBits = 128
		bits := p.perSample(tagBitsPerSample, i, 1)
		format, isKnown := componentFormats[p.formatOf(i)]
		isMixed := (p.formatOf(i) == complexIntSamples) != (p.formatOf(0) == complexIntSamples)
		sample := pixfmt.Component{Bits: int(min(max(bits, 0), mostBits+1)), Format: format}
		isValid := pixfmt.Layout{Components: []pixfmt.Component{sample}}.Validate() == nil
		if !isKnown || isMixed || !isValid || bits > mostBits {
			return nil, unsupported("samples of %d bits in the sample format %d", bits, p.formatOf(i))
		}
		samples = append(samples, sample)
	}
	return samples, nil
}

// layoutOf returns the layout of a page in strips.
func layoutOf(samples []pixfmt.Component, isPlanar, isBigEndian bool) pixfmt.Layout {
	l := pixfmt.Layout{Components: slices.Clone(samples)}
	if !isPlanar && len(samples) > 1 {
		l.Interleave = pixfmt.InterleavePixel
	}
	if !hasByteOrder(samples) {
		return l
	}
	l.LittleEndian = !isBigEndian
	for i, c := range samples {
		l.Components[i].AlignSize = c.Bits / 8
	}
	return l
}

// hasByteOrder reports whether the samples are words, whose bytes follow the file's
// order. Any others are a string of bits, the highest first, as libtiff reads them.
func hasByteOrder(samples []pixfmt.Component) bool {
	isWord := func(c pixfmt.Component) bool { return slices.Contains([]int{16, 24, 32, 64, 128}, c.Bits) }
	isOdd := func(c pixfmt.Component) bool { return c.Bits != 8 && !isWord(c) }
	return slices.ContainsFunc(samples, isWord) && !slices.ContainsFunc(samples, isOdd)
}

// photometric returns what the page says that it shows, or else what is usual for its samples.
func (p *page) photometric() photometric {
	usual := blackIsZero
	switch {
	case p.compression.isFax:
		usual = whiteIsZero
	case p.tags.Get(tagSamplesPerPixel).IntOr(1)-int64(p.tags.Get(tagExtraSamples).Count()) == 3:
		usual = rgb
	}
	return photometric(p.tags.Get(tagPhotometric).IntOr(int64(usual)))
}

var (
	rgbTypes   = []pixfmt.ComponentType{pixfmt.Red, pixfmt.Green, pixfmt.Blue}
	ycbcrTypes = []pixfmt.ComponentType{pixfmt.Luma, pixfmt.Cb, pixfmt.Cr}
	inkTypes   = []pixfmt.ComponentType{pixfmt.Cyan, pixfmt.Magenta, pixfmt.Yellow, pixfmt.Key}
)

// colourSpaces are those that ISO/IEC 23001-17 has no components for.
var colourSpaces = map[photometric]string{cieLab: "CIE L*a*b*", iccLab: "ICC L*a*b*", ituLab: "ITU L*a*b*"}

// nameSamples gives each sample its type.
func (p *page) nameSamples(samples []pixfmt.Component) error {
	extras := p.tags.Get(tagExtraSamples).Ints()
	colours, err := p.colourTypes(len(samples) - len(extras))
	if err != nil {
		return err
	}
	if len(colours) > len(samples) {
		return malformed("photometric interpretation %d needs %d samples a pixel, not %d",
			p.photometric(), len(colours), len(samples))
	}
	for i, t := range colours {
		samples[i].Type = t
	}
	if p.photometric() == rgb && len(samples) == len(colours)+1 && len(extras) == 0 {
		p.note("the file does not say what its fourth sample is, so it is taken as alpha")
		extras = []int64{extraAlpha}
	}
	for i := len(colours); i < len(samples); i++ {
		// The list is of the last samples.
		place := i - (len(samples) - len(extras))
		if place < 0 || extras[place] != extraAlpha && extras[place] != extraPremultiplied {
			continue
		}
		samples[i].Type = pixfmt.Alpha
		if extras[place] == extraPremultiplied {
			p.extras = append(p.extras, raster.Premultiplied)
		}
	}
	return nil
}

// colourTypes returns the types of the first samples, of which so many are not listed as extra.
func (p *page) colourTypes(count int) ([]pixfmt.ComponentType, error) {
	switch kind := p.photometric(); kind {
	case whiteIsZero, blackIsZero, mask:
		return []pixfmt.ComponentType{pixfmt.Monochrome}, nil
	case rgb:
		return rgbTypes, nil
	case paletteIndex:
		return []pixfmt.ComponentType{pixfmt.Palette}, nil
	case inks:
		return p.inkTypes(count), nil
	case ycbcr:
		return ycbcrTypes, nil
	case cieLab, iccLab, ituLab:
		p.hold("the colour space of the bands", colourSpaces[kind])
		return nil, nil
	case filterArray:
		return []pixfmt.ComponentType{pixfmt.FilterArray}, nil
	case linearRaw:
		if count == len(rgbTypes) {
			return rgbTypes, nil
		}
		return nil, nil
	case depthMap:
		return []pixfmt.ComponentType{pixfmt.Depth}, nil
	default:
		return nil, unsupported("photometric interpretation %d", kind)
	}
}

// inkTypes returns the types of so many inks. Any but cyan, magenta, yellow and black are plain bands.
func (p *page) inkTypes(count int) []pixfmt.ComponentType {
	const withoutBlack = 3
	var types []pixfmt.ComponentType
	if p.tags.Get(tagInkSet).IntOr(cmykInks) == cmykInks && count >= withoutBlack {
		types = inkTypes[:min(count, len(inkTypes))]
	}
	if len(types) < count {
		names := strings.ReplaceAll(p.tags.Get(tagInkNames).Text(), "\x00", ", ")
		p.hold("the inks that the bands stand for", fmt.Sprint(count, " inks: ", names))
	}
	return types
}
