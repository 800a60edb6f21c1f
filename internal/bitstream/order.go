package bitstream

import (
	"math"
	"slices"

	"github.com/uncv-go/uncv/media"
)

// Frames that stay coded travel in the order in which they are stored. So that they lie end to end
// like all other samples, the nth has the Time and Duration of the nth frame to be shown. Its
// CompositionOffset, which may be negative, leads from there to when it is shown itself.

// MostReordered is how many pictures can be stored before one and shown after it: 16 frames of two fields.
const MostReordered = 32

// Frame is a coded frame on its way through an [Order].
type Frame struct {
	media.Packet
	// Rank orders the frames as they are shown: a timestamp, or a picture order count.
	Rank int64
	// Restarts means that the frame is shown after all that are stored before it, whatever its rank.
	Restarts bool
	// Length is how long the container says that it is shown, in the container's own units.
	Length int64

	// shownAt is set once the frame is placed.
	shownAt  int64
	isPlaced bool
}

// Order gives frames their times.
type Order struct {
	// Depth is how many frames to look ahead: [MostReordered], or zero for a codec that never reorders.
	Depth int
	// Place is called for each frame in the order of showing. The next one is nil for the last.
	Place func(frame, next *Frame) (time int64, duration uint32)

	// stored are the frames that have not been taken, and size is their bytes.
	stored []*Frame
	size   int64
	// unsorted are those whose turn has not come, by rank. latest has had its turn, and waits for the next.
	unsorted []*Frame
	latest   *Frame
	// showings are the times and durations that no frame has taken yet.
	showings []media.Sample
	// highest is the greatest rank since the last restart, and passed the greatest that has had its turn.
	highest, passed int64
}

// Put takes the next stored frame. It reports false if a frame that must follow it has had its turn already.
func (o *Order) Put(f *Frame) (isInOrder bool) {
	isFirst := o.latest == nil && len(o.unsorted) == 0
	// A key frame comes after all before it, so a lower rank means that the count starts anew.
	f.Restarts = f.Restarts || isFirst || !f.Dependent && f.Rank <= o.highest
	if f.Restarts {
		o.sortOut(0)
		o.highest = f.Rank
		o.passed = math.MinInt64
	}
	isInOrder = f.Rank >= o.passed
	o.highest = max(o.highest, f.Rank)
	o.stored = append(o.stored, f)
	o.size += f.Size

	place := len(o.unsorted)
	for place > 0 && o.unsorted[place-1].Rank > f.Rank {
		place--
	}
	o.unsorted = slices.Insert(o.unsorted, place, f)
	o.sortOut(o.Depth)
	return isInOrder
}

// End tells that no more frames come.
func (o *Order) End() {
	o.sortOut(0)
	o.show(nil)
}

// sortOut gives frames their turn until so many are left.
func (o *Order) sortOut(left int) {
	for len(o.unsorted) > left {
		o.show(o.unsorted[0])
		o.passed = o.latest.Rank
		o.unsorted = slices.Delete(o.unsorted, 0, 1)
	}
}

// show places the latest frame, now that the next is known.
func (o *Order) show(next *Frame) {
	if f := o.latest; f != nil {
		time, duration := o.Place(f, next)
		f.shownAt = time
		f.isPlaced = true
		o.showings = append(o.showings, media.Sample{Time: time, Duration: duration})
	}
	o.latest = next
}

// Size returns the bytes of the frames that wait.
func (o *Order) Size() int64 { return o.size }

// Ready reports whether the next stored frame has its times.
func (o *Order) Ready() bool { return len(o.showings) > 0 && o.stored[0].isPlaced }

// Take returns that frame. It reports false if the frame is shown too far from its place for a sample to say.
func (o *Order) Take() (p media.Packet, fits bool) {
	f := o.stored[0]
	p = f.Packet
	p.Time = o.showings[0].Time
	p.Duration = o.showings[0].Duration
	p.CompositionOffset = int32(f.shownAt - p.Time)
	o.size -= f.Size
	o.stored = slices.Delete(o.stored, 0, 1)
	o.showings = slices.Delete(o.showings, 0, 1)
	return p, ShownAt(p.Sample) == f.shownAt
}

// ShownAt returns when a coded frame is shown.
func ShownAt(s media.Sample) int64 { return s.Time + int64(s.CompositionOffset) }
