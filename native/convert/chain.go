// Package convert changes the values of a picture: its area, orientation,
// components, depth, subsampling and colour model, and from sensor data to
// something to look at.
//
// A [Chain] is planned from a picture's description alone, so it can say what
// would be lost before any pixel is read. It then works a region at a time.
package convert

import (
	"fmt"
	"image"
	"sync"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// Chain is a sequence of changes. Its methods add to it; once it is bound it
// must stay as it is, and may be used from many goroutines.
type Chain struct {
	// Picture describes the result so far. Its labels may be changed between steps.
	Picture *media.Picture
	// Warnings say what the steps alter or assume.
	Warnings []media.Warning

	steps []*step
}

// NewChain returns a chain that changes nothing yet.
func NewChain(p *media.Picture) *Chain {
	c := &Chain{Picture: new(*p)}
	extension.PinIDs(c.Picture)
	return c
}

// Empty reports whether the values pass through untouched.
func (c *Chain) Empty() bool { return len(c.steps) == 0 }

// Bind returns the result of the chain for a frame, or for a raster that goes
// on to show one frame after another.
func (c *Chain) Bind(source native.Raster) native.Raster {
	for _, s := range c.steps {
		source = &boundStep{s, source}
	}
	return source
}

// note warns of an assumption, or of a change that can be undone.
func (c *Chain) note(format string, args ...any) {
	c.Warnings = append(c.Warnings, media.Warning{Message: fmt.Sprintf(format, args...)})
}

// loss warns of something that is dropped or altered.
func (c *Chain) loss(format string, args ...any) {
	c.Warnings = append(c.Warnings, media.Warning{Loss: true, Message: fmt.Sprintf(format, args...)})
}

// lossOfLabel warns of a label that is dropped, which alters no value.
func (c *Chain) lossOfLabel(name labels.Name, format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	c.Warnings = append(c.Warnings, media.Warning{Loss: true, Message: message, Subject: string(name)})
}

// step is one change.
type step struct {
	from, to         []pixfmt.Plane
	fromSize, toSize image.Rectangle
	// interlaced means that the source's rows are two fields. So many of them are not padding.
	interlaced   bool
	unpaddedRows int
	// fill makes one strip of the result.
	fill func(w *work, planes []native.Plane, r image.Rectangle) error
	// shift is set if the step only moves the picture: it leads from a pixel of the result to the source's.
	shift *image.Point
}

// spareWork is shared by all chains, so that one that is made for a single frame costs no new memory.
var spareWork = sync.Pool{New: func() any { return new(work) }}

// add appends a step that leads to a picture.
func (c *Chain) add(to *media.Picture, fill func(w *work, planes []native.Plane, r image.Rectangle) error) {
	// Regions come in the order shown, whatever the order stored.
	if !to.Fields.Woven() {
		to.Fields.Separate = false
		to.Fields.BottomStoredFirst = false
	}
	s := &step{
		from:     c.Picture.Layout.Planes(),
		to:       to.Layout.Planes(),
		fromSize: c.Picture.Bounds(),
		toSize:   to.Bounds(),
		fill:     fill,

		interlaced:   isInterlaced(c.Picture),
		unpaddedRows: c.Picture.Unpadded().Dy(),
	}
	c.Picture = to
	c.steps = append(c.steps, s)
}

// planar returns a copy of the picture so far, in a layout without constraints of its own.
func (c *Chain) planar(planes []pixfmt.Plane) *media.Picture {
	p := *c.Picture
	p.Layout = pixfmt.Planar(planes)
	return &p
}

// boundStep is a step with its source, and so a [native.Raster].
type boundStep struct {
	*step
	source native.Raster
}

// stripValues bounds the values that a step holds at once.
const stripValues = 1 << 19

// ReadRegion fills the region a strip of rows at a time.
func (b *boundStep) ReadRegion(planes []native.Plane, r image.Rectangle) (err error) {
	defer guard.Contain(&err)
	if err := native.CheckRegion(planes, b.to, r, b.toSize); err != nil {
		return err
	}
	w, _ := spareWork.Get().(*work)
	defer func() {
		// The pool must not keep the caller's memory alive.
		w.source = nil
		w.step = nil
		clear(w.strip)
		spareWork.Put(w)
	}()
	w.step = b.step
	w.source = b.source
	// Strips end on even rows, so that none cuts the chroma of 4:2:0.
	rows := max(stripValues/r.Dx()/len(b.from), 8) &^ 1
	for strip := r; strip.Min.Y < r.Max.Y; strip.Min.Y = strip.Max.Y {
		strip.Max.Y = min(strip.Min.Y&^1+rows, r.Max.Y)
		w.strip = w.strip[:0]
		w.used = 0
		for i, p := range planes {
			p.Data = p.Data[(strip.Min.Y/b.to[i].StepY-r.Min.Y/b.to[i].StepY)*p.Stride:]
			w.strip = append(w.strip, p)
		}
		if err := b.fill(w, w.strip, strip); err != nil {
			return err
		}
	}
	return nil
}
