package sink

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/npy"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

var npyOutput = rasterOutput{
	names:       []string{"npy"},
	title:       "a NumPy array",
	holdsFrames: true,
	target:      plan.Target{ZeroPadding: true},
	fit:         fitArray,
	newWriter:   func(file rasterFile) (raster.Writer, error) { return npy.NewWriter(file.to), nil },
}

// fitArray gives every band the same type and a value for each pixel. No number changes.
func fitArray(_ *source.Stream, d *plan.Draft) error {
	bands := coloursFirst(d.Picture.Layout)
	if asked := d.AskedLayout(); asked != nil {
		if err := d.Convert(convert.Target{Layout: *asked, KeepNumbers: d.Request.Stored}); err != nil {
			return err
		}
		bands = storedBands(*asked)
	}
	layout, err := npy.Layout(bands)
	if err != nil {
		return err
	}
	earlier := len(d.Warnings)
	if err := d.ToLayout(convert.Target{Layout: layout, KeepNumbers: true}); err != nil {
		return err
	}
	if slices.ContainsFunc(d.Warnings[earlier:], altersValues) {
		return fmt.Errorf("%w: the values of %v cannot be put in a NumPy array as they are",
			media.ErrUnsupported, pixfmt.Layout{Components: bands})
	}
	stored := layout.Components[0]
	if i := slices.IndexFunc(bands, func(c pixfmt.Component) bool { return c.Bits != stored.Bits }); i >= 0 {
		message := fmt.Sprintf("values of %d bits are stored in %d, and keep their numbers", bands[i].Bits, stored.Bits)
		d.Warnings = append(d.Warnings, media.Warning{Message: message})
	}
	if err := d.Unpad(); err != nil {
		return err
	}
	d.Picture.Layout = layout
	return retype(d, npy.KindsOnReading(layout))
}

// storedBands returns one component for each plane of a layout, in stored order.
func storedBands(l pixfmt.Layout) []pixfmt.Component {
	planes := l.Planes()
	var bands []pixfmt.Component
	seen := map[int]bool{}
	for i, plane := range l.PlaneIndices() {
		if l.Components[i].Type != pixfmt.Padding && !seen[plane] {
			bands = append(bands, planes[plane].Component)
			seen[plane] = true
		}
	}
	return bands
}

// colourOrders are the usual orders of the components that make a picture.
var colourOrders = [][]pixfmt.ComponentType{
	{pixfmt.Red, pixfmt.Green, pixfmt.Blue},
	{pixfmt.Luma, pixfmt.Cb, pixfmt.Cr},
	{pixfmt.Cyan, pixfmt.Magenta, pixfmt.Yellow, pixfmt.Key},
	{pixfmt.Cyan, pixfmt.Magenta, pixfmt.Yellow},
	{pixfmt.Palette},
	{pixfmt.Monochrome},
	{pixfmt.Luma},
}

// coloursFirst is [storedBands], but with the colours first and in their usual order.
func coloursFirst(l pixfmt.Layout) []pixfmt.Component {
	bands := storedBands(l)
	for _, order := range colourOrders {
		if slices.ContainsFunc(order, func(t pixfmt.ComponentType) bool { return !l.Has(t) }) {
			continue
		}
		var colours []pixfmt.Component
		for _, t := range order {
			i := slices.IndexFunc(bands, func(c pixfmt.Component) bool { return c.Type == t })
			colours = append(colours, bands[i])
			bands = slices.Delete(bands, i, i+1)
		}
		return append(colours, bands...)
	}
	return bands
}
