package convert

import (
	"fmt"
	"image"

	"github.com/uncv-go/uncv/internal/extension"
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
	if across, down := c.Picture.Layout.Sampling.Factors(); r.Min.X%across != 0 || r.Min.Y%down != 0 {
		c.note("the region starts between chroma samples, so chroma is repeated to 4:4:4")
		c.repeatChroma()
	}
	before := c.Picture
	width, height := pixfmt.Planar(before.Layout.Planes()).PaddedSize(r.Dx(), r.Dy())
	c.reframe(image.Rect(0, 0, width, height).Add(r.Min), r.Size())
	if a := before.Aperture; a != nil && r != before.Unpadded() {
		size := before.Unpadded().Size()
		switch shown := a.Rectangle(size); {
		case shown.In(r):
			c.Picture.Aperture = new(a.Reframed(size, r))
		case shown.Overlaps(r) && !r.In(shown):
			c.Picture.Aperture = new(media.NewAperture(shown.Intersect(r).Sub(r.Min), r.Size()))
		default:
			c.Picture.Aperture = nil
		}
	}
	if r.Min.Y%2 == 1 && before.Fields.Scan == media.Interlaced {
		c.Picture.Fields.BottomFirst = !before.Fields.BottomFirst
	}
	return nil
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
	p.Width, p.Height, p.Padding = r.Dx(), r.Dy(), r.Size().Sub(unpadded)
	p.Extensions = extension.Reframe(p.Extensions, r)
	c.add(p, func(w *work, planes []native.Plane, wanted image.Rectangle) error {
		if wanted = wanted.Add(r.Min); wanted.In(w.fromSize) {
			return w.source.ReadRegion(planes, wanted)
		}
		return w.readPastEdges(planes, wanted)
	})
}

func (w *work) readPastEdges(planes []native.Plane, r image.Rectangle) error {
	nearest := r
	nearest.Min = image.Pt(min(r.Min.X, w.fromSize.Max.X-1), min(r.Min.Y, w.fromSize.Max.Y-1))
	if err := w.fetch(nearest); err != nil {
		return err
	}
	for i, of := range w.from {
		wanted, have, size := of.Bounds(r), of.Bounds(w.area), of.ValueSize()
		for y := wanted.Min.Y; y < wanted.Max.Y; y++ {
			source := w.fetched[i].Row(min(y, have.Max.Y-1)-have.Min.Y, have.Dx()*size)
			row := planes[i].Row(y-wanted.Min.Y, wanted.Dx()*size)
			for done := copy(row, source); done < len(row); done += size {
				copy(row[done:], source[len(source)-size:])
			}
		}
	}
	return nil
}

// Orient turns the picture upright, and drops its padding.
func (c *Chain) Orient() error {
	o := c.Picture.Orientation
	if o == (media.Orientation{}) {
		return nil
	}
	if l := c.Picture.Layout; c.Picture.Padding != (image.Point{}) || o.Transposes() && l.Sampling != pixfmt.Sampling420 {
		c.repeatChroma()
	}
	if err := c.Crop(c.Picture.Unpadded()); err != nil {
		return err
	}
	c.dropExtensions("the picture is turned")
	before, p := c.Picture, c.planar(c.Picture.Layout.Planes())
	p.Orientation, p.ChromaLocation = media.Orientation{}, media.ChromaUnstated
	if before.ChromaLocation == media.ChromaCentre {
		p.ChromaLocation = media.ChromaCentre
	}
	if o.Transposes() {
		p.Width, p.Height, p.Fields = p.Height, p.Width, media.Fields{}
		p.Aspect.Num, p.Aspect.Den = p.Aspect.Den, p.Aspect.Num
	} else if o.Turns == 2 && p.Height%2 == 0 && p.Fields.Scan == media.Interlaced {
		p.Fields.BottomFirst = !p.Fields.BottomFirst
	}
	if p.Aperture != nil {
		p.Aperture = new(p.Aperture.Turned(o))
	}
	c.add(p, func(w *work, planes []native.Plane, r image.Rectangle) error { return w.turn(planes, r, o.Inverse()) })
	return nil
}

// turn fills planes from the source, given the orientation that leads back to it.
func (w *work) turn(planes []native.Plane, r image.Rectangle, back media.Orientation) error {
	// sourceOf maps a part of a whole to where it lies once the whole is turned.
	sourceOf := func(part, whole image.Rectangle) image.Rectangle {
		turned := func(r image.Rectangle) image.Rectangle {
			return image.Rectangle{Min: back.Apply(r.Min), Max: back.Apply(r.Max)}.Canon()
		}
		return turned(part).Sub(turned(whole).Min)
	}
	if err := w.fetch(sourceOf(r, w.toSize)); err != nil {
		return err
	}
	for i, of := range w.to {
		wanted, source, size := of.Bounds(r), w.fetched[i], of.ValueSize()
		offset := func(p image.Point) int { return p.Y*source.Stride + p.X*size }
		corner := sourceOf(image.Rectangle{Min: wanted.Min, Max: wanted.Min.Add(image.Pt(1, 1))}, of.Bounds(w.toSize)).Min
		start, right, down := offset(corner.Sub(of.Bounds(w.area).Min)), offset(back.Apply(image.Pt(1, 0))), offset(back.Apply(image.Pt(0, 1)))
		for y := range wanted.Dy() {
			row := planes[i].Row(y, wanted.Dx()*size)
			for x := range wanted.Dx() {
				copy(row[x*size:][:size], source.Data[start+y*down+x*right:])
			}
		}
	}
	return nil
}
