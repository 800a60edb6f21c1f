//go:build cgo

package witness

import "fmt"

// These are the kinds of difference, and what in an account announces each.

// Nothing excuses these.
var (
	refusal    = never("refusal")
	unreadable = never("unreadable")
	syncLost   = never("sync")
	frameList  = never("frames")
	size       = never("size")
	middleFile = never("middle file")
	// falseAlarm is a warning of a loss that no witness sees. It would make a strict job fail.
	falseAlarm = never("false alarm")
)

// Time.
var (
	editsDropped   = loss("edits", "edits", `edit`)
	framesRepeated = loss("repeated frames", "track values", `repeat`)
	frameTimes     = loss("frame times", "track", `moved in time`)
	frameRate      = loss("frame rate", "track", `frame rate|frames a second`)
)

// The picture.
var (
	pictureValues   = loss("picture values", "values", `is lossy|clips|values are reduced`)
	valuesScaled    = loss("scaled values", "values", `is lossy|scaled up`).orNote()
	chromaResampled = loss("chroma", "values", `chroma`).orNote()
	fieldsBlended   = never("fields blended")

	colour         = loss("colour", "label", `colour`)
	colourRange    = loss("range", "label", `colour|range`)
	chromaLocation = loss("chroma location", "label", `chroma location`).orNote()
	aspect         = loss("aspect", "label", `aspect`)
	fieldOrder     = loss("field order", "label", `field order|progressive`)
	rotation       = loss("rotation", "label", `orientation`)
	aperture       = loss("aperture", "label", `aperture`)
)

// The sound.
var (
	soundDropped    = loss("sound track", "track", `^sound track \d+ \S* ?is dropped`)
	soundValues     = loss("sound values", "values track", `sound.*(changes|lossy|bits)`)
	channelOrder    = never("channel order")
	layout          = loss("channel layout", "setting", `speaker`)
	earlySoundLost  = loss("early sound lost", "track values", `the first .* of sound.* dropped`)
	lateSoundLost   = loss("late sound lost", "track values", `the last .* of sound.* dropped`)
	soundLost       = never("sound lost")
	soundOverlap    = loss("overlap", "track values", `overlap`).orNote()
	earlySoundAdded = loss("early sound added", "track edits", `priming|filler`).orNote()
	soundAdded      = never("sound added")
	soundLength     = loss("sound length", "track values", `silence`).orNote()
)

func newSampleRate(hertz int) topic {
	return loss("sample rate", "values", fmt.Sprintf(`sound.*\b%d Hz`, hertz))
}

func newChannelCount(count int) topic {
	return loss("channels", "values", fmt.Sprintf(`sound.*\b%d channel`, count))
}

// The rest.
var (
	language    = loss("language", "setting tag", `language`)
	title       = loss("title", "tag", `title|service_name`)
	timecode    = loss("timecode", "timecode track tag property", `timecode`)
	chapterList = loss("chapters", "chapter box", `chapter|chpl`)
	// A track of chapter titles that is no longer referred to is one of subtitles.
	chapterTrack = loss("chapter track", "setting", `references`)
	streamList   = never("streams")
)
