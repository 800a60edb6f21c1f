package source

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// BoxKey returns the key of a box that has no meaning here. The track is zero for one of the file or the movie.
func BoxKey(track media.TrackID, b media.Box) account.Key {
	return account.Key{Kind: account.Box, Track: track, Name: b.Type.String()}
}

// boxHoldings lists the boxes that have no meaning here.
func boxHoldings(track media.TrackID, groups ...[]media.Box) []Holding {
	var list []Holding
	for _, b := range slices.Concat(groups...) {
		switch b.Type {
		case "udta":
			// Its texts are listed as tags.
			list = append(list, boxHoldings(track, moviebox.OtherUserData(b))...)
		case "meta", "tapt":
			// The first holds only tags, and the second follows from the labels.
		case "iods", "btrt", "free", "skip":
			// These are a writer's statistics and spare room.
		default:
			name := b.Type.String()
			list = append(list, Holding{Key: BoxKey(track, b), Words: name, Value: digestOf(b.Payload), match: name})
		}
	}
	return list
}

// entryBoxes returns the boxes of a stream's first sample entry that have no meaning here.
func entryBoxes(s *Stream) []media.Box {
	switch d := s.Descriptions[0]; {
	case d.Picture != nil:
		return labels.OtherBoxes(d.Picture)
	case d.Sound != nil:
		return entry.OtherSoundBoxes(d.Sound)
	case d.Timecode != nil:
		return d.Timecode.Boxes
	default:
		return nil
	}
}

// itemHoldings lists the items beside the main picture, and the boxes that group them.
func (s *Source) itemHoldings() []Holding {
	var list []Holding
	for _, item := range s.Items {
		// A part of the main picture shares its fate.
		if item.PartOfMain {
			continue
		}
		metadata, isMetadata := item.metadataHolding()
		if isMetadata {
			list = append(list, metadata)
			continue
		}
		h := Holding{
			Key:    account.ItemKey(item.ID),
			Words:  fmt.Sprintf("item %d (%v)", item.ID, item.Type),
			Value:  item.summary(),
			Data:   item.Data,
			Unseen: item.Err != nil,
			match:  item.Type.String(),
		}
		if item.IsUncompressed() {
			h.Picture = item.Picture
			h.Value = item.imageSummary()
		}
		list = append(list, h)
	}
	return append(list, s.groupHoldings()...)
}

// summary says what an item is, apart from its bytes.
func (i *Item) summary() string {
	words := fmt.Sprintf("%d bytes", i.Data.Size)
	if p := i.Picture; p != nil {
		words += fmt.Sprintf(", %dx%d %v", p.Width, p.Height, p.Layout)
	}
	if len(i.Properties) > 0 {
		var stored box.Writer
		stored.Boxes(i.Properties...)
		words += ", properties of " + digestOf(stored.Data)
	}
	return i.withNames(words)
}

// imageSummary is [Item.summary] for an uncompressed image. It leaves out the layout, which in
// a pyramid follows the main picture's.
func (i *Item) imageSummary() string {
	p := i.Picture
	size := p.Unpadded().Size()
	words := fmt.Sprintf("%dx%d %v", size.X, size.Y, pixfmt.Planar(p.Layout.Planes()))
	for _, label := range labels.Meaning(p) {
		if label.Value != labels.Absent {
			words += fmt.Sprintf(", %s (%s)", label.Name, label.Value)
		}
	}
	return i.withNames(words)
}

func (i *Item) withNames(words string) string {
	for _, more := range []string{i.Name, i.ContentType, i.AuxiliaryType} {
		if more != "" {
			words += ", " + more
		}
	}
	return words
}
