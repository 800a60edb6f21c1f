//go:build cgo

package main

// #include "view.h"
import "C"

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"runtime/cgo"
	"unsafe"

	"github.com/uncv-go/uncv/bindings/internal/av"
	_ "github.com/uncv-go/uncv/bindings/plugin/internal/sniff" // dropin.c calls its C functions
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/internal/view"
	"github.com/uncv-go/uncv/media"
)

// openView is Go's side of a C view.
type openView struct {
	*view.View
	name  string
	input *source.Input
}

//export pluginOpenView
func pluginOpenView(c *C.view, name *C.char, sourceSize C.int64_t, dictionary **C.AVDictionary) C.int {
	v := &openView{name: C.GoString(name)}
	return status(v.name, func() error {
		o := &options{dictionary: dictionary}
		showing := view.Options{Source: o.reading(), IgnoreEdits: o.flag("ignore_editlist"), Amended: true}
		if o.err != nil {
			return o.err
		}
		if err := v.open(c, int64(sourceSize), showing); err != nil {
			return err
		}
		c.handle = C.uintptr_t(cgo.NewHandle(v))
		c.size = C.int64_t(v.Size())
		withText(string(v.Format()), func(format *C.char) { c.demuxer = C.av_find_input_format(format) })
		if c.demuxer == nil {
			return fmt.Errorf("%w: this FFmpeg was built without its %s demuxer", media.ErrUnsupported, v.Format())
		}
		return nil
	})
}

func (v *openView) open(c *C.view, sourceSize int64, showing view.Options) error {
	if c.source == nil {
		return v.openPath(showing)
	}
	callers := callersInput{view: c, size: sourceSize}
	// A program's callbacks may count on being called in its own thread.
	showing.Source.Threads = 1
	err := v.show(source.OfReader(v.name, callers, sourceSize), showing)
	// mpv reads every file by itself, but only a path leads to the neighbours that a file refers to.
	if errors.Is(err, demux.ErrReference) && callers.isFileAt(v.name) {
		return v.openPath(showing)
	}
	return err
}

func (v *openView) openPath(showing view.Options) error {
	input, err := source.Open(context.Background(), asPath(v.name), nil)
	if err != nil {
		return err
	}
	showing.Source.Threads = runtime.GOMAXPROCS(0)
	return v.show(input, showing)
}

// show closes the input if it fails.
func (v *openView) show(input *source.Input, showing view.Options) (err error) {
	v.input = input
	if v.View, err = view.New(context.Background(), input, showing, account.New(v.warn, false)); err != nil {
		input.Close()
	}
	return err
}

// asPath keeps a file's name from meaning standard input.
func asPath(name string) string {
	if name == fileio.StandardStream {
		return "./" + name
	}
	return name
}

// warn names the file, because a program may have many open.
func (v *openView) warn(w media.Warning) {
	w.Message = v.name + ": " + w.Message
	warn(w)
}

//export pluginReadView
func pluginReadView(handle C.uintptr_t, to *C.uint8_t, size C.int, offset C.int64_t) C.int {
	v := valueOf[openView](handle)
	code := status(v.name, func() error {
		n, err := v.ReadAt(unsafe.Slice((*byte)(to), size), int64(offset))
		if n == int(size) && errors.Is(err, io.EOF) {
			return nil
		}
		return err
	})
	// A source that has shrunk must not look like a view that has ended.
	if code == C.AVERROR_EOF {
		return C.AVERROR_INVALIDDATA
	}
	return code
}

//export pluginAmendStreams
func pluginAmendStreams(handle C.uintptr_t, format *C.AVFormatContext) C.int {
	v := valueOf[openView](handle)
	return status(v.name, func() error {
		streams := unsafe.Slice(format.streams, format.nb_streams)
		tracks := v.Tracks()
		if len(streams) != len(tracks) {
			return fmt.Errorf("%w: FFmpeg finds %d of its %d tracks", media.ErrUnsupported, len(streams), len(tracks))
		}
		for i, track := range tracks {
			if err := v.amend(av.DemuxedStreamAt(unsafe.Pointer(streams[i])), track); err != nil {
				return err
			}
		}
		return nil
	})
}

// amend gives a stream what the view's container cannot say.
func (v *openView) amend(stream av.DemuxedStream, track view.Track) error {
	stream.SetID(track.ID)
	stream.SetTimes(track.Start, track.Duration)
	if track.Picture != nil {
		stream.SetFrames(track.Frames, track.Rate, averageRate(track))
		stream.SetProfileAndOrientation(track.Picture)
	}
	if track.Sound == nil || speaker.Known(track.Sound.Speakers) == 0 {
		return nil
	}
	isExact, err := stream.SetSpeakers(track.Sound.Speakers)
	if err == nil && !isExact {
		v.warn(media.Warning{Message: fmt.Sprintf("this FFmpeg cannot be told the speakers of track %d", track.ID)})
	}
	return err
}

func averageRate(track view.Track) media.Rational {
	if track.Steady || track.Duration.Num <= 0 {
		return track.Rate
	}
	// A view has fewer than 2^31 frames, and a timescale has 32 bits.
	return media.Rational{Num: track.Frames * track.Duration.Den, Den: track.Duration.Num}
}

//export pluginCloseView
func pluginCloseView(handle C.uintptr_t) {
	v := valueOf[openView](handle)
	cgo.Handle(handle).Delete()
	v.Close()
	v.input.Close()
}
