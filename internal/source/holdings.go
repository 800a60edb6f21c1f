package source

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// Holding is a thing that a source holds beside its samples, its labels and its
// times, in a form that can be compared with what another source holds.
type Holding struct {
	account.Key
	// Words name it, and Value is its content. Equal content has an equal value in every format.
	Words, Value string
	// Data is more content, too large to be put into words.
	Data media.Data
	// Picture, unless nil, is the layout of Data, of which only the values count.
	Picture *media.Picture
	// Unseen means that it is known to be there, but not all that is in it.
	Unseen bool
	// Image, unless nil, returns the pixels of a picture of an image file, which is all that can be seen of it.
	Image func() (raster.Frame, error)

	// implied marks a value that a writer states when it has none, and so is the same as none.
	implied bool
	// match is the name that it has in every format.
	match string
}

// Holdings lists what the source holds, as far as it has been read. Of its
// streams, only those given count. What merely says who wrote the file is left out.
func (s *Source) Holdings(streams []*Stream) []Holding {
	list := slices.Concat(s.tagHoldings(0, s.Movie.Metadata), s.movieSettings(streams), s.itemHoldings())
	list = append(list, boxHoldings(0, s.Movie.FileBoxes, s.Movie.Boxes)...)
	for _, stream := range streams {
		list = append(list, s.tagHoldings(stream.ID, stream.Metadata)...)
		list = append(list, s.trackSettings(stream, streams)...)
		list = append(list, boxHoldings(stream.ID, stream.Boxes, entryBoxes(stream))...)
	}
	for _, e := range s.extras.list {
		if !s.isLeftOut(e.Track, streams) {
			list = append(list, e.Holding)
		}
	}
	return list
}

// isLeftOut reports whether a track is one that was read, and is not among some streams.
func (s *Source) isLeftOut(id media.TrackID, streams []*Stream) bool {
	hasID := func(stream *Stream) bool { return stream.ID == id }
	wasRead := slices.ContainsFunc(s.Streams, hasID) || slices.ContainsFunc(s.unwanted, hasID)
	return wasRead && !slices.ContainsFunc(streams, hasID)
}

// List enters all that the source holds in an account. It is the same for every
// format: what a format puts in the source is listed. So is what turns up later.
func (s *Source) List(a *account.Account) {
	for _, stream := range s.Streams {
		a.Hold(account.TrackKey(stream.ID), stream.String())
	}
	if s.Timecode != nil {
		a.HoldValue(account.Key{Kind: account.Timecode}, "the timecode", s.Timecode.String())
	}
	for _, h := range s.Holdings(s.Streams) {
		h.list(a)
	}
	for _, stream := range s.Streams {
		if stream.IsPicture() {
			stream.listLabels(a)
		}
	}
	s.extras.found = func(h Holding) {
		if !s.isLeftOut(h.Track, s.Streams) {
			h.list(a)
		}
	}
}

func (h *Holding) list(a *account.Account) {
	switch {
	case h.implied:
	case h.Kind == account.SideData:
		// Its value is only known at the end.
		a.Hold(h.Key, h.Words)
	default:
		a.HoldValue(h.Key, h.Words, h.Value)
	}
}

func (s *Stream) listLabels(a *account.Account) {
	p := s.Picture()
	// Naming the extensions is enough here, and much cheaper than their meaning.
	if names := extension.Names(&p.Extensions); len(names) > 0 {
		a.Hold(s.LabelKey(labels.NameExtensions), strings.Join(names, ", "))
	}
	for _, label := range labels.Meaning(p, labels.NameExtensions) {
		if label.Value != labels.Absent {
			a.HoldValue(s.LabelKey(label.Name), s.LabelWords(label.Name, label.Value), label.Value)
		}
	}
}

// LabelKey returns the key of a label of the main picture.
func LabelKey(name labels.Name) account.Key {
	return account.Key{Kind: account.Label, Name: string(name)}
}

// LabelKey returns the key of a label of the stream's pictures. Those of the main picture name no track.
func (s *Stream) LabelKey(name labels.Name) account.Key {
	key := LabelKey(name)
	if !s.IsMain {
		key.Track = s.ID
	}
	return key
}

// FrameTimesKey returns the key of the times of a stream's frames, which an output without any may change.
func FrameTimesKey(s *Stream) account.Key {
	return account.Key{Kind: account.Other, Track: s.ID, Name: "the frames' times"}
}

// LabelWords names a label of the stream's pictures for the user, with its value.
func (s *Stream) LabelWords(name labels.Name, value string) string {
	return fmt.Sprintf("%s (%s)", ofTrack(string(name), s.LabelKey(name).Track), value)
}

// List enters what a sample carries beside its data in an account.
func (s *Sample) List(a *account.Account) {
	if s.Timestamp != nil || s.ContentID != "" {
		a.Hold(account.Key{Kind: account.FrameData}, "the frames' TAI timestamps and content IDs")
	}
}

// ofTrack names a part of a track or, if that is zero, of the file.
func ofTrack(name string, track media.TrackID) string {
	if track == 0 {
		return name
	}
	return fmt.Sprintf("%s of track %d", name, track)
}

// digestOf stands for bytes in a value.
func digestOf(data []byte) string {
	return fmt.Sprintf("%d bytes, %s", len(data), text.Digest(data))
}
