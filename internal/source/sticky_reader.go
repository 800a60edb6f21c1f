package source

import (
	"errors"
	"fmt"
	"io"
)

// stickyReader repeats the first error of a reader. Some, such as the body of a request, tell of
// a failure once and then end as if all were well, and a look ahead must not use that telling up.
type stickyReader struct {
	from io.Reader
	err  error
}

func (r *stickyReader) Read(p []byte) (n int, err error) {
	if r.err != nil {
		return 0, r.err
	}
	n, r.err = r.from.Read(p)
	// Only io.EOF itself is a good end. One that wraps it, as a lost connection may, must not pass for that.
	if errors.Is(r.err, io.EOF) && r.err != io.EOF { //nolint:errorlint // that is the contract of io.Reader
		r.err = fmt.Errorf("%w: %s", io.ErrUnexpectedEOF, r.err.Error())
	}
	return n, r.err
}
