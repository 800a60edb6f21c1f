package plan

import (
	"cmp"
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// Draft is a plan while an output fits the picture to what it can hold. The
// chain's Picture is the result so far, and its Warnings are what that costs.
type Draft struct {
	*convert.Chain
	Input   *media.Picture
	Request Request

	target Target
	// storedFields is how the input's rows are taken to be stored. Relabelling can change that.
	storedFields media.Fields
}

// NewDraft starts a plan with the part of a picture that the user asks for, relabelled.
func NewDraft(p *media.Picture, request Request, target Target) (*Draft, error) {
	d := &Draft{Chain: convert.NewChain(p), Input: p, Request: request, target: target, storedFields: p.Fields}
	if request.SidePicture {
		return d, nil
	}
	relabel := request.Relabel
	if d.makesYCbCr() {
		// Then these two describe the result, and not the input.
		relabel.Matrix = nil
		relabel.Range = convert.RangeAuto
	}
	relabel.apply(d.Picture)
	d.storedFields = d.Picture.Fields
	if err := d.selectPart(); err != nil {
		return d, err
	}
	return d, d.checkNamedPattern()
}

func (d *Draft) selectPart() error {
	if components := d.Request.Components; components != nil {
		if err := d.selectComponents(components); err != nil {
			return err
		}
	}
	if region := d.Request.Region; !region.Empty() {
		if err := d.Crop(region); err != nil {
			return err
		}
	}
	if d.Request.Crop {
		d.roundAperture()
		return d.CropToAperture()
	}
	return nil
}

func (d *Draft) selectComponents(components []int) error {
	if !d.target.ToBeSeen {
		return d.Select(components)
	}
	err := d.Show(components)
	if err != nil && d.target.ManyBands {
		return d.Select(components)
	}
	return err
}

// makesYCbCr reports whether a picture of another kind is going to become Y'CbCr.
func (d *Draft) makesYCbCr() bool {
	switch layout := d.Picture.Layout; {
	case layout.Has(pixfmt.Luma) || layout.Has(pixfmt.Monochrome):
		return false
	case d.Request.Layout != nil:
		return d.Request.Layout.Has(pixfmt.Luma)
	default:
		return d.target.OnlyYCbCr
	}
}

// AskedLayout returns the layout that the user gave, or nil if there is none for this picture.
func (d *Draft) AskedLayout() *pixfmt.Layout {
	asked := d.Request.Layout
	if asked != nil && d.Request.SidePicture && !samePlanes(*asked, d.Picture.Layout) {
		return nil
	}
	return asked
}

func samePlanes(a, b pixfmt.Layout) bool { return slices.Equal(a.Planes(), b.Planes()) }

// Convert leads the picture to a layout, with the user's matrix and range if it becomes Y'CbCr.
func (d *Draft) Convert(to convert.Target) error {
	if d.makesYCbCr() {
		to.Matrix = cmp.Or(d.Request.Relabel.Matrix, to.Matrix)
		to.Range = cmp.Or(to.Range, d.Request.Relabel.Range)
	}
	return d.ToLayout(to)
}

// FitLayout fits the picture to an output that takes any layout: the one asked
// for, or else the input's as far as that is possible.
func (d *Draft) FitLayout() error {
	layout := d.AskedLayout()
	if layout == nil {
		layout = d.layoutOfPart()
	}
	if layout == nil {
		return nil
	}
	return d.Convert(convert.Target{Layout: *layout})
}

// layoutOfPart returns the layout for a cropped picture: the input's, without
// its tiles. It is nil if the picture is not just cropped.
func (d *Draft) layoutOfPart() *pixfmt.Layout {
	if d.Empty() || d.Request.Components != nil || !samePlanes(d.Input.Layout, d.Picture.Layout) {
		return nil
	}
	// The row padding of v210 depends on the width.
	if kind, _ := entry.QuickTimeType(d.Input); kind == "v210" {
		return new(pixfmt.MustParse("v210"))
	}
	return new(d.Input.Layout.Untiled())
}

// PadToPatterns pads the picture to whole filter patterns, as the standard wants.
func (d *Draft) PadToPatterns() {
	layout := d.Picture.Layout
	d.Pad(extension.Period(&d.Picture.Extensions))
	d.Picture.Layout = layout
}
