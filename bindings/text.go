//go:build cgo

package bindings

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// textIn turns subtitles into the samples of 3GPP timed text: a length and the words.
type textIn struct {
	*inHeader
	cues []cue
	// now is when the last sample ends.
	now     int64
	flushed bool
}

type cue struct {
	from, to int64
	words    []byte
}

const textTimescale = 1000

func newTextIn(h *inHeader) (inTrack, error) {
	if !slices.Contains([]string{"subrip", "srt", "text", "webvtt", "ass", "ssa"}, h.info.Coding) {
		return nil, fmt.Errorf("it is %s (%s), which has no place here", h.stream.CodecParameters().MediaType(), h.info.Coding)
	}
	h.sparse = true
	return &textIn{inHeader: h}, nil
}

func (t *textIn) describe() error {
	entry := box.Build("tx3g", func(w *box.Writer) {
		const centred, bottom, fontID, fontSize, white = 1, 0xFF, 1, 18, 0xFFFFFFFF
		w.U16(0, 0, 0, 1, 0, 0)
		w.U8(centred, bottom)
		w.Zeros(4 + 8 + 4)
		w.U16(fontID, fontSize)
		w.U32(white)
		w.Box("ftab", func() {
			w.U16(1, fontID)
			w.Bytes([]byte("\x0aSans-Serif"))
		})
	})
	t.info.Handler, t.info.Timescale, t.info.Descriptions = "sbtl", textTimescale, []*media.Description{{Entry: &entry}}
	return nil
}

var assOverride = regexp.MustCompile(`\{[^}]*\}`)

func (t *textIn) put(p *astiav.Packet) error {
	if t.flushed = p == nil; t.flushed || p.Pts() == astiav.NoPtsValue {
		return nil
	}
	words := p.Data()
	if t.info.Coding == "ass" || t.info.Coding == "ssa" {
		t.loss("the styles of subtitle track %d are dropped", t.info.ID)
		fields := bytes.SplitN(words, []byte(","), 9)
		words = bytes.ReplaceAll(assOverride.ReplaceAll(fields[len(fields)-1], nil), []byte(`\N`), []byte("\n"))
	}
	t.cues = append(t.cues, cue{p.Pts(), p.Pts() + max(p.Duration(), 0), words[:min(len(words), math.MaxUint16)]})
	return nil
}

func (t *textIn) ready() bool { return len(t.cues) > 0 }

func (t *textIn) take() (media.Packet, error) {
	ticks := func(time int64) int64 {
		return astiav.RescaleQ(time-t.first, t.stream.TimeBase(), perSecond(textTimescale))
	}
	c := t.cues[0]
	// Samples lie end to end, so a pause is an empty one.
	end, words := ticks(c.from), []byte(nil)
	if end <= t.now {
		if end < t.now {
			t.loss("subtitles of track %d that overlap are shown one after the other", t.info.ID)
		}
		end, words, t.cues = max(ticks(c.to), t.now+1), c.words, slices.Delete(t.cues, 0, 1)
	}
	data := append(binary.BigEndian.AppendUint16(nil, uint16(len(words))), words...)
	sample := media.Sample{Description: t.info.Descriptions[0], Time: t.now, Duration: uint32(min(end-t.now, math.MaxInt32)), Size: int64(len(data))}
	t.now += int64(sample.Duration)
	return media.Packet{Sample: sample, Count: 1, Data: media.DataOf(data)}, nil
}

// textOut writes the words of timed text as plain subtitles.
type textOut struct{ *copyOut }

func (t textOut) write(p media.Packet) error {
	data, err := p.Data.Bytes()
	if err != nil || len(data) < 2 {
		return err
	}
	words := data[2:min(2+int(binary.BigEndian.Uint16(data)), len(data))]
	if len(words) == 0 {
		return nil
	}
	if len(data) > 2+len(words) {
		t.loss("the styles of text track %d are dropped", t.info.ID)
	}
	p.Data = media.DataOf(words)
	return t.copyOut.write(p)
}
