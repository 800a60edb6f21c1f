package plan

import (
	"context"
	"image"
	"io"

	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/native"
)

// Destination is where one frame goes: to Offset of To or, if that is nil, into Slot.
type Destination struct {
	To     io.WriterAt
	Offset int64
	Slot   mux.Slot
	// Size is the bytes to write. It is the plan's, or more for a copy that keeps
	// the bytes that trail its frame.
	Size int64
}

// WriteAt takes bytes of the frame.
func (d *Destination) WriteAt(p []byte, offset int64) (int, error) {
	if d.To == nil {
		return d.Slot.WriteAt(p, offset)
	}
	return d.To.WriteAt(p, d.Offset+offset)
}

// copyAt is WriteAt for bytes that need not pass through memory.
func (d *Destination) copyAt(data media.Data, offset int64) error {
	if d.To == nil {
		return d.Slot.CopyAt(data, offset)
	}
	return fileio.Copy(d.To, d.Offset+offset, data)
}

// task is one frame on its way to the output. Tasks are reused, so that a frame costs no allocation.
type task struct {
	plan  *Plan
	frame frame.Frame
	to    Destination
	// result is the plan's chain, bound to frame or, if the plan transposes, to loaded.
	result native.Raster
	loaded native.Image
	memory native.Buffer
}

// span is the part of a task that is done at once: bytes of a copy, or else rows.
type span struct{ from, end int64 }

// assign gives the task its next frame.
func (t *task) assign(p *Plan, f *frame.Frame, to Destination, limits media.Limits, cancelled func() error) error {
	t.frame = *f
	t.frame.Fields = p.fields
	t.to = to
	if t.plan != p {
		t.plan = p
		t.result = p.chain.Bind(&t.frame)
	}
	if p.transposes {
		return t.load(limits, cancelled)
	}
	return nil
}

// load unpacks the whole frame, because reading it by columns would be very slow.
func (t *task) load(limits media.Limits, cancelled func() error) error {
	kinds := t.plan.Input.Layout.Planes()
	bounds := t.plan.Input.Bounds()
	if err := limits.Check(media.LimitMemoryBytes, native.PlanesSize(kinds, bounds)); err != nil {
		return err
	}
	t.loaded = native.Image{Kinds: kinds, Bounds: bounds, Planes: t.memory.Planes(kinds, bounds)}
	t.result = t.plan.chain.Bind(&t.loaded)
	return t.frame.Load(cancelled, kinds, t.loaded.Planes, bounds)
}

func (t *task) copies() bool { return t.plan.Copies(&t.frame) }

// total returns where the last span ends.
func (t *task) total() int64 {
	if t.copies() {
		return t.to.Size
	}
	return int64(t.plan.Area.Dy())
}

// spans yields the parts of the task, which may be done in any order and at the same time.
func (t *task) spans(yield func(span) bool) {
	const copiedAtOnce = 8 << 20
	total := t.total()
	step := int64(t.plan.bandRows)
	if t.copies() {
		step = copiedAtOnce
	}
	for from := int64(0); from < total; from += step {
		if !yield(span{from, min(from+step, total)}) {
			return
		}
	}
}

// do writes one span.
func (t *task) do(s span, buffer *native.Buffer) error {
	if t.copies() {
		return t.to.copyAt(t.frame.Data.Slice(s.from, s.end-s.from), s.from)
	}
	p := t.plan
	band := image.Rect(0, int(s.from), p.Area.Dx(), int(s.end))
	planes := buffer.Planes(p.planes, band)
	if err := t.result.ReadRegion(planes, band); err != nil {
		return err
	}
	if p.IsPacked() {
		return p.packing.WriteRegion(&t.to, planes, band)
	}
	var planeStart int64
	for i, kind := range p.planes {
		rowsAbove := int64(kind.Bounds(band).Min.Y)
		if _, err := t.to.WriteAt(planes[i].Data, planeStart+rowsAbove*int64(planes[i].Stride)); err != nil {
			return err
		}
		planeStart += native.PlanesSize(p.planes[i:i+1], p.Area)
	}
	return nil
}

// Worker runs plans in the caller's goroutine, and keeps its memory from frame
// to frame. The zero value is ready.
type Worker struct {
	task   task
	buffer native.Buffer
}

// Write writes one frame.
func (w *Worker) Write(p *Plan, f *frame.Frame, to Destination) error {
	if err := w.task.assign(p, f, to, nil, context.Background().Err); err != nil {
		return err
	}
	for s := range w.task.spans {
		if err := w.task.do(s, &w.buffer); err != nil {
			return err
		}
	}
	return nil
}
