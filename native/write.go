package native

import (
	"fmt"
	"image"
	"io"

	"github.com/uncv-go/uncv/native/internal/vector"
)

// WriteRegion packs planes that hold region r into their places in a frame. The
// region must span whole tiles across, and whole chroma rows down. Regions that
// cover the picture write every byte of the frame once, padding included.
func (p *Plan) WriteRegion(frame io.WriterAt, planes []Plane, r image.Rectangle) error {
	_, down := p.layout.Sampling.Factors()
	if across := p.geometry.TileWidth; r.Min.X%across != 0 || r.Max.X%across != 0 || r.Min.Y%down != 0 || r.Max.Y%down != 0 {
		return fmt.Errorf("region %v does not lie on multiples of %dx%d", r, across, down)
	}
	return p.write(planes, r, sink{writer: frame})
}

// sink is a frame in memory, or one behind a writer and the part not yet written.
type sink struct {
	frame  []byte
	writer io.WriterAt
	start  int64
}

// room returns the memory for a range of the frame.
func (dst *sink) room(s *scratch, offset, end int64) ([]byte, error) {
	if dst.writer == nil {
		return dst.frame[offset:end], nil
	}
	if offset != dst.start+int64(len(dst.frame)) || end-dst.start > int64(cap(dst.frame)) {
		if err := dst.flush(); err != nil {
			return nil, err
		}
		s.chunk = resized(s.chunk, int(max(end-offset, chunkSize)))
		dst.frame, dst.start = s.chunk[:0], offset
	}
	dst.frame = dst.frame[:end-dst.start]
	return dst.frame[offset-dst.start:], nil
}

func (dst *sink) flush() error {
	if dst.writer == nil || len(dst.frame) == 0 {
		return nil
	}
	_, err := dst.writer.WriteAt(dst.frame, dst.start)
	return err
}

func (dst *sink) zero(s *scratch, offset, end int64) error {
	for ; offset < end; offset += chunkSize {
		padding, err := dst.room(s, offset, min(offset+chunkSize, end))
		if err != nil {
			return err
		}
		clear(padding)
	}
	return nil
}

func (p *Plan) write(planes []Plane, r image.Rectangle, dst sink) error {
	if err := CheckRegion(planes, p.planes, r, p.bounds); err != nil {
		return err
	}
	s := p.takeScratch(min(int64(len(dst.frame)), p.Size()))
	defer p.release(s)
	size := int64(chunkSize)
	if dst.writer == nil {
		size = p.Size()
	}
	for of := range p.stretches(r, size) {
		// Row padding rides along with its rows, unless it is huge.
		end := min(of.next, of.end+min(of.kernels[0].RowStride, chunkSize))
		bytes, err := dst.room(s, of.offset, end)
		if err != nil {
			return err
		}
		for _, k := range of.kernels {
			k.aim(s, planes, r, of.corner)
			k.move(vector.Pack, s, of.packed(k, bytes), of.rows)
		}
		of.clearPadding(bytes)
		if err := dst.zero(s, end, of.next); err != nil {
			return err
		}
	}
	return dst.flush()
}

// clearPadding zeroes the bytes between and after the stretch's rows.
func (s *stretch) clearPadding(bytes []byte) {
	var done int64
	for y := range int64(s.rows) {
		for _, k := range s.kernels {
			start := y*k.RowStride + k.Offset - s.kernels[0].Offset
			if start > done {
				clear(bytes[done:start])
			}
			done = start + k.RowSize
		}
	}
	clear(bytes[done:])
}
