package entry

import (
	"bytes"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

type speakers = []media.Speaker

// speakerBox reads and writes one type of box that places the channels.
type speakerBox struct {
	read  func(r *box.Reader, channels int) speakers
	write func(w *box.Writer, list speakers)
}

var speakerSyntax = map[media.FourCC]speakerBox{
	"chan": {readChan, writeChan},
	"chnl": {readChnl, writeChnl},
}

func unknownSpeakers(channels int) speakers {
	return slices.Repeat(speakers{media.SpeakerUnknown}, channels)
}

// decodeSpeakers returns nil unless the box has a position for every channel, and knows at least one.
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
	contradicts := func(b media.Box) bool {
		if _, isSpeakers := speakerSyntax[b.Type]; !isSpeakers {
			return false
		}
		said := decodeSpeakers(b, s.Channels)
		return said != nil && !slices.Equal(said, s.Speakers)
	}
	boxes := slices.DeleteFunc(slices.Clone(s.Boxes), contradicts)
	kept := slices.ContainsFunc(boxes, func(b media.Box) bool { return b.Type == t })
	// ISO wants its box even for unknown positions. QuickTime does not.
	needless := t == "chan" && len(s.Speakers) == 0
	if kept || needless {
		return boxes
	}
	return append(boxes, encodeSpeakers(t, s))
}
