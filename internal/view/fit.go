package view

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// shape is what all the frames of a track have in common.
type shape struct {
	packaging
	size image.Point
	// isAsStored means that no frame is rendered.
	isAsStored bool
}

// chooseShape finds the pixel format that loses least of a stream's descriptions, and the size that holds them all.
func chooseShape(planner *sink.Unwritten, s *source.Stream, a *account.Account) (chosen shape, err error) {
	var pictures []*media.Picture
	chosen.isAsStored = true
	staysV210 := true
	for _, description := range s.Descriptions {
		d, err := planner.Draft(s, description.Picture)
		if err != nil {
			return chosen, err
		}
		if err := prepare(d, true); err != nil {
			return chosen, err
		}
		pictures = append(pictures, d.Picture)
		staysV210 = staysV210 && d.Empty() && isV210(d.Picture)
		chosen.isAsStored = chosen.isAsStored && slices.Equal(d.Picture.Layout.Planes(), d.Input.Layout.Planes())
	}
	format, isSpecial := specialFormat(pictures[0])
	for _, p := range pictures {
		own, _ := specialFormat(p)
		isSpecial = isSpecial && own.Name == format.Name
		chosen.size.X = max(chosen.size.X, p.Unpadded().Dx())
		chosen.size.Y = max(chosen.size.Y, p.Unpadded().Dy())
	}
	if !isSpecial {
		format, _ = pixelchoice.Nearest(pixelFormats(), pictures...) // some RGB format takes anything
	}
	chosen.packaging = packagingOf(format)
	if staysV210 {
		chosen.packaging = v210.packaging(format)
	}
	if slices.ContainsFunc(pictures, func(p *media.Picture) bool { return p.Unpadded().Size() != chosen.size }) {
		a.Lose(account.Key{Kind: account.Values, Track: s.ID}, account.Changed,
			"the frames of %v differ in size; each is extended to %dx%d by repeating its edges",
			s, chosen.size.X, chosen.size.Y)
	}
	return chosen, checkSize(chosen.size)
}

// checkSize refuses a picture that no decoder of FFmpeg's would take.
func checkSize(size image.Point) error {
	const margin, mostPixels = 128, math.MaxInt32 / 8
	if int64(size.X+margin)*int64(size.Y+margin) > mostPixels {
		return fmt.Errorf("%w: FFmpeg takes no picture of %dx%d, so choose a region of it",
			media.ErrUnsupported, size.X, size.Y)
	}
	return nil
}

// prepare leaves a picture's values as they are if a pixel format holds them, and otherwise renders it.
func prepare(d *plan.Draft, mayBeSpecial bool) error {
	if err := d.Unpad(); err != nil {
		return err
	}
	_, isSpecial := specialFormat(d.Picture)
	switch {
	case isSpecial && mayBeSpecial:
		return nil
	case d.Request.Stored || isHeldAsStored(d.Picture):
		d.KeepStored()
		return nil
	default:
		return d.RenderFor(pixelFormats())
	}
}

// isHeldAsStored reports whether a pixel format holds all a picture's values, and shows them in their own colours.
func isHeldAsStored(p *media.Picture) bool {
	if p.Palette != nil || p.Pattern != nil || p.Layout.Has(pixfmt.Cyan) {
		return false
	}
	trial := convert.NewChain(p)
	trial.KeepStored()
	stored := trial.Picture.Layout
	return len(stored.Planes()) == len(p.Layout.Planes()) && pixelchoice.Holds(pixelFormats(), stored)
}

// specialFormat returns the palette or Bayer format that holds a picture's values.
func specialFormat(p *media.Picture) (pixfmt.PixelFormat, bool) {
	bare := *p
	bare.Extensions = specialExtensions(p)
	return pixelchoice.Special(pixelFormats(), &bare)
}

// specialExtensions returns as much of a picture's extensions as a palette or Bayer format can say.
func specialExtensions(p *media.Picture) media.Extensions {
	e := media.Extensions{Unstored: p.Unstored, Palette: p.Palette}
	if p.Pattern != nil {
		e.Pattern = &media.Pattern{Width: p.Pattern.Width, Height: p.Pattern.Height}
		for _, cell := range p.Pattern.Cells {
			e.Pattern.Cells = append(e.Pattern.Cells, media.PatternCell{Component: cell.Component, Gain: 1})
		}
	}
	return e
}

// isSpecial reports whether the pixel format has a palette or a Bayer pattern.
func (s shape) isSpecial() bool {
	return s.format.Layout.Has(pixfmt.Palette) || s.format.Layout.Has(pixfmt.FilterArray)
}

// fit leads a draft to the shape.
func (s shape) fit(d *plan.Draft) (*plan.Plan, error) {
	if err := prepare(d, s.isSpecial()); err != nil {
		return nil, err
	}
	if d.Picture.Unpadded().Size() != s.size {
		d.Pad(s.size)
		d.Picture.Padding = image.Point{}
	}
	if err := d.FitPixelFormat(s.format); err != nil {
		return nil, err
	}
	if size := d.Picture.Unpadded().Size(); size != s.size {
		return nil, fmt.Errorf("%w: a frame of %dx%d after those of %dx%d",
			media.ErrUnsupported, size.X, size.Y, s.size.X, s.size.Y)
	}
	return s.finish(d)
}
