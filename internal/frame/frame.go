// Package frame is one picture on its way through a job: known, but not yet read.
package frame

import (
	"image"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/partial"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// Frame is a picture's values, and its bytes if it has any. It is a [native.Raster].
// It may be copied, and a copy costs no allocation.
type Frame struct {
	Picture *media.Picture
	// Data is the bytes in the picture's layout. A frame that is put together
	// from parts, such as a grid, has none.
	Data media.Data
	// Fields is how the rows of Data are taken to be stored. Reading weaves separate fields.
	Fields media.Fields

	packing *native.Plan
	values  native.Raster
}

// OfValues returns a frame that has no bytes of its own.
func OfValues(p *media.Picture, values native.Raster) Frame {
	return Frame{Picture: p, values: values}
}

// HasBytes reports whether Data is set, so that the frame can be copied without unpacking it.
func (f *Frame) HasBytes() bool { return f.Data.Source != nil }

// TrailingBytes returns how much of Data comes after the picture.
func (f *Frame) TrailingBytes() int64 {
	if !f.HasBytes() {
		return 0
	}
	return max(f.Data.Size-f.packing.Size(), 0)
}

// ReadRegion implements [native.Raster].
func (f *Frame) ReadRegion(planes []native.Plane, r image.Rectangle) error {
	if !f.HasBytes() {
		return f.values.ReadRegion(planes, r)
	}
	return f.packing.ReadFields(planes, &f.Data, f.Fields, r)
}

// Load is [Frame.ReadRegion] for a region that may be huge. It stops once cancelled returns an error.
func (f *Frame) Load(cancelled func() error, kinds []pixfmt.Plane, planes []native.Plane, r image.Rectangle) error {
	const bandBytes = 16 << 20
	if native.PlanesSize(kinds, r) <= bandBytes {
		return f.ReadRegion(planes, r)
	}
	for band := range strided.Bands(kinds, r, bandBytes) {
		part := slices.Clone(planes)
		for i, kind := range kinds {
			rowsAbove := kind.Bounds(band).Min.Y - kind.Bounds(r).Min.Y
			part[i].Data = part[i].Data[rowsAbove*part[i].Stride:]
		}
		if err := cancelled(); err != nil {
			return err
		}
		if err := f.ReadRegion(part, band); err != nil {
			return err
		}
	}
	return nil
}

// ReadPlanes is ReadRegion that leaves out the planes without memory. See [native.Plan.ReadPlanes].
func (f *Frame) ReadPlanes(planes []native.Plane, r image.Rectangle) error {
	if !f.HasBytes() {
		return partial.Read(f.values, f.Picture.Layout, planes, r)
	}
	return f.packing.ReadPlanes(planes, &f.Data, f.Fields, r)
}

// MetSpareBits reports whether what has been read of a frame without bytes had bits set outside its values.
func (f *Frame) MetSpareBits() bool { return MetSpareBits(f.values) }

// MetSpareBits asks values that come from a file, if they look out for such bits.
func MetSpareBits(values native.Raster) bool {
	finder, looksOut := values.(interface{ MetSpareBits() bool })
	return looksOut && finder.MetSpareBits()
}

// Unpacker makes frames out of bytes. It compiles a layout once, for as long as
// the picture stays the same. The zero value is ready.
type Unpacker struct {
	picture *media.Picture
	packing *native.Plan
}

// Frame returns the frame whose bytes are data.
func (u *Unpacker) Frame(p *media.Picture, data media.Data) (Frame, error) {
	if p != u.picture {
		packing, err := native.NewPlan(p.Layout, p.Width, p.Height)
		if err != nil {
			return Frame{}, err
		}
		u.picture = p
		u.packing = packing
	}
	return Frame{Picture: p, Data: data, Fields: p.Fields, packing: u.packing}, nil
}

// Stored returns a frame of a file of boxes.
func (u *Unpacker) Stored(f demux.Frame) (Frame, error) {
	if f.Data.Source != nil {
		return u.Frame(f.Picture, f.Data)
	}
	// The copy keeps f off the heap for the frames above, which are nearly all.
	composed := f
	return OfValues(f.Picture, &composed), nil
}
