package native

import (
	"image"

	"github.com/uncv-go/uncv/media"
)

// Frame is the [Raster] of a frame's stored bytes. It weaves separate fields.
type Frame struct {
	Plan   *Plan
	Fields media.Fields
	Data   media.Data
}

// ReadRegion implements [Raster].
func (f *Frame) ReadRegion(planes []Plane, r image.Rectangle) error {
	p := f.Plan
	if f.Fields.Woven() {
		return p.ReadRegion(planes, &f.Data, r)
	}
	if err := CheckRegion(planes, p.planes, r, p.bounds); err != nil {
		return err
	}
	s := p.takeScratch(0)
	defer p.release(s)
	for field := range 2 {
		rows := f.storedRows(field, r)
		if rows.Empty() {
			continue
		}
		stored := s.field.Planes(p.planes, rows)
		if err := p.ReadRegion(stored, &f.Data, rows); err != nil {
			return err
		}
		for i, of := range p.planes {
			wanted, top := of.Bounds(r), of.Bounds(rows).Min.Y
			size := wanted.Dx() * of.ValueSize()
			for y := wanted.Min.Y + (wanted.Min.Y+field)%2; y < wanted.Max.Y; y += 2 {
				copy(planes[i].Row(y-wanted.Min.Y, size), stored[i].Row(f.Fields.StoredRow(y, p.bounds.Dy()/of.StepY)-top, size))
			}
		}
	}
	return nil
}

// storedRows returns the stored pixels that hold one field's rows of r.
func (f *Frame) storedRows(field int, r image.Rectangle) image.Rectangle {
	var rows image.Rectangle
	for _, of := range f.Plan.planes {
		wanted := of.Bounds(r)
		for y := wanted.Min.Y + (wanted.Min.Y+field)%2; y < wanted.Max.Y; y += 2 {
			top := f.Fields.StoredRow(y, f.Plan.bounds.Dy()/of.StepY) * of.StepY
			rows = rows.Union(image.Rect(r.Min.X, top, r.Max.X, top+of.StepY))
		}
	}
	return rows
}
