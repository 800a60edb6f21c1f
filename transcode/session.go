package transcode

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"

	"github.com/uncv-go/uncv/media"
)

// session is what every kind of job has.
type session struct {
	Input
	ctx    context.Context //nolint:containedctx // a session lives for one call
	strict bool
	// refusal is the first loss, in a strict session.
	refusal error
	said    map[string]bool

	// openExternal, if set, stands in for following data references.
	openExternal func(string) (media.Data, error)
	// Tests put faults in through these.
	wrapInput  func(io.ReaderAt) io.ReaderAt
	wrapOutput func(io.WriterAt) io.WriterAt
}

func newSession(ctx context.Context, in Input) *session {
	in.Threads = cmp.Or(max(in.Threads, 0), runtime.GOMAXPROCS(0))
	return &session{Input: in, ctx: ctx, said: map[string]bool{}}
}

// quiet returns a session like s for reading files again, whose warnings nobody hears.
func (s *session) quiet() *session {
	q := newSession(s.ctx, s.Input)
	q.Warn, q.wrapInput = nil, s.wrapInput
	return q
}

func (s *session) warn(w media.Warning) {
	switch {
	case s.said[w.Message]:
	case w.Loss && s.strict:
		s.refusal = cmp.Or(s.refusal, fmt.Errorf("%w: %s", ErrStrict, w.Message))
	case s.Warn != nil:
		s.Warn(w)
	}
	s.said[w.Message] = true
}

func (s *session) warnAll(warnings []media.Warning) {
	for _, w := range warnings {
		s.warn(w)
	}
}

func (s *session) note(format string, args ...any) {
	s.warn(media.Warning{Message: fmt.Sprintf(format, args...)})
}

func (s *session) loss(format string, args ...any) {
	s.warn(media.Warning{Loss: true, Message: fmt.Sprintf(format, args...)})
}

// stopped returns why the job must not go on, if it must not.
func (s *session) stopped() error { return cmp.Or(s.refusal, s.ctx.Err()) }

// fileError is an error that already names its file.
type fileError struct {
	name string
	err  error
}

func (e *fileError) Error() string {
	if e.name == "" {
		return e.err.Error()
	}
	return e.name + ": " + e.err.Error()
}

func (e *fileError) Unwrap() error { return e.err }

// inFile makes an error name a file, unless it names one already.
func inFile(name string, err error) error {
	if _, named := errors.AsType[*fileError](err); err == nil || named {
		return err
	}
	if name == StandardStream {
		name = "standard stream"
	}
	// The system names the path that it was given, which may be a temporary one.
	if pathErr, ok := err.(*fs.PathError); ok { //nolint:errorlint // only the outermost repeats the name
		err = pathErr.Err
	}
	return &fileError{name, err}
}

func wrongOptions(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrOptions, fmt.Sprintf(format, args...))
}
