//go:build cgo

// Package bindings connects uncompressed files to FFmpeg, through go-astiav.
//
// [Codecs] gives package transcode every FFmpeg codec and container.
// [FrameReader] and [FrameWriter] move single frames, for programs that drive
// FFmpeg themselves. The package builds against FFmpeg 5.1 to 9, each with its
// own version of go-astiav, and changes none of FFmpeg's global settings unless
// [CaptureLog] is called.
package bindings

import (
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strconv"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// Codecs implements [transcode.Codecs]. The zero value is ready, and may serve many jobs at once.
type Codecs struct{}

var _ transcode.Codecs = Codecs{}

// Version returns that of the FFmpeg in use.
func Version() string { return av.Version() }

// CaptureLog silences FFmpeg's log for the whole process, and makes errors quote
// it instead. That suits a program that runs one job at a time.
func CaptureLog() { av.CaptureLog() }

// explain adds FFmpeg's own words to one of its errors, or replaces it by the
// failure of the reader or writer behind it.
func explain(err error, file *av.IO) error {
	said := av.TakeLog()
	switch {
	case file != nil && file.Err != nil:
		return file.Err
	case err == nil || said == "":
		return err
	default:
		return fmt.Errorf("%s: %w", said, err)
	}
}

// warner passes on each warning once.
type warner struct {
	warn func(media.Warning)
	said map[media.Warning]bool
}

func newWarner(warn func(media.Warning)) warner {
	return warner{warn: warn, said: map[media.Warning]bool{}}
}

func (w warner) say(warning media.Warning) {
	if w.warn != nil && !w.said[warning] {
		w.said[warning] = true
		w.warn(warning)
	}
}

func (w warner) note(format string, args ...any) {
	w.say(media.Warning{Message: fmt.Sprintf(format, args...)})
}

// lossOf warns of the loss of a track's values, its speaker positions or one of its labels.
func (w warner) lossOf(track media.TrackID, subject, format string, args ...any) {
	w.say(media.Warning{Loss: true, Message: fmt.Sprintf(format, args...), Subject: subject, Track: track})
}

func (w warner) loss(format string, args ...any) {
	w.say(media.Warning{Loss: true, Message: fmt.Sprintf(format, args...)})
}

// withOptions passes options to open, and returns the names of those that it did not know.
func withOptions(options map[string]string, open func(*astiav.Dictionary) error) (unused []string, err error) {
	d := astiav.NewDictionary()
	defer d.Free()
	for _, key := range slices.Sorted(maps.Keys(options)) {
		if err := d.Set(key, options[key], 0); err != nil {
			return nil, err
		}
	}
	err = open(d)
	// FFmpeg takes the options that it knows out of the dictionary.
	for _, t := range av.Tags(d) {
		unused = append(unused, t.Key)
	}
	return unused, err
}

// threadOption adds spare threads when all cores may be used: a codec's threads often wait for each other.
func threadOption(threads int) string {
	const spare, most = 2, 16
	allCores := threads == 0 || threads > 1 && threads == runtime.NumCPU()
	if allCores {
		threads = min(runtime.NumCPU()+spare, most)
	}
	return strconv.Itoa(threads)
}

// isDry reports that a codec has nothing more to give, for now or for good.
func isDry(err error) bool { return errors.Is(err, astiav.ErrEagain) || errors.Is(err, astiav.ErrEof) }

// perSecond returns the time base of a timescale.
func perSecond(ticks uint32) astiav.Rational {
	return av.Ratio(media.Rational{Num: 1, Den: int64(ticks)})
}

// available returns the pixel formats that this FFmpeg has.
func available() []pixfmt.PixelFormat {
	return slices.DeleteFunc(pixfmt.PixelFormats(), func(f pixfmt.PixelFormat) bool {
		return astiav.FindPixelFormatByName(f.Name).Name() != f.Name
	})
}

// resized returns a buffer of a length, in the same memory if that is large enough. Its content is undefined.
func resized[T any](buffer []T, length int) []T {
	return slices.Grow(buffer[:0], length)[:length]
}
