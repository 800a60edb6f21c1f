package transcode

import (
	"cmp"
	"errors"
	"io"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
)

// pass is one trip of the input through the stages:
//
//	source ──► timeline ──► plan ──► sink
//	   └─────────► account ◄──────────┘
type pass struct {
	job      *job
	account  *account.Account
	source   *source.Source
	timing   timeline.Options
	timeline *timeline.Timeline
	sink     sink.Sink

	// firstFrameOnly marks a trial, which only looks for losses.
	firstFrameOnly bool
	progress       Progress
	// report, unless nil, hears of the progress.
	report func(Progress)
}

// newPass reads the input's headers. The caller closes the source.
func (j *job) newPass(a *account.Account) (*pass, error) {
	output := j.format.Traits()
	p := &pass{job: j, account: a, timing: j.options.forTimeline(output)}
	request := j.options.request(output)
	request.OnePass = output.OnePass(p.timing)
	if j.decodesSound {
		request.Sound = source.SoundDecoded
	}
	var err error
	p.source, err = j.newSource(j.ctx, j.input, j.options.forSource(), request, a)
	if err != nil || j.decodesSound || !p.mustDecodeSound(output) {
		return p, err
	}
	// Only a file of boxes has edits, and that can be read again.
	p.source.Close()
	j.decodesSound = true
	return j.newPass(a)
}

// mustDecodeSound reports whether the source's edits cut coded sound in a way that the output cannot show.
func (p *pass) mustDecodeSound(output sink.Traits) bool {
	cuts := timeline.CutsOfCodedSound(p.source, p.timing)
	return cuts == timeline.SoundCutInside || cuts == timeline.SoundCutAtEnds && output.CutsSoundAsPCM
}

// stopped returns why the pass must not go on, if it must not.
func (p *pass) stopped() error { return cmp.Or(p.account.Refusal(), p.job.ctx.Err()) }

// write runs the pass to the end of its output.
func (p *pass) write(to sink.Place) (err error) {
	if p.timeline, err = timeline.New(p.source, p.timing); err != nil {
		return err
	}
	p.progress.Total = p.timeline.Total()
	pool := plan.NewPool(p.job.ctx, p.job.options.threads(), p.job.options.Limits)
	stages := sink.Job{Timeline: p.timeline, Account: p.account, Pool: pool}
	p.sink = p.job.format.New(stages)
	// The pool is closed first, because its workers write to the sink.
	defer p.sink.Close()
	defer pool.Close()

	if err := stages.Settle(p.sink); err != nil {
		return err
	}
	if err := p.sink.Start(p.job.ctx, to); err != nil {
		return err
	}
	if err := p.writeSamples(stages); err != nil {
		return err
	}
	err = pool.Wait()
	p.source.ListLate()
	stages.ListSpareBits()
	if err := cmp.Or(err, p.stopped()); err != nil {
		return err
	}
	return cmp.Or(fault.WithPath(p.job.to.Name, p.sink.Finish()), p.account.Refusal())
}

func (p *pass) writeSamples(stages sink.Job) error {
	for !p.firstFrameOnly || p.progress.Frames == 0 {
		stages.ListSpareBits()
		if err := p.stopped(); err != nil {
			return err
		}
		err := p.writeSample()
		if errors.Is(err, sink.ErrFull) {
			// Only these frames are there to be verified.
			p.timing.Frames = p.progress.Frames
			return nil
		}
		if errors.Is(err, errEnded) {
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// errEnded is the end of the input. An [io.EOF] from anywhere else is a failure.
var errEnded = errors.New("there are no more samples")

func (p *pass) writeSample() error {
	sample, err := p.timeline.Next()
	if errors.Is(err, io.EOF) {
		return errEnded
	}
	if err != nil {
		return err
	}
	sample.List(p.account)
	if err := p.account.Refusal(); err != nil {
		return err
	}
	size, err := p.sink.Write(sample)
	if err != nil || !sample.Stream.IsMain {
		return err
	}
	p.progress.Frames++
	p.progress.Bytes += size
	if p.report != nil {
		p.report(p.progress)
	}
	return nil
}
