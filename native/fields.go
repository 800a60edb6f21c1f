package native

import (
	"image"
	"io"

	"github.com/uncv-go/uncv/media"
)

// ReadFields is [Plan.ReadRegion] for a frame that may hold separate fields. It
// weaves them, so r and the planes are in the order shown.
func (p *Plan) ReadFields(planes []Plane, frame io.ReaderAt, fields media.Fields, r image.Rectangle) error {
	if err := CheckRegion(planes, p.planes, r, p.bounds); err != nil {
		return err
	}
	return p.readFields(planes, frame, fields, r)
}

// ReadPlanes is [Plan.ReadFields] for only some of the planes: it leaves out those whose Data is nil.
// Their bytes are not read either, unless they alternate with the others value by value.
func (p *Plan) ReadPlanes(planes []Plane, frame io.ReaderAt, fields media.Fields, r image.Rectangle) error {
	if err := checkPlanes(planes, p.planes, r, p.bounds, true); err != nil {
		return err
	}
	return p.readFields(planes, frame, fields, r)
}

func (p *Plan) readFields(planes []Plane, frame io.ReaderAt, fields media.Fields, r image.Rectangle) error {
	if fields.Woven() {
		return p.readFrom(planes, frame, r)
	}
	s := p.takeScratch(0)
	defer p.release(s)
	for field := range 2 {
		rows := p.storedRows(fields, field, r)
		if rows.Empty() {
			continue
		}
		stored := s.field.PlanesWhere(p.planes, rows, func(i int) bool { return planes[i].Data != nil })
		if err := p.readFrom(stored, frame, rows); err != nil {
			return err
		}
		for i, kind := range p.planes {
			if planes[i].Data == nil {
				continue
			}
			wanted := kind.Bounds(r)
			top := kind.Bounds(rows).Min.Y
			height := p.bounds.Dy() / kind.StepY
			size := wanted.Dx() * kind.ValueSize()
			for y := firstRowOfField(wanted, field); y < wanted.Max.Y; y += 2 {
				copy(planes[i].Row(y-wanted.Min.Y, size), stored[i].Row(fields.StoredRow(y, height)-top, size))
			}
		}
	}
	return nil
}

// storedRows returns the stored pixels that hold one field's rows of r.
func (p *Plan) storedRows(fields media.Fields, field int, r image.Rectangle) image.Rectangle {
	var rows image.Rectangle
	for _, kind := range p.planes {
		wanted := kind.Bounds(r)
		for y := firstRowOfField(wanted, field); y < wanted.Max.Y; y += 2 {
			top := fields.StoredRow(y, p.bounds.Dy()/kind.StepY) * kind.StepY
			rows = rows.Union(image.Rect(r.Min.X, top, r.Max.X, top+kind.StepY))
		}
	}
	return rows
}

// firstRowOfField returns the first even row of r for field 0, and the first odd row for field 1.
func firstRowOfField(r image.Rectangle, field int) int { return r.Min.Y + (r.Min.Y+field)%2 }
