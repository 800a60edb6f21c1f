package mux

import (
	"fmt"
	"io"

	"github.com/uncv-go/uncv/media"
)

var errNoFragments = fmt.Errorf("%w: only a fragment writer has segments", media.ErrUnsupported)

// Rotate finishes the present file as [Writer.Close] would, and goes on in a new one that
// opens by itself. The tracks stay, and their times go on. It does not close the old output.
//
// Call [Track.EndAt] first, if the time of the next frame is known: the
// file's last frame then lasts exactly until the next file's first.
func (w *Writer) Rotate(next io.Writer) error {
	f := w.fragments
	if f == nil {
		return errNoFragments
	}
	if err := w.flush(); err != nil {
		return err
	}
	if err := w.fail(w.writeIndex()); err != nil {
		return err
	}
	f.out = next
	f.started = false
	f.isSplit = false
	f.index = fragmentIndex{}
	return nil
}

// Split goes on with the same file in another output, as HLS and DASH want it. If nothing has been written
// yet, the first output gets the initialization segment alone. Otherwise it gets the samples that
// wait. Each later output is a media segment. A file that is split has no index.
func (w *Writer) Split(next io.Writer) error {
	f := w.fragments
	if f == nil {
		return errNoFragments
	}
	var err error
	if f.started {
		err = w.flush()
	} else {
		err = w.writeInitialization()
	}
	if err != nil {
		return err
	}
	f.out = next
	f.isSplit = true
	f.index = fragmentIndex{}
	return nil
}

// AwaitTrack says that a track is still to be added, such as one whose description comes with its
// first frame. Until arrived is called, [Writer.Flush] keeps the initialization
// segment back, and the samples with it. Closing writes them in any case.
func (w *Writer) AwaitTrack() (arrived func()) {
	w.awaited++
	isAwaited := true
	return func() {
		if isAwaited {
			isAwaited = false
			w.awaited--
		}
	}
}
