package source

import (
	"cmp"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/media"
)

// RoleText is the [Stream.Role] of all timed text.
const RoleText media.FourCC = "text"

// Role groups the tracks that may stand for each other in two files.
func (s *Stream) Role() media.FourCC {
	switch {
	case s.IsVideo():
		return media.HandlerVideo
	case s.Handler == "sbtl":
		return RoleText
	default:
		return s.Handler
	}
}

// Partners pairs the streams of two sources: the main ones, and the others of each role in order.
func Partners(first, second []*Stream) [][2]*Stream {
	var pairs [][2]*Stream
	left := slices.Clone(second)
	for _, a := range first {
		i := slices.IndexFunc(left, func(b *Stream) bool { return a.Role() == b.Role() && a.IsMain == b.IsMain })
		if i >= 0 {
			pairs = append(pairs, [2]*Stream{a, left[i]})
			left = slices.Delete(left, i, i+1)
		}
	}
	return pairs
}

// Match is one thing as two sources hold it. One of them may lack it, and then has nil.
type Match struct {
	// Key is the thing's key in the first source, or the one that it would have there.
	account.Key
	First, Second *Holding
}

// Thing returns the holding of the first source that has it.
func (m Match) Thing() *Holding { return cmp.Or(m.First, m.Second) }

// Differs reports whether the sources disagree. It does not look at [Holding.Data].
func (m Match) Differs() bool {
	if m.First == nil || m.Second == nil {
		return !m.Thing().implied
	}
	return m.First.Value != m.Second.Value
}

// Matters reports whether the thing says anything in either source.
func (m Match) Matters() bool { return m.Differs() || !m.Thing().implied }

// Listing is a source and those of its streams that count.
type Listing struct {
	Source  *Source
	Streams []*Stream
	// IsDropped, unless nil, tells the items that are not to be looked for.
	IsDropped func(item account.Key) bool
}

// MatchHoldings finds each thing of one source in another. The parts of a track
// that has no partner are left out: it is the track that is missing.
func MatchHoldings(first, second Listing) []Match {
	pairs := Partners(first.Streams, second.Streams)
	ours := first.placed(pairs, 0)
	theirs := second.placed(pairs, 1)
	var matches []Match
	// Equal things find each other first, so that one more of a name does not shift the rest.
	for _, belongTogether := range []func(a, b placed) bool{placed.equals, placed.isRenamed, placed.isNamesake} {
		ours = slices.DeleteFunc(ours, func(a placed) bool {
			i := slices.IndexFunc(theirs, func(b placed) bool { return belongTogether(a, b) })
			if i >= 0 {
				matches = append(matches, Match{Key: a.Key, First: a.Holding, Second: theirs[i].Holding})
				theirs = deleteAt(theirs, i)
			}
			return i >= 0
		})
	}
	for _, a := range ours {
		matches = append(matches, Match{Key: a.Key, First: a.Holding})
	}
	for _, b := range theirs {
		key := b.Key
		key.Track = b.track
		matches = append(matches, Match{Key: key, Second: b.Holding})
	}
	return matches
}

// deleteAt is cheap at the start, which is where the next thing is if two files are alike.
func deleteAt(list []placed, i int) []placed {
	if i == 0 {
		return list[1:]
	}
	return slices.Delete(list, i, i+1)
}

// placed is a holding and the track that it belongs to, by that track's ID in the first source.
type placed struct {
	*Holding
	track media.TrackID
}

func (a placed) isNamesake(b placed) bool {
	return a.track == b.track && a.Kind == b.Kind && a.match == b.match
}

func (a placed) equals(b placed) bool { return a.isNamesake(b) && a.Value == b.Value }

func (a placed) isRenamed(b placed) bool {
	return a.track == b.track && a.Value == b.Value && isRenamed(a.Holding, b.Holding)
}

// placed returns the holdings that can be compared. side is this source's place in the pairs.
func (l Listing) placed(pairs [][2]*Stream, side int) []placed {
	var list []placed
	for _, h := range l.Source.Holdings(l.Streams) {
		pair := slices.IndexFunc(pairs, func(p [2]*Stream) bool { return p[side].ID == h.Track })
		stream := slices.IndexFunc(l.Streams, func(s *Stream) bool { return s.ID == h.Track })
		switch {
		case h.Kind == account.Item && l.IsDropped != nil && l.IsDropped(h.Key):
		case pair >= 0 && h.Key == SettingKey(h.Track, SettingSpeakers) && !pairs[pair][1-side].IsPCM():
			// Coded sound has its speakers in its packets.
		case pair >= 0:
			list = append(list, placed{Holding: &h, track: pairs[pair][0].ID})
		case stream < 0 || l.Streams[stream].Handler == media.HandlerTimecode:
			// It is of the file, of a track that cannot be read, or of a timecode that the other has as a tag.
			list = append(list, placed{Holding: &h})
		}
	}
	return list
}
