package transcode

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// prepareForCodec makes a picture that some pixel format can hold.
func (j *job) prepareForCodec(s *stream, c *convert.Chain) error {
	if err := c.Crop(c.Picture.Unpadded()); err != nil {
		return err
	}
	switch _, special := j.specialFormat(c.Picture); {
	case special:
	case j.options.Stored:
		c.KeepStored()
	case !c.Plain() || !pixelchoice.Holds(j.target.offer.PixelFormats, c.Picture.Layout):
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
	offered := j.target.offer.PixelFormats
	hasRGB := slices.ContainsFunc(offered, func(f pixfmt.PixelFormat) bool { return f.Layout.Has(pixfmt.Red) && f.Layout.Planes()[0].Bits >= 8 })
	if !j.options.Stored && (hasRGB || p.Palette == nil) {
		return pixfmt.PixelFormat{}, false
	}
	return pixelchoice.Special(offered, p)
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
	var found bool
	if s.PixelFormat, found = pixelchoice.Nearest(offered, pictures...); !found {
		var names []string
		for _, f := range j.target.offer.PixelFormats {
			names = append(names, f.Name)
		}
		return fmt.Errorf("%w: %s cannot take %v; it takes %s", media.ErrUnsupported, j.target.offer.Codec, pictures[0].Layout, strings.Join(names, ", "))
	}
	return nil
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
