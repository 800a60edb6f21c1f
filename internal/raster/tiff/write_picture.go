package tiff

import (
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

var sampleFormats = map[pixfmt.ComponentFormat]sampleFormat{
	pixfmt.Unsigned: unsignedSamples,
	pixfmt.Signed:   signedSamples,
	pixfmt.Float:    floatSamples,
	pixfmt.Complex:  complexFloatSamples,
}

// pictureFields say what a picture's samples are, and how to show them.
func pictureFields(p *media.Picture, extras []media.Extra) ifd.Directory {
	samples := p.Layout.Components
	if p.Layout.Interleave == pixfmt.InterleaveMultiY {
		// Its several lumas are one sample.
		samples = samples[len(samples)-len(ycbcrTypes):]
	}
	kind, colours := modelOf(samples)
	var bits, formats []int64
	for _, c := range samples {
		bits = append(bits, int64(c.Bits))
		formats = append(formats, int64(sampleFormats[c.Format]))
	}
	tags := ifd.Directory{
		ifd.Ints(tagWidth, ifd.Long, int64(p.Unpadded().Dx())),
		ifd.Ints(tagHeight, ifd.Long, int64(p.Unpadded().Dy())),
		ifd.Ints(tagSamplesPerPixel, ifd.Short, int64(len(samples))),
		ifd.Ints(tagBitsPerSample, ifd.Short, bits...),
		ifd.Ints(tagSampleFormat, ifd.Short, formats...),
		ifd.Ints(tagPhotometric, ifd.Short, int64(kind)),
	}
	if others := samples[colours:]; len(others) > 0 {
		tags = append(tags, extraSamples(others, slices.Contains(extras, raster.Premultiplied)))
	}
	if p.Orientation != (media.Orientation{}) {
		tags = append(tags, ifd.Ints(ifd.TagOrientation, ifd.Short, ifd.OrientationValue(p.Orientation)))
	}
	if len(p.ICCProfile) > 0 {
		tags = append(tags, ifd.Field{Tag: tagICCProfile, Type: ifd.Undefined, Value: p.ICCProfile})
	}
	switch kind {
	case paletteIndex:
		return append(tags, colourMap(p))
	case ycbcr:
		return append(tags, ycbcrFields(p)...)
	default:
		return tags
	}
}

func extraSamples(samples []pixfmt.Component, isPremultiplied bool) ifd.Field {
	var meanings []int64
	for _, c := range samples {
		switch {
		case c.Type != pixfmt.Alpha:
			meanings = append(meanings, extraUnspecified)
		case isPremultiplied:
			meanings = append(meanings, extraPremultiplied)
		default:
			meanings = append(meanings, extraAlpha)
		}
	}
	return ifd.Ints(tagExtraSamples, ifd.Short, meanings...)
}

// HoldsPalette reports whether a picture's palette can be a colour map with every colour as it is.
func HoldsPalette(p *media.Picture) bool {
	const mostBits = 16
	planes := p.Layout.Planes()
	index := slices.IndexFunc(planes, func(p pixfmt.Plane) bool { return p.Type == pixfmt.Palette })
	if p.Palette == nil || index < 0 || planes[index].Bits > mostBits {
		return false
	}
	var types []pixfmt.ComponentType
	for _, column := range p.Palette.Columns {
		t := p.Components()[column.Component].Type
		switch {
		case column.Format != pixfmt.Unsigned || column.Bits != 8 && column.Bits != 16:
			return false
		case t == pixfmt.Alpha && slices.Min(column.Values) == math.MaxUint8:
			// Every colour is opaque.
		default:
			types = append(types, t)
		}
	}
	slices.Sort(types)
	return slices.Equal(types, rgbTypes)
}

// colourMap has a colour for every index. Those past the end of the palette get its last, as they do in rendering.
func colourMap(p *media.Picture) ifd.Field {
	field := ifd.Field{Tag: tagColourMap, Type: ifd.Short}
	for _, t := range rgbTypes {
		isOfType := func(c media.PaletteColumn) bool { return p.Components()[c.Component].Type == t }
		column := p.Palette.Columns[slices.IndexFunc(p.Palette.Columns, isOfType)]
		size := column.Bits / 8
		for index := range 1 << p.Layout.Components[0].Bits {
			value := column.Values[min(index, p.Palette.Len()-1)*size:][:size]
			// A single byte is repeated, so that white stays white.
			field.Value = append(field.Value, value[0], value[size-1])
		}
	}
	return field
}

// HoldsMatrix reports whether a page can say how a picture's Y'CbCr was made.
func HoldsMatrix(m media.Matrix) bool { return m == media.MatrixUnspecified || weightsOf(m) != nil }

func weightsOf(m media.Matrix) []float64 {
	for _, known := range lumaWeights {
		if known.matrix == m {
			return known.weights
		}
	}
	return nil
}

func ycbcrFields(p *media.Picture) ifd.Directory {
	colour := labels.Colour(p)
	across, down := p.Layout.Sampling.Factors()
	positioning := int64(cositedChroma)
	betweenColumns := []media.ChromaLocation{media.ChromaCentre, media.ChromaTop, media.ChromaBottom}
	if slices.Contains(betweenColumns, p.ChromaLocation) || p.Layout.Sampling == pixfmt.Sampling444 {
		positioning = centredChroma
	}
	tags := ifd.Directory{
		ifd.Ints(tagYCbCrSubsampling, ifd.Short, int64(across), int64(down)),
		ifd.Ints(tagYCbCrPositioning, ifd.Short, positioning),
	}
	// A fraction has 32 bits, and floats have no code values.
	if luma := p.Layout.Components[0]; luma.Format == pixfmt.Unsigned && luma.Bits >= 8 && luma.Bits <= 32 {
		tags = append(tags, fractions(tagReferenceBlackWhite, 1, references(luma.Bits, colour.FullRange)))
	}
	if weights := weightsOf(colour.Matrix); weights != nil {
		tags = append(tags, fractions(tagYCbCrCoefficients, 10_000, weights))
	}
	return tags
}

func fractions(tag ifd.Tag, denominator int64, values []float64) ifd.Field {
	var parts []int64
	for _, v := range values {
		parts = append(parts, int64(math.Round(v*float64(denominator))), denominator)
	}
	return ifd.Ints(tag, ifd.Rational, parts...)
}

// withResolution makes a directory give the shape of its pixels. A resolution that agrees with that stays.
func withResolution(tags ifd.Directory, aspect media.Rational) ifd.Directory {
	if aspect.Num == aspect.Den || aspect.Num == 0 {
		aspect = media.Rational{}
	}
	if tags.Has(tagXResolution) && aspectOf(tags).Equal(aspect) {
		return tags
	}
	return append(tags.Without(tagXResolution, tagYResolution, tagResolutionUnit),
		ifd.Ints(tagXResolution, ifd.Rational, max(aspect.Den, 1), 1),
		ifd.Ints(tagYResolution, ifd.Rational, max(aspect.Num, 1), 1),
		ifd.Ints(tagResolutionUnit, ifd.Short, noResolutionUnit))
}
