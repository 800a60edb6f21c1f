package entry

import (
	"maps"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// appleLayouts are Core Audio's layout tags, less the channel count.
var appleLayouts = map[uint16]speakers{
	100: {2},
	101: {0, 1},
	108: {0, 1, 8, 9},
	113: {0, 1, 2},
	114: {2, 0, 1},
	115: {0, 1, 2, 10},
	116: {2, 0, 1, 10},
	117: {0, 1, 2, 4, 5},
	118: {0, 1, 4, 5, 2},
	119: {0, 2, 1, 4, 5},
	120: {2, 0, 1, 4, 5},
	121: {0, 1, 2, 3, 4, 5},
	122: {0, 1, 4, 5, 2, 3},
	123: {0, 2, 1, 4, 5, 3},
	124: {2, 0, 1, 4, 5, 3},
	125: {0, 1, 2, 3, 4, 5, 10},
	126: {0, 1, 2, 3, 4, 5, 6, 7},
	127: {2, 6, 7, 0, 1, 4, 5, 3},
	128: {0, 1, 2, 3, 4, 5, 8, 9},
	129: {0, 1, 4, 5, 2, 3, 6, 7},
	131: {0, 1, 10},
	132: {0, 1, 4, 5},
	133: {0, 1, 3},
	134: {0, 1, 3, 10},
	135: {0, 1, 3, 4, 5},
	136: {0, 1, 2, 3},
	137: {0, 1, 2, 3, 10},
	138: {0, 1, 3, 4, 5},
}

// appleLabels are Core Audio's channel labels. The first 18 are also the bits of its bitmap.
var appleLabels = map[uint32]media.Speaker{
	1:  0,  // left
	2:  1,  // right
	3:  2,  // centre
	4:  3,  // LFE
	5:  4,  // left surround
	6:  5,  // right surround
	7:  6,  // left of centre
	8:  7,  // right of centre
	9:  10, // centre surround
	10: 11, // left surround direct
	11: 12, // right surround direct
	12: 25, // top centre surround
	13: 17, // top front left
	14: 19, // top front centre
	15: 18, // top front right
	16: 20, // top back left
	17: 22, // top back centre
	18: 21, // top back right
	33: 8,  // rear surround left
	34: 9,  // rear surround right
	35: 15, // left wide
	36: 16, // right wide
	37: 26, // second LFE
	42: 2,  // mono
}

// Two layout tags leave the positions to other fields of chan.
const (
	describedLayout = 0
	bitmapLayout    = 1
)

const unknownLabel = 0xFFFFFFFF

// descriptionSize is the bytes of a channel's description: a label, flags and three coordinates.
const descriptionSize = 20

func readChan(r *box.Reader, _ int) speakers {
	tag := r.U16()
	r.U16() // the channel count, which is the low half of the tag
	bitmap := r.U32()
	var list speakers
	add := func(label uint32) {
		speaker, known := appleLabels[label]
		if !known {
			speaker = media.SpeakerUnknown
		}
		list = append(list, speaker)
	}
	switch tag {
	case describedLayout:
		for range r.Count(4, descriptionSize) {
			add(r.U32())
			r.Bytes(descriptionSize - 4)
		}
	case bitmapLayout:
		for bit := range uint32(32) {
			if bitmap>>bit&1 != 0 {
				add(bit + 1)
			}
		}
	default:
		list = slices.Clone(appleLayouts[tag])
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

func writeChan(w *box.Writer, list speakers) {
	tag := keyOf(appleLayouts, func(v speakers) bool { return slices.Equal(v, list) }, describedLayout)
	if tag != describedLayout {
		w.U16(tag, uint16(len(list)))
		w.U32(0, 0) // no bitmap and no descriptions
		return
	}
	w.U32(describedLayout, 0) // no bitmap
	w.Int(len(list))
	for _, speaker := range list {
		w.U32(keyOf(appleLabels, func(v media.Speaker) bool { return v == speaker }, unknownLabel))
		w.Zeros(descriptionSize - 4)
	}
}
