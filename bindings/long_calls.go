//go:build cgo

package bindings

import (
	"context"

	"github.com/uncv-go/uncv/internal/interrupt"
)

// longCalls runs the calls of one decoder or encoder that FFmpeg cannot interrupt, such as coding a
// frame. A cancelled job leaves such a call behind, and frees nothing of FFmpeg's until it has returned.
type longCalls struct {
	ctx context.Context //nolint:containedctx // the methods of a decoder or an encoder take none
	// latest is the only call that may still be running.
	latest *interrupt.Call
}

// run makes a call, unless the job is cancelled. If that is its error, all that the call uses must be left alone.
func (c *longCalls) run(call func() error) error {
	if c.ctx.Done() == nil {
		return call()
	}
	if err := c.ctx.Err(); err != nil {
		return err
	}
	c.latest = interrupt.Start(call)
	return c.latest.Wait(c.ctx)
}

// runIf is run for a call that may be known to be short, which is then not worth a goroutine.
func (c *longCalls) runIf(isLong bool, call func() error) error {
	if isLong {
		return c.run(call)
	}
	return call()
}

// cancelled returns the job's error, if it has been cancelled.
func (c *longCalls) cancelled() error { return c.ctx.Err() }

// free runs the freeing once no call is running. That waits for a codec's threads, and a cancelled job does not.
func (c *longCalls) free(free func()) {
	latest := c.latest
	_ = interrupt.Finish(c.ctx, func() error { // freeing cannot fail
		if latest != nil {
			latest.Join()
		}
		free()
		return nil
	})
}
