package sink

import (
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/language"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// languageOf returns a stream's language as the three letters that a track's header has room for.
func (s *trackSink) languageOf(stream *source.Stream) string {
	stored := language.ThreeLetters(stream.Language)
	if language.Canonical(stored) != language.Canonical(stream.Language) {
		s.Account.Lose(source.SettingKey(stream.ID, source.SettingLanguage), account.Changed,
			"the language of track %d is %q, and the output has room only for a code of three letters",
			stream.ID, stream.Language)
	}
	return stored
}

// noteNewShape tells of the settings that went with a picture's old shape, which the user has had changed.
func (s *trackSink) noteNewShape(stream *source.Stream, header *media.Track) {
	names := []string{source.SettingDisplaySize}
	if header.Transform != stream.Transform {
		names = append(names, source.SettingMatrix)
	}
	for _, name := range names {
		key := source.SettingKey(stream.ID, name)
		if s.Account.Fate(key) == account.Kept {
			s.Account.Record(key, account.Changed)
			s.Account.NoteOf(key, "the %s of track %d now follows from the picture's new shape", name, stream.ID)
		}
	}
}

// reviewOrientation tells of a frame that is turned otherwise than its track, whose header has one matrix for all.
func (s *trackSink) reviewOrientation(sample *source.Sample) {
	if sample.Description.Picture.Orientation != sample.Stream.Picture().Orientation {
		s.Account.Lose(sample.Stream.LabelKey(labels.NameOrientation), account.Changed,
			"the orientation changes within the track, and the output states only the first")
	}
}

// review finds whatever the boxes had no room for, and nobody foresaw.
func (s *trackSink) review(output *source.Source) {
	if output == nil {
		s.Account.Lose(account.Key{Kind: account.Other, Name: "the headers"}, account.Changed,
			"the output cannot be read back, so nothing in it is known to be kept")
		s.dropHoldings("the output cannot be read back", func(account.Key) bool { return false })
		return
	}
	hasSamples := func(stream *source.Stream) bool { return s.tracks[stream] != nil && s.tracks[stream].hasSamples }
	found, unfound := s.findStreams(output, hasSamples)
	s.reviewHoldings(found, output)
	s.reviewUnfound(unfound)
}
