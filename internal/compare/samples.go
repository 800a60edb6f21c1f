package compare

import (
	"bytes"
	"context"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
)

// trackComparison compares a pair of tracks beside the main picture. Each sample
// becomes a record, and the records of the side that is ahead wait for the other's.
type trackComparison struct {
	streams [2]*source.Stream
	kind    Kind
	// onlyTimes means that the content is not compared, because it is ignored or is known to differ.
	onlyTimes bool
	recorder
	coded codedFrames
	// recordSize is the bytes that stand for one sample.
	recordSize int
	waiting    [2][]byte
	// channelOrder, if set, has for each channel of the first side its place in the second.
	channelOrder []int
	// compared counts the samples that were found equal.
	compared int64
	// starts are the times of the first samples, once started.
	started [2]bool
	starts  [2]int64
	// times are those of the waiting samples, but for PCM, which has no gaps. mistimed is their first difference.
	times    [2][]interval
	mistimed error
}

// interval is when a sample is shown, in the ticks of its stream.
type interval struct{ from, to int64 }

// add takes a sample of one side, and compares all that both sides have by now.
func (t *trackComparison) add(ctx context.Context, side int, s *source.Sample) (err error) {
	if !t.started[side] {
		t.started[side] = true
		t.starts[side] = s.Time
	}
	// Timecodes are compared by what they mean.
	if s.Stream.IsTimecode() {
		return nil
	}
	// PCM has no times but its start.
	if t.onlyTimes && (t.streams[0].IsPCM() || t.streams[1].IsPCM()) {
		return nil
	}
	before := len(t.waiting[side])
	if s.Stream.IsCodedVideo() {
		t.waiting[side], err = t.coded.appendRecord(t.waiting[side], side, s)
	} else {
		t.waiting[side], err = t.appendRecords(ctx, t.waiting[side], s)
	}
	if err != nil {
		return err
	}
	if side == 1 && t.channelOrder != nil {
		reorderChannels(t.waiting[side][before:], t.channelOrder)
	}
	if !s.Stream.IsPCM() {
		t.addTimes(side, s, (len(t.waiting[side])-before)/t.recordSize)
	}
	common := min(len(t.waiting[0]), len(t.waiting[1]))
	a, b := t.waiting[0][:common], t.waiting[1][:common]
	if !t.onlyTimes && !bytes.Equal(a, b) {
		return t.differAt(firstDifference(a, b))
	}
	t.compared += int64(common / t.recordSize)
	for i := range t.waiting {
		t.waiting[i] = slices.Delete(t.waiting[i], 0, common)
	}
	return nil
}

// addTimes takes the times of so many samples of a run, and compares all that both sides have by now.
func (t *trackComparison) addTimes(side int, s *source.Sample, count int) {
	for i := range int64(count) {
		from := s.Time + i*int64(s.Duration)
		if s.Stream.IsCodedVideo() {
			from = bitstream.ShownAt(s.Sample)
		}
		t.times[side] = append(t.times[side], interval{from, from + int64(s.Duration)})
	}
	common := min(len(t.times[0]), len(t.times[1]))
	for i := 0; i < common && t.mistimed == nil; i++ {
		t.mistimed = t.compareIntervals(t.compared+int64(i), t.times[0][i], t.times[1][i])
	}
	for i := range t.times {
		t.times[i] = slices.Delete(t.times[i], 0, common)
	}
}

func (t *trackComparison) compareIntervals(sample int64, x, y interval) error {
	a, b := t.streams[0], t.streams[1]
	// Each time is rounded, and so is the start of the picture, from which it counts.
	most := 2*tolerance(a, b) + 0.5/float64(min(a.Timescale, b.Timescale))
	differs := func(timeA, timeB int64) bool { return math.Abs(inSeconds(a, timeA)-inSeconds(b, timeB)) >= most }
	switch {
	case differs(x.from, y.from):
		return differ(Timing, sample, "sample %d of %v starts at %s against %s",
			sample, a, timeline.InSeconds(a, x.from), timeline.InSeconds(b, y.from))
	case a.IsText() && differs(x.to, y.to):
		return differ(Timing, sample, "sample %d of %v ends at %s against %s",
			sample, a, timeline.InSeconds(a, x.to), timeline.InSeconds(b, y.to))
	default:
		return nil
	}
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
	c.compareRates()
	for _, a := range c.sides[0].Streams {
		t := c.tracks[a]
		if t == nil || a.IsTimecode() {
			continue
		}
		if !t.onlyTimes && t.length(0) != t.length(1) && !c.isOnlyPadded(t) {
			return differ(t.kind, t.compared, "%v has %d samples against %d", a, t.length(0), t.length(1))
		}
		// Text may start with a pause, which not every container stores.
		b := t.streams[1]
		if role(a) != textRole && !sameTime(a, t.starts[0], b, t.starts[1]) {
			c.postpone(differ(Timing, 0, "%v starts at %s against %s",
				a, timeline.InSeconds(a, t.starts[0]), timeline.InSeconds(b, t.starts[1])))
		}
		if t.mistimed != nil {
			c.postpone(t.mistimed)
		}
	}
	return nil
}

// isOnlyPadded reports whether the second side ends with more silence, which
// an output without times may add to fill its last frames.
func (c *comparison) isOnlyPadded(t *trackComparison) bool {
	isSound := func(b byte) bool { return b != 0 }
	mayBePadded := c.sides[0].IsUntimed() && t.streams[0].IsPCM()
	return mayBePadded && len(t.waiting[0]) == 0 && !slices.ContainsFunc(t.waiting[1], isSound)
}

// length returns how many samples a side has had.
func (t *trackComparison) length(side int) int64 {
	return t.compared + int64(len(t.waiting[side])/t.recordSize)
}
