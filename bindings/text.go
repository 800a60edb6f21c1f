//go:build cgo

package bindings

import (
	"bytes"
	"encoding/binary"
	"errors"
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
	now int64
}

// cue is one subtitle. Its times are in the stream's time base.
type cue struct {
	from, to int64
	words    []byte
}

const textTimescale = 1000

// textCodecs are the subtitles whose packets are text, not pictures.
var textCodecs = []string{"subrip", "srt", "text", "webvtt", "ass", "ssa"}

var errNotCarried = errors.New("only video, sound and text subtitles are read")

func newTextIn(h *inHeader) (inTrack, error) {
	if !slices.Contains(textCodecs, h.info.Coding) {
		return nil, errNotCarried
	}
	h.sparse = true
	return &textIn{inHeader: h}, nil
}

func (t *textIn) describe() error {
	entry := timedTextEntry()
	t.info.Handler = "sbtl"
	t.info.Timescale = textTimescale
	t.info.Descriptions = []*media.Description{{Entry: &entry}}
	return nil
}

// timedTextEntry returns a sample entry for white text, centred at the bottom.
func timedTextEntry() media.Box {
	const (
		centred  = 1
		bottom   = 0xFF
		fontID   = 1
		fontName = "Sans-Serif"
		plain    = 0
		fontSize = 18
		white    = 0xFFFFFFFF
	)
	return box.Build("tx3g", func(w *box.Writer) {
		w.Zeros(6) // reserved
		w.U16(1)   // data reference index
		w.U32(0)   // display flags
		w.U8(centred, bottom)
		w.Zeros(4) // background colour
		w.Zeros(8) // text box
		w.Zeros(4) // the default style's first and last character
		w.U16(fontID)
		w.U8(plain, fontSize)
		w.U32(white)
		w.Box("ftab", func() {
			w.U16(1) // entry count
			w.U16(fontID)
			w.U8(uint8(len(fontName)))
			w.Bytes([]byte(fontName))
		})
	})
}

func (t *textIn) put(p *astiav.Packet) error {
	if p == nil || p.Pts() == astiav.NoPtsValue {
		return nil
	}
	words := p.Data()
	if t.info.Coding == "ass" || t.info.Coding == "ssa" {
		t.loss("the styles of subtitle track %d are dropped", t.info.ID)
		words = assWords(words)
	}
	t.cues = append(t.cues, cue{
		from:  p.Pts(),
		to:    p.Pts() + max(p.Duration(), 0),
		words: words[:min(len(words), math.MaxUint16)],
	})
	return nil
}

var assOverride = regexp.MustCompile(`\{[^}]*\}`)

// assWords returns the plain text of an ASS event, which is the last of its fields and may have commas.
func assWords(event []byte) []byte {
	const fieldCount = 9
	fields := bytes.SplitN(event, []byte(","), fieldCount)
	words := assOverride.ReplaceAll(fields[len(fields)-1], nil)
	return bytes.ReplaceAll(words, []byte(`\N`), []byte("\n"))
}

func (t *textIn) ready() bool { return len(t.cues) > 0 }

func (t *textIn) take() (media.Packet, error) {
	c := t.cues[0]
	start := t.ticks(c.from)
	// Samples lie end to end, so a pause is an empty one.
	if start > t.now {
		return t.give(nil, start), nil
	}
	if start < t.now {
		t.loss("subtitles of track %d that overlap are shown one after the other", t.info.ID)
	}
	t.cues = slices.Delete(t.cues, 0, 1)
	return t.give(c.words, max(t.ticks(c.to), t.now+1)), nil
}

// ticks converts a timestamp to the track's time.
func (t *textIn) ticks(timestamp int64) int64 {
	return astiav.RescaleQ(timestamp-t.first, t.stream.TimeBase(), perSecond(textTimescale))
}

// give makes a sample that shows words from now until an end.
func (t *textIn) give(words []byte, end int64) media.Packet {
	data := binary.BigEndian.AppendUint16(nil, uint16(len(words)))
	data = append(data, words...)
	sample := media.Sample{
		Description: t.info.Descriptions[0],
		Time:        t.now,
		Duration:    uint32(min(end-t.now, math.MaxInt32)),
		Size:        int64(len(data)),
	}
	t.now += int64(sample.Duration)
	return media.Packet{Sample: sample, Count: 1, Data: media.DataOf(data)}
}

// splitTextSample returns the words of a sample of timed text, and the boxes that style them.
func splitTextSample(sample []byte) (words, styles []byte) {
	const lengthSize = 2
	if len(sample) < lengthSize {
		return nil, nil
	}
	rest := sample[lengthSize:]
	length := min(int(binary.BigEndian.Uint16(sample)), len(rest))
	return rest[:length], rest[length:]
}

// textOut writes the words of timed text as plain subtitles.
type textOut struct{ *copyOut }

func (t textOut) write(p media.Packet) error {
	data, err := p.Data.Bytes()
	if err != nil {
		return err
	}
	words, styles := splitTextSample(data)
	// Plain subtitles need no packet for a pause.
	if len(words) == 0 {
		return nil
	}
	if len(styles) > 0 {
		t.loss("the styles of text track %d are dropped", t.info.ID)
	}
	p.Data = media.DataOf(words)
	return t.copyOut.write(p)
}
