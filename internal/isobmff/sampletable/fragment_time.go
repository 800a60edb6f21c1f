package sampletable

import (
	"math"
	"sort"

	"github.com/uncv-go/uncv/internal/isobmff/box"
)

// clock places the samples of fragments in time. Its times count from the track's first sample.
type clock struct {
	// forgotten means that there were samples before the table's. The last of them lasted lastDuration.
	forgotten    bool
	lastDuration int64
	// passed is the time of the table's first sample.
	passed int64
	// pauses are the jumps forward that no sample's duration can span, in order.
	pauses []pause
	// skipped is the time that jumps back have left out.
	skipped int64
}

type pause struct {
	// next is the sample that follows the pause.
	next int64
	// total is the length of this pause and those before it.
	total int64
}

// Delay returns what must be added to the [Record.Time] of sample n to count from the track's first sample.
func (t *Fragmented) Delay(n int64) int64 {
	count := sort.Search(len(t.pauses), func(i int) bool { return t.pauses[i].next > n })
	if count == 0 {
		return t.passed
	}
	return t.passed + t.pauses[count-1].total
}

// Unbroken returns how many of count samples from n on come before the next pause.
func (t *Fragmented) Unbroken(n, count int64) int64 {
	i := sort.Search(len(t.pauses), func(i int) bool { return t.pauses[i].next > n })
	if i == len(t.pauses) {
		return count
	}
	return min(count, t.pauses[i].next-n)
}

// SampleAt is [Table.SampleAt] with the pauses, through which the sample before goes on.
func (t *Fragmented) SampleAt(time int64) int64 {
	ahead := sort.Search(len(t.pauses), func(i int) bool {
		return t.durations.sumBefore(t.pauses[i].next)+t.pauses[i].total > time
	})
	if ahead > 0 {
		time -= t.pauses[ahead-1].total
	}
	n := t.Table.SampleAt(time)
	if ahead < len(t.pauses) && t.pauses[ahead].next < t.Len() {
		return min(n, t.pauses[ahead].next-1)
	}
	return n
}

// Forget empties the table. Later samples get the times that they would have had without that.
func (t *Fragmented) Forget() {
	if t.Len() > 0 {
		t.forgotten = true
		t.lastDuration = t.durations.valueAt(t.Len() - 1)
	}
	t.passed = t.end()
	t.pauses = nil
	t.Reset()
}

// end returns the time of the next sample.
func (t *Fragmented) end() int64 { return t.Delay(t.Len()) + t.Duration() }

// startAt makes the next sample start at a time, by changing the length of the one before.
func (t *Fragmented) startAt(tfdt box.Node, time int64) {
	if t.Len() == 0 && !t.forgotten {
		t.Start = time
		return
	}
	gap := time - t.Start - t.skipped - t.end()
	duration := t.lastDuration + gap
	if t.Len() > 0 {
		duration = t.durations.valueAt(t.Len()-1) + gap
	}
	isTooLong := duration > math.MaxUint32
	switch {
	case gap == 0:
	case duration < 1 || gap > latestTime-t.end() || isTooLong && t.DropsPauses:
		tfdt.Loss("the fragments' times jump; their samples are laid end to end")
		t.skipped += gap
	case isTooLong:
		tfdt.Loss("the fragments' times jump further than a sample can last; a copy lays their samples end to end")
		t.pauses = append(t.pauses, pause{next: t.Len(), total: t.Delay(t.Len()) - t.passed + gap})
	case t.Len() > 0:
		t.SetLastDuration(uint32(duration))
	default:
		t.passed += gap
		t.lastDuration = duration
	}
}

// latestTime keeps the times after any number of jumps far from overflow.
const latestTime = 1 << 61
