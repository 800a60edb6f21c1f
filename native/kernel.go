package native

import (
	"image"
	"slices"
	"sync"

	"github.com/uncv-go/uncv/native/internal/rowcode"
	"github.com/uncv-go/uncv/native/internal/vector"
	"github.com/uncv-go/uncv/pixfmt"
)

// kernel moves the rows of one row group. Its parts compile on first use.
type kernel struct {
	pixfmt.RowGroup
	planes []pixfmt.Plane
	// signed means that some plane needs its signs extended.
	signed bool
	// bitmap means that packBitmap packs the rows.
	bitmap bool
	row    func() *rowcode.Row
	// verbatim reports whether the rows are those of their plane, byte for byte.
	verbatim func() bool
	portable func() *rowcode.Portable
	// programs has one entry per direction, which gives nil if no vector unit suits the row.
	programs [2]func() *vector.Program
}

func newKernel(p *Plan, group pixfmt.RowGroup, planeOf []int, level vector.Level) *kernel {
	k := &kernel{RowGroup: group, planes: p.planes, bitmap: isBitmap(p.layout, group)}
	k.signed = slices.ContainsFunc(group.Components, func(c int) bool { return needsSign(p.layout.Components[c]) })
	k.row = sync.OnceValue(func() *rowcode.Row { return rowcode.Compile(p.layout, planeOf, group) })
	k.verbatim = sync.OnceValue(func() bool { return k.row().Verbatim() })
	k.portable = sync.OnceValue(func() *rowcode.Portable { return rowcode.NewPortable(k.row()) })
	for _, direction := range []vector.Direction{vector.Unpack, vector.Pack} {
		k.programs[direction] = sync.OnceValue(func() *vector.Program {
			if len(k.row().Planes) == 0 {
				return nil
			}
			return vector.Compile(k.row(), direction, level)
		})
	}
	return k
}

// aim points the scratch's targets at a pixel, in planes that hold region r.
func (k *kernel) aim(s *scratch, planes []Plane, r image.Rectangle, pixel image.Point) {
	s.targets = s.targets[:0]
	for _, used := range k.row().Planes {
		s.targets = append(s.targets, planes[used.Index].from(k.planes[used.Index], r, pixel))
	}
}

// move packs or unpacks so many whole rows between packed and the scratch's
// targets, in the fastest way that suits them.
func (k *kernel) move(direction vector.Direction, s *scratch, packed Plane, rows int) {
	if k.verbatim() {
		copyRows(direction, s.targets[0], packed, int(k.RowSize), rows)
		return
	}
	row := k.row()
	if k.bitmap && direction == vector.Pack {
		for y := range rows {
			packBitmap(packed.Row(y, row.Size), s.targets[0].Row(y, row.Planes[0].Size))
		}
		return
	}
	if program := k.programs[direction](); program != nil {
		k.run(program, direction, s, packed, rows)
		return
	}
	for y := range rows {
		s.rows = s.rows[:0]
		for i, target := range s.targets {
			s.rows = append(s.rows, target.Row(y, row.Planes[i].Size))
		}
		if direction == vector.Pack {
			k.portable().Pack(packed.Row(y, row.Size), s.rows)
			continue
		}
		k.portable().Unpack(s.rows, packed.Row(y, row.Size))
		k.extendSigns(s.targets, y, y+1, rowcode.ExtendSign)
	}
}

// run is move on a vector unit. The program's streams are the targets, then the packed rows.
func (k *kernel) run(program *vector.Program, direction vector.Direction, s *scratch, packed Plane, rows int) {
	row := k.row()
	targets := s.targets
	var streams [vector.MaxStreams]vector.Stream
	var uncached []vector.Stream
	if s.outgrowsCache {
		if direction == vector.Pack {
			uncached = streams[len(targets):][:1]
		} else if !k.signed {
			// Signed values are read again at once, so they must go through the cache.
			uncached = streams[:len(targets)]
		}
	}
	// Assembly cannot be interrupted, and signs are best extended while in cache.
	batch := max(chunkSize/row.Size, 1)
	for from := 0; from < rows; from += batch {
		to := min(from+batch, rows)
		for i, target := range targets {
			streams[i] = target.stream(from, to, row.Planes[i].Size)
		}
		streams[len(targets)] = packed.stream(from, to, row.Size)
		program.Run(&streams, to-from, uncached)
		if direction == vector.Unpack && k.signed {
			k.extendSigns(targets, from, to, vector.ExtendSign)
		}
	}
}

// stream checks the bounds of some rows for the assembly, which does not.
func (p Plane) stream(from, to, size int) vector.Stream {
	_ = p.Data[(to-1)*p.Stride+size-1]
	return vector.Stream{First: &p.Data[from*p.Stride], Stride: p.Stride}
}

// extendSigns applies extend to some rows of each target that needs it.
func (k *kernel) extendSigns(targets []Plane, from, to int, extend func(values []byte, size, bits int)) {
	for i, used := range k.row().Planes {
		p := &k.planes[used.Index]
		if !needsSign(p.Component) {
			continue
		}
		for y := from; y < to; y++ {
			extend(targets[i].Row(y, used.Size), p.ValueSize(), p.Bits)
		}
	}
}

// needsSign reports whether a component is signed and narrower than its values in a plane.
func needsSign(c pixfmt.Component) bool {
	return c.Format == pixfmt.Signed && c.Bits < c.ValueSize()*8
}

// copyRows copies rows of size bytes: from packed to plane when unpacking, and back when packing.
func copyRows(direction vector.Direction, plane, packed Plane, size, rows int) {
	to, from := plane, packed
	if direction == vector.Pack {
		to, from = from, to
	}
	if to.Stride == size && from.Stride == size {
		// Rows without gaps are one long row.
		size *= rows
		rows = 1
	}
	for y := range rows {
		copy(to.Row(y, size), from.Row(y, size))
	}
}
