package main

import (
	"cmp"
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

func (p *progress) update(done transcode.Progress) {
	if p.bar == nil {
		const unknown = -1
		p.bar = progressbar.NewOptions64(cmp.Or(done.Total, unknown),
			progressbar.OptionSetWriter(p.stderr), progressbar.OptionSetWidth(24), progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionShowCount(), progressbar.OptionShowIts(), progressbar.OptionSetItsString("frames"),
			progressbar.OptionSetPredictTime(true), progressbar.OptionClearOnFinish(), progressbar.OptionSetSpinnerChangeInterval(0))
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
