package labels

import (
	"fmt"
	"image"
	"strings"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Colour returns a picture's colour label, with what its absence or a careless writer means filled in.
func Colour(p *media.Picture) media.Colour {
	isYCbCr := p.Layout.Has(pixfmt.Luma)
	isRGB := p.Layout.Has(pixfmt.Red) || p.Palette != nil || p.Pattern != nil

	c := media.UnspecifiedColour()
	c.FullRange = !isYCbCr
	if p.Colour != nil {
		c = *p.Colour
	}
	switch {
	case isYCbCr:
	case isRGB:
		// A Y'CbCr matrix on RGB is left over from an earlier form of the picture, and so is its range.
		c.FullRange = c.FullRange || c.Matrix != media.MatrixIdentity
		c.Matrix = media.MatrixIdentity
	default:
		c.Matrix = media.MatrixUnspecified
	}
	return c
}

func colourMeaning(p *media.Picture) string {
	unlabelled := &media.Picture{Layout: p.Layout, Extensions: p.Extensions}
	if Colour(p) == Colour(unlabelled) {
		return Absent
	}
	return Colour(p).String()
}

func iccProfileMeaning(p *media.Picture) string {
	if len(p.ICCProfile) == 0 {
		return Absent
	}
	return fmt.Sprintf("%d bytes, %s", len(p.ICCProfile), text.Digest(p.ICCProfile))
}

// chromaLocationMeaning keeps only what the subsampling gives a meaning. Left is what no label means.
func chromaLocationMeaning(p *media.Picture) string {
	location := max(p.ChromaLocation, media.ChromaLeft)
	hasVerticalPlace := p.Layout.Sampling == pixfmt.Sampling420 || location == media.ChromaPALDV
	if !hasVerticalPlace {
		// The locations alternate between left and centre.
		location = media.ChromaLeft + (location-1)%2
	}
	if location == media.ChromaLeft || p.Layout.Sampling == pixfmt.Sampling444 {
		return Absent
	}
	return location.String()
}

func masteringMeaning(p *media.Picture) string {
	if p.Mastering == nil {
		return Absent
	}
	return Mastering(p.Mastering)
}

func contentLightMeaning(p *media.Picture) string {
	if p.ContentLight == nil {
		return Absent
	}
	return ContentLight(p.ContentLight)
}

func aspectMeaning(p *media.Picture) string {
	aspect := p.Aspect.Reduced()
	if aspect.Num == 0 || aspect.Num == aspect.Den {
		return Absent
	}
	return Ratio(aspect)
}

func apertureMeaning(p *media.Picture) string {
	whole := media.NewAperture(p.Unpadded(), p.Unpadded().Size())
	if p.Aperture == nil || p.Aperture.Equal(whole) {
		return Absent
	}
	reduced := media.Aperture{
		Width:   p.Aperture.Width.Reduced(),
		Height:  p.Aperture.Height.Reduced(),
		OffsetX: p.Aperture.OffsetX.Reduced(),
		OffsetY: p.Aperture.OffsetY.Reduced(),
	}
	return reduced.String()
}

func orientationMeaning(p *media.Picture) string {
	if p.Orientation == (media.Orientation{}) {
		return Absent
	}
	return p.Orientation.String()
}

// fieldOrderMeaning leaves out how the fields are stored, which does not change what is shown.
func fieldOrderMeaning(p *media.Picture) string {
	if p.Fields.Scan <= media.Progressive {
		return Absent
	}
	shown := media.Fields{Scan: p.Fields.Scan, BottomFirst: p.Fields.BottomFirst}
	if shown.Scan == media.SingleField {
		// Here the flag says which field it is.
		shown.BottomStoredFirst = p.Fields.BottomStoredFirst
	}
	return shown.String()
}

func stereoMeaning(p *media.Picture) string {
	s := p.Stereo
	if s == nil || s.Packing == media.PackingNone {
		return Absent
	}
	// Views in no stated order are taken to be left first.
	words := fmt.Sprintf("%v, %v", s.Packing, max(s.Views, media.ViewsLeftFirst))
	if s.Quincunx {
		words += ", quincunx"
	}
	return words
}

func extensionsMeaning(p *media.Picture) string {
	names := extension.Names(&p.Extensions)
	if len(names) == 0 {
		return Absent
	}
	// Tables may cover the padding, which differs between layouts.
	e := extension.Reframe(p.Extensions, image.Rectangle{Max: p.Unpadded().Size()})
	tables := fmt.Appendln(nil,
		paletteMeaning(p), e.Pattern, e.Levels, e.Polarizations, e.Corrections, e.BadPixels, e.Disparity, e.Depth)
	return fmt.Sprintf("%s (%s)", strings.Join(names, ", "), text.Digest(tables))
}

// Ratio returns an aspect ratio as "10:11".
func Ratio(r media.Rational) string { return fmt.Sprintf("%d:%d", r.Num, r.Den) }

// Mastering describes a mastering display.
func Mastering(m *media.MasteringDisplay) string {
	point := func(c media.Chromaticity) string {
		return fmt.Sprintf("%g,%g", float64(c.X)/50000, float64(c.Y)/50000)
	}
	darkest := float64(m.MinLuminance) / 1e4
	brightest := float64(m.MaxLuminance) / 1e4
	return fmt.Sprintf("red %s, green %s, blue %s, white %s, %g to %g cd/m²",
		point(m.Red), point(m.Green), point(m.Blue), point(m.White), darkest, brightest)
}

// ContentLight describes a content light level.
func ContentLight(c *media.ContentLight) string {
	return fmt.Sprintf("MaxCLL %d, MaxFALL %d cd/m²", c.Max, c.MaxAverage)
}
