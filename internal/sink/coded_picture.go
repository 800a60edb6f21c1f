package sink

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// prepare makes a picture that some pixel format can hold.
func (s *codedSink) prepare(d *plan.Draft) error {
	if err := d.Unpad(); err != nil {
		return err
	}
	switch _, isSpecial := s.specialFormat(d.Picture); {
	case isSpecial:
	case d.Request.Stored:
		d.KeepStored()
	default:
		if err := d.RenderFor(s.offer.PixelFormats); err != nil {
			return err
		}
	}
	// HEIF makes every reader crop and turn an item, so those are part of the picture.
	isItem := s.source.MainItem != nil
	if isItem {
		if err := d.CropToAperture(); err != nil {
			return err
		}
	}
	if s.turnsUpright() {
		return d.Orient()
	}
	return nil
}

// claimPremultiplication keeps what is true of every OpenEXR file with alpha.
func (s *codedSink) claimPremultiplication() {
	key := account.Key{Kind: account.Property, Name: raster.Premultiplied.Name}
	isHeld := slices.ContainsFunc(s.Account.Entries(), func(e account.Entry) bool { return e.Key == key })
	if isHeld && s.offer.Codec == "exr" {
		s.Account.Keep(key)
	}
}

// prepared returns the draft of a picture up to the choice of a pixel format.
func (s *codedSink) prepared(stream *source.Stream, p *media.Picture) (*plan.Draft, error) {
	d, err := s.draft(stream, p)
	if err != nil {
		return d, err
	}
	return d, s.prepare(d)
}

// specialFormat returns the encoder's palette or Bayer format, if that holds the
// picture and is wanted: by name, for the stored values, or as the only exact way.
func (s *codedSink) specialFormat(p *media.Picture) (pixfmt.PixelFormat, bool) {
	holdsAnyColour := slices.ContainsFunc(s.offer.PixelFormats, func(f pixfmt.PixelFormat) bool {
		return f.Layout.Has(pixfmt.Red) && f.Layout.Planes()[0].Bits >= 8
	})
	needsPalette := p.Palette != nil && !holdsAnyColour
	asked := s.options.Picture.Layout
	isAsked := asked != nil && (asked.Has(pixfmt.Palette) || asked.Has(pixfmt.FilterArray))
	if !s.options.Picture.Stored && !needsPalette && !isAsked {
		return pixfmt.PixelFormat{}, false
	}
	return pixelchoice.Special(s.offer.PixelFormats, p)
}

// choosePixelFormat picks the offered format that loses least of all a stream's descriptions.
func (s *codedSink) choosePixelFormat(stream *source.Stream) (pixfmt.PixelFormat, error) {
	var pictures []*media.Picture
	var asked *pixfmt.Layout
	for i, description := range stream.Descriptions {
		d, err := s.prepared(stream, description.Picture)
		if err != nil {
			return pixfmt.PixelFormat{}, err
		}
		if i == 0 {
			asked = d.AskedLayout()
		}
		pictures = append(pictures, d.Picture)
	}
	if format, isSpecial := s.specialFormat(pictures[0]); isSpecial {
		return format, nil
	}
	offered := s.offer.PixelFormats
	if asked != nil {
		// To a codec, a layout only says which planes there are.
		offered = slices.DeleteFunc(slices.Clone(offered), func(f pixfmt.PixelFormat) bool {
			return !slices.Equal(f.Layout.Planes(), asked.Planes())
		})
		pictures = []*media.Picture{{Layout: *asked, Labels: pictures[0].Labels}}
	}
	format, found := pixelchoice.Nearest(offered, pictures...)
	if !found {
		return format, cannotTake(s.offer, pictures[0].Layout.String())
	}
	if stream.IsMain && s.offer.WholeChroma {
		s.target.CropsTo = format.Layout.Sampling
	}
	return format, nil
}

// cannotTake refuses a layout or a pixel format, and names a few that the codec has.
func cannotTake(offer codec.Offer, what string) error {
	const most = 12
	var names []string
	for _, f := range offer.PixelFormats {
		names = append(names, f.Name)
	}
	list := strings.Join(names[:min(len(names), most)], ", ")
	if len(names) > most {
		list += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return fmt.Errorf("%w: %s cannot take %s in this output; it takes %s",
		media.ErrUnsupported, offer.Codec, what, list)
}

// narrowOffer leaves only the pixel format that the user names, if there is one.
func (f *codedFormat) narrowOffer() error {
	name := f.options.PixelFormat
	if name == "" {
		return nil
	}
	format, known := pixfmt.LookupPixelFormat(name)
	switch {
	case !known:
		return fault.WrongOptions("there is no pixel format %q", name)
	case f.options.Picture.Layout != nil:
		return fault.WrongOptions("give a layout or a pixel format, not both")
	case !slices.ContainsFunc(f.offer.PixelFormats, func(o pixfmt.PixelFormat) bool { return o.Name == format.Name }):
		return cannotTake(f.offer, format.Name)
	}
	f.offer.PixelFormats = []pixfmt.PixelFormat{format}
	return nil
}

// needsCodec refuses a pixel format for an output that takes a layout.
func needsCodec(pixelFormat string) error {
	// This says which layout holds the format's values.
	if _, err := pixfmt.Parse(pixelFormat); err != nil {
		return fault.WrongOptions("%v", err)
	}
	return fault.WrongOptions("a pixel format needs a codec; give %s as the layout", pixelFormat)
}

func (s *codedSink) fitPixelFormat(stream *source.Stream, d *plan.Draft) (*plan.Plan, error) {
	if err := s.prepare(d); err != nil {
		return nil, err
	}
	format := s.formats[stream]
	// A JPEG file cannot name another matrix, and the way to its own leads through RGB.
	if s.offer.Still && format.FullRange && !hasMatrixOfJPEG(d.Picture) {
		if err := d.ToLayout(convert.Target{Layout: pixfmt.MustParse("gbrp16")}); err != nil {
			return nil, err
		}
	}
	if err := d.FitPixelFormat(format); err != nil {
		return nil, err
	}
	return d.Finish()
}

// hasMatrixOfJPEG is also true of a picture that has no matrix, or does not state it.
func hasMatrixOfJPEG(p *media.Picture) bool {
	alike := []media.Matrix{media.MatrixBT470BG, media.MatrixSMPTE170M, media.MatrixUnspecified}
	return !p.Layout.Has(pixfmt.Cb) || slices.Contains(alike, labels.Colour(p).Matrix)
}
