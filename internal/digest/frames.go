package digest

import (
	"context"
	"errors"
	"image"
	"io"

	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/source"
)

// Frames hashes the frames that next gives until [io.EOF], several at once, and
// calls each with the results in order. A failure comes after the results before it.
func Frames(
	ctx context.Context, next func() (*source.Sample, error), threads int, each func(n int64, sum Sum) error,
) error {
	// Each lane holds a frame in memory.
	const mostLanes = 8
	lanes := make([]*lane, min(max(threads, 1), mostLanes))
	for i := range lanes {
		lanes[i] = startLane(ctx)
		defer lanes[i].close()
	}
	// The lanes take turns, so the oldest frame is always in the lane that is needed next.
	count := int64(len(lanes))
	var started, reported int64
	reportOldest := func() error {
		l := lanes[reported%count]
		if err := <-l.done; err != nil {
			return err
		}
		reported++
		return each(reported-1, l.sum)
	}

	var end error
	// mayWait means that the next frame has yet to arrive. The results so far do not wait with it.
	var mayWait bool
	for end == nil {
		for started-reported == count || mayWait && started > reported {
			if err := reportOldest(); err != nil {
				return err
			}
		}
		l := lanes[started%count]
		end = l.take(ctx, next)
		if end == nil {
			started++
			mayWait = !l.stream.IsReady()
		}
	}
	for reported < started {
		if err := reportOldest(); err != nil {
			return err
		}
	}
	if errors.Is(end, io.EOF) {
		// A pipe may have ended only because its writer has been cancelled too.
		return ctx.Err()
	}
	return end
}

// lane hashes one frame at a time in the background.
type lane struct {
	hasher Hasher
	stream *source.Stream
	frame  frame.Frame
	area   image.Rectangle
	// loaded means that the hasher holds the frame's values already.
	loaded bool
	sum    Sum
	work   chan struct{}
	done   chan error
}

func startLane(ctx context.Context) *lane {
	l := &lane{work: make(chan struct{}), done: make(chan error, 1)}
	go func() {
		defer close(l.done)
		for range l.work {
			l.done <- l.hash(ctx)
		}
	}()
	return l
}

// take starts on the next frame.
func (l *lane) take(ctx context.Context, next func() (*source.Sample, error)) error {
	s, err := next()
	if err != nil {
		return err
	}
	l.stream = s.Stream
	l.frame = s.Frame
	l.area = s.Stream.StoredArea(s.Frame.Picture)
	// A transient frame is gone once the next is read.
	l.loaded = s.Stream.Transient
	if l.loaded {
		if err := l.hasher.load(ctx, &l.frame, l.area); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	l.work <- struct{}{}
	return nil
}

func (l *lane) hash(ctx context.Context) (err error) {
	defer guard.Contain(&err)
	if l.loaded {
		l.sum, err = l.hasher.ofLoaded(ctx)
		return err
	}
	l.sum, err = l.hasher.Frame(ctx, &l.frame, l.area)
	return err
}

// close returns once the goroutine has ended.
func (l *lane) close() {
	close(l.work)
	for range l.done {
		continue // a result that nobody waits for
	}
}
