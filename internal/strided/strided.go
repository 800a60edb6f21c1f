// Package strided shows rows that lie in memory as FFmpeg keeps them, each
// group with its own stride and with no padding for odd sizes, as the bytes of a frame.
package strided

import (
	"fmt"
	"io"

	"github.com/uncv-go/uncv/media"
)

// Rows is one row group.
type Rows struct {
	// Size and Count are the bytes of a row and the rows that are really there.
	Size, Count int
	// Row y is at Memory[First+y*Stride:]. Stride may be negative.
	Memory        []byte
	First, Stride int

	// start, paddedSize and end place the group in the frame.
	start, paddedSize, end int64
	// pixelSize is the bytes of one pixel.
	pixelSize int
}

// Frame reads and writes a padded frame. Padding reads as the nearest pixel, and is not written.
type Frame struct {
	Groups []Rows
	Size   int64
}

// New returns the frame of a picture whose only padding is for subsampling. The
// caller points the groups at memory.
func New(p *media.Picture) (*Frame, error) {
	g, err := p.Layout.Geometry(p.Width, p.Height)
	if err != nil {
		return nil, err
	}
	f := &Frame{Size: g.Size}
	size := p.Unpadded().Size()
	tiled := g.TileWidth != p.Width || g.TileHeight != p.Height
	paddedAcross := size.X != p.Width
	for _, group := range g.RowGroups {
		rowsAligned := group.RowStride != group.RowSize
		// Padding repeats the last pixel, which takes a pixel of whole bytes.
		splitsBytes := paddedAcross && group.RowSize%int64(group.Passes) != 0
		if tiled || rowsAligned || splitsBytes {
			return nil, fmt.Errorf("%w: %v does not divide %dx%d", media.ErrUnsupported, p.Layout, size.X, size.Y)
		}
		r := Rows{
			Size:       int(group.RowSize),
			Count:      group.Rows,
			start:      group.Offset,
			paddedSize: group.RowSize,
			end:        group.Offset + group.RowSize*int64(group.Rows),
			pixelSize:  int(group.RowSize) / group.Passes,
		}
		// Only a group at full resolution has padding: FFmpeg too rounds the size of chroma up.
		if paddedAcross && group.Passes == p.Width {
			r.Size = r.pixelSize * size.X
		}
		if group.Rows == p.Height {
			r.Count = size.Y
		}
		f.Groups = append(f.Groups, r)
	}
	return f, nil
}

// TightSize returns the bytes that the rows take one after the other.
func (f *Frame) TightSize() (size int64) {
	for _, r := range f.Groups {
		size += int64(r.Size) * int64(r.Count)
	}
	return size
}

// UseTight points the groups at rows that lie one after the other.
func (f *Frame) UseTight(memory []byte) {
	for i := range f.Groups {
		r := &f.Groups[i]
		r.Memory = memory
		r.First = 0
		r.Stride = r.Size
		memory = memory[r.Size*r.Count:]
	}
}

// locate returns the group, row and column of an offset within the frame.
func (f *Frame) locate(offset int64) (r *Rows, y, x int) {
	for i := range f.Groups {
		r = &f.Groups[i]
		if offset < r.end {
			break
		}
	}
	return r, int((offset - r.start) / r.paddedSize), int((offset - r.start) % r.paddedSize)
}

func (r *Rows) row(y int) []byte { return r.Memory[r.First+y*r.Stride:][:r.Size] }

// View returns the memory from an offset on, as far as it is the frame's bytes.
func (f *Frame) View(offset int64) []byte {
	r, y, x := f.locate(offset)
	switch {
	case y >= r.Count || x >= r.Size:
		return nil
	case r.Stride == r.Size && int64(r.Size) == r.paddedSize:
		// Rows without gaps or padding are the frame's bytes to the end of the group.
		return r.Memory[r.First+y*r.Stride+x : r.First+r.Count*r.Stride]
	default:
		return r.row(y)[x:]
	}
}

// ReadAt implements [io.ReaderAt].
func (f *Frame) ReadAt(p []byte, offset int64) (done int, err error) {
	for done < len(p) {
		at := offset + int64(done)
		if at >= f.Size {
			return done, io.EOF
		}
		view := f.View(at)
		if view == nil {
			// This is padding: take the same byte of the last column or row.
			r, y, x := f.locate(at)
			if x >= r.Size {
				x = r.Size - r.pixelSize + x%r.pixelSize
			}
			view = r.row(min(y, r.Count-1))[x:]
		}
		done += copy(p[done:], view)
	}
	return done, nil
}

// WriteAt implements [io.WriterAt]. Bytes past the frame are dropped.
func (f *Frame) WriteAt(p []byte, offset int64) (int, error) {
	for done := 0; done < len(p) && offset+int64(done) < f.Size; {
		copied := copy(f.View(offset+int64(done)), p[done:])
		// Padding has no view, and is passed over a byte at a time.
		done += max(copied, 1)
	}
	return len(p), nil
}
