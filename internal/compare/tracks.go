package compare

import (
	"bytes"
	"context"
	"slices"

	"github.com/uncv-go/uncv/internal/digest"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// trackComparison compares a pair of tracks beside the main picture. Each sample
// becomes a record, and the records of the side that is ahead wait for the other's.
type trackComparison struct {
	streams [2]*source.Stream
	kind    Kind
	recorder
	// recordSize is the bytes that stand for one sample.
	recordSize int
	waiting    [2][]byte
	// compared counts the samples that were found equal.
	compared int64
	// starts are the times of the first samples, once started.
	started [2]bool
	starts  [2]int64
}

const textRole media.FourCC = "text"

// role groups the tracks that may be compared with each other.
func role(s *source.Stream) media.FourCC {
	switch {
	case s.IsVideo():
		return media.HandlerVideo
	case s.Handler == "sbtl":
		return textRole
	default:
		return s.Handler
	}
}

func kindOf(s *source.Stream) Kind {
	switch role(s) {
	case media.HandlerVideo:
		return Picture
	case media.HandlerSound:
		return Sound
	case media.HandlerTimecode:
		return Timecode
	default:
		return Tracks
	}
}

// pairTracks pairs the tracks of each role, in order.
func (c *comparison) pairTracks() {
	c.compareEdits(c.mains())
	unpaired := c.sideTracks(1)
	for _, a := range c.sideTracks(0) {
		i := slices.IndexFunc(unpaired, func(b *source.Stream) bool { return role(a) == role(b) })
		if i < 0 {
			c.postpone(c.missing(a, 0))
			continue
		}
		c.pair(a, unpaired[i])
		unpaired = slices.Delete(unpaired, i, i+1)
	}
	for _, b := range unpaired {
		c.postpone(c.missing(b, 1))
	}
}

// sideTracks returns the streams of a side that need a partner.
func (c *comparison) sideTracks(side int) []*source.Stream {
	// A foreign container has the timecode as a tag, so only its start can be compared.
	timecodeIsTag := eitherIsRounded(c.mains())
	return slices.DeleteFunc(slices.Clone(c.sides[side].Streams), func(s *source.Stream) bool {
		return s.IsMain || timecodeIsTag && s.Handler == media.HandlerTimecode
	})
}

func (c *comparison) missing(s *source.Stream, side int) error {
	return differ(Tracks, noFrame, "%v of %s is missing from %s", s, c.name(side), c.name(1-side))
}

func (c *comparison) pair(a, b *source.Stream) {
	if a.IsPCM() != b.IsPCM() || a.IsPicture() != b.IsPicture() {
		c.postpone(differ(kindOf(a), noFrame, "%v is coded differently: %s", a, b.Coding))
		return
	}
	t := &trackComparison{streams: [2]*source.Stream{a, b}, kind: kindOf(a), recordSize: len(digest.Sum{})}
	t.wordsOnly = role(a) == textRole && eitherIsRounded(a, b)
	if a.IsPCM() {
		if !c.compareSoundFormats(a, b) {
			return
		}
		t.recordSize = soundValueSize * a.Descriptions[0].Sound.Channels
	}
	if a.IsPicture() {
		c.compareLabels(a.Picture(), b.Picture())
	}
	c.compareEdits(a, b)
	c.tracks[a] = t
	c.tracks[b] = t
}

// compareSoundFormats reports whether the samples of two PCM streams can be compared.
func (c *comparison) compareSoundFormats(a, b *source.Stream) bool {
	x := a.Descriptions[0].Sound
	y := b.Descriptions[0].Sound
	if x.Rate != y.Rate || x.Channels != y.Channels {
		c.postpone(differ(Sound, noFrame, "%v is %v against %v", a, x, y))
		return false
	}
	bothSay := len(x.Speakers) > 0 && len(y.Speakers) > 0
	if bothSay && !slices.Equal(x.Speakers, y.Speakers) {
		c.postpone(differ(Sound, noFrame, "%v has the channels %v against %v", a, x.Speakers, y.Speakers))
	}
	return true
}

// add takes a sample of one side, and compares all that both sides have by now.
func (t *trackComparison) add(ctx context.Context, side int, s *source.Sample) (err error) {
	if !t.started[side] {
		t.started[side] = true
		t.starts[side] = s.Time
	}
	if t.waiting[side], err = t.appendRecords(ctx, t.waiting[side], s); err != nil {
		return err
	}
	common := min(len(t.waiting[0]), len(t.waiting[1]))
	a, b := t.waiting[0][:common], t.waiting[1][:common]
	if !bytes.Equal(a, b) {
		return t.differAt(firstDifference(a, b))
	}
	t.compared += int64(common / t.recordSize)
	for i := range t.waiting {
		t.waiting[i] = slices.Delete(t.waiting[i], 0, common)
	}
	return nil
}

// differAt returns the difference at a byte of the waiting records.
func (t *trackComparison) differAt(at int) error {
	stream := t.streams[0]
	sample := t.compared + int64(at/t.recordSize)
	if stream.IsPCM() {
		channel := at%t.recordSize/soundValueSize + 1
		return differ(t.kind, sample, "%v differs at sample %d, channel %d", stream, sample, channel)
	}
	return differ(t.kind, sample, "%v differs at sample %d", stream, sample)
}

// finishTracks compares the lengths and starts of the pairs, once both sides have ended.
func (c *comparison) finishTracks() error {
	for _, a := range c.sides[0].Streams {
		t := c.tracks[a]
		if t == nil {
			continue
		}
		if t.length(0) != t.length(1) {
			return differ(t.kind, t.compared, "%v has %d samples against %d", a, t.length(0), t.length(1))
		}
		// Text may start with a pause, which not every container stores.
		b := t.streams[1]
		if role(a) != textRole && !sameTime(a, t.starts[0], b, t.starts[1]) {
			c.postpone(differ(Timing, 0, "%v starts at %s against %s",
				a, timeline.InSeconds(a, t.starts[0]), timeline.InSeconds(b, t.starts[1])))
		}
	}
	return nil
}

// length returns how many samples a side has had.
func (t *trackComparison) length(side int) int64 {
	return t.compared + int64(len(t.waiting[side])/t.recordSize)
}
