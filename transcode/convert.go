package transcode

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/destination"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/interrupt"
	"github.com/uncv-go/uncv/internal/salvage"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
)

// Convert makes the file at output from the one at input. Either may be
// [StandardStream]. Until it has succeeded nothing appears under the output's
// name, and a file that is there stays as it is.
func Convert(ctx context.Context, input, output string, options Options) (Progress, error) {
	return ConvertSource(ctx, FromPath(input), ToPath(output), options)
}

// ConvertSource is [Convert] between any source and any destination.
func ConvertSource(ctx context.Context, input Source, output Destination, options Options) (Progress, error) {
	return newJob(ctx, input, output, options).run()
}

// Recover is [Convert] for a file that is cut off: it saves every whole frame.
//
// A capture that died before its index was written needs [Input.Headerless] and
// [Input.Rate], or as like the path of a good file from the same recorder. If
// sound lies between its frames they cannot be told apart, and Recover says so.
// Headerless input needs the same, and the name .raw or .yuv or an [Input.HeaderlessOffset].
func Recover(ctx context.Context, broken, output, like string, options Options) (Progress, error) {
	return RecoverSource(ctx, FromPath(broken), ToPath(output), FromPath(like), options)
}

// RecoverSource is [Recover] between any source and any destination. like may be the zero value.
func RecoverSource(
	ctx context.Context, broken Source, output Destination, like Source, options Options,
) (Progress, error) {
	hints := salvage.Hints{
		Picture: options.Headerless,
		Offset:  options.HeaderlessOffset,
		Like:    like.origin,
		Stdin:   options.Stdin,
		Frames:  options.framesNeeded(),
	}
	options.Headerless = nil
	options.HeaderlessOffset = 0
	j := newJob(ctx, broken, output, options)
	j.newSource = hints.Open
	return j.run()
}

// job is one conversion: it opens the input and the output, and runs passes between them.
type job struct {
	ctx     context.Context //nolint:containedctx // a job lives for one call
	options Options
	from    source.Origin
	to      *destination.Destination
	// newSource reads the input's headers. Recovering has its own way.
	newSource func(
		context.Context, *source.Input, source.Options, source.Request, *account.Account,
	) (*source.Source, error)

	input  *source.Input
	format sink.Format
	// decodesSound is set once the input's coded sound has turned out not to be fit for copying.
	decodesSound bool
	// account is the one that the report shows.
	account *account.Account
	// verified is set once the output has been found equal to the input.
	verified *Comparison

	// Tests put faults in through these.
	wrapInput  func(io.ReaderAt) io.ReaderAt
	wrapOutput func(io.WriterAt) io.WriterAt
}

func newJob(ctx context.Context, input Source, output Destination, options Options) *job {
	to := output.to.WithStdout(options.Stdout)
	return &job{ctx: options.forJob(ctx), options: options, from: input.origin, to: to, newSource: source.New}
}

func (j *job) run() (_ Progress, err error) {
	a := account.New(j.options.Warn, j.options.Strict)
	j.account = a
	if j.options.Verify {
		a.RefuseAlteration()
	}
	defer func() { j.report(err) }()
	defer func() { err = j.withPath(interrupt.Explain(j.ctx, err)) }()
	defer guard.Contain(&err)

	j.format, err = sink.Choose(j.options.forSink(j.to, a))
	if err := cmp.Or(err, j.options.check(j.from, j.to)); err != nil {
		return Progress{}, fault.WithPath(j.to.Name, err)
	}
	if j.input, err = j.options.open(j.ctx, j.from, j.options.Verify); err != nil {
		return Progress{}, err
	}
	defer j.input.Close()
	if j.wrapInput != nil {
		j.input.Data.Source = j.wrapInput(j.input.Data.Source)
	}
	done, err := j.convert()
	canStartAgain := j.input.CanSeek() && (j.to.Medium != sink.Stream || j.options.Verify)
	if errors.Is(err, codec.ErrCodingChanges) && canStartAgain {
		j.decodesSound = true
		return j.convert()
	}
	return done, err
}

// convert makes the output from the open input.
func (j *job) convert() (Progress, error) {
	p, err := j.newPass(j.account)
	if err != nil {
		return Progress{}, err
	}
	defer p.source.Close()
	p.report = j.options.Progress
	done, err := j.write(p)
	return done, p.explainAlteration(err)
}

// open opens an input. To be read twice, a pipe is spooled.
func (in *Input) open(ctx context.Context, from source.Origin, twice bool) (*source.Input, error) {
	from.IsReadTwice = twice
	return from.Open(ctx, in.Stdin)
}

// withPath names the file that an error is about, where no stage has.
func (j *job) withPath(err error) error {
	pathErr, isSystem := errors.AsType[*fs.PathError](err)
	if isSystem && pathErr.Op == "write" && !fault.HasPath(err) {
		return fault.WithPath(j.to.Name, pathErr)
	}
	return fault.WithPath(j.from.Name, err)
}

func (j *job) write(p *pass) (_ Progress, err error) {
	out, err := j.newOutput(p.source, false)
	if err != nil {
		return Progress{}, err
	}
	defer func() { err = cmp.Or(err, out.Discard()) }()
	if err := j.tryFirstFrame(p.source); err != nil {
		return Progress{}, err
	}
	if err := p.writeAndReview(out.Place()); err != nil {
		return Progress{}, err
	}
	if j.options.Verify {
		comparison, err := p.verify(out.Place())
		if err != nil {
			return Progress{}, err
		}
		j.verified = &comparison
	}
	if p.progress.Bytes, err = out.Commit(); err != nil {
		return Progress{}, err
	}
	return p.progress, nil
}

// newOutput makes the place where the output is written until it is whole.
func (j *job) newOutput(src *source.Source, isTrial bool) (destination.Output, error) {
	o := &j.options
	hasScatteredHeaders := j.format.Traits().ScattersHeaders && src.Main.Frames != 1
	return j.to.Begin(j.ctx, destination.Options{
		OutputOptions: fileio.OutputOptions{Overwrite: o.Overwrite, NoSync: o.NoSync, IsInput: src.Uses},
		ReadsAll:      o.Verify || hasScatteredHeaders,
		IsTrial:       isTrial,
	})
}

// tryFirstFrame finds the losses that show only in the finished output, before
// a strict job spends hours on a file that it will refuse.
func (j *job) tryFirstFrame(src *source.Source) (err error) {
	isWorthIt := j.options.Strict && j.format.Traits().LossesShowLate && src.Main.Frames != 1
	if !isWorthIt || !j.input.CanSeek() || j.to.Medium == sink.Stream {
		return nil
	}
	trial, err := j.newPass(account.New(nil, true))
	if err != nil {
		return err
	}
	defer trial.source.Close()
	trial.firstFrameOnly = true
	out, err := j.newOutput(src, true)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, out.Discard()) }()
	if err := trial.writeAndReview(out.Place()); err != nil {
		// The job ends here, and only the trial knows why.
		j.account = trial.account
		return err
	}
	return nil
}
