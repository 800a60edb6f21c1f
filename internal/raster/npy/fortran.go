package npy

import (
	"image"
	"slices"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// columns is one frame of an array in Fortran order, which no layout describes. The
// array holds band after band, each column by column, and has the frames of a pixel together.
type columns struct {
	*array
	picture *media.Picture
	frame   int64
}

// readAtOnce is the most bytes to read for the sake of the values that lie among them.
const readAtOnce = 64 << 10

// ReadRegion implements [native.Raster].
func (c *columns) ReadRegion(planes []native.Plane, r image.Rectangle) error {
	layout := c.picture.Layout
	if err := native.CheckRegion(planes, layout.Planes(), r, c.picture.Bounds()); err != nil {
		return err
	}
	size := c.valueType.size()
	from := window{data: c.values, memory: make([]byte, 0, readAtOnce)}
	for band, plane := range layout.PlaneIndices() {
		for x := r.Min.X; x < r.Max.X; x++ {
			end := c.endOfRead(band, x, r)
			for y := r.Min.Y; y < r.Max.Y; y++ {
				stored, err := from.bytes(c.offset(band, x, y), size, end)
				if err != nil {
					return err
				}
				value := planes[plane].Data[(y-r.Min.Y)*planes[plane].Stride+(x-r.Min.X)*size:][:size]
				copy(value, stored)
				c.makeLittleEndian(value)
			}
		}
	}
	return nil
}

func (c *columns) offset(band, x, y int) int64 {
	pixel := (int64(band)*c.width+int64(x))*c.height + int64(y)
	return (pixel*c.frames + c.frame) * int64(c.valueType.size())
}

// endOfRead returns how far it pays to read for a column of a region: to its end, or on into the next if that is near.
func (c *columns) endOfRead(band, x int, r image.Rectangle) int64 {
	const near = 4 << 10
	if c.offset(band, x+1, r.Min.Y)-c.offset(band, x, r.Max.Y) < near {
		x = r.Max.X - 1
	}
	return c.offset(band, x, r.Max.Y-1) + int64(c.valueType.size())
}

func (c *columns) makeLittleEndian(value []byte) {
	switch {
	case c.littleEndian:
	case c.valueType.format == pixfmt.Complex:
		slices.Reverse(value[:len(value)/2])
		slices.Reverse(value[len(value)/2:])
	default:
		slices.Reverse(value)
	}
}

// window is the part of some data that was read last.
type window struct {
	data   media.Data
	start  int64
	memory []byte
}

// bytes returns those at an offset. If it has to read them, it reads ahead towards an end.
func (w *window) bytes(offset int64, size int, end int64) ([]byte, error) {
	if offset < w.start || offset+int64(size) > w.start+int64(len(w.memory)) {
		w.start = offset
		w.memory = w.memory[:min(end-offset, int64(cap(w.memory)))]
		if _, err := w.data.ReadAt(w.memory, offset); err != nil {
			return nil, err
		}
	}
	return w.memory[offset-w.start:][:size], nil
}
