package convert

import (
	"image"

	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// Orient turns the picture upright, and drops its padding.
func (c *Chain) Orient() error {
	o := c.Picture.Orientation
	if o == (media.Orientation{}) {
		return nil
	}
	// Subsampling cannot be turned with the picture if an edge cuts a chroma
	// sample, or if a quarter turn would make it run down instead of across.
	padded := c.Picture.Padding != image.Point{}
	turnsSampling := o.Transposes() && c.Picture.Layout.Sampling != pixfmt.Sampling420
	// Nor if the rows of chroma would no longer alternate as the fields do.
	turnsFields := o.Transposes() || o.Turns == 2 && c.Picture.Height%fieldGroup != 0
	if padded || turnsSampling || turnsFields && hasFieldChroma(c.Picture) {
		c.repeatChroma()
	}
	if err := c.Crop(c.Picture.Unpadded()); err != nil {
		return err
	}
	c.dropExtensions("the picture is turned")
	before := c.Picture
	p := c.planar(c.Picture.Layout.Planes())
	p.Orientation = media.Orientation{}
	// Only the centre is the same place from every side.
	p.ChromaLocation = media.ChromaUnstated
	if before.ChromaLocation == media.ChromaCentre {
		p.ChromaLocation = media.ChromaCentre
	}
	if o.Transposes() {
		p.Width, p.Height = p.Height, p.Width
		p.Fields = media.Fields{}
		p.Aspect.Num, p.Aspect.Den = p.Aspect.Den, p.Aspect.Num
	} else if o.Turns == 2 && p.Height%2 == 0 && p.Fields.Scan == media.Interlaced {
		// Upside down, the even rows are the odd ones.
		p.Fields.BottomFirst = !p.Fields.BottomFirst
	}
	if p.Aperture != nil {
		p.Aperture = new(p.Aperture.Turned(o))
	}
	c.follow(p, geo.Turn(o, before.Bounds().Size()))
	c.add(p, func(w *work, planes []native.Plane, r image.Rectangle) error {
		return w.turn(planes, r, o.Inverse())
	})
	return nil
}

// turnedPart returns where a part of a whole lies once the whole is turned.
func turnedPart(part, whole image.Rectangle, o media.Orientation) image.Rectangle {
	turned := func(r image.Rectangle) image.Rectangle {
		return image.Rectangle{Min: o.Apply(r.Min), Max: o.Apply(r.Max)}.Canon()
	}
	return turned(part).Sub(turned(whole).Min)
}

// turn fills planes from the source, given the orientation that leads back to it.
func (w *work) turn(planes []native.Plane, r image.Rectangle, back media.Orientation) error {
	if err := w.fetch(turnedPart(r, w.toSize, back)); err != nil {
		return err
	}
	for i, kind := range w.to {
		wanted := kind.Bounds(r)
		source := w.fetched[i]
		size := kind.ValueSize()
		offset := func(p image.Point) int { return p.Y*source.Stride + p.X*size }

		// Where the first value lies in the source, and how far away its two neighbours are.
		firstValue := image.Rectangle{Min: wanted.Min, Max: wanted.Min.Add(image.Pt(1, 1))}
		corner := turnedPart(firstValue, kind.Bounds(w.toSize), back).Min
		start := offset(corner.Sub(kind.Bounds(w.area).Min))
		right := offset(back.Apply(image.Pt(1, 0)))
		down := offset(back.Apply(image.Pt(0, 1)))
		for y := range wanted.Dy() {
			row := planes[i].Row(y, wanted.Dx()*size)
			for x := range wanted.Dx() {
				copy(row[x*size:][:size], source.Data[start+y*down+x*right:])
			}
		}
	}
	return nil
}
