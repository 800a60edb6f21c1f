package native

import (
	"errors"
	"fmt"
	"image"
	"io"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/internal/vector"
)

// ReadRegion fills the planes with the values that the pixels of r use. It
// reads only the tiles and rows of the frame that hold them.
func (p *Plan) ReadRegion(planes []Plane, frame io.ReaderAt, r image.Rectangle) error {
	return p.read(planes, r, source{reader: frame})
}

// source is a frame in memory, or one behind a reader and the part last read.
type source struct {
	frame  []byte
	reader io.ReaderAt
	// start is the offset in the whole frame of frame's first byte.
	start int64
}

// bytes returns the frame from a stretch's offset on, at least up to its end.
func (src *source) bytes(s *scratch, part *stretch) ([]byte, error) {
	if part.offset >= src.start && part.end <= src.start+int64(len(src.frame)) {
		return src.frame[part.offset-src.start:], nil
	}
	// Small tiles are read several at once.
	end := max(part.end, min(part.reach, part.offset+chunkSize))
	s.chunk = resized(s.chunk, int(end-part.offset))
	src.frame = s.chunk
	src.start = part.offset
	n, err := src.reader.ReadAt(s.chunk, part.offset)
	switch {
	case n == len(s.chunk) && (err == nil || errors.Is(err, io.EOF)):
		return s.chunk, nil
	case err == nil || errors.Is(err, io.EOF):
		return nil, fmt.Errorf("%w: the frame ends at byte %d", media.ErrTruncated, part.offset+int64(n))
	default:
		return nil, err
	}
}

// read unpacks region r into planes.
func (p *Plan) read(planes []Plane, r image.Rectangle, src source) error {
	if err := CheckRegion(planes, p.planes, r, p.bounds); err != nil {
		return err
	}
	s := p.takeScratch(PlanesSize(p.planes, r))
	defer p.release(s)
	stretchSize := int64(chunkSize)
	if src.reader == nil {
		// A frame in memory goes through no buffer.
		stretchSize = p.Size()
	}
	for part := range p.stretches(r, stretchSize) {
		onlyPadding := len(part.kernels) == 1 && len(part.kernels[0].row().Planes) == 0
		if onlyPadding {
			continue
		}
		bytes, err := src.bytes(s, &part)
		if err != nil {
			return err
		}
		cutByRegion := part.corner.X < r.Min.X || part.corner.X+p.geometry.TileWidth > r.Max.X
		for _, k := range part.kernels {
			if cutByRegion {
				k.unpackCropped(s, planes, r, &part, part.packed(k, bytes))
				continue
			}
			k.aim(s, planes, r, part.corner)
			k.move(vector.Unpack, s, part.packed(k, bytes), part.rows)
		}
	}
	return nil
}

// unpackCropped unpacks rows that reach outside r, and keeps the part within.
func (k *kernel) unpackCropped(s *scratch, planes []Plane, r image.Rectangle, part *stretch, packed Plane) {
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

	for y := range part.rows {
		k.move(vector.Unpack, s, Plane{Data: packed.Data[y*packed.Stride:]}, 1)
		for i, u := range used {
			kind := &k.planes[u.Index]
			wanted := kind.Bounds(r)
			valueSize := kind.ValueSize()
			// left is negative if the tile starts before the region.
			left := (part.corner.X/kind.StepX - wanted.Min.X) * valueSize
			row := planes[u.Index].Row(part.corner.Y/kind.StepY+y-wanted.Min.Y, wanted.Dx()*valueSize)
			copy(row[max(left, 0):], s.targets[i].Data[max(-left, 0):u.Size])
		}
	}
}
