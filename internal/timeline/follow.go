package timeline

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/uncv-go/uncv/media"
)

// storedOrder lays a movie out with every stored frame of its picture, once and
// in order, whatever the edits hide, repeat or move. Only their pauses are kept.
// Each other track then follows the frames that it is shown with.
type storedOrder struct {
	// picture is the new mapping of the main picture.
	picture mapping
	// movie leads from the new times to the movie's own, which stand in its segments as the stored ones.
	movie mapping
}

// stretch is a segment of the picture that moves, and the pause before it.
type stretch struct {
	segment
	pause           float64
	isFirst, isLast bool
}

func newStoredOrder(main *track) storedOrder {
	delay := main.edited.delay()
	order := storedOrder{picture: delayedBy(delay, main.start)}
	stretches := stretchesOf(main)
	covered := main.start
	for i, s := range stretches {
		// Frames that are shown twice take the sound of one showing.
		if s.storedEnd() <= covered {
			continue
		}
		if s.stored < covered {
			s.segment = s.from(s.shown + (covered-s.stored)/s.rate)
			s.pause = 0
		}
		if s.pause > 0 {
			order.movie = append(order.movie, segment{s.stored + delay, s.shown - s.pause, s.pause, 1})
			delay += s.pause
			frameStart, _ := main.frameStarts(s.stored)
			order.pauseAt(frameStart, delay)
		}
		shown := segment{shown: s.stored + delay, stored: s.shown, length: s.length * s.rate, rate: 1 / s.rate}
		// Sound may come before the first frame, and go on after the last.
		if s.isFirst && i == 0 {
			shown = shown.from(shown.shown - s.shown*s.rate)
		}
		if s.isLast && i == len(stretches)-1 {
			shown.length = forEver
		}
		order.movie = append(order.movie, shown)
		covered = s.storedEnd()
	}
	return order
}

// stretchesOf returns the picture's stretches in stored order. A frame that stands still counts as a pause.
func stretchesOf(main *track) (stretches []stretch) {
	moving := slices.DeleteFunc(main.edited.until(main.end), func(s segment) bool { return s.rate == 0 })
	for i, s := range moving {
		next := stretch{segment: s, isFirst: i == 0, isLast: i == len(moving)-1}
		if i > 0 && s.shown-moving[i-1].shownEnd() > negligible {
			next.pause = s.shown - moving[i-1].shownEnd()
		}
		stretches = append(stretches, next)
	}
	slices.SortStableFunc(stretches, func(a, b stretch) int { return cmp.Compare(a.stored, b.stored) })
	return stretches
}

// pauseAt gives the frames from a stored time on a longer delay.
func (o *storedOrder) pauseAt(stored, delay float64) {
	last := &o.picture[len(o.picture)-1]
	last.length = stored - last.stored
	if last.length <= 0 {
		o.picture = o.picture[:len(o.picture)-1]
	}
	o.picture = append(o.picture, delayedBy(delay, stored)...)
}

// follow returns the new mapping of a track beside the picture. Where its edits
// are those of the picture, that keeps all its stored media too.
func (o storedOrder) follow(t *track) mapping {
	pieces := o.compose(t.edited.until(t.end))
	// Two tracks' edits may be rounded apart, which leaves crumbs at their joints.
	pieces = slices.DeleteFunc(pieces, func(s segment) bool { return s.length <= t.rounding+negligible })
	pieces = pieces.joined(seconds(1, t.ownTimescale), true)
	if len(pieces) == 0 {
		return t.meant()
	}
	all := t.meant()[0]
	return pieces.widened(all.stored).until(all.storedEnd())
}

// compose returns when, in the new times, the media of a mapping is shown.
func (o storedOrder) compose(edited mapping) (pieces mapping) {
	for _, outer := range o.movie {
		for _, inner := range edited.after(outer.stored) {
			from := max(outer.stored, inner.shown)
			to := min(outer.storedEnd(), inner.shownEnd())
			if from >= to {
				break
			}
			pieces = append(pieces, segment{
				shown:  outer.shown + (from-outer.stored)/outer.rate,
				stored: inner.storedAt(from),
				length: (to - from) / outer.rate,
				rate:   math.Round(outer.rate*inner.rate*media.NormalRate) / media.NormalRate,
			})
		}
	}
	return pieces
}

// widened shows the hidden media after each segment, and from a start to the first, as far as there is room.
func (m mapping) widened(start float64) mapping {
	var starts []float64
	for _, s := range m {
		starts = append(starts, s.stored)
	}
	slices.Sort(starts)
	wide := slices.Clone(m)
	for i, s := range m {
		if s.rate == 0 {
			continue
		}
		room := forEver
		if i+1 < len(m) {
			room = m[i+1].shown - s.shown
		}
		if next := sort.SearchFloat64s(starts, s.stored+negligible); next < len(starts) {
			room = min(room, (starts[next]-s.stored)/s.rate)
		}
		wide[i].length = max(s.length, room)
	}
	if first := wide[0]; first.rate > 0 && first.stored == starts[0] {
		wide[0] = first.from(first.shown - (first.stored-start)/first.rate)
	}
	return wide
}
