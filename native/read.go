package native

import (
	"errors"
	"fmt"
	"image"
	"io"
	"iter"
	"slices"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/internal/vector"
)

// ReadRegion fills the planes with the values that the pixels of r use. It reads only the
// tiles and rows of the frame that hold them, and of long rows only the part that does.
func (p *Plan) ReadRegion(planes []Plane, frame io.ReaderAt, r image.Rectangle) error {
	if err := CheckRegion(planes, p.planes, r, p.bounds); err != nil {
		return err
	}
	return p.readFrom(planes, frame, r)
}

// readFrom is ReadRegion for planes that are checked. It leaves out those without memory.
func (p *Plan) readFrom(planes []Plane, frame io.ReaderAt, r image.Rectangle) error {
	if fetch.IsNear(frame) {
		return p.read(planes, r, source{reader: frame})
	}
	return p.readFar(planes, frame, r, fetch.MostHeld)
}

// readFar fetches the ranges of a region together, or in halves if they have more than so many bytes.
func (p *Plan) readFar(planes []Plane, frame io.ReaderAt, r image.Rectangle, mostBytes int64) error {
	var b fetch.Batch
	var total int64
	for offset, size := range p.ranges(planes, r) {
		b.Add(frame, offset, size)
		total += size
	}
	upper, lower := p.halves(r)
	if total > mostBytes && !upper.Empty() {
		if err := p.readFar(planes, frame, upper, mostBytes); err != nil {
			return err
		}
		return p.readFar(p.planesFrom(planes, r, lower.Min), frame, lower, mostBytes)
	}
	release, err := b.Hold()
	if err != nil {
		return err
	}
	defer release()
	return p.read(planes, r, source{reader: frame, isHeld: true})
}

// halves cuts a region between rows of tiles, or else between pairs of rows. If it has none, upper is empty.
func (p *Plan) halves(r image.Rectangle) (upper, lower image.Rectangle) {
	middle := r.Min.Y + r.Dy()/2
	cut := middle - middle%p.geometry.TileHeight
	if cut <= r.Min.Y {
		cut = max(middle&^1, r.Min.Y)
	}
	return image.Rect(r.Min.X, r.Min.Y, r.Max.X, cut), image.Rect(r.Min.X, cut, r.Max.X, r.Max.Y)
}

// planesFrom returns planes that hold region r as seen from a pixel of it on. Those without memory stay so.
func (p *Plan) planesFrom(planes []Plane, r image.Rectangle, pixel image.Point) []Plane {
	rest := make([]Plane, len(planes))
	for i, plane := range planes {
		if plane.Data != nil {
			rest[i] = plane.from(p.planes[i], r, pixel)
		}
	}
	return rest
}

// Ranges yields the offset and the size of each range of a frame's bytes that
// [Plan.ReadRegion] needs for r, so that a caller can fetch them beforehand.
func (p *Plan) Ranges(r image.Rectangle) iter.Seq2[int64, int64] {
	// The planes are never written to. Having memory marks them as wanted.
	all := slices.Repeat([]Plane{{Data: []byte{}}}, len(p.planes))
	return p.ranges(all, r.Intersect(p.bounds))
}

func (p *Plan) ranges(planes []Plane, r image.Rectangle) iter.Seq2[int64, int64] {
	return func(yield func(offset, size int64) bool) {
		s := p.takeScratch(0)
		defer p.release(s)
		for part := range p.portions(s, planes, r, chunkSize) {
			if !part.ranges(yield) {
				return
			}
		}
	}
}

// source is a frame in memory, or one behind a reader and the part last read.
type source struct {
	frame  []byte
	reader io.ReaderAt
	// start is the offset in the whole frame of frame's first byte.
	start int64
	// isHeld means that the reader has the wanted ranges in memory, and no others.
	isHeld bool
}

// bytes returns the frame from a stretch's offset on, at least up to its end.
func (src *source) bytes(s *scratch, part *stretch) ([]byte, error) {
	if part.offset >= src.start && part.end <= src.start+int64(len(src.frame)) {
		return src.frame[part.offset-src.start:], nil
	}
	end := part.end
	if !src.isHeld {
		// Small tiles are read several at once.
		end = max(end, min(part.reach, part.offset+chunkSize))
	}
	s.chunk = resized(s.chunk, int(end-part.offset))
	src.frame = s.chunk
	src.start = part.offset
	return s.chunk, src.readAt(s.chunk, part.offset)
}

// readAt fills memory from the reader.
func (src *source) readAt(p []byte, offset int64) error {
	n, err := src.reader.ReadAt(p, offset)
	switch {
	case n == len(p) && (err == nil || errors.Is(err, io.EOF)):
		return nil
	case err == nil || errors.Is(err, io.EOF):
		return fmt.Errorf("%w: the frame ends at byte %d", media.ErrTruncated, offset+int64(n))
	default:
		return err
	}
}

// read unpacks region r into those of the planes that have memory.
func (p *Plan) read(planes []Plane, r image.Rectangle, src source) error {
	s := p.takeScratch(PlanesSize(p.planes, r))
	defer p.release(s)
	stretchSize := int64(chunkSize)
	if src.reader == nil {
		// A frame in memory goes through no buffer.
		stretchSize = p.Size()
	}
	for part := range p.portions(s, planes, r, stretchSize) {
		if part.extents != nil {
			if err := part.readNarrow(s, planes, r, &src); err != nil {
				return err
			}
			continue
		}
		bytes, err := src.bytes(s, &part.stretch)
		if err != nil {
			return err
		}
		isCut := p.isCut(&part.stretch, r)
		for _, k := range part.kernels {
			switch {
			case !k.isWanted(planes):
			case isCut:
				k.unpackCropped(s, planes, r, part.corner, 0, part.packed(k, bytes), part.rows)
			case !k.isWhollyWanted(planes):
				k.aimPartly(s, planes, r, part.corner, part.rows)
				k.move(vector.Unpack, s, part.packed(k, bytes), part.rows)
			default:
				k.aim(s, planes, r, part.corner)
				k.move(vector.Unpack, s, part.packed(k, bytes), part.rows)
			}
		}
	}
	return nil
}

// unpackCropped unpacks rows that hold more than is wanted, and keeps the part within r.
// They are those from row first on, of a stretch that starts at the pixel corner.
func (k *kernel) unpackCropped(
	s *scratch, planes []Plane, r image.Rectangle, corner image.Point, first int, packed Plane, rows int,
) {
	// A kernel moves whole rows only, so each goes through spare memory.
	used := k.row().Planes
	size := 0
	for _, u := range used {
		size += u.Size
	}
	s.spare = resized(s.spare, size)
	s.targets = s.targets[:0]
	rest := s.spare
	for _, u := range used {
		s.targets = append(s.targets, Plane{Data: rest})
		rest = rest[u.Size:]
	}

	for y := range rows {
		k.move(vector.Unpack, s, Plane{Data: packed.Data[y*packed.Stride:]}, 1)
		for i, u := range used {
			if planes[u.Index].Data == nil {
				continue
			}
			kind := &k.planes[u.Index]
			wanted := kind.Bounds(r)
			valueSize := kind.ValueSize()
			// left is negative if the tile starts before the region.
			left := (corner.X/kind.StepX - wanted.Min.X) * valueSize
			row := planes[u.Index].Row(corner.Y/kind.StepY+first+y-wanted.Min.Y, wanted.Dx()*valueSize)
			copy(row[max(left, 0):], s.targets[i].Data[max(-left, 0):u.Size])
		}
	}
}
