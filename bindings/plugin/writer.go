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

type writer struct {
	path   string
	output *fileio.Output
	file   *os.File
	boxes  *mux.Writer
	frames *bindings.FrameWriter
	frame  *astiav.Frame
	// fragment is the length of each, and flushed the timestamp at which the last began.
	fragment, flushed int64
	started           bool
	failure           error
}

var formats = map[string]mux.Format{"mp4": mux.MP4, "heif": mux.HEIF, "heic": mux.HEIF, "mov": mux.QuickTime}

//export pluginOpenWriter
func pluginOpenWriter(handle *C.uintptr_t, path, layout *C.char, timeBase C.AVRational, dictionary **C.AVDictionary) C.int {
	w := &writer{path: C.GoString(path)}
	return status(w.path, func() error {
		o := options{dictionary: dictionary}
		name, seconds, overwrite := strings.ToLower(o.text("format")), o.number("fragment", 1e6), o.number("overwrite", 1) != 0
		format, known := formats[cmp.Or(name, strings.ToLower(strings.TrimPrefix(filepath.Ext(w.path), ".")))]
		track := bindings.FrameWriterOptions{TimeBase: astiav.NewRational(int(timeBase.num), int(timeBase.den)), Warn: warn}
		var err error
		if layout != nil {
			track.Layout = new(pixfmt.Layout)
			*track.Layout, err = pixfmt.Parse(C.GoString(layout))
		}
		switch {
		case err != nil || o.err != nil:
			return cmp.Or(err, o.err)
		case name != "" && !known:
			return fmt.Errorf("the format %q is none of mp4, heif and mov", name)
		case timeBase.num <= 0 || timeBase.den <= 0:
			return errors.New("the time base is not a positive fraction")
		}
		w.fragment = int64(math.Ceil(seconds / track.TimeBase.Float64()))
		if err := w.create(format, overwrite); err != nil {
			return err
		}
		w.frames, w.frame, *handle = bindings.NewFrameWriter(w.boxes, track), astiav.AllocFrame(), C.uintptr_t(cgo.NewHandle(w))
		return nil
	})
}

func (w *writer) create(format mux.Format, overwrite bool) (err error) {
	if w.output, err = fileio.NewOutput(w.path, fileio.OutputOptions{Overwrite: overwrite}); err != nil {
		return err
	}
	if w.file, err = os.Create(w.output.Path); err != nil {
		return errors.Join(err, w.output.Discard())
	}
	if options := (mux.Options{Format: format, TempFolder: filepath.Dir(w.output.Path)}); w.fragment > 0 {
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
	// Without timestamps, each frame is a fragment.
	switch time := w.frame.Pts(); {
	case w.fragment == 0:
	case !w.started:
		w.started, w.flushed = true, time
	case time == astiav.NoPtsValue || time-w.flushed >= w.fragment:
		w.flushed = time
		if err := w.boxes.Flush(); err != nil {
			return err
		}
	}
	return w.frames.WriteFrame(w.frame)
}

//export pluginEndWriter
func pluginEndWriter(handle C.uintptr_t, keep C.int) C.int {
	w := valueOf[writer](handle)
	cgo.Handle(handle).Delete()
	return status(w.path, func() (err error) {
		defer func() { err = cmp.Or(err, w.output.Discard()) }()
		if w.frame.Free(); keep == 0 || w.failure != nil {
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
