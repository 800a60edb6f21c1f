package moviebox

import (
	"math"
	"math/big"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// repeatFlag is the flag of elst for edits that are shown again and again, until the duration in tkhd is over.
const repeatFlag = 1

// indefinite is the duration of what never ends. It is stored as all ones.
const indefinite = math.MaxInt64

// storedDuration returns the field of a header that holds a duration.
func storedDuration(duration int64) uint64 {
	if duration == indefinite {
		return math.MaxUint64
	}
	return uint64(duration)
}

// ClosedEdits gives an open-ended last edit its length, and returns the length of them all.
// mediaDuration is in the track's timescale.
func ClosedEdits(t *media.Track, mediaDuration int64, movieTimescale uint32) (edits []media.Edit, length int64) {
	if len(t.Edits) == 0 {
		return nil, media.Rescale(mediaDuration, t.Timescale, movieTimescale)
	}
	edits = slices.Clone(t.Edits)
	if last := &edits[len(edits)-1]; isOpenEnded(edits) {
		last.Duration = media.Rescale(max(mediaDuration-last.MediaTime, 0), t.Timescale, movieTimescale)
	}
	for _, e := range edits {
		length += e.Duration
	}
	return edits, length
}

// isOpenEnded reports whether the length of some edits, or of none, depends on that of the media.
func isOpenEnded(edits []media.Edit) bool {
	if len(edits) == 0 {
		return true
	}
	last := edits[len(edits)-1]
	return last.Duration == 0 && last.MediaTime != media.EmptyEdit
}

// ReadRepeat returns how often the edits of a trak are shown, given their length, or nil if they do not repeat.
func ReadRepeat(trak box.Node, length int64) *media.Repeat {
	boxes := trak.Children(0)
	edts := boxes.Take("edts").Children(0)
	elst := edts.Take("elst")
	if !elst.Exist() || length <= 0 || elst.ReadHead(4).Full(1).Flags&repeatFlag == 0 {
		return nil
	}
	r := boxes.Need("tkhd").ReadFull(1)
	r.Bytes(2*r.Wide() + 8) // two times, the ID and a reserved field
	duration := readDuration(r)
	if duration == 0 {
		return &media.Repeat{Forever: true}
	}
	return &media.Repeat{Times: media.Rational{Num: duration, Den: length}.Reduced()}
}

// KnowsRepeatedDuration reports whether a header can say how long edits repeat before it has seen the samples.
func KnowsRepeatedDuration(repeat *media.Repeat, edits []media.Edit) bool {
	return repeat != nil && (repeat.Forever || !isOpenEnded(edits))
}

// RepeatedDuration returns the duration of a track whose edits have some length. repeat may be nil.
func RepeatedDuration(repeat *media.Repeat, length int64) int64 {
	switch {
	case repeat == nil:
		return length
	case repeat.Forever:
		return indefinite
	case repeat.Times.Num <= 0 || repeat.Times.Den <= 0:
		return length
	}
	duration := new(big.Int).Mul(big.NewInt(length), big.NewInt(repeat.Times.Num))
	duration.Quo(duration, big.NewInt(repeat.Times.Den))
	if duration.Cmp(big.NewInt(timeBound)) >= 0 {
		return indefinite
	}
	return duration.Int64()
}
