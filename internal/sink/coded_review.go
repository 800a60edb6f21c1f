package sink

import (
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

func (s *codedSink) ReadBack() ReadBack {
	return ReadBack{Expected: s.expected, Written: s.asEncoded, Review: s.review, ReviewUnseen: s.reviewStream}
}

// expected returns the input's own values. They may be turned, cropped or looked
// up in a palette as the output's are, but never altered as those may have been.
func (s *codedSink) expected(stream *source.Stream, p *media.Picture) (*convert.Chain, error) {
	d, err := s.prepared(stream, p)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(d.Warnings, altersValues) {
		return s.selected(stream, p)
	}
	return d.Chain, nil
}

// warn takes an encoder's warning.
func (s *codedSink) warn(w media.Warning) {
	isOfLabel := w.Subject != "" && w.Subject != media.SubjectValues && w.Subject != media.SubjectSpeakers
	if isOfLabel && w.Track == s.source.Main.ID {
		// The keys of the main picture's labels name no track.
		w.Track = 0
	}
	s.Account.Warn(w)
}

// review finds all that the codecs and their container did not keep.
func (s *codedSink) review(output *source.Source) {
	if output == nil {
		s.reviewUnreadable()
		return
	}
	s.forgetRowOrder(output.Main)
	s.reviewPicture(output.Main)
	found, unfound := s.findStreams(output, func(stream *source.Stream) bool { return s.written[stream] > 0 })
	s.reviewHoldings(found, output)
	// Beside a single frame, as in a trial, there may be too little sound to decode.
	if s.written[s.source.Main] > 1 {
		s.reviewUnfound(unfound)
	}
	timecode, _ := timeline.Whole(output).Timecode() // one that cannot be read is not kept
	s.reviewTimecode(timecode)
	for _, pair := range source.Partners(found, output.Streams) {
		if pair[0].IsPicture() && pair[1].IsPicture() {
			s.reviewLabels(pair[0], pair[1].Picture())
		}
	}
}

// reviewUnreadable takes an output that cannot be read, such as a playlist, to keep nothing.
func (s *codedSink) reviewUnreadable() {
	s.dropHoldings(whyNotKept, func(account.Key) bool { return false })
	s.reviewTimecode(nil)
	for _, stream := range s.Timeline.Streams {
		if stream.IsPicture() {
			p := s.wanted(stream)
			s.reviewLabels(stream, &media.Picture{Width: p.Width, Height: p.Height, Layout: p.Layout})
		}
	}
}

func (s *codedSink) reviewTimecode(got *source.Timecode) { s.compareTimecodes(s.timecode, got) }

// wanted returns the first picture of a stream as its encoder got it.
func (s *codedSink) wanted(stream *source.Stream) media.Picture {
	if stream.IsMain {
		return *s.first.Output
	}
	made, err := s.planFor(stream, stream.Descriptions[0])
	if made == nil || err != nil {
		// It has been planned before, so the job has failed already.
		return *stream.Picture()
	}
	return *made.Output
}

func (s *codedSink) reviewLabels(stream *source.Stream, got *media.Picture) {
	wanted := s.wanted(stream)
	if s.offer.Still && passesForSRGB(&wanted) {
		wanted.Colour = nil
		s.Account.Record(stream.LabelKey(labels.NameColour), account.Changed)
	}
	// The plan has dealt with these.
	wanted.Extensions = got.Extensions
	s.compareLabelsOf(stream, &wanted, got)
}

// passesForSRGB reports whether a picture's colour is what an image without labels is taken to have.
func passesForSRGB(p *media.Picture) bool {
	c := labels.Colour(p)
	usualTransfer := c.Transfer == media.TransferSRGB || c.Transfer == media.TransferUnspecified
	return c.Primaries <= media.PrimariesUnspecified && usualTransfer
}
