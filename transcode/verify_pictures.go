package transcode

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"math/big"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// pictureComparison is how frames of two descriptions are brought to the same planes.
type pictureComparison struct {
	descriptions [2]*media.Description
	chains       [2]*convert.Chain
	kinds        []pixfmt.Plane
	area         image.Rectangle
	buffers      [2]native.Buffer
}

func (c *comparison) view(i int, u *unit) (*convert.Chain, error) {
	if view := c.sides[i].view; view != nil {
		return view(u.stream, u.picture())
	}
	return convert.NewChain(u.picture()), nil
}

// align plans the comparison. Where the planes differ, it widens one side to the
// other, if that can be done without loss.
func (c *comparison) align(units [2]*unit) (err error) {
	p := &c.pictures
	for widened := -1; widened < 2; widened++ {
		for i, u := range units {
			if p.chains[i], err = c.view(i, u); err != nil {
				return err
			}
		}
		if widened >= 0 && !widen(p.chains[widened], p.chains[1-widened].Picture, c.keepNumbers) {
			continue
		}
		a, b := p.chains[0].Picture, p.chains[1].Picture
		if p.kinds, p.area = a.Layout.Planes(), a.Unpadded(); p.area != b.Unpadded() {
			return differ(DifferentPicture, c.frames, "frame %d is %dx%d against %dx%d", c.frames, p.area.Dx(), p.area.Dy(), b.Unpadded().Dx(), b.Unpadded().Dy())
		}
		if slices.Equal(p.kinds, b.Layout.Planes()) {
			// What lies outside an aperture in the corner may be more than padding.
			if a.Bounds() == b.Bounds() && units[0].track != nil && units[1].track != nil && p.chains[0].Empty() && p.chains[1].Empty() {
				p.area = a.Bounds()
			}
			c.compareLabels(a, b)
			p.descriptions = [2]*media.Description{units[0].Description, units[1].Description}
			return nil
		}
	}
	return differ(DifferentPicture, c.frames, "frame %d holds other values: %v against %v", c.frames, units[0].picture().Layout, units[1].picture().Layout)
}

func widen(c *convert.Chain, to *media.Picture, keepNumbers bool) bool {
	c.Warnings = nil
	target := convert.Target{Layout: pixfmt.Planar(to.Layout.Planes()), KeepNumbers: keepNumbers}
	if to.Colour != nil {
		target.Matrix = &to.Colour.Matrix
	}
	return c.ToLayout(target) == nil && !slices.ContainsFunc(c.Warnings, func(w media.Warning) bool { return w.Loss })
}

func (c *comparison) compareLabels(a, b *media.Picture) {
	// A headerless file has no labels to differ in.
	if c.sides[0].main.Coding == headerlessCoding || c.sides[1].main.Coding == headerlessCoding {
		return
	}
	other := labels.Meaning(b)
	for i, label := range labels.Meaning(a) {
		if label.Value != other[i].Value && !c.ignored[label.Name] {
			c.postpone(differ(DifferentLabel, c.frames, "frame %d: the %s is %s against %s", c.frames, label.Name, label.Value, other[i].Value))
		}
	}
}

func (c *comparison) comparePictures(a, b *unit) error {
	p, units := &c.pictures, [2]*unit{a, b}
	if p.descriptions != [2]*media.Description{a.Description, b.Description} {
		if err := c.align(units); err != nil {
			return err
		}
	}
	if c.storedFields != nil {
		a.fields = *c.storedFields
	}
	rasters := [2]native.Raster{p.chains[0].Bind(a), p.chains[1].Bind(b)}
	for band := range strided.Bands(p.kinds, p.area, 8<<20) {
		var planes [2][]native.Plane
		var group errgroup.Group
		for i, raster := range rasters {
			planes[i] = p.buffers[i].Planes(p.kinds, band)
			group.Go(func() (err error) {
				defer guard.Contain(&err)
				return c.blameSide(i, raster.ReadRegion(planes[i], band))
			})
		}
		if err := cmp.Or(group.Wait(), c.ctx.Err()); err != nil {
			return err
		}
		for i, kind := range p.kinds {
			if !bytes.Equal(planes[0][i].Data, planes[1][i].Data) {
				return c.locate(kind, band, planes[0][i], planes[1][i])
			}
		}
	}
	return nil
}

func firstDifference(a, b []byte) int {
	for i := range a {
		if a[i] != b[i] {
			return i
		}
	}
	return -1
}

func (c *comparison) locate(kind pixfmt.Plane, band image.Rectangle, a, b native.Plane) error {
	size := kind.ValueSize()
	at := firstDifference(a.Data, b.Data) / size * size
	position := image.Pt(at%a.Stride/size*kind.StepX, band.Min.Y+at/a.Stride*kind.StepY)
	value := func(p native.Plane) string {
		bigEndian := slices.Clone(p.Data[at:][:size])
		slices.Reverse(bigEndian)
		if kind.Format != pixfmt.Unsigned {
			return fmt.Sprintf("%#x", bigEndian)
		}
		return new(big.Int).SetBytes(bigEndian).String()
	}
	return &Difference{
		Kind: DifferentPicture, Frame: c.frames, Component: kind.Type.String(), Position: position,
		Message: fmt.Sprintf("frame %d, component %v, x %d, y %d: %s against %s", c.frames, kind.Type, position.X, position.Y, value(a), value(b)),
	}
}
