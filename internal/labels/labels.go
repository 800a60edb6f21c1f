// Package labels puts a picture's labels into words, and compares them by meaning.
package labels

import (
	"crypto/sha256"
	"fmt"
	"image"
	"strings"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Label is one label in words.
type Label struct{ Name, Value string }

// Absent is the value of a label that says nothing.
const Absent = "none"

// Colour returns a picture's colour label, with what its absence or a careless writer means filled in.
func Colour(p *media.Picture) media.Colour {
	c := media.UnspecifiedColour()
	if c.FullRange = !p.Layout.Has(pixfmt.Luma); p.Colour != nil {
		c = *p.Colour
	}
	switch {
	case p.Layout.Has(pixfmt.Luma):
	case p.Layout.Has(pixfmt.Red) || p.Palette != nil || p.Pattern != nil:
		c.Matrix, c.FullRange = media.MatrixIdentity, c.FullRange || c.Matrix != media.MatrixIdentity
	default:
		c.Matrix = media.MatrixUnspecified
	}
	return c
}

// Meaning lists every label in a fixed order. Pictures that are shown alike get equal lists.
func Meaning(p *media.Picture) []Label {
	var list []Label
	add := func(name string, says bool, value func() string) {
		if list = append(list, Label{name, Absent}); says {
			list[len(list)-1].Value = value()
		}
	}
	colour, plain := Colour(p), Colour(&media.Picture{Layout: p.Layout, Extensions: p.Extensions})
	add("colour", colour != plain, colour.String)
	add("ICC profile", len(p.ICCProfile) > 0, func() string { return fmt.Sprintf("%d bytes, %s", len(p.ICCProfile), digest(p.ICCProfile)) })
	location := chromaLocation(p)
	add("chroma location", location != media.ChromaLeft, location.String)
	add("mastering display", p.Mastering != nil, func() string { return Mastering(p.Mastering) })
	add("content light level", p.ContentLight != nil, func() string { return ContentLight(p.ContentLight) })
	aspect := p.Aspect.Reduced()
	add("pixel aspect ratio", aspect.Num != 0 && aspect.Num != aspect.Den, func() string { return Ratio(aspect) })
	whole := media.NewAperture(p.Unpadded(), p.Unpadded().Size())
	add("clean aperture", p.Aperture != nil && !p.Aperture.Equal(whole), func() string {
		a := p.Aperture
		return media.Aperture{Width: a.Width.Reduced(), Height: a.Height.Reduced(), OffsetX: a.OffsetX.Reduced(), OffsetY: a.OffsetY.Reduced()}.String()
	})
	add("orientation", p.Orientation != media.Orientation{}, p.Orientation.String)
	fields := media.Fields{Scan: p.Fields.Scan, BottomFirst: p.Fields.BottomFirst, BottomStoredFirst: p.Fields.BottomStoredFirst && p.Fields.Scan == media.SingleField}
	add("field order", fields.Scan > media.Progressive, fields.String)
	add("stereo packing", p.Stereo != nil && p.Stereo.Packing != media.PackingNone, func() string { return Stereo(p.Stereo) })
	names := extension.Names(&p.Extensions)
	add("component extensions", len(names) > 0, func() string {
		e := extension.Reframe(p.Extensions, image.Rectangle{Max: p.Unpadded().Size()})
		text := fmt.Appendln(nil, e.Palette, e.Pattern, e.Levels, e.Polarizations, e.Corrections, e.BadPixels, e.Disparity, e.Depth)
		return fmt.Sprintf("%s (%s)", strings.Join(names, ", "), digest(text))
	})
	return list
}

func digest(b []byte) string {
	sum := sha256.Sum256(b)
	return fmt.Sprintf("digest %x", sum[:8])
}

// chromaLocation keeps only what the subsampling gives a meaning.
func chromaLocation(p *media.Picture) media.ChromaLocation {
	switch location := max(p.ChromaLocation, media.ChromaLeft); {
	case p.Layout.Sampling == pixfmt.Sampling444:
		return media.ChromaLeft
	case p.Layout.Sampling == pixfmt.Sampling420 || location == media.ChromaPALDV:
		return location
	default:
		return media.ChromaLeft + (location-1)%2
	}
}

// Ratio returns an aspect ratio as "10:11".
func Ratio(r media.Rational) string { return fmt.Sprintf("%d:%d", r.Num, r.Den) }

// Mastering describes a mastering display.
func Mastering(m *media.MasteringDisplay) string {
	point := func(c media.Chromaticity) string { return fmt.Sprintf("%g,%g", float64(c.X)/50000, float64(c.Y)/50000) }
	return fmt.Sprintf("red %s, green %s, blue %s, white %s, %g to %g cd/m²",
		point(m.Red), point(m.Green), point(m.Blue), point(m.White), float64(m.MinLuminance)/1e4, float64(m.MaxLuminance)/1e4)
}

// ContentLight describes a content light level.
func ContentLight(c *media.ContentLight) string {
	return fmt.Sprintf("MaxCLL %d, MaxFALL %d cd/m²", c.Max, c.MaxAverage)
}

// Stereo describes a frame packing. Views in no stated order are taken to be left first.
func Stereo(s *media.Stereo) string {
	text := fmt.Sprintf("%v, %v", s.Packing, max(s.Views, media.ViewsLeftFirst))
	if s.Quincunx {
		text += ", quincunx"
	}
	return text
}
