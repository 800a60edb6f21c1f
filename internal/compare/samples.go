package compare

import (
	"bytes"
	"context"
	"slices"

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
	// recordSize is the bytes that stand for one sample.
	recordSize int
	waiting    [2][]byte
	// compared counts the samples that were found equal.
	compared int64
	// starts are the times of the first samples, once started.
	started [2]bool
	starts  [2]int64
}

// add takes a sample of one side, and compares all that both sides have by now.
func (t *trackComparison) add(ctx context.Context, side int, s *source.Sample) (err error) {
	if !t.started[side] {
		t.started[side] = true
		t.starts[side] = s.Time
	}
	if t.onlyTimes {
		return nil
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
