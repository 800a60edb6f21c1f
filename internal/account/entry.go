package account

import (
	"fmt"

	"github.com/uncv-go/uncv/media"
)

// Kind is a kind of thing that a file can hold.
type Kind string

// The kinds.
const (
	Track Kind = "track"
	// Timecode is a start timecode that is not a track of its own.
	Timecode Kind = "timecode"
	Tag      Kind = "tag"
	Item     Kind = "item"
	// ItemGroup is a box that groups or relates items.
	ItemGroup Kind = "item group"
	// Box is a box that has no meaning here.
	Box   Kind = "box"
	Edits Kind = "edits"
	Label Kind = "label"
	// Values are the numbers of a track's pictures or sound.
	Values Kind = "values"
	// Setting is what a header says beside its tags, such as a track's language or volume.
	Setting Kind = "setting"
	// FrameData is the timestamps and content IDs of single frames.
	FrameData Kind = "frame data"
	// SideData is anything else that comes with single frames or packets, such as captions.
	SideData Kind = "side data"

	// These are the extras of a decoder.
	Chapter     = Kind(media.ExtraChapter)
	Attachment  = Kind(media.ExtraAttachment)
	UnreadTrack = Kind(media.ExtraTrack)
	Property    = Kind(media.ExtraProperty)

	// Other is a loss that a reader or a codec reports in words only.
	Other Kind = "other"
)

// Key identifies one thing in the input. Fields that a kind does not need are zero.
type Key struct {
	Kind Kind
	// Track is the track that the thing is, or is a part of.
	Track media.TrackID
	Item  media.ItemID
	// Name tells things of one kind apart: a tag's key, a box's type, a label's name.
	Name string
}

// String names a thing that nobody has found better words for.
func (k Key) String() string {
	switch {
	case k.Name != "":
		return k.Name
	case k.Kind == Track:
		return fmt.Sprintf("track %d", k.Track)
	case k.Track != 0:
		return fmt.Sprintf("the %s of track %d", k.Kind, k.Track)
	default:
		return "the " + string(k.Kind)
	}
}

// TrackKey returns the key of a whole track.
func TrackKey(id media.TrackID) Key { return Key{Kind: Track, Track: id} }

// ItemKey returns the key of a whole item.
func ItemKey(id media.ItemID) Key { return Key{Kind: Item, Item: id} }

// Fate is what became of a thing.
type Fate uint8

// The fates.
const (
	// Unclaimed lasts until the account is settled, and then becomes Dropped.
	Unclaimed Fate = iota
	Kept
	Changed
	Dropped
)

func (f Fate) String() string {
	return [...]string{"unclaimed", "kept", "changed", "dropped"}[f]
}

// Entry is one thing and its fate.
type Entry struct {
	Key
	// Words name the thing for the user, as "sound track 2 (twos)" does.
	Words string
	// Value is its content in the input, if that can be put into words.
	Value string
	Fate  Fate
	// Warnings are what the user was told of its loss, and Notes what else the user was told of it.
	Warnings, Notes []string
}
