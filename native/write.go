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
	across := p.geometry.TileWidth
	wholeTiles := r.Min.X%across == 0 && r.Max.X%across == 0
	wholeChromaRows := r.Min.Y%down == 0 && r.Max.Y%down == 0
	if !wholeTiles || !wholeChromaRows {
		return fmt.Errorf("region %v does not lie on multiples of %dx%d", r, across, down)
	}
	return p.write(planes, r, sink{writer: frame})
}

// sink is a frame in memory, or one behind a writer and the part not yet written.
type sink struct {
	frame  []byte
	writer io.WriterAt
	// start is the offset in the whole frame of frame's first byte.
	start int64
}

// room returns the memory for a range of the frame.
func (dst *sink) room(s *scratch, offset, end int64) ([]byte, error) {
	if dst.writer == nil {
		return dst.frame[offset:end], nil
	}
	// Neighbouring ranges are collected, so that small rows and tiles go out in one write.
	continues := offset == dst.start+int64(len(dst.frame))
	fits := end-dst.start <= int64(cap(dst.frame))
	if !continues || !fits {
		if err := dst.flush(); err != nil {
			return nil, err
		}
		s.chunk = resized(s.chunk, int(max(end-offset, chunkSize)))
		dst.frame = s.chunk[:0]
		dst.start = offset
	}
	dst.frame = dst.frame[:end-dst.start]
	return dst.frame[offset-dst.start:], nil
}

// flush writes the bytes collected so far.
func (dst *sink) flush() error {
	if dst.writer == nil || len(dst.frame) == 0 {
		return nil
	}
	_, err := dst.writer.WriteAt(dst.frame, dst.start)
	return err
}

// zero clears a range of the frame a chunk at a time, since padding can be of any size.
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

// write packs planes that hold region r, and clears the padding that follows its rows.
func (p *Plan) write(planes []Plane, r image.Rectangle, dst sink) error {
	if err := CheckRegion(planes, p.planes, r, p.bounds); err != nil {
		return err
	}
	s := p.takeScratch(min(int64(len(dst.frame)), p.Size()))
	defer p.release(s)
	stretchSize := int64(chunkSize)
	if dst.writer == nil {
		// A frame in memory goes through no buffer.
		stretchSize = p.Size()
	}
	for part := range p.stretches(r, stretchSize) {
		// Row padding rides along with its rows, unless it is huge.
		end := min(part.next, part.end+min(part.kernels[0].RowStride, chunkSize))
		bytes, err := dst.room(s, part.offset, end)
		if err != nil {
			return err
		}
		for _, k := range part.kernels {
			k.aim(s, planes, r, part.corner)
			k.move(vector.Pack, s, part.packed(k, bytes), part.rows)
		}
		part.clearPadding(bytes)
		if err := dst.zero(s, end, part.next); err != nil {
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
