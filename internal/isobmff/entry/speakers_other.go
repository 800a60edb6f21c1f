package entry

import (
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/media"
)

// The layout tags and labels of chan that say nothing of a channel but its number.
const (
	discreteLayout = 147
	unknownLayout  = 0xFFFF

	unusedLabel   = 0
	discreteLabel = 400
	// numberedLabels is the high half of the labels for discrete channel 0, 1 and so on.
	numberedLabels = 1
)

// SaysMoreThanSpeakers reports whether a sound has a box that gives channels a meaning
// for which there is no position, such as ambisonics, mid and side, or an angle.
func SaysMoreThanSpeakers(s *media.Sound) bool {
	// SA3D is Google's box for ambisonics.
	labelsChannels := func(b media.Box) bool { return isSpeakerBox(b) || b.Type == "SA3D" }
	return slices.ContainsFunc(OtherSoundBoxes(s), labelsChannels)
}

// OtherSoundBoxes returns a sound's boxes without those that are only another way to write its speakers.
func OtherSoundBoxes(s *media.Sound) []media.Box {
	return slices.DeleteFunc(slices.Clone(s.Boxes), func(b media.Box) bool {
		switch b.Type {
		case "chan":
			return !chanSaysMore(box.Parse(b).ReadFull(0))
		case "chnl":
			said := decodeSpeakers(b, s.Channels)
			return speaker.Known(said) == s.Channels
		default:
			return false
		}
	})
}

func chanSaysMore(r *box.Reader) bool {
	tag := r.U16()
	r.Bytes(6) // the channel count and the bitmap
	switch tag {
	case bitmapLayout, discreteLayout, unknownLayout:
		return false
	case describedLayout:
		for range r.Count(4, descriptionSize) {
			label := r.U32()
			r.Bytes(descriptionSize - 4)
			if !isBlankLabel(label) && speakerOfLabel(label) == media.SpeakerUnknown {
				return true
			}
		}
		return false
	default:
		return appleLayouts[tag] == nil
	}
}

func isBlankLabel(label uint32) bool {
	return label == unknownLabel || label == unusedLabel || label == discreteLabel || label>>16 == numberedLabels
}
