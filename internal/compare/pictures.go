package compare

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"image"
	"math/big"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/source"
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
	planes       []pixfmt.Plane
	area         image.Rectangle
	buffers      [2]native.Buffer
}

// bandBytes is how much of a picture is compared at once.
const bandBytes = 8 << 20

func (c *comparison) comparePictures(ctx context.Context, a, b *source.Sample) error {
	if a.Stream.IsCodedVideo() || b.Stream.IsCodedVideo() {
		return c.compareCoded([2]*source.Sample{a, b})
	}
	p := &c.pictures
	if p.descriptions != [2]*media.Description{a.Description, b.Description} {
		if err := c.planPictures([2]*source.Sample{a, b}); err != nil {
			return err
		}
	}
	if c.ignores(Picture) {
		return nil
	}
	if c.StoredFields != nil {
		a.Frame.Fields = *c.StoredFields
	}
	rasters := [2]native.Raster{p.chains[0].Bind(&a.Frame), p.chains[1].Bind(&b.Frame)}
	for band := range strided.Bands(p.planes, p.area, bandBytes) {
		values, err := c.readBand(p, rasters, band)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		for i, kind := range p.planes {
			if !bytes.Equal(values[0][i].Data, values[1][i].Data) {
				return c.locate(kind, band, values[0][i], values[1][i])
			}
		}
	}
	return nil
}

// readBand reads both sides at once.
func (c *comparison) readBand(
	p *pictureComparison, rasters [2]native.Raster, band image.Rectangle,
) ([2][]native.Plane, error) {
	var values [2][]native.Plane
	var group errgroup.Group
	for side, raster := range rasters {
		planes := p.buffers[side].Planes(p.planes, band)
		values[side] = planes
		group.Go(func() (err error) {
			defer guard.Contain(&err)
			return c.withPath(side, raster.ReadRegion(planes, band))
		})
	}
	return values, group.Wait()
}

// planPictures meets a new pair of descriptions, and compares their labels.
func (c *comparison) planPictures(frames [2]*source.Sample) error {
	err := c.matchPlanes(frames)
	if err != nil && c.heeded(err) == nil {
		// The values cannot be brought together, but the labels can still be compared.
		c.pictures.chains, err = c.views(frames)
	}
	if err != nil {
		return err
	}
	c.pictures.descriptions = [2]*media.Description{frames[0].Description, frames[1].Description}
	c.compareLabels(frames[0].Stream, c.frames, c.pictures.chains[0].Picture, c.pictures.chains[1].Picture)
	return nil
}

// matchPlanes finds chains that give both frames the same planes. Where those
// differ, it widens one side to the other, if that can be done without loss.
func (c *comparison) matchPlanes(frames [2]*source.Sample) error {
	const neither = -1
	for _, widened := range []int{neither, 0, 1} {
		chains, err := c.views(frames)
		if err != nil {
			return err
		}
		if widened != neither && !c.widen(chains[widened], chains[1-widened].Picture) {
			continue
		}
		a, b := chains[0].Picture, chains[1].Picture
		if a.Unpadded() != b.Unpadded() {
			return differ(Picture, c.frames, "frame %d is %s against %s", c.frames, sizeOf(a), sizeOf(b))
		}
		if slices.Equal(a.Layout.Planes(), b.Layout.Planes()) {
			c.pictures.chains = chains
			c.pictures.planes = a.Layout.Planes()
			c.pictures.area = comparedArea(frames, chains)
			return nil
		}
	}
	return differ(Picture, c.frames, "frame %d holds other values: %v against %v",
		c.frames, frames[0].Frame.Picture.Layout, frames[1].Frame.Picture.Layout)
}

func sizeOf(p *media.Picture) string {
	return fmt.Sprintf("%dx%d", p.Unpadded().Dx(), p.Unpadded().Dy())
}

func (c *comparison) views(frames [2]*source.Sample) (chains [2]*convert.Chain, err error) {
	for side, s := range frames {
		view := c.sides[side].View
		if view == nil {
			chains[side] = convert.NewChain(s.Frame.Picture)
		} else if chains[side], err = view(s.Stream, s.Frame.Picture); err != nil {
			return chains, err
		}
	}
	return chains, nil
}

// widen leads a chain to the planes of a picture, and reports whether that loses nothing.
func (c *comparison) widen(chain *convert.Chain, to *media.Picture) bool {
	chain.Warnings = nil
	boxes := chain.Picture.Boxes
	target := convert.Target{Layout: pixfmt.Planar(to.Layout.Planes()), KeepNumbers: c.KeepNumbers}
	if to.Colour != nil {
		target.Matrix = &to.Colour.Matrix
	}
	if chain.ToLayout(target) != nil {
		return false
	}
	isOfMetadata := func(w media.Warning) bool { return w.Loss && labels.Name(w.Subject).IsMetadata() }
	if slices.ContainsFunc(chain.Warnings, isOfMetadata) {
		// The values can still be compared, and the file still has what the chain has dropped.
		chain.Picture.Boxes = boxes
	}
	return !slices.ContainsFunc(chain.Warnings, func(w media.Warning) bool { return w.Loss && !isOfMetadata(w) })
}

// comparedArea takes in the padding only where it may hold picture, on both sides alike.
func comparedArea(frames [2]*source.Sample, chains [2]*convert.Chain) image.Rectangle {
	a, b := chains[0].Picture, chains[1].Picture
	for side, s := range frames {
		if s.Stream.Padding != source.CroppedPadding || !chains[side].Empty() || a.Bounds() != b.Bounds() {
			return a.Unpadded()
		}
	}
	return a.Bounds()
}

// locate returns the first difference between two planes of a band.
func (c *comparison) locate(kind pixfmt.Plane, band image.Rectangle, a, b native.Plane) error {
	size := kind.ValueSize()
	at := firstDifference(a.Data, b.Data) / size * size
	column := at % a.Stride / size
	row := at / a.Stride
	position := image.Pt(column*kind.StepX, band.Min.Y+row*kind.StepY)
	message := fmt.Sprintf("frame %d, component %v, x %d, y %d: %s against %s",
		c.frames, kind.Type, position.X, position.Y, inWords(kind, a.Data[at:]), inWords(kind, b.Data[at:]))
	return &Difference{
		Kind:      Picture,
		Frame:     c.frames,
		Component: kind.Type.String(),
		Position:  position,
		Message:   message,
	}
}

// inWords shows the value at the start of a plane's data: as a number if it is unsigned, else as its bits.
func inWords(kind pixfmt.Plane, data []byte) string {
	bigEndian := slices.Clone(data[:kind.ValueSize()])
	slices.Reverse(bigEndian)
	if kind.Format != pixfmt.Unsigned {
		return fmt.Sprintf("%#x", bigEndian)
	}
	return new(big.Int).SetBytes(bigEndian).String()
}
