package source

import (
	"fmt"
	"strings"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
)

// List enters all that the source holds in an account. It is the same for every
// format: what a format puts in the source is listed.
func (s *Source) List(a *account.Account) {
	for _, stream := range s.Streams {
		a.Hold(account.TrackKey(stream.ID), stream.String())
	}
	if s.Timecode != nil {
		a.Hold(account.Key{Kind: account.Timecode}, "the timecode")
	}
	for _, tag := range s.Movie.Tags {
		if !isWriterStamp(tag) {
			a.Hold(TagKey(tag), tag.Key)
		}
	}
	for _, item := range s.Items {
		// A part of the main picture shares its fate.
		if !item.PartOfMain {
			a.Hold(account.ItemKey(item.ID), fmt.Sprintf("item %d (%v)", item.ID, item.Type))
		}
	}
	for _, b := range s.Movie.ItemBoxes {
		a.Hold(account.Key{Kind: account.ItemGroup, Name: b.Type.String()}, b.Type.String())
	}
	s.listBoxes(a)
	listLabels(a, s.Main.Picture())
}

func listLabels(a *account.Account, p *media.Picture) {
	// Naming the extensions is enough here, and much cheaper than their meaning.
	if names := extension.Names(&p.Extensions); len(names) > 0 {
		a.Hold(LabelKey(labels.NameExtensions), strings.Join(names, ", "))
	}
	for _, label := range labels.Meaning(p, labels.NameExtensions) {
		if label.Value != labels.Absent {
			words := fmt.Sprintf("%s (%s)", label.Name, label.Value)
			a.Hold(LabelKey(label.Name), words)
		}
	}
}

// LabelKey returns the key of a picture's label.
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

// TagKey returns the key of a movie's tag.
func TagKey(tag media.Tag) account.Key { return account.Key{Kind: account.Tag, Name: tag.Key} }

// isWriterStamp reports whether a tag names the program that wrote the input,
// which says nothing of an output.
func isWriterStamp(tag media.Tag) bool {
	return tag.Key == "encoder" || tag.Key == "software"
}

func (s *Source) listBoxes(a *account.Account) {
	listUnknownBoxes(a, 0, s.Movie.FileBoxes)
	listUnknownBoxes(a, 0, s.Movie.Boxes)
	for _, stream := range s.Streams {
		listUnknownBoxes(a, stream.ID, stream.Boxes)
		if stream.IsPicture() {
			listUnknownBoxes(a, stream.ID, stream.Picture().Boxes)
		}
	}
}

func listUnknownBoxes(a *account.Account, track media.TrackID, boxes []media.Box) {
	for _, b := range boxes {
		switch b.Type {
		case "udta":
			// Its texts are listed as tags.
			listUnknownBoxes(a, track, moviebox.OtherUserData(b))
		case "meta", "tapt":
			// The first holds only tags, and the second follows from the labels.
		default:
			a.Hold(BoxKey(track, b), b.Type.String())
		}
	}
}

// BoxKey returns the key of a box that has no meaning here. The track is zero for one of the file or the movie.
func BoxKey(track media.TrackID, b media.Box) account.Key {
	return account.Key{Kind: account.Box, Track: track, Name: b.Type.String()}
}

// List enters what a sample carries beside its data in an account.
func (s *Sample) List(a *account.Account) {
	if s.Timestamp != nil || s.ContentID != "" {
		a.Hold(account.Key{Kind: account.FrameData}, "the frames' TAI timestamps and content IDs")
	}
}

// holdExtra lists a thing that a decoder has found and does not hand over.
func (o *opening) holdExtra(e media.Extra) {
	o.account.Hold(account.Key{Kind: account.Kind(e.Kind), Track: e.Track, Name: e.Name}, e.Name)
}
