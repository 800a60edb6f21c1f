package timeline

import (
	"slices"

	"github.com/uncv-go/uncv/media"
)

// This file looks up where a track's stored frames start and end.

// framesAround returns the stored frames that may be shown next to frame n, with the times of their showing.
func (t *track) framesAround(n int64) (frames []media.Packet) {
	// Coded frames are stored at most this many places from where they are shown.
	const reordering = 32
	for i := max(n-reordering, 0); i < min(n+reordering, t.stored.Frames); i++ {
		// Reading the frame meets any error again.
		if p, err := t.stored.Index.Packet(i); err == nil {
			p.Time += int64(p.CompositionOffset)
			frames = append(frames, p)
		}
	}
	return frames
}

// storedEnd returns when the stored media ends, in seconds.
func (t *track) storedEnd() float64 {
	end := t.stored.Index.Duration()
	if t.Coded != nil && t.IsPicture() {
		end += min(t.stored.Start, 0)
		for _, frame := range t.framesAround(t.stored.Frames) {
			end = max(end, frame.End())
		}
	}
	return seconds(end, t.stored.Timescale)
}

// frameStarts returns when the frame starts that is under way at a stored time, and
// the first start from that time on. Both are that time if a frame starts at it.
func (t *track) frameStarts(time float64) (latest, next float64) {
	at := ticks(time, t.stored.Timescale)
	latest, next = 0, forEver
	for _, frame := range t.framesAround(t.stored.Index.SampleAt(at)) {
		start := seconds(frame.Time, t.stored.Timescale)
		if frame.Time <= at {
			latest = max(latest, start)
		}
		if frame.Time >= at {
			next = min(next, start)
		}
	}
	return latest, next
}

// isOrdinaryFrame reports whether a length, in seconds, is no more than one frame at the nominal rate.
func (t *track) isOrdinaryFrame(length float64) bool {
	const usualJitter = 1.1
	return t.IsPicture() && length*t.Rate.Float() <= usualJitter
}

// inWholeFrames moves the start of a mapping to that of the next frame, if it
// is inside an ordinary one. So the rate stays constant, and the frames are those that FFmpeg gives.
func (t *track) inWholeFrames(m mapping) mapping {
	if len(m) == 0 || m[0].rate != 1 {
		return m
	}
	_, next := t.frameStarts(m[0].stored)
	rest := next - m[0].stored
	if !t.isOrdinaryFrame(rest) || rest >= m[0].length {
		return m
	}
	return slices.Concat(mapping{m[0].from(m[0].shown + rest)}, m[1:])
}
