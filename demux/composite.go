package demux

import (
	"image"
	"sync"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// composite is a picture made of others, side by side or component by component.
type composite struct {
	planes []pixfmt.Plane
	bounds image.Rectangle
	parts  []part
	// holes means that some pixels are in no part. They are black.
	holes   bool
	buffers sync.Pool
}

// part places one picture in a composite.
type part struct {
	planes []pixfmt.Plane
	size   image.Point
	// area is where the part goes. If its size is not the part's, values are repeated or skipped.
	area image.Rectangle
	// targets gives the composite's plane for each of the part's; nil means the same.
	targets []int
}

func newPart(p *media.Picture, area image.Rectangle, targets []int) part {
	return part{p.Layout.Planes(), p.Unpadded().Size(), area, targets}
}

func (c *composite) read(planes []native.Plane, r image.Rectangle, members []Frame) error {
	if err := native.CheckRegion(planes, c.planes, r, c.bounds); err != nil {
		return err
	}
	if c.holes {
		c.blacken(planes, r)
	}
	buffer, ok := c.buffers.Get().(*native.Buffer)
	if !ok {
		buffer = new(native.Buffer)
	}
	defer c.buffers.Put(buffer)
	for i := range c.parts {
		p := &c.parts[i]
		wanted := r.Intersect(p.area)
		if wanted.Empty() {
			continue
		}
		// Chroma of the wanted pixels may start a little before them.
		needed := image.Rectangle{Min: p.source(wanted.Min.Sub(image.Pt(3, 1))), Max: p.source(wanted.Max.Sub(image.Pt(1, 1))).Add(image.Pt(1, 1))}
		values := buffer.Planes(p.planes, needed)
		if err := members[i].ReadRegion(values, needed); err != nil {
			return err
		}
		for from := range values {
			to := from
			if p.targets != nil {
				to = p.targets[from]
			}
			p.paste(planes[to], c.planes[to], r, wanted, values[from], p.planes[from], needed)
		}
	}
	return nil
}

// source returns the part's pixel that is nearest to one of the composite.
func (p *part) source(pixel image.Point) image.Point {
	scale := func(n, from, to int) int { return int(int64(max(n, 0)) * int64(to) / int64(from)) }
	pixel = pixel.Sub(p.area.Min)
	return image.Pt(scale(pixel.X, p.area.Dx(), p.size.X), scale(pixel.Y, p.area.Dy(), p.size.Y))
}

// paste fills the wanted pixels of a plane that holds r, from one that holds the part's needed pixels.
func (p *part) paste(to native.Plane, toKind pixfmt.Plane, r, wanted image.Rectangle, from native.Plane, fromKind pixfmt.Plane, needed image.Rectangle) {
	target, origin, have, size := toKind.Bounds(wanted), toKind.Bounds(r).Min, fromKind.Bounds(needed).Min, toKind.ValueSize()
	offset := func(x, y int) int {
		pixel := p.source(image.Pt(x*toKind.StepX, y*toKind.StepY))
		return (pixel.Y/fromKind.StepY-have.Y)*from.Stride + (pixel.X/fromKind.StepX-have.X)*size
	}
	oneToOne := p.size.X == p.area.Dx() && fromKind.StepX == toKind.StepX && p.area.Min.X%toKind.StepX == 0
	for y := target.Min.Y; y < target.Max.Y; y++ {
		row := to.Data[(y-origin.Y)*to.Stride+(target.Min.X-origin.X)*size:][:target.Dx()*size]
		if oneToOne {
			copy(row, from.Data[offset(target.Min.X, y):])
			continue
		}
		for x := range target.Dx() {
			copy(row[x*size:][:size], from.Data[offset(target.Min.X+x, y):])
		}
	}
}

func (c *composite) blacken(planes []native.Plane, r image.Rectangle) {
	for i, of := range c.planes {
		b, size := of.Bounds(r), of.ValueSize()
		neutral := (of.Type == pixfmt.Cb || of.Type == pixfmt.Cr) && of.Format == pixfmt.Unsigned
		for y := range b.Dy() {
			row := planes[i].Row(y, b.Dx()*size)
			clear(row)
			for at := (of.Bits - 1) / 8; neutral && at < len(row); at += size {
				row[at] = 1 << ((of.Bits - 1) % 8)
			}
		}
	}
}
