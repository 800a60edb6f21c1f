// Package interrupt lets a cancelled job leave a call that does not return: that of
// a caller's reader or writer, of the system, or of a codec.
//
// Such a call runs in a goroutine of its own, on memory that nothing else uses. If
// it cannot be made to return, it is abandoned with that memory, and ends when it does.
package interrupt

import (
	"context"
	"errors"
	"time"

	"github.com/uncv-go/uncv/internal/guard"
)

// patience is how long a cancelled job waits for a call, before and after it has tried to end it.
const patience = 25 * time.Millisecond

// Call is work that runs in the background.
type Call struct {
	done chan struct{}
	err  error
}

// Start begins some work. A panic becomes its error.
func Start(work func() error) *Call {
	c := &Call{done: make(chan struct{}), err: guard.ErrPanic}
	go func() {
		defer close(c.done)
		defer guard.Contain(&c.err)
		c.err = work()
	}()
	return c
}

// Wait returns the work's error or, soon after the context has ended, the context's. The work may then be running.
func (c *Call) Wait(ctx context.Context) error {
	select {
	case <-c.done:
		return c.err
	case <-ctx.Done():
		c.endsSoon()
		return ctx.Err()
	}
}

// Join returns once the work has ended, however long that takes.
func (c *Call) Join() { <-c.done }

// IsRunning reports whether the work has yet to end. A nil call has no work.
func (c *Call) IsRunning() bool {
	if c == nil {
		return false
	}
	select {
	case <-c.done:
		return false
	default:
		return true
	}
}

// endsSoon waits a moment for the work, and reports whether it has ended.
func (c *Call) endsSoon() bool {
	select {
	case <-c.done:
		return true
	case <-time.After(patience):
		return false
	}
}

// Run does work that needs nothing of its caller's, so that it can be left to end by itself.
func Run(ctx context.Context, work func() error) error {
	if ctx.Done() == nil {
		return work()
	}
	return Start(work).Wait(ctx)
}

// Finish is [Run] for tidying up, where it is no failure to be cancelled.
func Finish(ctx context.Context, work func() error) error {
	if err := Run(ctx, work); !errors.Is(err, ctx.Err()) {
		return err
	}
	return nil
}

// Explain returns the context's error in place of a failure that may only follow from it.
func Explain(ctx context.Context, err error) error {
	if err == nil || ctx.Err() == nil || errors.Is(err, ctx.Err()) {
		return err
	}
	return ctx.Err()
}
