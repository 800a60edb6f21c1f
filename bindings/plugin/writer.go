//go:build cgo

package main

// #include "uncv.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime/cgo"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

// writer is what an UncvWriter stands for.
type writer struct {
	path   string
	output *fileio.Output
	file   *os.File
	boxes  *mux.Writer
	frames *bindings.FrameWriter
	frame  *astiav.Frame
	// fragment is the length of each in the time base, or zero for a file that has none.
	fragment int64
	// flushed is the timestamp at which the last fragment began, once the first has started.
	flushed int64
	started bool
	// first is the first timestamp, once there has been one.
	first *int64
	// failure is why a frame is missing, after which the file cannot be finished.
	failure error
}

var formats = map[string]mux.Format{"mp4": mux.MP4, "heif": mux.HEIF, "heic": mux.HEIF, "mov": mux.QuickTime}

//export pluginOpenWriter
func pluginOpenWriter(
	handle *C.uintptr_t, path, layout *C.char, timeBase C.AVRational, dictionary **C.AVDictionary,
) C.int {
	w := &writer{path: C.GoString(path)}
	return status(w.path, func() error {
		base := astiav.NewRational(int(timeBase.num), int(timeBase.den))
		if err := w.open(layout, base, &options{dictionary: dictionary}); err != nil {
			return err
		}
		*handle = C.uintptr_t(cgo.NewHandle(w))
		return nil
	})
}

func (w *writer) open(layout *C.char, timeBase astiav.Rational, o *options) error {
	formatName := strings.ToLower(o.text("format"))
	seconds := o.number("fragment", 1e6)
	overwrite := o.flag("overwrite")
	track := bindings.FrameWriterOptions{TimeBase: timeBase, Warn: warn}
	if layout != nil {
		parsed, err := pixfmt.Parse(C.GoString(layout))
		if err != nil {
			return err
		}
		track.Layout = &parsed
	}
	// An unknown extension is no mistake, and gets the zero format: MP4.
	format, known := formats[cmp.Or(formatName, fileio.Extension(w.path))]
	switch {
	case o.err != nil:
		return o.err
	case formatName != "" && !known:
		return fmt.Errorf("the format %q is none of mp4, heif and mov", formatName)
	case timeBase.Num() <= 0 || timeBase.Den() <= 0:
		return errors.New("the time base is not a positive fraction")
	}
	w.fragment = int64(math.Ceil(seconds / timeBase.Float64()))
	if err := w.create(format, overwrite); err != nil {
		return err
	}
	w.frames = bindings.NewFrameWriter(w.boxes, track)
	w.frame = astiav.AllocFrame()
	return nil
}

// create starts the file under a name of its own, which it keeps until it is finished.
func (w *writer) create(format mux.Format, overwrite bool) (err error) {
	if w.output, err = fileio.NewOutput(w.path, fileio.OutputOptions{Overwrite: overwrite}); err != nil {
		return err
	}
	if w.file, err = os.Create(w.output.Path); err != nil {
		return errors.Join(err, w.output.Discard())
	}
	options := mux.Options{Format: format, TempFolder: filepath.Dir(w.output.Path)}
	if w.fragment > 0 {
		w.boxes = mux.NewFragmentWriter(w.file, options)
	} else {
		w.boxes = mux.NewWriter(w.file, options)
	}
	return nil
}

//export pluginWrite
func pluginWrite(handle C.uintptr_t, from *C.AVFrame) C.int {
	w := valueOf[writer](handle)
	return status(w.path, func() error {
		// Whatever goes wrong, a panic too, the file lacks this frame.
		if w.failure == nil {
			w.failure = errors.New("a frame was not written")
			w.failure = w.write(from)
		}
		return w.failure
	})
}

func (w *writer) write(from *C.AVFrame) error {
	if code := C.av_frame_ref(cFrame(w.frame), from); code < 0 {
		return astiav.Error(code)
	}
	defer w.frame.Unref()
	if err := w.endFragmentIfDue(w.frame.Pts()); err != nil {
		return err
	}
	w.countFromFirst()
	return w.frames.WriteFrame(w.frame)
}

// countFromFirst moves the frame's timestamp, so that the file starts with its first frame.
func (w *writer) countFromFirst() {
	time := w.frame.Pts()
	if time == astiav.NoPtsValue {
		return
	}
	if w.first == nil {
		w.first = &time
	}
	w.frame.SetPts(time - *w.first)
}

// endFragmentIfDue is given the timestamp of the frame that is about to be written.
func (w *writer) endFragmentIfDue(time int64) error {
	if w.fragment == 0 {
		return nil
	}
	if !w.started {
		w.started = true
		w.flushed = time
		return nil
	}
	// Without timestamps, each frame is a fragment.
	if time != astiav.NoPtsValue && time-w.flushed < w.fragment {
		return nil
	}
	w.flushed = time
	return w.boxes.Flush()
}

//export pluginEndWriter
func pluginEndWriter(handle C.uintptr_t, keep C.int) C.int {
	w := valueOf[writer](handle)
	cgo.Handle(handle).Delete()
	return status(w.path, func() (err error) {
		// Discarding leaves alone a file that has got its name.
		defer func() { err = cmp.Or(err, w.output.Discard()) }()
		w.frame.Free()
		if keep == 0 || w.failure != nil {
			w.boxes.Abort()
			return cmp.Or(w.failure, w.file.Close())
		}
		if err := cmp.Or(w.boxes.Close(), w.file.Close()); err != nil {
			return err
		}
		_, err = w.output.Commit()
		return err
	})
}
