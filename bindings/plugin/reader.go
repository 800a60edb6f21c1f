//go:build cgo

package main

// #include "uncv.h"
import "C"

import (
	"errors"
	"runtime/cgo"
	"unsafe"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings"
	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
)

// reader is what an UncvReader stands for.
type reader struct {
	path   string
	file   *demux.File
	video  *demux.Video
	frames *bindings.FrameReader
	frame  *astiav.Frame
}

//export pluginOpenReader
func pluginOpenReader(handle *C.uintptr_t, path *C.char, dictionary **C.AVDictionary) C.int {
	r := &reader{path: C.GoString(path)}
	return status(r.path, func() error {
		if err := r.open(&options{dictionary: dictionary}); err != nil {
			return err
		}
		*handle = C.uintptr_t(cgo.NewHandle(r))
		return nil
	})
}

func (r *reader) open(o *options) (err error) {
	reading := o.reading()
	if o.err != nil {
		return o.err
	}
	if r.file, err = demux.Open(r.path, reading.Demux()); err != nil {
		return err
	}
	if err := r.choose(reading.Track, reading.Item); err != nil {
		return errors.Join(err, r.file.Close())
	}
	for _, w := range r.file.Warnings {
		warn(w)
	}
	r.frame = astiav.AllocFrame()
	return nil
}

// choose starts to read a track or an item. An ID of zero is one that was not given.
func (r *reader) choose(trackID media.TrackID, itemID media.ItemID) (err error) {
	track := r.file.Track(trackID)
	item := r.file.Item(itemID)
	switch {
	case trackID == 0 && itemID == 0:
		r.video, err = r.file.Video()
	case track != nil && itemID == 0:
		r.video, err = track.Video()
	case item != nil && trackID == 0:
		r.video, err = item.Video()
	default:
		err = errors.New("the options name no one track or item of the file")
	}
	if err == nil {
		r.video, err = r.video.WithAlpha()
	}
	if err == nil {
		r.frames, err = bindings.NewFrameReader(r.video, warn)
	}
	return err
}

//export pluginParameters
func pluginParameters(handle C.uintptr_t, to *C.AVCodecParameters) C.int {
	r := valueOf[reader](handle)
	return status(r.path, func() error {
		parameters := astiav.AllocCodecParameters()
		defer parameters.Free()
		r.frames.FillParameters(parameters)
		return av.CopyParameters(unsafe.Pointer(to), parameters)
	})
}

func cRatio(r astiav.Rational) C.AVRational { return C.AVRational{C.int(r.Num()), C.int(r.Den())} }

//export pluginTimeBase
func pluginTimeBase(handle C.uintptr_t) C.AVRational {
	return cRatio(valueOf[reader](handle).frames.TimeBase())
}

//export pluginFrameRate
func pluginFrameRate(handle C.uintptr_t) C.AVRational {
	if tracks := valueOf[reader](handle).video.Tracks; len(tracks) > 0 {
		if rate, steady := tracks[0].Rate(); steady {
			return cRatio(av.Ratio(rate))
		}
	}
	return C.AVRational{0, 1}
}

//export pluginFrameCount
func pluginFrameCount(handle C.uintptr_t) C.int64_t {
	return C.int64_t(valueOf[reader](handle).video.Len())
}

//export pluginSeekFrame
func pluginSeekFrame(handle C.uintptr_t, index C.int64_t) C.int {
	r := valueOf[reader](handle)
	return status(r.path, func() error { return r.frames.SeekFrame(int64(index)) })
}

//export pluginSeekTime
func pluginSeekTime(handle C.uintptr_t, timestamp C.int64_t) C.int {
	valueOf[reader](handle).frames.SeekTime(int64(timestamp))
	return 0
}

//export pluginRead
func pluginRead(handle C.uintptr_t, to *C.AVFrame) C.int {
	r := valueOf[reader](handle)
	return status(r.path, func() error {
		// go-astiav cannot wrap the caller's frame, so the content moves there from one of its own.
		C.av_frame_unref(to)
		err := r.frames.ReadFrame(r.frame)
		C.av_frame_move_ref(to, cFrame(r.frame))
		return err
	})
}

//export pluginCloseReader
func pluginCloseReader(handle C.uintptr_t) {
	r := valueOf[reader](handle)
	cgo.Handle(handle).Delete()
	r.frames.Close()
	r.frame.Free()
	_ = r.file.Close() // nothing was written
}
