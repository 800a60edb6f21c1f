package media

import (
	"math"
	"math/bits"
	"time"
)

// Movie is what a file says of itself as a whole.
type Movie struct {
	// Brands are the file's brands, the major one first.
	Brands []FourCC
	// Timescale is the ticks per second of edit durations.
	Timescale         uint32
	Created, Modified time.Time
	Transform         Transform
	Metadata
	// FileBoxes are the top-level boxes that have no meaning here.
	FileBoxes []Box
	// ItemBoxes are the boxes beside the items that have no field here, such as
	// entity groups.
	ItemBoxes []Box
}

// Metadata is the user data of a movie or a track.
type Metadata struct {
	// Tags are the texts. Readers list those inside Boxes too; writers add only
	// those that Boxes lacks.
	Tags []Tag
	// Boxes are the children that have no field of their own, udta and meta among them.
	Boxes []Box
}

// Tag is one text, under FFmpeg's name for it where there is one ("title").
type Tag struct{ Key, Value string }

// TrackID identifies a track in its file. It is never zero.
type TrackID uint32

// The usual track handlers.
const (
	HandlerVideo          FourCC = "vide"
	HandlerImageSequence  FourCC = "pict"
	HandlerAuxiliaryVideo FourCC = "auxv"
	HandlerSound          FourCC = "soun"
	HandlerTimecode       FourCC = "tmcd"
)

// Track describes a track apart from its samples.
type Track struct {
	ID      TrackID
	Handler FourCC
	// Name is the handler's name.
	Name string
	// Timescale is the ticks per second of sample times.
	Timescale uint32
	// Language is an ISO 639-2 code, or empty.
	Language          string
	Created, Modified time.Time

	Disabled, NotInMovie  bool
	Layer, AlternateGroup int16
	// Volume is 8.8 fixed point. Nil means full for sound and none otherwise.
	Volume *int16
	// Transform, if zero, follows from the picture's orientation.
	Transform Transform
	// DisplayWidth and DisplayHeight are 16.16 fixed point. If zero, they follow
	// from the picture's aperture and aspect.
	DisplayWidth, DisplayHeight uint32

	Edits []Edit
	// Repeat, unless nil, shows the edits more than once. QuickTime has no place for it.
	Repeat     *Repeat
	References []TrackReference
	Groups     []TrackGroup
	// Descriptions are those known before any sample is read or written.
	Descriptions []*Description

	Metadata
	// MediaHeader is the header of a kind of track that has no fields here.
	MediaHeader *Box
}

// IsVideo reports whether the track holds pictures, in any coding.
func (t *Track) IsVideo() bool {
	switch t.Handler {
	case HandlerVideo, HandlerImageSequence, HandlerAuxiliaryVideo:
		return true
	default:
		return t.Picture() != nil
	}
}

// Picture returns the first description's picture, or nil.
func (t *Track) Picture() *Picture {
	if len(t.Descriptions) == 0 {
		return nil
	}
	return t.Descriptions[0].Picture
}

// EmptyEdit is the [Edit.MediaTime] of an edit that shows nothing.
const EmptyEdit = -1

// Edit is one stretch of a track's timeline.
type Edit struct {
	// Duration is in the movie's timescale. In the last edit, zero means all
	// the remaining media.
	Duration int64
	// MediaTime is in the track's timescale, or EmptyEdit.
	MediaTime int64
	// Rate is 16.16 fixed point: 1<<16 is normal speed.
	Rate int32
}

// NormalRate is the [Edit.Rate] of normal speed.
const NormalRate = 1 << 16

// Repeat makes a track loop, as an animation does.
type Repeat struct {
	Forever bool
	// Times is how often the edits are shown in all, unless that is for ever. The last time may be cut short.
	Times Rational
}

// TrackReference points at other tracks, as "tmcd", "cdsc" and "auxl" do.
type TrackReference struct {
	Type   FourCC
	Tracks []TrackID
}

// The track groups of ISO/IEC 23001-17.
const (
	// ComponentGroup tracks hold different components of one picture.
	ComponentGroup FourCC = "scvg"
	// TileGroup tracks hold parts of one picture, placed by their transforms.
	TileGroup FourCC = "stvg"
)

// TrackGroup is a track's membership of a group.
type TrackGroup struct {
	Type FourCC
	ID   uint32
	// Data is whatever follows the ID.
	Data []byte
}

// Rescale converts a time between timescales, rounding up. It saturates rather than overflow.
func Rescale(time int64, from, to uint32) int64 {
	if time < 0 {
		return -Rescale(-max(time, -math.MaxInt64), from, to)
	}
	// A few of these can be added up without overflow.
	const latest = 1 << 61
	high, low := bits.Mul64(uint64(time), uint64(to))
	// Here the quotient would not fit 64 bits, or from is zero.
	if high >= uint64(from) {
		return latest
	}
	quotient, remainder := bits.Div64(high, low, uint64(from))
	return int64(min(quotient, latest) + min(remainder, 1))
}
