package transcode

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
)

// Convert makes the file at output from the one at input. Either may be
// [StandardStream]. Until it has succeeded nothing appears under the output's
// name, and a file that is there stays as it is.
func Convert(ctx context.Context, input, output string, options Options) (Progress, error) {
	return newJob(ctx, input, output, options).run()
}

// job is one conversion.
type job struct {
	*session
	options       Options
	input, output string
	target        target
	// open opens the input; recovering has its own way.
	open func(s *session, how reading) (*source, error)

	cut      *cutter
	routes   map[*media.Description]*route
	pool     *pool
	progress Progress
	// dropped lists the tracks and labels that the output is known to lack.
	dropped map[string]bool
	// trial marks a short run that only looks for losses.
	trial bool
	// sentTimecode means that an encoder was given one.
	sentTimecode bool
}

func newJob(ctx context.Context, input, output string, options Options) *job {
	j := &job{session: newSession(ctx, options.Input), options: options, input: input, output: output}
	j.strict, j.routes, j.dropped = options.Strict, map[*media.Description]*route{}, map[string]bool{}
	j.open = func(s *session, how reading) (*source, error) { return s.open(input, how) }
	return j
}

// sink is an output being written.
type sink interface {
	write(u *unit) error
	// finish completes the output; close frees what is left, in any case.
	finish() error
	close()
}

// place is where a sink writes: a path, or a stream that cannot seek.
type place struct {
	path   string
	stream io.Writer
}

func (j *job) run() (_ Progress, err error) {
	defer func() { err = j.blame(err) }()
	defer guard.Contain(&err)
	if err := j.chooseTarget(); err != nil {
		return Progress{}, inFile(j.output, err)
	}
	src, err := j.open(j.session, j.reading())
	if err != nil {
		return Progress{}, err
	}
	defer src.close()
	if j.output == StandardStream {
		counted := &countingWriter{Writer: j.options.Stdout}
		err = j.write(src, place{stream: counted})
		j.progress.Bytes = counted.size
		return j.progress, err
	}
	out, err := fileio.NewOutput(j.output, fileio.OutputOptions{Overwrite: j.options.Overwrite, NoSync: j.options.NoSync, IsInput: src.uses})
	if err != nil {
		return Progress{}, &fileError{err: err}
	}
	defer func() { err = cmp.Or(err, out.Discard()) }()
	if err := j.tryFirstFrame(src); err != nil {
		return Progress{}, err
	}
	if err := j.write(src, place{path: out.Path}); err != nil {
		return Progress{}, err
	}
	if err := j.readBack(src, out.Path); err != nil || j.trial {
		return Progress{}, err
	}
	if j.progress.Bytes, err = out.Commit(); err != nil {
		return Progress{}, &fileError{err: err}
	}
	return j.progress, nil
}

// blame names the file that an error is about, where that has not been done.
func (j *job) blame(err error) error {
	_, named := errors.AsType[*fileError](err)
	if pathErr, ok := errors.AsType[*fs.PathError](err); !named && ok && pathErr.Op == "write" {
		return inFile(j.output, pathErr)
	}
	return inFile(j.input, err)
}

func (j *job) reshapes() bool {
	return !j.options.Region.Empty() || j.options.Components != nil || j.options.Crop
}

func (j *job) reading() reading {
	whole := j.reshapes() || !j.target.isISO()
	return reading{
		compose: whole || j.options.Layout != nil, withAlpha: j.reshapes() || j.target.kind == toCodec || j.target.kind == toQuickTime,
		keepCodedSound: j.target.kind == toCodec, skipSound: j.options.AudioCodec == noSound, seekable: j.options.Verify,
	}
}

// tryFirstFrame finds what a codec or its container would lose, which shows
// only in reading the result, before a strict job is run in full.
func (j *job) tryFirstFrame(src *source) error {
	if !j.strict || j.trial || j.target.kind != toCodec || src.data.Source == nil || src.main.Frames == 1 {
		return nil
	}
	options := j.options
	options.Warn, options.Progress, options.Verify = nil, nil, false
	trial := newJob(j.ctx, j.input, j.output, options)
	trial.trial = true
	trial.open = func(s *session, how reading) (*source, error) {
		how.again = src
		return j.open(s, how)
	}
	_, err := trial.run()
	return err
}

func (j *job) write(src *source, to place) (err error) {
	if j.options.AudioCodec == noSound {
		src.keep(func(s *stream) bool { return s.Handler != media.HandlerSound })
	}
	if j.cut, err = newCutter(src, j.options.Start, j.options.Frames); err != nil {
		return err
	}
	j.progress.Total = j.cut.total()
	out, err := j.newSink(to)
	if out != nil {
		defer out.close()
	}
	if err != nil {
		return err
	}
	j.pool = newPool(j.session)
	defer j.pool.close()
	for !j.trial || j.progress.Frames == 0 {
		if err := j.stopped(); err != nil {
			return err
		}
		u, err := j.cut.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err = cmp.Or(err, j.refusal); err == nil {
			err = j.pass(out, u)
		}
		if errors.Is(err, errEnough) {
			break
		}
		if err != nil {
			return err
		}
	}
	if err := cmp.Or(j.pool.wait(), j.stopped()); err != nil {
		return err
	}
	return cmp.Or(inFile(j.output, out.finish()), j.refusal)
}

// errEnough is a sink's way to end a job early.
var errEnough = errors.New("the output is full")

func (j *job) pass(out sink, u *unit) error {
	if err := out.write(u); err != nil {
		return err
	}
	if u.stream == j.cut.main {
		j.progress.Frames, j.progress.Bytes = j.progress.Frames+1, j.progress.Bytes+j.routes[u.Description].size
		if j.options.Progress != nil {
			j.options.Progress(j.progress)
		}
	}
	return nil
}

func (j *job) newSink(to place) (sink, error) {
	switch j.target.kind {
	case toCodec:
		return j.newCodecSink(to)
	case toHeaderless:
		return j.newHeaderlessSink(to)
	default:
		return j.newBoxSink(to)
	}
}

// create opens the file that a sink writes.
func (j *job) create(path string) (*os.File, io.WriterAt, error) {
	file, err := os.Create(path)
	if err != nil || j.wrapOutput == nil {
		return file, file, inFile(j.output, err)
	}
	return file, j.wrapOutput(file), nil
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
