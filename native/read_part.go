package native

import (
	"image"
	"iter"
	"slices"
)

// leastGap is the fewest bytes between the wanted parts of rows for which it pays to read those one by one.
const leastGap = 1 << 10

// isWanted reports whether a kernel fills a plane that has memory.
func (k *kernel) isWanted(planes []Plane) bool {
	for _, used := range k.row().Planes {
		if planes[used.Index].Data != nil {
			return true
		}
	}
	return false
}

// isWhollyWanted reports whether all the planes that a kernel fills have memory.
func (k *kernel) isWhollyWanted(planes []Plane) bool {
	for _, used := range k.row().Planes {
		if planes[used.Index].Data == nil {
			return false
		}
	}
	return true
}

// aimPartly is aim for so many rows of planes that may have no memory. The values of those go to spare memory.
func (k *kernel) aimPartly(s *scratch, planes []Plane, r image.Rectangle, pixel image.Point, rows int) {
	size := 0
	for _, used := range k.row().Planes {
		size += used.Size * rows
	}
	s.spare = resized(s.spare, size)
	rest := s.spare
	s.targets = s.targets[:0]
	for _, used := range k.row().Planes {
		target := Plane{Data: rest, Stride: used.Size}
		rest = rest[used.Size*rows:]
		if planes[used.Index].Data != nil {
			target = planes[used.Index].from(k.planes[used.Index], r, pixel)
		}
		s.targets = append(s.targets, target)
	}
}

// extent is a range of the bytes of a row.
type extent struct{ from, to int }

// extent returns the bytes that the wanted planes have in some columns of a tile.
func (k *kernel) extent(planes []Plane, left, right, tileWidth int) extent {
	row := k.row()
	step := tileWidth / k.Passes
	all := extent{from: row.Size}
	for i, used := range row.Planes {
		switch {
		case planes[used.Index].Data == nil:
		case left == 0 && right == tileWidth:
			return extent{to: row.Size}
		default:
			from, to := row.Extent(i, left/step, (right+step-1)/step)
			all = extent{from: min(all.from, from), to: max(all.to, to)}
		}
	}
	all.from = min(all.from, all.to)
	return all
}

// portion is what a read needs of a stretch.
type portion struct {
	stretch
	// extents has one entry for each kernel if only those parts of the rows are read, and else none.
	extents []extent
}

// portions yields the stretches that hold the wanted planes of r, each of about the given bytes.
func (p *Plan) portions(s *scratch, planes []Plane, r image.Rectangle, size int64) iter.Seq[portion] {
	return func(yield func(portion) bool) {
		skipsPlanes := slices.ContainsFunc(planes, func(plane Plane) bool { return plane.Data == nil })
		isSkipped := func(k *kernel) bool { return !k.isWanted(planes) }
		skipsKernels := skipsPlanes && slices.ContainsFunc(p.kernels, isSkipped)
		for part := range p.stretches(r, size) {
			if !slices.ContainsFunc(part.kernels, func(k *kernel) bool { return k.isWanted(planes) }) {
				continue
			}
			next := portion{stretch: part}
			if skipsKernels {
				// The tiles to the right are not wanted whole.
				next.reach = 0
			}
			if skipsPlanes || p.isCut(&part, r) {
				next.extents = p.narrowed(s, planes, r, &part)
			}
			if !yield(next) {
				return
			}
		}
	}
}

// isCut reports whether the rows of a stretch reach outside r.
func (p *Plan) isCut(part *stretch, r image.Rectangle) bool {
	return part.corner.X < r.Min.X || part.corner.X+p.geometry.TileWidth > r.Max.X
}

// narrowed returns what is wanted of each kernel's rows, or nil if it is better to read them whole.
func (p *Plan) narrowed(s *scratch, planes []Plane, r image.Rectangle, part *stretch) []extent {
	stride := part.kernels[0].RowStride
	if stride <= leastGap {
		return nil
	}
	tileWidth := p.geometry.TileWidth
	left := max(r.Min.X-part.corner.X, 0)
	right := min(r.Max.X-part.corner.X, tileWidth)
	s.extents = s.extents[:0]
	var wanted, reads int64
	for _, k := range part.kernels {
		e := k.extent(planes, left, right, tileWidth)
		s.extents = append(s.extents, e)
		if e.to > e.from {
			wanted += int64(e.to - e.from)
			reads++
		}
	}
	if wanted > stride/3 || stride-wanted < reads*leastGap {
		return nil
	}
	return s.extents
}

// rowStart returns the offset in the frame of row y of one of a stretch's kernels.
func (s *stretch) rowStart(k *kernel, y int) int64 {
	return s.offset + k.Offset - s.kernels[0].Offset + int64(y)*k.RowStride
}

// ranges yields the offset and the size of each read that a portion takes.
func (part *portion) ranges(yield func(offset, size int64) bool) bool {
	if part.extents == nil {
		return yield(part.offset, part.end-part.offset)
	}
	for y := range part.rows {
		for i, e := range part.extents {
			if e.to > e.from && !yield(part.rowStart(part.kernels[i], y)+int64(e.from), int64(e.to-e.from)) {
				return false
			}
		}
	}
	return true
}

// readNarrow reads the wanted part of each row into its place in an otherwise arbitrary row, and unpacks that.
func (part *portion) readNarrow(s *scratch, planes []Plane, r image.Rectangle, src *source) error {
	// The chunk no longer holds what was last read.
	src.frame = nil
	for i, e := range part.extents {
		k := part.kernels[i]
		s.chunk = resized(s.chunk, int(k.RowSize))
		for y := 0; y < part.rows && e.to > e.from; y++ {
			if err := src.readAt(s.chunk[e.from:e.to], part.rowStart(k, y)+int64(e.from)); err != nil {
				return err
			}
			k.unpackCropped(s, planes, r, part.corner, y, Plane{Data: s.chunk}, 1)
		}
	}
	return nil
}
