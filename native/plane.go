package native

import (
	"fmt"
	"image"

	"github.com/uncv-go/uncv/pixfmt"
)

// Plane holds the values of one [pixfmt.Plane]. Its first byte is the top-left
// value of whatever region is being read or written.
type Plane struct {
	Data []byte
	// Stride is the distance between rows in bytes.
	Stride int
}

// Row returns the first size bytes of row y.
func (p Plane) Row(y, size int) []byte { return p.Data[y*p.Stride:][:size] }

// Raster is a picture whose values can be fetched a region at a time, from many
// goroutines at once.
type Raster interface {
	// ReadRegion fills one plane per [pixfmt.Layout.Planes] entry with the
	// values that the pixels of r use.
	ReadRegion(planes []Plane, r image.Rectangle) error
}

// Buffer is reusable memory for planes. The zero value is ready.
type Buffer struct {
	data   []byte
	planes []Plane
}

// Planes returns planes for a region, with rows packed tight and one plane
// after the other. They are valid until the next call and hold arbitrary values.
func (b *Buffer) Planes(planes []pixfmt.Plane, r image.Rectangle) []Plane {
	b.data = resized(b.data, int(PlanesSize(planes, r)))
	b.planes = b.planes[:0]
	rest := b.data
	for _, p := range planes {
		bounds := p.Bounds(r)
		stride := bounds.Dx() * p.ValueSize()
		size := stride * bounds.Dy()
		b.planes, rest = append(b.planes, Plane{rest[:size:size], stride}), rest[size:]
	}
	return b.planes
}

// Bytes returns the memory of the planes last handed out.
func (b *Buffer) Bytes() []byte { return b.data }

func resized(data []byte, size int) []byte {
	if cap(data) < size {
		return make([]byte, size)
	}
	return data[:size]
}

// PlanesSize returns the bytes that the planes of a region take.
func PlanesSize(planes []pixfmt.Plane, r image.Rectangle) int64 {
	var size int64
	for _, p := range planes {
		bounds := p.Bounds(r)
		size += int64(bounds.Dx()) * int64(bounds.Dy()) * int64(p.ValueSize())
	}
	return size
}

// CheckRegion returns an error unless r is a part of bounds and the planes are
// large enough for it.
func CheckRegion(planes []Plane, of []pixfmt.Plane, r, bounds image.Rectangle) error {
	if r.Empty() || !r.In(bounds) {
		return fmt.Errorf("region %v is not within the picture's %v", r, bounds)
	}
	if len(planes) != len(of) {
		return fmt.Errorf("the picture has %d planes, not %d", len(of), len(planes))
	}
	for i, p := range planes {
		size := of[i].Bounds(r).Size()
		rowSize := int64(size.X) * int64(of[i].ValueSize())
		spare := int64(len(p.Data)) - rowSize
		if spare < 0 || int64(p.Stride) < rowSize || spare/int64(p.Stride) < int64(size.Y-1) {
			return fmt.Errorf("plane %d has %d bytes at a stride of %d, too few for %d rows of %d",
				i, len(p.Data), p.Stride, size.Y, rowSize)
		}
	}
	return nil
}

// from returns the plane, which holds region r, as seen from a pixel of it on.
func (p Plane) from(of pixfmt.Plane, r image.Rectangle, pixel image.Point) Plane {
	p.Data = p.Data[(pixel.Y/of.StepY-r.Min.Y/of.StepY)*p.Stride+(pixel.X/of.StepX-r.Min.X/of.StepX)*of.ValueSize():]
	return p
}
