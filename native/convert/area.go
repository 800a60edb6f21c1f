package convert

import (
	"fmt"
	"image"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// Crop keeps a region of the stored picture.
func (c *Chain) Crop(r image.Rectangle) error {
	if r.Empty() || !r.In(c.Picture.Bounds()) {
		return fmt.Errorf("the region %dx%d+%d+%d is not within the picture of %dx%d",
			r.Dx(), r.Dy(), r.Min.X, r.Min.Y, c.Picture.Width, c.Picture.Height)
	}
	across, down := c.Picture.Layout.Sampling.Factors()
	if r.Min.X%across != 0 || r.Min.Y%down != 0 {
		c.note("the region starts between chroma samples, so chroma is repeated to 4:4:4")
		c.repeatChroma()
	} else if cutsFieldChroma(c.Picture, r) {
		c.note("the region parts rows of a field from their chroma, so chroma is repeated to 4:4:4")
		c.repeatChroma()
	}
	before := c.Picture
	width, height := pixfmt.Planar(before.Layout.Planes()).PaddedSize(r.Dx(), r.Dy())
	c.reframe(image.Rect(0, 0, width, height).Add(r.Min), r.Size())
	if before.Aperture != nil && r != before.Unpadded() {
		c.Picture.Aperture = croppedAperture(before.Aperture, before.Unpadded().Size(), r)
	}
	// Starting on an odd row makes the bottom field the top one.
	if r.Min.Y%2 == 1 && before.Fields.Scan == media.Interlaced {
		c.Picture.Fields.BottomFirst = !before.Fields.BottomFirst
	}
	return nil
}

// croppedAperture returns what is left of an aperture once a picture of a size
// is cropped to r. That is nil if it shows all of r, or none of it.
func croppedAperture(a *media.Aperture, size image.Point, r image.Rectangle) *media.Aperture {
	shown := a.Rectangle(size)
	switch {
	case shown.In(r):
		return new(a.Reframed(size, r))
	case shown.Overlaps(r) && !r.In(shown):
		return new(media.NewAperture(shown.Intersect(r).Sub(r.Min), r.Size()))
	default:
		return nil
	}
}

// CropToAperture keeps what the clean aperture shows, to the nearest pixel.
func (c *Chain) CropToAperture() error {
	r := c.Picture.Unpadded()
	if a := c.Picture.Aperture; a != nil {
		r = a.Rectangle(r.Size())
	}
	err := c.Crop(r)
	c.Picture.Aperture = nil
	return err
}

// Pad extends the picture, by repeating its edges, to multiples of a size.
func (c *Chain) Pad(multiple image.Point) {
	p := c.Picture
	roundUp := func(n, unit int) int { return (n + unit - 1) / unit * unit }
	c.reframe(image.Rect(0, 0, roundUp(p.Width, multiple.X), roundUp(p.Height, multiple.Y)), p.Unpadded().Size())
}

// reframe makes r the stored picture; so much of it counts, and the rest is padding.
func (c *Chain) reframe(r image.Rectangle, unpadded image.Point) {
	if r == c.Picture.Bounds() {
		c.Picture.Padding = r.Size().Sub(unpadded)
		return
	}
	p := c.planar(c.Picture.Layout.Planes())
	p.Width, p.Height = r.Dx(), r.Dy()
	p.Padding = r.Size().Sub(unpadded)
	p.Extensions = extension.Reframe(p.Extensions, r)
	c.follow(p, geo.Cut(image.Rectangle{Min: r.Min, Max: r.Min.Add(unpadded)}))
	c.add(p, func(w *work, planes []native.Plane, wanted image.Rectangle) error {
		wanted = wanted.Add(r.Min)
		if wanted.In(w.fromSize) {
			return w.source.ReadRegion(planes, wanted)
		}
		return w.readPastEdges(planes, wanted)
	})
	c.steps[len(c.steps)-1].shift = &r.Min
}

// readPastEdges fills a region that leaves the source at the right or the bottom, by repeating its edges.
func (w *work) readPastEdges(planes []native.Plane, r image.Rectangle) error {
	// The region may be wholly outside, and still needs the last row or column.
	nearest := r
	nearest.Min = image.Pt(min(r.Min.X, w.fromSize.Max.X-1), min(r.Min.Y, w.fromSize.Max.Y-1))
	if w.interlaced {
		nearest.Min.Y -= fieldGroup
	}
	if err := w.fetch(nearest); err != nil {
		return err
	}
	for i, kind := range w.from {
		wanted := kind.Bounds(r)
		have := kind.Bounds(w.area)
		size := kind.ValueSize()
		for y := wanted.Min.Y; y < wanted.Max.Y; y++ {
			last := min(w.sourceRow(y, kind, kind, have), have.Max.Y-1)
			source := w.fetched[i].Row(last-have.Min.Y, have.Dx()*size)
			row := planes[i].Row(y-wanted.Min.Y, wanted.Dx()*size)
			for done := copy(row, source); done < len(row); done += size {
				copy(row[done:], source[len(source)-size:])
			}
		}
	}
	return nil
}
