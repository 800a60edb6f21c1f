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
	return b.PlanesWhere(planes, r, func(int) bool { return true })
}

// PlanesWhere is [Buffer.Planes] with memory only for the planes whose index is wanted, for [Plan.ReadPlanes].
func (b *Buffer) PlanesWhere(planes []pixfmt.Plane, r image.Rectangle, wanted func(index int) bool) []Plane {
	var total int64
	for i := range planes {
		if wanted(i) {
			total += PlanesSize(planes[i:i+1], r)
		}
	}
	b.data = resized(b.data, int(total))
	b.planes = b.planes[:0]
	rest := b.data
	for i, p := range planes {
		if !wanted(i) {
			b.planes = append(b.planes, Plane{})
			continue
		}
		bounds := p.Bounds(r)
		stride := bounds.Dx() * p.ValueSize()
		size := stride * bounds.Dy()
		b.planes = append(b.planes, Plane{Data: rest[:size:size], Stride: stride})
		rest = rest[size:]
	}
	return b.planes
}

// Bytes returns the memory of the planes last handed out.
func (b *Buffer) Bytes() []byte { return b.data }

// resized returns size bytes of arbitrary value, in the memory of data if that is enough.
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
func CheckRegion(planes []Plane, kinds []pixfmt.Plane, r, bounds image.Rectangle) error {
	return checkPlanes(planes, kinds, r, bounds, false)
}

// checkPlanes is [CheckRegion], and may let planes without memory pass.
func checkPlanes(planes []Plane, kinds []pixfmt.Plane, r, bounds image.Rectangle, mayBeNil bool) error {
	if r.Empty() || !r.In(bounds) {
		return fmt.Errorf("region %v is not within the picture's %v", r, bounds)
	}
	if len(planes) != len(kinds) {
		return fmt.Errorf("the picture has %d planes, not %d", len(kinds), len(planes))
	}
	for i, p := range planes {
		if mayBeNil && p.Data == nil {
			continue
		}
		size := kinds[i].Bounds(r).Size()
		rowSize := int64(size.X) * int64(kinds[i].ValueSize())
		if !p.holds(size.Y, rowSize) {
			return fmt.Errorf("plane %d has %d bytes at a stride of %d, too few for %d rows of %d",
				i, len(p.Data), p.Stride, size.Y, rowSize)
		}
	}
	return nil
}

// holds reports whether the plane has room for rows that do not overlap. It
// divides by the stride, because multiplying by a wild one could overflow.
func (p Plane) holds(rows int, rowSize int64) bool {
	afterFirstRow := int64(len(p.Data)) - rowSize
	if afterFirstRow < 0 || int64(p.Stride) < rowSize {
		return false
	}
	return afterFirstRow/int64(p.Stride) >= int64(rows-1)
}

// from returns the plane, which holds region r, as seen from a pixel of it on.
func (p Plane) from(kind pixfmt.Plane, r image.Rectangle, pixel image.Point) Plane {
	row := pixel.Y/kind.StepY - r.Min.Y/kind.StepY
	column := pixel.X/kind.StepX - r.Min.X/kind.StepX
	p.Data = p.Data[row*p.Stride+column*kind.ValueSize():]
	return p
}
