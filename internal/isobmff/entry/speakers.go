package entry

import (
	"bytes"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/speaker"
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

func isSpeakerBox(b media.Box) bool {
	_, is := speakerSyntax[b.Type]
	return is
}

// readSpeakers leaves a box in the list if the positions alone would be written otherwise,
// as with ambisonics, so that it survives a trip through the other format.
func readSpeakers(boxes *box.List, s *media.Sound) {
	if s.Channels < 1 || s.Channels > 1<<16 {
		return
	}
	found := boxes.TakeAll("chnl", "chan")
	for _, n := range found {
		said := decodeSpeakers(n.Box(), s.Channels)
		// Where both boxes know as much, chnl was made from chan.
		knowsMore := speaker.Known(said) > speaker.Known(s.Speakers)
		isOriginal := speaker.Known(said) == speaker.Known(s.Speakers) && n.Type == "chan"
		if knowsMore || isOriginal {
			s.Speakers = said
		}
	}
	for _, n := range found {
		if !bytes.Equal(encodeSpeakers(n.Type, s).Payload, n.Box().Payload) {
			boxes.Nodes = append(boxes.Nodes, n)
		}
	}
}

// speakerBoxes returns the sound's kept boxes, with a speaker box of type t among them.
// If that type cannot name all the positions, the other one is there too.
func speakerBoxes(s *media.Sound, t media.FourCC) []media.Box {
	var boxes []media.Box
	placing := map[media.FourCC]media.Box{}
	for _, b := range s.Boxes {
		if !isSpeakerBox(b) {
			boxes = append(boxes, b)
			continue
		}
		if said := decodeSpeakers(b, s.Channels); said == nil || slices.Equal(said, s.Speakers) {
			placing[b.Type] = b
		}
	}
	own := encodeSpeakers(t, s)
	fallsShort := speaker.Known(decodeSpeakers(own, s.Channels)) < speaker.Known(s.Speakers)
	// FFmpeg believes the last box, so the one that may say more comes second.
	other := media.FourCC("chan")
	if t == "chan" {
		other = "chnl"
	}
	for _, kind := range []media.FourCC{t, other} {
		// ISO wants its box even for unknown positions. QuickTime does not.
		required := kind == t && (t == "chnl" || len(s.Speakers) > 0)
		if kept, isKept := placing[kind]; isKept {
			boxes = append(boxes, kept)
		} else if required || fallsShort {
			boxes = append(boxes, encodeSpeakers(kind, s))
		}
	}
	return boxes
}
