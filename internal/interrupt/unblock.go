package interrupt

import (
	"io"
	"net/http"
	"os"
	"time"
)

// unblocker makes a call that is blocked return, as far as its reader or writer allows.
type unblocker func(blocked *Call, cause error)

// failer can be closed so that its other end gets an error, as the halves of an [io.Pipe] can.
type failer interface{ CloseWithError(cause error) error }

func unblockRead(r io.Reader) unblocker {
	return func(blocked *Call, cause error) {
		timed, hasDeadline := r.(interface{ SetReadDeadline(t time.Time) error })
		if hasDeadline && expire(timed.SetReadDeadline, blocked) {
			return
		}
		switch r := r.(type) {
		case *os.File:
			// Closing one that takes no deadline would not end its read.
		case failer:
			closeUnder(blocked, func() error { return r.CloseWithError(cause) })
		case io.Closer:
			closeUnder(blocked, r.Close)
		}
	}
}

// unblockWrite never calls Close, which to many writers means that the output is whole.
func unblockWrite(w io.Writer) unblocker {
	return func(blocked *Call, cause error) {
		switch w := w.(type) {
		case http.ResponseWriter:
			// The controller looks through the wrappers of middleware.
			expire(http.NewResponseController(w).SetWriteDeadline, blocked)
		case interface{ SetWriteDeadline(t time.Time) error }:
			expire(w.SetWriteDeadline, blocked)
		case failer:
			closeUnder(blocked, func() error { return w.CloseWithError(cause) })
		}
	}
}

// leaveBlocked is for a file, which others may be using too.
func leaveBlocked(*Call, error) {}

// expire ends a call by a deadline, and then lifts that. It reports whether there are deadlines.
func expire(setDeadline func(time.Time) error, blocked *Call) bool {
	if setDeadline(time.Unix(1, 0)) != nil {
		return false
	}
	if blocked.endsSoon() {
		_ = setDeadline(time.Time{}) // it fails only for a connection that is of no more use
	}
	return true
}

// closeUnder closes what a call is blocked in. That may block too, as it does for the body of a request.
func closeUnder(blocked *Call, closeIt func() error) {
	Start(func() error {
		err := closeIt()
		blocked.Join()
		return err
	}).endsSoon()
}
