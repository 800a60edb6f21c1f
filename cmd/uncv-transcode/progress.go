package main

import (
	"cmp"
	"io"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// progress draws a bar on standard error, from the first frame on.
type progress struct {
	console
	bar *progressbar.ProgressBar
}

// newBar returns a bar for so many frames, or a spinner if their number is zero.
func newBar(w io.Writer, frames int64) *progressbar.ProgressBar {
	const unknown = -1
	return progressbar.NewOptions64(cmp.Or(frames, unknown),
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetWidth(24),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionShowCount(),
		progressbar.OptionShowIts(),
		progressbar.OptionSetItsString("frames"),
		progressbar.OptionSetPredictTime(true),
		progressbar.OptionClearOnFinish(),
		// The spinner moves with the frames, not by a timer of its own.
		progressbar.OptionSetSpinnerChangeInterval(0),
	)
}

func (p *progress) update(done transcode.Progress) {
	if p.bar == nil {
		p.bar = newBar(p.stderr, done.Total)
	}
	// A decoder's total is an estimate.
	if done.Total > 0 {
		done.Frames = min(done.Frames, done.Total)
	}
	_ = p.bar.Set64(done.Frames) // a bar that cannot be drawn is no reason to stop
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

func (p *progress) warn(w media.Warning) {
	p.clear()
	p.console.warn(w)
}
