// Package plan decides how the frames of one picture description become those of
// an output, and does it.
//
// A [Draft] is made from the description alone, so every loss is known before a
// pixel is read. The [Plan] that it becomes takes the cheapest exact way: it
// copies a frame's bytes if the layouts agree, repacks them if the values do, and
// converts only if it must. A [Worker] runs it on one core and a [Pool] on all.
package plan

import (
	"cmp"
	"image"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// Plan turns frames of one picture into frames of another. Many goroutines may use it.
type Plan struct {
	Input, Output *media.Picture
	// Area is the pixels of Output that are written, and Size their bytes.
	Area image.Rectangle
	Size int64

	chain *convert.Chain
	// keepsBytes means that a frame's bytes are right as they are.
	keepsBytes bool
	// fields is how the input's rows are read. It is zero where the output stores them in the same order.
	fields media.Fields
	// transposes means that the output's rows are the input's columns.
	transposes bool
	// packing packs the output. Without it, the output is bare planes.
	packing *native.Plan
	planes  []pixfmt.Plane
	// bandRows is how many rows are converted at once.
	bandRows int
	// spare finds the bits of the input that the output loses. It is nil if there are none to look for.
	spare *spareBits
	// mindsSpareBits means that those of a frame without bytes count too, which no output keeps.
	mindsSpareBits bool
}

// Finish returns the plan that writes the picture in its layout.
func (d *Draft) Finish() (*Plan, error) {
	p := d.finish(d.Picture.Bounds())
	var err error
	if p.packing, err = native.NewPlan(p.Output.Layout, p.Output.Width, p.Output.Height); err != nil {
		return nil, err
	}
	p.Size = p.packing.Size()
	sameBytes := d.Empty() && p.fields.Woven() && p.Output.Layout.SameBytes(p.Input.Layout)
	p.keepsBytes = sameBytes && !d.mustClearPadding()
	p.mindsSpareBits = d.mindsSpareBits()
	if p.mindsSpareBits && (!p.keepsBytes || d.target.OnlyValues) {
		p.spare, err = findSpareBits(d.Input)
	}
	return p, err
}

// mindsSpareBits reports whether the input's spare bits should be zero, so that it is a loss to drop any that are not.
func (d *Draft) mindsSpareBits() bool {
	// Whoever takes a part of the picture leaves the rest on purpose.
	return !d.Input.Layout.PadUnknown && !d.Request.Reshapes() && !d.Request.Decoded
}

// FinishAsPlanes returns the plan that writes an area as bare planes, one after
// the other. Those are the bytes that a frame's hash is made of.
func (d *Draft) FinishAsPlanes(area image.Rectangle) *Plan {
	p := d.finish(area)
	p.Size = native.PlanesSize(p.planes, area)
	return p
}

// mustClearPadding reports whether the output promises zero padding bits that the input does not.
func (d *Draft) mustClearPadding() bool {
	return d.target.ZeroPadding && !d.Picture.Layout.PadUnknown && d.Input.Layout.PadUnknown
}

func (d *Draft) finish(area image.Rectangle) *Plan {
	out := d.Picture
	// For a single field, BottomStoredFirst says which one it is.
	if !d.target.SeparateFields && out.Fields.Scan != media.SingleField {
		out.Fields.Separate = false
		out.Fields.BottomStoredFirst = false
	}
	// The chain keeps the order true for content IDs, and for no other box.
	if !d.Empty() && !extension.HasIDs(out) {
		out.DefinitionOrder = nil
	}
	p := &Plan{
		Input:      d.Input,
		Output:     out,
		Area:       area,
		chain:      d.Chain,
		fields:     d.storedFields,
		transposes: d.Input.Orientation.Transposes() && !out.Orientation.Transposes(),
		planes:     out.Layout.Planes(),
		bandRows:   bandRows(d.Input, out),
	}
	if d.Empty() && out.Fields == d.storedFields {
		p.fields = media.Fields{}
	}
	return p
}

// bandRows keeps a band within a core's cache, unless that would make the reads
// and writes of tiles too small.
func bandRows(in, out *media.Picture) int {
	const (
		cached  = 1 << 20
		perTile = 64 << 10
		most    = 16 << 20
	)
	inColumns, _ := in.Layout.Tiles()
	outColumns, _ := out.Layout.Tiles()
	forTiles := int64(max(inColumns, outColumns)) * perTile
	return strided.BandRows(out.Layout.Planes(), out.Width, min(max(cached, forTiles), most))
}

// Check returns an error if the output's picture is over a limit.
func (p *Plan) Check(limits media.Limits) error {
	columns, rows := p.Output.Layout.Tiles()
	smallestBand := image.Rect(0, 0, p.Output.Width, 2)
	return cmp.Or(
		limits.Check(media.LimitTiles, int64(columns)*int64(rows)),
		limits.Check(media.LimitPixels, int64(p.Output.Width)*int64(p.Output.Height)),
		limits.Check(media.LimitMemoryBytes, native.PlanesSize(p.planes, smallestBand)),
	)
}

// Copies reports whether a frame goes to the output as the bytes that it is.
func (p *Plan) Copies(f *frame.Frame) bool { return p.keepsBytes && f.HasBytes() }

// IsPacked reports whether the output is in its picture's layout, and not bare planes.
func (p *Plan) IsPacked() bool { return p.packing != nil }
