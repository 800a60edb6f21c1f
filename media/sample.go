package media

// Description says how to read samples. Exactly one of Picture, Sound, Timecode
// and Entry is set.
type Description struct {
	Picture  *Picture
	Sound    *Sound
	Timecode *Timecode
	// Entry is a sample entry of any other kind, such as AAC or captions.
	Entry *Box

	// AuxiliaryType is the URN of an auxiliary track's role.
	AuxiliaryType string
	// Clock describes the source of the samples' timestamps.
	Clock *Clock
	// Groups are the sample groups that the samples belong to, but for ilce,
	// which is the picture's Fields.
	Groups []SampleGroup
}

// SampleGroup is one entry of a sample group description.
type SampleGroup struct {
	Type  FourCC
	Entry []byte
}

// Sample is one frame of video, one packet, or one instant of PCM sound.
type Sample struct {
	// Description may be nil when writing, for the track's first.
	Description *Description
	// Time is the decoding time in the track's timescale. In writing, zero means
	// that the sample follows the one before; package mux has the details.
	Time     int64
	Duration uint32
	// CompositionOffset is the time of showing minus Time.
	CompositionOffset int32
	// Size is in bytes.
	Size int64
	// Dependent means that decoding cannot start here.
	Dependent bool

	Timestamp *Timestamp
	ContentID string
}

// Timestamp is a time of capture (itai, stai).
type Timestamp struct {
	// Nanoseconds count TAI from 1958.
	Nanoseconds                    uint64
	Synchronised, Failed, Modified bool
	// Reserved is the low five bits of the flags, which have no meaning yet.
	Reserved uint8
}

// Clock describes a TAI clock (taic).
type Clock struct {
	// Uncertainty and Resolution are in nanoseconds.
	Uncertainty uint64
	Resolution  uint32
	// Drift is in picoseconds a second.
	Drift int32
	// Type is 0 if unknown, 1 if the clock cannot synchronise to TAI, 2 if it can.
	Type uint8
	// Reserved is the six bits after the type, which have no meaning yet.
	Reserved uint8
}

// The auxiliary types of ISO/IEC 23091-2.
const (
	AuxiliaryAlpha = "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha"
	AuxiliaryDepth = "urn:mpeg:mpegB:cicp:systems:auxiliary:depth"
)
