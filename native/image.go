package native

import (
	"image"

	"github.com/uncv-go/uncv/native/internal/vector"
	"github.com/uncv-go/uncv/pixfmt"
)

// Image is a [Raster] in memory.
type Image struct {
	// Kinds describes the planes, which hold the pixels of Bounds.
	Kinds  []pixfmt.Plane
	Planes []Plane
	Bounds image.Rectangle
}

// ReadRegion implements [Raster].
func (m *Image) ReadRegion(planes []Plane, r image.Rectangle) error {
	if err := CheckRegion(planes, m.Kinds, r, m.Bounds); err != nil {
		return err
	}
	// The fields are the caller's to set, so they need the same check.
	if err := CheckRegion(m.Planes, m.Kinds, m.Bounds, m.Bounds); err != nil {
		return err
	}
	for i, kind := range m.Kinds {
		b := kind.Bounds(r)
		copyRows(vector.Unpack, planes[i], m.Planes[i].from(kind, m.Bounds, r.Min), b.Dx()*kind.ValueSize(), b.Dy())
	}
	return nil
}
