package sink

import (
	"cmp"
	"context"
	"strings"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// copyFormat is a container of the codecs that gets coded video as it is.
type copyFormat struct{ codedFormat }

func chooseCopy(name string, o *Options) (Format, error) {
	if !strings.EqualFold(strings.TrimSpace(o.Codec), codec.Copy) {
		return nil, nil
	}
	if err := o.suitCopy(name); err != nil {
		return nil, err
	}
	o.Codec = codec.Copy
	f, err := newCodedFormat(o)
	if err == nil && f.offer.Still {
		err = fault.WrongOptions("an image file takes pixels, so coded video cannot be copied to it")
	}
	return copyFormat{f}, err
}

// suitCopy returns an error for an output or an option that needs the frames decoded.
func (o *Options) suitCopy(name string) error {
	plain := Options{Path: o.Path}
	for _, choose := range []chooser{chooseHEIF, chooseHeaderless, chooseRaster} {
		if format, _ := choose(name, &plain); format != nil {
			return fault.WrongOptions("a %s output is uncompressed, so coded video cannot be copied to it", name)
		}
	}
	p := o.Picture
	for _, option := range []struct {
		isGiven bool
		name    string
	}{
		{p.Layout != nil || o.PixelFormat != "", "a layout"},
		{!p.Region.Empty(), "a region"},
		{p.Components != nil, "a choice of components"},
		{p.Crop, "cropping"},
		{p.Stored, "taking the stored values"},
		{p.Relabel.Fields != nil && p.Relabel.Fields.Separate, "weaving separate fields"},
		{len(o.CodecOptions) > 0, "a codec option"},
	} {
		if option.isGiven {
			return fault.WrongOptions("%s needs the pixels, and copying does not decode them", option.name)
		}
	}
	return nil
}

func (f copyFormat) Traits() Traits {
	t := f.codedFormat.Traits()
	t.Picture = source.StillCoded
	t.ShowsHiddenFrames = !f.offer.HoldsEdits
	if isBare(f.offer) {
		// It is going to be dropped, so it need not be decoded.
		t.Sound = source.SoundCoded
	}
	// A trial would save little of a job that only copies.
	t.LossesShowLate = false
	return t
}

// isBare reports whether an output is one bitstream and nothing else.
func isBare(offer codec.Offer) bool { return offer.Untimed && !offer.HoldsPCM }

func (f copyFormat) New(job Job) Sink {
	s := &copySink{f.newSink(job, plan.Target{})}
	// A plan has only the labels to change.
	s.fit = func(_ *source.Stream, d *plan.Draft) (*plan.Plan, error) { return d.Finish() }
	return s
}

// copySink writes frames that stay coded.
type copySink struct{ *codedSink }

func (s *copySink) Claim() (whyNot string, err error) {
	for _, stream := range s.Timeline.Streams {
		if stream.IsPicture() && !stream.IsCodedVideo() {
			return "", fault.WrongOptions("%v is not a track of coded video, so there is no bitstream to copy; "+
				"without a codec, its frames are kept as they are", stream)
		}
		if isBare(s.offer) && stream.Handler == media.HandlerSound {
			s.Account.Drop("a bare bitstream has no place for it", account.TrackKey(stream.ID))
		}
	}
	return s.codedSink.Claim()
}

func (s *copySink) Start(ctx context.Context, to Place) error {
	if err := s.codedSink.Start(ctx, to); err != nil {
		return err
	}
	s.tellOfRelabelling()
	return nil
}

// tellOfRelabelling notes each label that the user has changed, and that the bitstream states as before.
func (s *copySink) tellOfRelabelling() {
	tell := func(name labels.Name, stated string) {
		s.Account.NoteOf(source.LabelKey(name), "only the container is relabelled, and the bitstream disagrees: "+
			"its %s is still %s, and players may go by that", name, stated)
	}
	before := s.source.Main.Picture()
	wanted := s.first.Output
	own := bitstreamPicture(s.source.Main)
	colour := labels.Colour(wanted)
	if colour != labels.Colour(before) && own.Colour != nil && labels.Contradicts(*own.Colour, colour) {
		tell(labels.NameColour, own.Colour.String())
	}
	if wanted.Aspect != before.Aspect && own.Aspect.Num != 0 && !own.Aspect.Equal(wanted.Aspect) {
		tell(labels.NameAspect, labels.Ratio(own.Aspect))
	}
	// A frame that is not marked as interlaced is shown as progressive.
	fields := cmp.Or(own.Fields, media.Fields{Scan: media.Progressive})
	if wanted.Fields != before.Fields && wanted.Fields != fields {
		tell(labels.NameFieldOrder, fields.String())
	}
}

// bitstreamPicture returns the picture of a stream that stays coded, with only the labels in its bitstream.
func bitstreamPicture(stream *source.Stream) *media.Picture {
	p := *stream.Picture()
	video, _ := bitstream.VideoOf(stream.Descriptions[0]) // the encoder meets any error again
	p.Labels = video.Labels
	return &p
}

func (s *copySink) Write(sample *source.Sample) (int64, error) {
	stream := sample.Stream
	if !stream.IsPicture() {
		return s.codedSink.Write(sample)
	}
	if s.offer.Untimed {
		s.checkSteady(sample)
	}
	s.written[stream]++
	return sample.Size, fault.WithPath(s.options.Path, s.encoder.WritePacket(s.indices[stream], sample.Packet))
}

// checkSteady tells of a frame that an output without times shows at another moment.
func (s *copySink) checkSteady(sample *source.Sample) {
	stream := sample.Stream
	if isOffRate(stream, s.written[stream], float64(sample.Time)/float64(stream.Timescale)) {
		s.Account.Lose(source.FrameTimesKey(stream), account.Changed,
			"frames are moved in time: the output has a steady rate")
	}
}

func (s *copySink) ReadBack() ReadBack {
	return ReadBack{Expected: s.selected, Review: s.review, HasOwnRate: true}
}

func (s *copySink) review(output *source.Source) {
	if output != nil {
		// Any is the input's own, or has been told of.
		output.Main.Conflicts = nil
	}
	s.codedSink.review(output)
	if output == nil {
		return
	}
	main := s.source.Main
	if s.offer.Untimed && !output.Main.Rate.Equal(main.Rate) {
		s.Account.Lose(source.FrameTimesKey(main), account.Changed,
			"the output does not keep the frame rate: %v becomes %v", main.Rate, output.Main.Rate)
	}
	wantsHidden := s.Timeline.HidesFirstFrames()
	switch isHidden := timeline.Whole(output).HidesFirstFrames(); {
	case wantsHidden && !isHidden:
		s.Timeline.AnnounceHiddenShown(s.Account)
	case isHidden && !wantsHidden:
		s.Account.Lose(account.TrackKey(main.ID), account.Changed, "the output hides the first frames of %v", main)
	}
}
