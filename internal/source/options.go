package source

import (
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/media"
)

// Options are what the user says of an input.
type Options struct {
	// Codecs may be nil, and then only our own formats open.
	Codecs        codec.Decoders
	Limits        media.Limits
	AllowExternal bool
	// OpenExternal, if set, stands in for following data references.
	OpenExternal func(location string) (media.Data, error)
	// Salvage accepts a file that is cut off, with the samples that are whole.
	Salvage bool
	Threads int

	// Headerless, if set, describes input that is frames and nothing else.
	Headerless *media.Picture
	// HeaderlessOffset is the bytes before its first frame.
	HeaderlessOffset int64
	// Referenced means that an output is going to point at the input's bytes, so that nothing can be added to them.
	Referenced bool
	// Rate is that of frames that have none of their own. Zero means 25.
	Rate media.Rational

	// Fields, if set, is the user's word on interlacing, which decides how a decoder repeats chroma.
	Fields *media.Fields

	// Track or Item chooses the main picture.
	Track media.TrackID
	Item  media.ItemID
}

// Demux returns the options for reading boxes.
func (o *Options) Demux() demux.Options {
	return demux.Options{
		// A job would fill such a pause with days of silence.
		DropLongPauses: true,
		Limits:         o.Limits,
		AllowExternal:  o.AllowExternal,
		OpenExternal:   o.OpenExternal,
		Salvage:        o.Salvage,
	}
}

func (o *Options) rate() media.Rational {
	if !isRate(o.Rate) {
		return media.Rational{Num: 25, Den: 1}
	}
	return o.Rate
}

// Request is what a job needs of a source. The zero value is everything, as it is stored.
type Request struct {
	Extent  Extent
	Picture PictureForm
	Sound   SoundForm
	OnePass OnePass
}

// Extent is how much of a source is going to be read.
type Extent uint8

// The extents.
const (
	Everything Extent = iota
	// MainPictureOnly leaves out all other streams, and the warnings about them.
	MainPictureOnly
	// HeadersOnly means that only labels and tags are wanted, and no sample.
	HeadersOnly
)

// PictureForm says what to do with a picture that is stored in several tracks or items.
type PictureForm uint8

// The forms of picture.
const (
	// InParts gives each track as a stream of its own.
	InParts PictureForm = iota
	// Composed makes one picture of a track group.
	Composed
	// ComposedWithAlpha also takes in an auxiliary alpha track or item.
	ComposedWithAlpha
	// StillCoded is Composed, and leaves the frames of a coded track as they are.
	StillCoded
)

// SoundForm says what to do with sound that is not PCM.
type SoundForm uint8

// The forms of sound.
const (
	// SoundForBoxes is what MP4 and QuickTime can take: sound from such a file as
	// it is stored, and any other as PCM.
	SoundForBoxes SoundForm = iota
	// SoundCoded leaves all lossy sound as it is, for an encoder to copy.
	SoundCoded
	// SoundDecoded makes PCM of all sound, if there are codecs.
	SoundDecoded
	NoSound
)
