// Package fault holds the errors that every stage of a job can return, and puts
// a file's name on an error exactly once.
package fault

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/media"
)

// Package transcode exports these under the same names, and explains them.
var (
	ErrOptions     = errors.New("wrong options")
	ErrStrict      = errors.New("refused, because something would be lost")
	ErrNeedsCodecs = fmt.Errorf("%w without FFmpeg", media.ErrUnsupported)
)

// WrongOptions returns an [ErrOptions] that says what is wrong.
func WrongOptions(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrOptions, fmt.Sprintf(format, args...))
}

// fileError is an error that names its file.
type fileError struct {
	// path is empty if the text of err has the name already.
	path string
	err  error
}

func (e *fileError) Error() string {
	if e.path == "" {
		return e.err.Error()
	}
	return e.path + ": " + e.err.Error()
}

func (e *fileError) Unwrap() error { return e.err }

// HasPath reports whether an error names its file.
func HasPath(err error) bool {
	_, named := errors.AsType[*fileError](err)
	return named
}

// WithPath makes an error name a file, unless it names one already. Nil stays nil.
func WithPath(path string, err error) error {
	if err == nil || HasPath(err) {
		return err
	}
	if path == fileio.StandardStream {
		path = "standard stream"
	}
	// The system names the path that it was given, which may be a temporary one.
	if pathErr, ok := err.(*fs.PathError); ok { //nolint:errorlint // only the outermost repeats the name
		err = pathErr.Err
	}
	return &fileError{path: path, err: err}
}

// Named marks an error whose text names its file, so that [WithPath] adds no other.
func Named(err error) error {
	if err == nil {
		return nil
	}
	return &fileError{err: err}
}
