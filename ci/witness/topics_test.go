//go:build cgo

package witness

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
	framesRepeated = loss("repeated frames", "track values timing", `repeat`)
	frameTimes     = loss("frame times", "track timing", `frame rate|frames a second`)
	frameRate      = loss("frame rate", "track timing", `frame rate|frames a second`)
)

// The picture.
var (
	pictureValues   = loss("picture values", "values", `is lossy|clips|values are reduced`)
	valuesScaled    = loss("scaled values", "values", `is lossy|scaled up`).orNote()
	chromaResampled = loss("chroma", "values", `chroma`).orNote()
	fieldsBlended   = never("fields blended")

	colour         = loss("colour", "label", `colour`)
	colourRange    = loss("range", "label", `colour|range`)
	chromaLocation = loss("chroma location", "label", `chroma location`)
	aspect         = loss("aspect", "label", `aspect`)
	fieldOrder     = loss("field order", "label", `field order|progressive`)
	rotation       = loss("rotation", "label", `orientation`)
	aperture       = loss("aperture", "label", `aperture`)
)

// The sound.
var (
	soundDropped    = loss("sound track", "track", `sound.* dropped`)
	soundValues     = loss("sound values", "values track", `sound.*(changes|lossy|bits)`)
	sampleRate      = loss("sample rate", "values track", `sound.* Hz`)
	channels        = loss("channels", "values track", `sound.* channel`)
	channelOrder    = never("channel order")
	layout          = loss("channel layout", "label values track", `speaker`)
	earlySoundLost  = loss("early sound lost", "track values timing", `sound.* before|before.* sound`)
	lateSoundLost   = loss("late sound lost", "track values timing", `sound.* after|after.* sound`)
	soundLost       = never("sound lost")
	soundOverlap    = loss("overlap", "track values timing", `overlap`)
	earlySoundAdded = loss("early sound added", "track edits timing", `priming`).orNote()
	soundAdded      = never("sound added")
	soundLength     = loss("sound length", "track values timing", `silence`).orNote()
)

// The rest.
var (
	language    = loss("language", "tag track language", `language`)
	title       = loss("title", "tag", `title`)
	timecode    = loss("timecode", "timecode track tag", `timecode`)
	chapterList = loss("chapters", "chapter chapters track box", `chapter|chpl`)
	streamList  = never("streams")
)
