package entry

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/media"
)

// mislabelled lists the layout tags that FFmpeg before version 7 wrote on channels
// in its own order, which is not the tag's: the tag, and what the channels are.
var mislabelled = map[uint16]speakers{
	125: {0, 1, 2, 3, 10, 4, 5},
	126: {0, 1, 2, 3, 6, 7, 4, 5},
	128: {0, 1, 2, 3, 8, 9, 4, 5},
}

// IsByOldFFmpeg reports whether FFmpeg before version 7 wrote a QuickTime file, going by one of its visual
// entries and its tags. A file without a version counts as old: newer ones seldom write the tags in question.
func (e *Entry) IsByOldFFmpeg(tags []media.Tag) bool {
	if readVisual(e.Node.Isolated()).vendor != "FFMP" {
		return false
	}
	const libraryOfVersion7 = 61
	for _, tag := range tags {
		var library int
		if _, err := fmt.Sscanf(tag.Value, "Lavf%d.", &library); err == nil && tag.Key == "encoder" {
			return library < libraryOfVersion7
		}
	}
	return true
}

// RepairSpeakers gives the PCM of an old FFmpeg's file the positions that its writer meant.
func (e *Entry) RepairSpeakers() {
	if e.Sound == nil {
		return
	}
	// A box that the positions would give back has not been kept.
	hasPlainTag := !slices.ContainsFunc(e.Sound.Boxes, isSpeakerBox)
	for tag, meant := range mislabelled {
		if hasPlainTag && slices.Equal(e.Sound.Speakers, appleLayouts[tag]) {
			e.Sound.Speakers = slices.Clone(meant)
			e.Node.Note("FFmpeg before version 7 labels these channels in the wrong order; they are read as %v", meant)
		}
	}
}
