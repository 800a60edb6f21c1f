package demux

import (
	"context"
	"image"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/uncv-go/uncv/internal/guard"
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
	holes bool
	// concurrent means that the parts are slow to read and share no value, so several are read at once.
	concurrent bool
	buffers    sync.Pool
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
	return part{planes: p.Layout.Planes(), size: p.Unpadded().Size(), area: area, targets: targets}
}

// planeRegion is the values of one plane for some of a picture's pixels.
type planeRegion struct {
	native.Plane
	kind   pixfmt.Plane
	pixels image.Rectangle
}

// read fills those of the planes that have memory with a region. members has a frame for each part.
func (c *composite) read(planes []native.Plane, r image.Rectangle, members []Frame) error {
	if c.holes {
		c.blacken(planes, r)
	}
	if c.concurrent {
		return c.readConcurrently(planes, r, members)
	}
	for i := range c.parts {
		if err := c.readPart(planes, r, &c.parts[i], &members[i]); err != nil {
			return err
		}
	}
	return nil
}

func (c *composite) readConcurrently(planes []native.Plane, r image.Rectangle, members []Frame) error {
	group, failed := errgroup.WithContext(context.Background())
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range c.parts {
		if r.Overlaps(c.parts[i].area) && failed.Err() == nil {
			group.Go(func() (err error) {
				defer guard.Contain(&err)
				return c.readPart(planes, r, &c.parts[i], &members[i])
			})
		}
	}
	return group.Wait()
}

// readPart fills in what one part has of a region.
func (c *composite) readPart(planes []native.Plane, r image.Rectangle, p *part, member *Frame) error {
	wanted := r.Intersect(p.area)
	if wanted.Empty() {
		return nil
	}
	buffer, ok := c.buffers.Get().(*native.Buffer)
	if !ok {
		buffer = new(native.Buffer)
	}
	defer c.buffers.Put(buffer)
	needed := p.needs(wanted)
	isWanted := func(from int) bool { return planes[p.target(from)].Data != nil }
	values := buffer.PlanesWhere(p.planes, needed, isWanted)
	if err := member.ReadPlanes(values, needed); err != nil {
		return err
	}
	for from := range values {
		if !isWanted(from) {
			continue
		}
		to := p.target(from)
		target := planeRegion{planes[to], c.planes[to], r}
		source := planeRegion{values[from], p.planes[from], needed}
		p.paste(target, source, wanted)
	}
	return nil
}

// target returns the composite's plane for one of the part's.
func (p *part) target(plane int) int {
	if p.targets == nil {
		return plane
	}
	return p.targets[plane]
}

// needs returns the part's pixels that some of the composite's are made from.
func (p *part) needs(wanted image.Rectangle) image.Rectangle {
	// Chroma of the wanted pixels may start a little before them: 3 columns in 4:1:1, a row in 4:2:0.
	first := p.source(wanted.Min.Sub(image.Pt(3, 1)))
	last := p.source(wanted.Max.Sub(image.Pt(1, 1)))
	return image.Rectangle{Min: first, Max: last.Add(image.Pt(1, 1))}
}

// source returns the part's pixel that is nearest to one of the composite.
func (p *part) source(pixel image.Point) image.Point {
	scale := func(n, from, to int) int { return int(int64(max(n, 0)) * int64(to) / int64(from)) }
	pixel = pixel.Sub(p.area.Min)
	return image.Pt(scale(pixel.X, p.area.Dx(), p.size.X), scale(pixel.Y, p.area.Dy(), p.size.Y))
}

// paste fills the wanted pixels of one of the composite's planes from one of the part's.
func (p *part) paste(to, from planeRegion, wanted image.Rectangle) {
	// These count values, which are fewer than pixels in a subsampled plane.
	target := to.kind.Bounds(wanted)
	toOrigin := to.kind.Bounds(to.pixels).Min
	fromOrigin := from.kind.Bounds(from.pixels).Min
	size := to.kind.ValueSize()

	// sourceOffset returns where from holds the value for one of the composite's.
	sourceOffset := func(x, y int) int {
		pixel := p.source(image.Pt(x*to.kind.StepX, y*to.kind.StepY))
		row := pixel.Y/from.kind.StepY - fromOrigin.Y
		column := pixel.X/from.kind.StepX - fromOrigin.X
		return row*from.Stride + column*size
	}
	// A row can be copied whole if its values are neither scaled nor out of step.
	sameScale := p.size.X == p.area.Dx() && from.kind.StepX == to.kind.StepX
	copiesRows := sameScale && p.area.Min.X%to.kind.StepX == 0
	for y := target.Min.Y; y < target.Max.Y; y++ {
		start := (y-toOrigin.Y)*to.Stride + (target.Min.X-toOrigin.X)*size
		row := to.Data[start:][:target.Dx()*size]
		if copiesRows {
			copy(row, from.Data[sourceOffset(target.Min.X, y):])
			continue
		}
		for x := range target.Dx() {
			copy(row[x*size:][:size], from.Data[sourceOffset(target.Min.X+x, y):])
		}
	}
}

// blacken fills planes with zeros, and unsigned chroma with the middle of its range.
func (c *composite) blacken(planes []native.Plane, r image.Rectangle) {
	for i, kind := range c.planes {
		if planes[i].Data == nil {
			continue
		}
		bounds := kind.Bounds(r)
		size := kind.ValueSize()
		neutral := isChroma(kind) && kind.Format == pixfmt.Unsigned
		topBit := kind.Bits - 1
		for y := range bounds.Dy() {
			row := planes[i].Row(y, bounds.Dx()*size)
			clear(row)
			if !neutral {
				continue
			}
			// Values are little-endian.
			for at := topBit / 8; at < len(row); at += size {
				row[at] = 1 << (topBit % 8)
			}
		}
	}
}
