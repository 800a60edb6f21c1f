package sink

import (
	"fmt"
	"image"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// quickTimeFormat is a QuickTime file in one of Apple's seven uncompressed Y'CbCr types.
type quickTimeFormat struct {
	options *Options
	// askedType is the type that the user names as the codec, or empty.
	askedType media.FourCC
}

func chooseQuickTime(name string, o *Options) (Format, error) {
	asked := media.FourCC(strings.ToLower(o.Codec))
	isType := slices.ContainsFunc(entry.QuickTimeForms(), func(f entry.QuickTimeForm) bool { return f.Type == asked })
	if (name == "mov" || name == "qt") && (asked == "" || isType) {
		return quickTimeFormat{options: o, askedType: asked}, nil
	}
	return nil, nil
}

func (quickTimeFormat) Traits() Traits {
	return Traits{Picture: source.ComposedWithAlpha, HoldsEdits: true, takesFragments: true, onePass: inOnePass}
}

func (f quickTimeFormat) New(job Job) Sink {
	fitter := quickTimeFitter{askedType: f.askedType, account: job.Account}
	s := newTrackSink(job, f.options, container{
		format:     mux.QuickTime,
		target:     plan.Target{OnlyYCbCr: true, SeparateFields: true},
		fitPicture: fitter.fit,
	})
	s.renames = map[media.FourCC]media.FourCC{media.HandlerImageSequence: media.HandlerVideo}
	return s
}

// quickTimeFitter leads pictures to a QuickTime type.
type quickTimeFitter struct {
	askedType media.FourCC
	account   *account.Account
}

func (f quickTimeFitter) fit(s *source.Stream, d *plan.Draft) error {
	layout, err := f.chooseLayout(s, d)
	if err != nil {
		return err
	}
	// Every type has an even width, even those without subsampling.
	d.Pad(image.Pt(2, 1))
	to := convert.Target{Layout: layout}
	if f.askedType == "yuv2" {
		to.Range = convert.RangeFull
	}
	if err := d.Convert(to); err != nil {
		return err
	}
	f.fitLabels(s, d.Picture)
	return f.checkType(d.Picture)
}

func (f quickTimeFitter) chooseLayout(s *source.Stream, d *plan.Draft) (pixfmt.Layout, error) {
	if asked := d.AskedLayout(); asked != nil {
		return *asked, nil
	}
	p := d.Picture
	// 2vuy is meant for video range, so for full range it is only taken if it is asked for or was there.
	suitsRange := func(t media.FourCC) bool { return t != "2vuy" || !entry.IsFullRange(p) }
	suits := func(t media.FourCC) bool { return t == f.askedType || f.askedType == "" && suitsRange(t) }

	own, isType := entry.QuickTimeType(p)
	wasOwn := f.askedType == "" && s.Coding == "2vuy"
	if isType && (suits(own) || wasOwn) {
		return p.Layout, nil
	}
	var converting *pixfmt.Layout
	for _, form := range entry.QuickTimeForms() {
		if suits(form.Type) && slices.Equal(form.Layout.Planes(), p.Layout.Planes()) {
			return form.Layout, nil
		}
		if form.Type == f.askedType {
			converting = &form.Layout
		}
	}
	if converting != nil {
		return *converting, nil
	}
	return pixfmt.Layout{}, fmt.Errorf("%w: no QuickTime type holds %v exactly; give one as the codec to convert: %s",
		media.ErrUnsupported, p.Layout, entry.QuickTimeChoices())
}

// fitLabels removes what QuickTime has no boxes for.
func (f quickTimeFitter) fitLabels(s *source.Stream, p *media.Picture) {
	if names := extension.Names(&p.Extensions); len(names) > 0 {
		f.account.Lose(s.LabelKey(labels.NameExtensions), account.Dropped,
			"QuickTime has no place for: %s", strings.Join(names, ", "))
	}
	extension.Clear(p)
	if labels.States(p, labels.NameChromaLocation) {
		f.account.NoteOf(s.LabelKey(labels.NameChromaLocation),
			"QuickTime has no box for the chroma location; it is stated in that of MP4, which other programs ignore")
	}
	// No aspect means square pixels, but FFmpeg would work another out from the aperture.
	if p.Aspect.Num == 0 && labels.States(p, labels.NameAperture) {
		p.Aspect = media.Rational{Num: 1, Den: 1}
	}
	switch {
	case p.Fields.Scan == media.ScanUnstated:
		f.account.Note(
			"the input does not say whether it is interlaced, and QuickTime must; it is labelled progressive")
	case picturebox.FitsFiel(p.Fields):
	case p.Fields.Scan == media.Interlaced:
		// Woven fields can always be labelled.
		p.Fields.Separate = false
		p.Fields.BottomStoredFirst = false
	default:
		f.account.Lose(s.LabelKey(labels.NameFieldOrder), account.Changed,
			"QuickTime cannot say %q; the frames are labelled progressive", p.Fields)
		p.Fields = media.Fields{Scan: media.Progressive}
	}
}

// checkType makes sure that the picture is one of the types.
func (f quickTimeFitter) checkType(p *media.Picture) error {
	t, isType := entry.QuickTimeType(p)
	if !isType && p.Layout.SameBytes(pixfmt.MustParse("yuv2")) {
		f.account.Note("QuickTime's yuv2 is full range, so these video-range values are written as 2vuy")
		p.Layout = pixfmt.MustParse("2vuy")
		return nil
	}
	if !isType {
		return fmt.Errorf("%w: QuickTime has no type for %v; it has %s",
			media.ErrUnsupported, p.Layout, entry.QuickTimeChoices())
	}
	if entry.IsFullRange(p) && t != "yuv2" {
		f.account.Note("%v is meant for video range; "+
			"the full range is stated in a second colr box, which older programs ignore", t)
	}
	return nil
}
