package transcode

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// prepareForCodec makes a picture that some pixel format can hold.
func (j *job) prepareForCodec(s *stream, c *convert.Chain) error {
	if err := c.Crop(c.Picture.Unpadded()); err != nil {
		return err
	}
	holds := func(f pixfmt.PixelFormat) bool { return slices.Equal(f.Layout.Planes(), c.Picture.Layout.Planes()) }
	switch _, special := j.specialFormat(c.Picture); {
	case special:
	case j.options.Stored:
		c.KeepStored()
	case !c.Plain() || !slices.ContainsFunc(j.target.offer.PixelFormats, holds):
		if err := c.Render(); err != nil {
			return err
		}
	}
	isItem := s.video != nil && len(s.video.Items) > 0
	if isItem {
		if err := c.CropToAperture(); err != nil {
			return err
		}
	}
	// A still image has no header to say how to turn it.
	if isItem || j.target.offer.Still {
		return c.Orient()
	}
	return nil
}

// specialFormat returns the encoder's palette or Bayer format, if that holds the
// picture and is wanted: for the stored values, or as the only exact way.
func (j *job) specialFormat(p *media.Picture) (pixfmt.PixelFormat, bool) {
	offered, kinds := j.target.offer.PixelFormats, p.Components()
	hasRGB := slices.ContainsFunc(offered, func(f pixfmt.PixelFormat) bool { return f.Layout.Has(pixfmt.Red) && f.Layout.Planes()[0].Bits >= 8 })
	if len(extension.Names(&p.Extensions)) != 1 || !j.options.Stored && (hasRGB || p.Palette == nil) {
		return pixfmt.PixelFormat{}, false
	}
	for _, f := range offered {
		switch {
		case !slices.Equal(f.Layout.Planes(), p.Layout.Planes()):
		case p.Palette != nil && p.Palette.Len() <= 256 && !slices.ContainsFunc(p.Palette.Columns, func(c media.PaletteColumn) bool {
			return c.Bits != 8 || c.Format != pixfmt.Unsigned || kinds[c.Component].Type < pixfmt.Red || kinds[c.Component].Type > pixfmt.Alpha
		}):
			return f, true
		case p.Pattern != nil && p.Pattern.Width == 2 && slices.EqualFunc(p.Pattern.Cells, f.Bayer[:], func(c media.PatternCell, t pixfmt.ComponentType) bool {
			return kinds[c.Component].Type == t && c.Gain == 1
		}):
			return f, true
		}
	}
	return pixfmt.PixelFormat{}, false
}

// choosePixelFormat picks the offered format that loses least of all the stream's descriptions.
func (j *job) choosePixelFormat(s *stream) error {
	var pictures []*media.Picture
	for _, d := range s.Descriptions {
		c, err := j.selection(s, d.Picture)
		if err == nil {
			err = j.prepareForCodec(s, c)
		}
		if err != nil {
			return err
		}
		pictures = append(pictures, c.Picture)
	}
	if f, ok := j.specialFormat(pictures[0]); ok {
		s.PixelFormat = f
		return nil
	}
	offered := j.target.offer.PixelFormats
	if l := j.askedLayout(s, pictures[0]); l != nil {
		offered = slices.DeleteFunc(slices.Clone(offered), func(f pixfmt.PixelFormat) bool { return !slices.Equal(f.Layout.Planes(), l.Planes()) })
		pictures = []*media.Picture{{Layout: *l, Labels: pictures[0].Labels}}
	}
	best := unusable
	for _, f := range offered {
		total := 0
		for _, p := range pictures {
			total = min(total+distance(p, f), unusable)
		}
		if total < best {
			best, s.PixelFormat = total, f
		}
	}
	if best == unusable {
		var names []string
		for _, f := range j.target.offer.PixelFormats {
			names = append(names, f.Name)
		}
		return fmt.Errorf("%w: %s cannot take %v; it takes %s", media.ErrUnsupported, j.target.offer.Codec, pictures[0].Layout, strings.Join(names, ", "))
	}
	return nil
}

