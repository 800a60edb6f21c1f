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
	expected := func(stream *source.Stream, p *media.Picture) (*convert.Chain, error) {
		d, err := s.prepared(stream, p)
		return d.Chain, err
	}
	return ReadBack{Expected: expected, Review: s.review}
}

// review finds the tags, the timecode and the labels that the codec and its container did not keep.
func (s *codedSink) review(output *source.Source) {
	wanted := *s.first.Output
	got := &media.Picture{Width: wanted.Width, Height: wanted.Height, Layout: wanted.Layout}
	var timecode *source.Timecode
	if output != nil {
		got = output.Main.Picture()
		s.reviewPicture(output.Main)
		timecode, _ = timeline.Whole(output).Timecode() // one that cannot be read is not kept
		s.reviewTags(slices.Concat(output.Movie.Tags, output.Main.Tags))
	}
	if s.timecode != nil && timecode == nil {
		s.Account.Lose(account.Key{Kind: account.Timecode}, account.Dropped, "the output does not keep the timecode")
	}
	if s.offer.Still && passesForSRGB(&wanted) {
		wanted.Colour = nil
		s.Account.Record(source.LabelKey(labels.NameColour), account.Changed)
	}
	// The plan has dealt with these.
	wanted.Extensions = got.Extensions
	s.compareLabels(&wanted, got)
}

// passesForSRGB reports whether a picture's colour is what an image without labels is taken to have.
func passesForSRGB(p *media.Picture) bool {
	c := labels.Colour(p)
	usualTransfer := c.Transfer == media.TransferSRGB || c.Transfer == media.TransferUnspecified
	return c.Primaries <= media.PrimariesUnspecified && usualTransfer
}

// reviewTags goes by value, because containers rename tags.
func (s *codedSink) reviewTags(written []media.Tag) {
	values := map[string]bool{}
	for _, tag := range written {
		values[tag.Value] = true
	}
	var lost []account.Key
	for _, tag := range s.source.Movie.Tags {
		key := source.TagKey(tag)
		if s.Account.Fate(key) == account.Kept && !values[tag.Value] {
			lost = append(lost, key)
		}
	}
	s.Account.Drop("the output does not keep it", lost...)
}
