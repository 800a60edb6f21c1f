//go:build cgo

package bindings

import (
	"cmp"

	"github.com/asticode/go-astiav"
)

// put queues a frame that is shown at a time of the track. Only the first one's time counts: the rest follow on.
func (s *soundOut) put(frame *astiav.Frame, time int64) error {
	if !s.started {
		s.started = true
		s.now = astiav.RescaleQ(time, perSecond(s.info.Timescale), s.context.TimeBase())
	}
	if err := s.queue.Put(frame); err != nil {
		return err
	}
	return s.drain(cmp.Or(s.context.FrameSize(), 1))
}

// drain encodes for as long as so many instants wait.
func (s *soundOut) drain(least int) error {
	for s.queue.Len() >= least {
		// A codec without a frame size of its own gets up to a tenth of a second.
		frameSize := cmp.Or(s.context.FrameSize(), max(s.queue.Format.Rate/10, 1))
		count := min(s.queue.Len(), frameSize)
		if err := s.queue.Take(s.frame, count); err != nil {
			return err
		}
		s.frame.SetPts(s.now)
		s.now += int64(count)
		if err := s.encode(s.context, s.frame, nil); err != nil {
			return err
		}
	}
	return nil
}
