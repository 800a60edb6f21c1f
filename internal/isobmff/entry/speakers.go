package entry

import (
	"bytes"
	"maps"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

type speakers = []media.Speaker

// isoLayouts are the channel configurations of ISO/IEC 23091-3.
var isoLayouts = map[uint8]speakers{
	1: {2}, 2: {0, 1}, 3: {2, 0, 1}, 4: {2, 0, 1, 10}, 5: {2, 0, 1, 4, 5}, 6: {2, 0, 1, 4, 5, 3}, 7: {2, 6, 7, 0, 1, 4, 5, 3},
	9: {0, 1, 10}, 10: {0, 1, 4, 5}, 11: {2, 0, 1, 4, 5, 10, 3}, 12: {2, 0, 1, 4, 5, 8, 9, 3},
}

// appleLayouts are Core Audio's layout tags, less the channel count.
var appleLayouts = map[uint16]speakers{
	100: {2}, 101: {0, 1}, 108: {0, 1, 8, 9}, 113: {0, 1, 2}, 114: {2, 0, 1}, 115: {0, 1, 2, 10}, 116: {2, 0, 1, 10},
	117: {0, 1, 2, 4, 5}, 118: {0, 1, 4, 5, 2}, 119: {0, 2, 1, 4, 5}, 120: {2, 0, 1, 4, 5},
	121: {0, 1, 2, 3, 4, 5}, 122: {0, 1, 4, 5, 2, 3}, 123: {0, 2, 1, 4, 5, 3}, 124: {2, 0, 1, 4, 5, 3},
	125: {0, 1, 2, 3, 4, 5, 10}, 126: {0, 1, 2, 3, 4, 5, 6, 7}, 127: {2, 6, 7, 0, 1, 4, 5, 3}, 128: {0, 1, 2, 3, 4, 5, 8, 9},
	129: {0, 1, 4, 5, 2, 3, 6, 7}, 131: {0, 1, 10}, 132: {0, 1, 4, 5}, 133: {0, 1, 3}, 134: {0, 1, 3, 10},
	135: {0, 1, 3, 4, 5}, 136: {0, 1, 2, 3}, 137: {0, 1, 2, 3, 10}, 138: {0, 1, 3, 4, 5},
}

// appleLabels are Core Audio's channel labels. The first 18 are also the bits of its bitmap.
var appleLabels = map[uint32]media.Speaker{
	1: 0, 2: 1, 3: 2, 4: 3, 5: 4, 6: 5, 7: 6, 8: 7, 9: 10, 10: 11, 11: 12, 12: 25, 13: 17, 14: 19, 15: 18, 16: 20, 17: 22, 18: 21,
	33: 8, 34: 9, 35: 15, 36: 16, 37: 26, 42: 2,
}

const (
	describedLayout = 0
	bitmapLayout    = 1
	unknownLabel    = 0xFFFFFFFF
	descriptionSize = 20
)

type speakerBox struct {
	read  func(r *box.Reader, channels int) speakers
	write func(w *box.Writer, list speakers)
}

var speakerSyntax = map[media.FourCC]speakerBox{"chan": {readChan, writeChan}, "chnl": {readChnl, writeChnl}}

func unknownSpeakers(channels int) speakers {
	return slices.Repeat(speakers{media.SpeakerUnknown}, channels)
}

func decodeSpeakers(b media.Box, channels int) speakers {
	r := box.Parse(b).ReadFull(0)
	list := speakerSyntax[b.Type].read(r, channels)
	if r.Err() != nil || len(list) != channels || slices.Equal(list, unknownSpeakers(channels)) {
		return nil
	}
	return list
}

func encodeSpeakers(t media.FourCC, s *media.Sound) media.Box {
	list := s.Speakers
	if len(list) == 0 {
		list = unknownSpeakers(s.Channels)
	}
	return box.BuildFull(t, func(w *box.Writer) { speakerSyntax[t].write(w, list) })
}

// readSpeakers leaves a box in the list if it says more than the positions do,
// as Apple's Lt/Rt does, so that it survives a trip through the other format.
func readSpeakers(boxes *box.List, s *media.Sound) {
	for _, n := range boxes.TakeAll("chnl", "chan") {
		b := n.Box()
		if s.Channels > 0 && s.Channels <= 1<<16 {
			if s.Speakers == nil {
				s.Speakers = decodeSpeakers(b, s.Channels)
			}
			if bytes.Equal(encodeSpeakers(b.Type, s).Payload, b.Payload) {
				continue
			}
		}
		boxes.Nodes = append(boxes.Nodes, n)
	}
}

// speakerBoxes returns the sound's kept boxes, with a speaker box of type t among them.
func speakerBoxes(s *media.Sound, t media.FourCC) []media.Box {
	boxes := slices.DeleteFunc(slices.Clone(s.Boxes), func(b media.Box) bool {
		_, isSpeakers := speakerSyntax[b.Type]
		if !isSpeakers {
			return false
		}
		said := decodeSpeakers(b, s.Channels)
		return said != nil && !slices.Equal(said, s.Speakers)
	})
	if slices.ContainsFunc(boxes, func(b media.Box) bool { return b.Type == t }) || t == "chan" && len(s.Speakers) == 0 {
		return boxes
	}
	return append(boxes, encodeSpeakers(t, s))
}

func readChan(r *box.Reader, _ int) speakers {
	tag, _, bitmap := r.U16(), r.U16(), r.U32()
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
	if tag := keyOf(appleLayouts, func(v speakers) bool { return slices.Equal(v, list) }, describedLayout); tag != describedLayout {
		w.U16(tag, uint16(len(list)))
		w.U32(0, 0)
		return
	}
	w.Int(describedLayout, 0, len(list))
	for _, speaker := range list {
		w.U32(keyOf(appleLabels, func(v media.Speaker) bool { return v == speaker }, unknownLabel))
		w.Zeros(descriptionSize - 4)
	}
}

const channelStructured = 1

func readChnl(r *box.Reader, channels int) speakers {
	if r.U8() != channelStructured {
		return nil
	}
	var list speakers
	if layout := r.U8(); layout != 0 {
		omitted := r.Uint(8)
		for i, speaker := range isoLayouts[layout] {
			if omitted>>i&1 == 0 {
				list = append(list, speaker)
			}
		}
		return list
	}
	const byAngle = 126
	for range r.Holds(uint64(channels), 1) {
		speaker := media.Speaker(r.U8())
		if speaker == byAngle {
			speaker = media.SpeakerUnknown
			r.Bytes(3)
		}
		list = append(list, speaker)
	}
	return list
}

func writeChnl(w *box.Writer, list speakers) {
	w.U8(channelStructured, 0)
	for _, speaker := range list {
		w.U8(uint8(speaker))
	}
}
