package plan

import (
	"image"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/native"
)

// ReadAt fills to with the output's bytes from an offset on, and converts only the rows
// that those are in. A packed output must have all its values in one kind of row, and
// the plan must not transpose. With one thread, the frame is only read in the caller's goroutine.
func (p *Plan) ReadAt(f frame.Frame, to []byte, offset int64, threads int) error {
	if p.Copies(&f) {
		_, err := f.Data.ReadAt(to, offset)
		return err
	}
	f.Fields = p.fields
	w := &window{plan: p, result: p.chain.Bind(&f), bytes: to, offset: offset}
	bands := w.bands()
	var taken atomic.Int64
	work := func() (err error) {
		defer guard.Contain(&err)
		buffer, _ := bandBuffers.Get().(*native.Buffer)
		defer bandBuffers.Put(buffer)
		for i := taken.Add(1) - 1; i < int64(len(bands)) && err == nil; i = taken.Add(1) - 1 {
			err = w.fill(bands[i], buffer)
		}
		return err
	}
	if threads <= 1 || len(bands) <= 1 {
		return work()
	}
	var workers errgroup.Group
	for range min(threads, len(bands)) {
		workers.Go(work)
	}
	return workers.Wait()
}

var bandBuffers = sync.Pool{New: func() any { return new(native.Buffer) }}

// window is a range of one frame's output, and the memory that it goes to.
type window struct {
	plan   *Plan
	result native.Raster
	bytes  []byte
	offset int64
}

// rows is a part of the output that has rows of one size, one after the other.
type rows struct {
	start, rowSize, count int64
	// step is the picture's rows for each of these.
	step int64
}

// rowsOfOutput returns a part for each plane, or the only part of a packed output.
func (p *Plan) rowsOfOutput() (parts []rows) {
	if p.IsPacked() {
		height := int64(p.Area.Dy())
		return []rows{{rowSize: p.Size / height, count: height, step: 1}}
	}
	var start int64
	for _, kind := range p.planes {
		size := kind.Bounds(p.Area).Size()
		part := rows{start, int64(size.X * kind.ValueSize()), int64(size.Y), int64(kind.StepY)}
		parts = append(parts, part)
		start += part.rowSize * part.count
	}
	return parts
}

// bands returns the picture's rows that the window needs, each once, in pieces that suit a core's cache.
func (w *window) bands() (bands []image.Rectangle) {
	var needed []span
	for _, part := range w.plan.rowsOfOutput() {
		from := max(w.offset-part.start, 0)
		end := min(w.offset+int64(len(w.bytes))-part.start, part.rowSize*part.count)
		if from < end {
			needed = append(needed, span{from / part.rowSize * part.step, ((end-1)/part.rowSize + 1) * part.step})
		}
	}
	slices.SortFunc(needed, func(a, b span) int { return int(a.from - b.from) })
	_, together := w.plan.Output.Layout.Sampling.Factors()
	done := 0
	for _, s := range needed {
		// Rows that share their chroma stay together.
		end := min((int(s.end)+together-1)/together*together, w.plan.Area.Dy())
		for y := max(int(s.from)/together*together, done); y < end; y = done {
			done = min(y+w.plan.bandRows, end)
			bands = append(bands, image.Rect(0, y, w.plan.Area.Dx(), done))
		}
	}
	return bands
}

// fill converts a band, and keeps the window's share of it.
func (w *window) fill(band image.Rectangle, buffer *native.Buffer) error {
	p := w.plan
	planes := buffer.Planes(p.planes, band)
	if p.IsPacked() {
		if err := w.result.ReadRegion(planes, band); err != nil {
			return err
		}
		return p.packing.WriteRegion(w, planes, band)
	}
	// spare holds the planes that do not lie wholly in the window, by their offsets. The others go straight there.
	spare := map[int64][]byte{}
	for i, part := range p.rowsOfOutput() {
		start := part.start + int64(band.Min.Y)/part.step*part.rowSize
		inside := w.share(start, len(planes[i].Data))
		if len(inside) == len(planes[i].Data) {
			planes[i].Data = inside
		} else if len(inside) > 0 {
			spare[start] = planes[i].Data
		}
	}
	err := w.result.ReadRegion(planes, band)
	for start, values := range spare {
		_, _ = w.WriteAt(values, start) // it cannot fail
	}
	return err
}

// share returns the memory for as much of a range of the output as is in the window.
func (w *window) share(start int64, size int) []byte {
	from := max(start-w.offset, 0)
	end := min(start+int64(size)-w.offset, int64(len(w.bytes)))
	if from >= end {
		return nil
	}
	return w.bytes[from:end]
}

// WriteAt takes bytes of the output, and ignores those outside the window.
func (w *window) WriteAt(p []byte, offset int64) (int, error) {
	if to := w.share(offset, len(p)); to != nil {
		copy(to, p[max(w.offset-offset, 0):])
	}
	return len(p), nil
}
