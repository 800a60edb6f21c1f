package sink

import (
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

const whyNotKept = "the output does not keep it"

// findStreams returns the streams of the input that are in an output, and those
// that should be and cannot be told apart there.
func (p *planner) findStreams(
	output *source.Source, hasSamples func(*source.Stream) bool,
) (found, unfound []*source.Stream) {
	byRole := map[media.FourCC][]*source.Stream{}
	for _, s := range p.source.Streams {
		if p.Account.Fate(account.TrackKey(s.ID)) != account.Dropped {
			byRole[s.Role()] = append(byRole[s.Role()], s)
		}
	}
	inOutput := map[media.FourCC]int{}
	for _, s := range output.Streams {
		inOutput[s.Role()]++
	}
	for _, s := range p.source.Streams {
		alike := byRole[s.Role()]
		// A track without samples may be left out, by the writer or by the reader.
		filled := slices.DeleteFunc(slices.Clone(alike), func(x *source.Stream) bool { return !hasSamples(x) })
		switch {
		case !slices.Contains(alike, s):
		case s.IsMain || s.IsTimecode() || len(alike) <= inOutput[s.Role()]:
			found = append(found, s)
		case !hasSamples(s):
		case len(filled) == inOutput[s.Role()]:
			found = append(found, s)
		default:
			unfound = append(unfound, s)
		}
	}
	return found, unfound
}

// reviewUnfound takes tracks that cannot be read back to keep none of their tags and settings.
func (p *planner) reviewUnfound(streams []*source.Stream) {
	for _, s := range streams {
		p.Account.NoteOf(account.TrackKey(s.ID), "%v cannot be found again when the output is read back", s)
		p.dropHoldings(whyNotKept, func(key account.Key) bool { return key.Track != s.ID })
	}
}

// reviewHoldings finds the tags and settings that a finished output has not kept, and
// those that it has of its own accord. The comparison is that of verifying.
func (p *planner) reviewHoldings(found []*source.Stream, written *source.Source) {
	input := source.Listing{Source: p.source, Streams: found, IsDropped: p.Account.Lost}
	output := source.Listing{Source: written, Streams: written.Streams}
	var lost []account.Key
	var added []source.Match
	for _, m := range source.MatchHoldings(input, output) {
		switch {
		case !m.Differs():
		case p.Account.Lost(m.Key):
		case m.First == nil:
			added = append(added, m)
		case isReordered(m):
			p.Account.Record(m.Key, account.Changed)
			p.Account.NoteOf(m.Key, "the channels of track %d are put in the codec's order: %s",
				m.Track, m.Second.Value)
		case isMovedToPicture(m, output):
			p.Account.Record(m.Key, account.Changed)
			p.Account.NoteOf(m.Key, "the output has the movie's tags on its tracks")
		default:
			lost = append(lost, m.Key)
		}
	}
	p.Account.Drop(whyNotKept, lost...)
	p.reviewAdditions(added)
}

// reviewAdditions tells of the things that the output states and the input does not.
func (p *planner) reviewAdditions(added []source.Match) {
	const opening = "the output states what the input does not: "
	var harmless []account.Key
	var words []string
	for _, m := range added {
		// A setting changes how the output is played. Anything else is only more to read.
		if m.Kind == account.Setting {
			p.Account.Lose(m.Key, account.Changed, opening+"%s (%s)", m.Second.Words, m.Second.Value)
			continue
		}
		harmless = append(harmless, m.Key)
		words = append(words, m.Second.Words)
	}
	for _, key := range harmless {
		p.Account.Record(key, account.Changed)
		p.Account.NoteOf(key, opening+"%s", account.FirstFew(words))
	}
}

// isReordered reports whether sound has its speakers in another order. An encoder moves the samples with them.
func isReordered(m source.Match) bool {
	if m.Key != source.SettingKey(m.Track, source.SettingSpeakers) || m.Second == nil {
		return false
	}
	sorted := func(h *source.Holding) []string { return slices.Sorted(strings.FieldsSeq(h.Value)) }
	return slices.Equal(sorted(m.First), sorted(m.Second))
}

// isMovedToPicture reports whether a movie's tag has become one of the video track, as in Ogg, which has no others.
func isMovedToPicture(m source.Match, output source.Listing) bool {
	if m.Kind != account.Tag || m.Track != 0 || len(output.Source.Movie.Tags) > 0 {
		return false
	}
	for _, tag := range output.Source.Main.Tags {
		if strings.EqualFold(tag.Key, m.Name) && tag.Value == m.First.Value {
			return true
		}
	}
	return false
}

// dropHoldings drops the tags and settings that are claimed, but for which isKept is false.
// It is for an output that cannot be read back.
func (p *planner) dropHoldings(why string, isKept func(key account.Key) bool) {
	var lost []account.Key
	for _, e := range p.Account.Entries() {
		isHeader := e.Kind == account.Tag || e.Kind == account.Setting
		goesWithTrack := p.Account.Fate(account.TrackKey(e.Track)) == account.Dropped
		if isHeader && e.Fate == account.Kept && e.Value != "" && !goesWithTrack && !isKept(e.Key) {
			lost = append(lost, e.Key)
		}
	}
	p.Account.Drop(why, lost...)
}

// compareTimecodes enters in the account what has become of the first timecode. Either may be nil.
func (p *planner) compareTimecodes(wanted, got *source.Timecode) {
	key := account.Key{Kind: account.Timecode}
	switch {
	case wanted == nil && got == nil:
	case wanted == nil:
		p.Account.Record(key, account.Changed)
		p.Account.NoteOf(key, "the output states a timecode (%v) where the input has none", got)
	case got == nil:
		p.Account.Lose(key, account.Dropped, "the output does not keep the timecode")
	case got.String() != wanted.String():
		p.Account.Lose(key, account.Changed, "the output does not keep the timecode: %v becomes %v", wanted, got)
	}
}
