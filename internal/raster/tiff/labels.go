package tiff

import (
	"fmt"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// readLabels fills in all that the picture has beside its size and layout.
func (p *page) readLabels() error {
	p.picture.Orientation = ifd.OrientationOf(p.inherited(ifd.TagOrientation).IntOr(0))
	p.picture.ICCProfile = p.tags.Get(tagICCProfile).Value
	p.picture.Aspect = aspectOf(p.tags)
	if p.photometric() == ycbcr {
		p.readYCbCrLabels()
		return nil
	}
	p.reportReferences()
	switch p.photometric() {
	case paletteIndex:
		return p.readPalette()
	case filterArray, linearRaw:
		return p.readSensor()
	default:
		return nil
	}
}

// inherited returns a field of the page, or else of the directory above it.
func (p *page) inherited(tag ifd.Tag) ifd.Field {
	if p.parent != nil && !p.tags.Has(tag) {
		return p.parent.inherited(tag)
	}
	return p.tags.Get(tag)
}

// aspectOf returns the shape of a pixel that a resolution gives, or zero if it is square.
func aspectOf(tags ifd.Directory) media.Rational {
	across, down := fraction(tags.Get(tagXResolution)), fraction(tags.Get(tagYResolution))
	aspect := media.Rational{Num: down.Num * across.Den, Den: down.Den * across.Num}
	if aspect.Num <= 0 || aspect.Den <= 0 || aspect.Num == aspect.Den {
		return media.Rational{}
	}
	aspect = aspect.Reduced()
	// Boxes hold 32 bits of each part.
	for max(aspect.Num, aspect.Den) > math.MaxInt32 {
		aspect = media.Rational{Num: (aspect.Num + 1) / 2, Den: (aspect.Den + 1) / 2}
	}
	return aspect.Reduced()
}

// fraction returns a field's first value, or zero if that is no fraction.
func fraction(f ifd.Field) media.Rational {
	if f.Type != ifd.Rational || f.Count() == 0 {
		return media.Rational{}
	}
	f.Type = ifd.Long
	return media.Rational{Num: f.Int(0), Den: f.Int(1)}.Reduced()
}

// reportReferences tells of an RGB page whose black and white are not the ends of its range.
func (p *page) reportReferences() {
	stated := p.tags.Get(tagReferenceBlackWhite).Floats()
	white := math.Ldexp(1, p.picture.Layout.Components[0].Bits) - 1
	isUsual := slices.Equal(stated, []float64{0, white, 0, white, 0, white})
	if p.photometric() == rgb && len(stated) > 0 && !isUsual {
		p.hold(referencesName, fmt.Sprint(stated))
	}
}

const referencesName = "the reference black and white"

// readPalette reads the colour map: all the reds, then the greens, then the blues.
func (p *page) readPalette() error {
	const mostBits = 16
	index := p.picture.Layout.Components[0]
	colours := p.tags.Get(tagColourMap)
	if index.Bits > mostBits || colours.Type != ifd.Short || colours.Count() != len(rgbTypes)<<index.Bits {
		return malformed("the colour map does not have a colour for each value of %d bits", index.Bits)
	}
	values, bits := labels.NarrowColours(colours.Value)
	if bits == 16 && slices.Max(colours.Ints()) <= math.MaxUint8 {
		p.note("no colour of the palette is over 255 of 65535, so it is taken to have 8 bits")
		values = lowBytes(colours.Value)
		bits = 8
	}
	palette := &media.Palette{}
	for i, column := range slices.Collect(slices.Chunk(values, len(values)/len(rgbTypes))) {
		component := p.addUnstored(rgbTypes[i])
		palette.Columns = append(palette.Columns, media.PaletteColumn{Component: component, Bits: bits, Values: column})
	}
	p.picture.Palette = palette
	return nil
}

func lowBytes(words []byte) []byte {
	var values []byte
	for word := range slices.Chunk(words, 2) {
		values = append(values, word[0])
	}
	return values
}

// addUnstored gives the picture a component without a plane, unless it has one of the type.
func (p *page) addUnstored(t pixfmt.ComponentType) media.ComponentIndex {
	kind := media.ComponentKind{Type: t}
	if !slices.Contains(p.picture.Unstored, kind) {
		p.picture.Unstored = append(p.picture.Unstored, kind)
	}
	return media.ComponentIndex(len(p.picture.Layout.Planes()) + slices.Index(p.picture.Unstored, kind))
}
