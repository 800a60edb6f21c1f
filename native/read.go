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
	start  int64
}

func (src *source) bytes(s *scratch, of *stretch) ([]byte, error) {
	if of.offset >= src.start && of.end <= src.start+int64(len(src.frame)) {
		return src.frame[of.offset-src.start:], nil
	}
	// Small tiles are read several at once.
	s.chunk = resized(s.chunk, int(max(of.end, min(of.reach, of.offset+chunkSize))-of.offset))
	src.frame, src.start = s.chunk, of.offset
	n, err := src.reader.ReadAt(s.chunk, of.offset)
	switch {
	case n == len(s.chunk) && (err == nil || errors.Is(err, io.EOF)):
		return s.chunk, nil
	case err == nil || errors.Is(err, io.EOF):
		return nil, fmt.Errorf("%w: the frame ends at byte %d", media.ErrTruncated, of.offset+int64(n))
	default:
		return nil, err
	}
}

func (p *Plan) read(planes []Plane, r image.Rectangle, src source) error {
	if err := CheckRegion(planes, p.planes, r, p.bounds); err != nil {
		return err
	}
	s := p.takeScratch(PlanesSize(p.planes, r))
	defer p.release(s)
	size := int64(chunkSize)
	if src.reader == nil {
		size = p.Size()
	}
	for of := range p.stretches(r, size) {
		if len(of.kernels) == 1 && len(of.kernels[0].row().Planes) == 0 {
			continue
		}
		bytes, err := src.bytes(s, &of)
		if err != nil {
			return err
		}
		for _, k := range of.kernels {
			if of.corner.X < r.Min.X || of.corner.X+p.geometry.TileWidth > r.Max.X {
				k.unpackPart(s, planes, r, &of, of.packed(k, bytes))
				continue
			}
			k.aim(s, planes, r, of.corner)
			k.move(vector.Unpack, s, of.packed(k, bytes), of.rows)
		}
	}
	return nil
}

// unpackPart unpacks rows that reach outside r, and keeps the part within.
func (k *kernel) unpackPart(s *scratch, planes []Plane, r image.Rectangle, of *stretch, packed Plane) {
	used, size := k.row().Planes, 0
	for _, u := range used {
		size += u.Size
	}
	s.spare, s.targets = resized(s.spare, size), s.targets[:0]
	for rest, i := s.spare, 0; i < len(used); i++ {
		s.targets, rest = append(s.targets, Plane{Data: rest}), rest[used[i].Size:]
	}
	for y := range of.rows {
		k.move(vector.Unpack, s, Plane{Data: packed.Data[y*packed.Stride:]}, 1)
		for i, u := range used {
			plane := &k.planes[u.Index]
			wanted, valueSize := plane.Bounds(r), plane.ValueSize()
			left := (of.corner.X/plane.StepX - wanted.Min.X) * valueSize
			row := planes[u.Index].Row(of.corner.Y/plane.StepY+y-wanted.Min.Y, wanted.Dx()*valueSize)
			copy(row[max(left, 0):], s.targets[i].Data[max(-left, 0):u.Size])
		}
	}
}
