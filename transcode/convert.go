package transcode

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/salvage"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
)

// Convert makes the file at output from the one at input. Either may be
// [StandardStream]. Until it has succeeded nothing appears under the output's
// name, and a file that is there stays as it is.
func Convert(ctx context.Context, input, output string, options Options) (Progress, error) {
	return newJob(ctx, input, output, options).run()
}

// Recover is [Convert] for a file that is cut off: it saves every whole frame.
//
// A capture that died before its index was written needs [Input.Headerless] and
// [Input.Rate], or as like the path of a good file from the same recorder. If
// sound lies between its frames they cannot be told apart, and Recover says so.
// Headerless input needs the same, and the name .raw or .yuv or an [Input.HeaderlessOffset].
func Recover(ctx context.Context, broken, output, like string, options Options) (Progress, error) {
	hints := salvage.Hints{
		Picture: options.Headerless,
		Offset:  options.HeaderlessOffset,
		Like:    like,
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
	ctx                   context.Context //nolint:containedctx // a job lives for one call
	options               Options
	inputPath, outputPath string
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

func newJob(ctx context.Context, input, output string, options Options) *job {
	return &job{ctx: ctx, options: options, inputPath: input, outputPath: output, newSource: source.New}
}

func (j *job) run() (_ Progress, err error) {
	a := account.New(j.options.Warn, j.options.Strict)
	j.account = a
	if j.options.Verify {
		a.RefuseAlteration()
	}
	defer func() { j.report(err) }()
	defer func() { err = j.withPath(err) }()
	defer guard.Contain(&err)

	j.format, err = sink.Choose(j.options.forSink(j.outputPath, a))
	if err := cmp.Or(err, j.options.check(j.inputPath, j.outputPath)); err != nil {
		return Progress{}, fault.WithPath(j.outputPath, err)
	}
	if j.input, err = openInput(j.ctx, j.inputPath, j.options.Stdin, j.options.Verify); err != nil {
		return Progress{}, err
	}
	defer j.input.Close()
	if j.wrapInput != nil {
		j.input.Data.Source = j.wrapInput(j.input.Data.Source)
	}
	done, err := j.convert()
	canStartAgain := j.input.CanSeek() && j.outputPath != StandardStream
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
	if j.outputPath == StandardStream {
		return j.writeStream(p)
	}
	done, err := j.writeFile(p)
	return done, p.explainAlteration(err)
}

// openInput opens a path. To be read twice, a pipe is spooled.
func openInput(ctx context.Context, path string, stdin io.Reader, twice bool) (*source.Input, error) {
	in, err := source.Open(ctx, path, stdin)
	if err != nil || !twice {
		return in, err
	}
	if err := in.Spool(); err != nil {
		in.Close()
		return nil, err
	}
	return in, nil
}

// withPath names the file that an error is about, where no stage has.
func (j *job) withPath(err error) error {
	pathErr, isSystem := errors.AsType[*fs.PathError](err)
	if isSystem && pathErr.Op == "write" && !fault.HasPath(err) {
		return fault.WithPath(j.outputPath, pathErr)
	}
	return fault.WithPath(j.inputPath, err)
}

func (j *job) writeStream(p *pass) (Progress, error) {
	counted := &countingWriter{Writer: j.options.Stdout}
	err := p.write(sink.Place{Stream: counted})
	p.progress.Bytes = counted.size
	return p.progress, err
}

func (j *job) writeFile(p *pass) (_ Progress, err error) {
	out, err := j.newOutput(p.source)
	if err != nil {
		return Progress{}, err
	}
	defer func() { err = cmp.Or(err, out.Discard()) }()
	if err := j.tryFirstFrame(p.source); err != nil {
		return Progress{}, err
	}
	if err := p.writeAndReview(out.Path); err != nil {
		return Progress{}, err
	}
	if j.options.Verify {
		comparison, err := p.verify(out.Path)
		if err != nil {
			return Progress{}, err
		}
		j.verified = &comparison
	}
	if p.progress.Bytes, err = out.Commit(); err != nil {
		return Progress{}, fault.Named(err)
	}
	return p.progress, nil
}

// newOutput makes the hidden place where the output is written until it is whole.
func (j *job) newOutput(src *source.Source) (*fileio.Output, error) {
	options := fileio.OutputOptions{Overwrite: j.options.Overwrite, NoSync: j.options.NoSync, IsInput: src.Uses}
	out, err := fileio.NewOutput(j.outputPath, options)
	return out, fault.Named(err)
}

// tryFirstFrame finds the losses that show only in the finished output, before
// a strict job spends hours on a file that it will refuse.
func (j *job) tryFirstFrame(src *source.Source) (err error) {
	isWorthIt := j.options.Strict && j.format.Traits().LossesShowLate && src.Main.Frames != 1
	if !isWorthIt || !j.input.CanSeek() {
		return nil
	}
	trial, err := j.newPass(account.New(nil, true))
	if err != nil {
		return err
	}
	defer trial.source.Close()
	trial.firstFrameOnly = true
	out, err := j.newOutput(src)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, out.Discard()) }()
	if err := trial.writeAndReview(out.Path); err != nil {
		// The job ends here, and only the trial knows why.
		j.account = trial.account
		return err
	}
	return nil
}

type countingWriter struct {
	io.Writer
	size int64
}

func (w *countingWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	w.size += int64(n)
	return n, err
}