const unusable = 1 << 30

// shape is what matters of a layout in choosing a pixel format.
type shape struct {
	colours, bits, chromaPixels int
	rgb, alpha, float           bool
}

func shapeOf(l pixfmt.Layout) shape {
	across, down := l.Sampling.Factors()
	s := shape{colours: 1, bits: 256, chromaPixels: across * down, rgb: l.Has(pixfmt.Red), alpha: l.Has(pixfmt.Alpha)}
	if s.rgb || l.Has(pixfmt.Cb) {
		s.colours = 3
	}
	for _, p := range l.Planes() {
		s.bits, s.float = min(s.bits, p.Bits), p.Format == pixfmt.Float
	}
	return s
}

// distance weighs what a format loses of a picture, far above what it wastes.
func distance(p *media.Picture, f pixfmt.PixelFormat) int {
	colour := labels.Colour(p)
	if f.Layout.Has(pixfmt.Palette) || f.Layout.Has(pixfmt.FilterArray) {
		return unusable
	}
	from, to := shapeOf(p.Layout), shapeOf(f.Layout)
	from.bits = slices.MaxFunc(p.Layout.Planes(), func(a, b pixfmt.Plane) int { return a.Bits - b.Bits }).Bits
	fromAcross, fromDown := p.Layout.Sampling.Factors()
	toAcross, toDown := f.Layout.Sampling.Factors()
	coloured, total := from.colours == 3 && to.colours == 3, 0
	for _, cost := range []struct {
		applies bool
		weight  int
	}{
		{f.XYZ != (colour.Primaries == media.PrimariesXYZ && from.rgb), 1 << 23},
		{from.colours > to.colours, 1 << 22},
		{from.alpha && !to.alpha, 1 << 21},
		{f.ChromaReplicated, 1 << 20},
		{coloured && (toAcross > fromAcross || toDown > fromDown), (1 << 16) * to.chromaPixels},
		{coloured && from.rgb != to.rgb, 1 << 15},
		{f.FullRange && !colour.FullRange, 1 << 14},
		{to.bits < from.bits && !slices.Equal(p.Layout.Planes(), f.Layout.Planes()), (1 << 15) * (from.bits - to.bits)},
		{from.float != to.float, 1 << 13},
		{from.colours < to.colours, 1 << 11},
		{!from.alpha && to.alpha, 1 << 10},
		{coloured && to.chromaPixels < from.chromaPixels, (1 << 8) * (from.chromaPixels - to.chromaPixels)},
		{to.bits > from.bits, 8 * (to.bits - from.bits)},
		{!slices.Equal(p.Layout.Planes(), f.Layout.Planes()), 4},
		{!f.Direct || f.FullRange, 2},
		{!f.Layout.SameBytes(p.Layout), 1},
	} {
		if cost.applies {
			total += cost.weight
		}
	}
	return total
}

func (j *job) fitCodec(s *stream, c *convert.Chain) error {
	if err := j.prepareForCodec(s, c); err != nil {
		return err
	}
	target := convert.Target{Layout: s.PixelFormat.Layout, KeepNumbers: j.options.Stored}
	if s.PixelFormat.FullRange {
		// The formats named for JPEG mean its range, and JPEG has one matrix.
		target.Range, target.Matrix = convert.RangeFull, new(media.MatrixBT470BG)
		if m := labels.Colour(c.Picture).Matrix; j.target.offer.Still && c.Picture.Layout.Has(pixfmt.Cb) &&
			m != media.MatrixBT470BG && m != media.MatrixSMPTE170M && m != media.MatrixUnspecified {
			if err := c.ToLayout(convert.Target{Layout: pixfmt.MustParse("gbrp16")}); err != nil {
				return err
			}
		}
	}
	if err := j.toLayout(c, target); err != nil {
		return err
	}
	// Only the padding that the format's own subsampling needs may remain.
	if err := c.Crop(c.Picture.Unpadded()); err != nil {
		return err
	}
	c.Picture.Layout = target.Layout
	return nil
}
