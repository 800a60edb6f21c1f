package entry

import (
	"maps"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/media"
)

// Two layout tags leave the positions to other fields of chan.
const (
	describedLayout = 0
	bitmapLayout    = 1
)

const (
	unknownLabel = 0xFFFFFFFF
	// lastBitmapLabel is the highest label that a bitmap can hold.
	lastBitmapLabel = 18
)

// descriptionSize is the bytes of a channel's description: a label, flags and three coordinates.
const descriptionSize = 20

// The labels have two readings, which [speaker.AppleToWave] explains. FFmpeg knows only WAVE's.

// isStem reports whether a track is too small to be a surround layout. It may be one of several
// tracks that make up a layout, which only Apple's reading tells apart.
func isStem(list speakers) bool { return len(list) <= 2 }

func speakerOfLabel(label uint32) media.Speaker {
	if position, known := appleLabels[label]; known {
		return position
	}
	return media.SpeakerUnknown
}

func readChan(r *box.Reader, _ int) speakers {
	tag := r.U16()
	r.U16() // the channel count, which is the low half of the tag
	bitmap := r.U32()
	var list speakers
	var asWave bool
	switch tag {
	case describedLayout:
		for range r.Count(4, descriptionSize) {
			list = append(list, speakerOfLabel(r.U32()))
			r.Bytes(descriptionSize - 4)
		}
		asWave = speaker.HasDirect(list) && !speaker.HasRear(list)
	case bitmapLayout:
		for bit := range uint32(32) {
			if bitmap>>bit&1 != 0 {
				list = append(list, speakerOfLabel(bit+1))
			}
		}
		asWave = true
	default:
		list = slices.Clone(appleLayouts[tag])
	}
	if asWave && !isStem(list) {
		return speaker.AppleToWave(list)
	}
	return list
}

// keyOf returns the lowest key whose value matches.
func keyOf[K uint16 | uint32, V any](table map[K]V, matches func(V) bool, otherwise K) K {
	for _, key := range slices.Sorted(maps.Keys(table)) {
		if matches(table[key]) {
			return key
		}
	}
	return otherwise
}

// writeChan writes a layout tag if there is one, else a bitmap, else a description of each channel.
func writeChan(w *box.Writer, list speakers) {
	tag := keyOf(appleLayouts, func(v speakers) bool { return slices.Equal(v, list) }, describedLayout)
	if tag != describedLayout {
		w.U16(tag, uint16(len(list)))
		w.U32(0, 0) // no bitmap and no descriptions
		return
	}
	asWave := !isStem(list) && !speaker.HasDirect(list)
	if asWave {
		list = speaker.WaveToApple(list)
	}
	labels := labelsOf(list)
	if bitmap, fits := bitmapOf(labels); fits && asWave {
		w.U16(bitmapLayout, 0)
		w.U32(bitmap, 0) // no descriptions
		return
	}
	w.U32(describedLayout, 0) // no bitmap
	w.Int(len(labels))
	for _, label := range labels {
		w.U32(label)
		w.Zeros(descriptionSize - 4)
	}
}

func labelsOf(list speakers) (labels []uint32) {
	for _, position := range list {
		labels = append(labels, keyOf(appleLabels, func(v media.Speaker) bool { return v == position }, unknownLabel))
	}
	return labels
}

// WaveMask returns the bits that a WAVE file has for some speakers, or false if it lacks one or has another order.
func WaveMask(list []media.Speaker) (mask uint32, fits bool) {
	if len(list) == 0 {
		return 0, false
	}
	return bitmapOf(labelsOf(speaker.WaveToApple(list)))
}

// bitmapOf returns a bit for each label, or false unless the labels are in the order of their bits.
func bitmapOf(labels []uint32) (bitmap uint32, fits bool) {
	var previous uint32
	for _, label := range labels {
		if label <= previous || label > lastBitmapLabel {
			return 0, false
		}
		bitmap |= 1 << (label - 1)
		previous = label
	}
	return bitmap, true
}
