//go:build cgo

package bindings

import (
	"fmt"
	"reflect"
	"time"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
)

const (
	// usualJitter covers timestamps that have been rounded to milliseconds on their way.
	usualJitter = 2 * time.Millisecond
	// longestFilledGap is in seconds. It keeps a wrong timestamp from asking for endless silence.
	longestFilledGap = 10
)

// SoundWriterOptions describe the track that a [SoundWriter] adds.
type SoundWriterOptions struct {
	// TimeBase is the unit of the frames' timestamps.
	TimeBase astiav.Rational
	// Jitter is how far a timestamp may be from the end of the sound so far, for its frame still
	// to follow on. Zero means 2 ms. It is never less than one unit of the time base.
	Jitter time.Duration
	// Warn, which may be nil, hears once of each thing that is added or lost.
	Warn func(media.Warning)
}

// SoundWriter stores FFmpeg's frames of sound, of any sample format, as a PCM track of a
// file. It is for one goroutine at a time, and needs no closing: close the file's writer.
type SoundWriter struct {
	liveTrack
	options SoundWriterOptions
	sound   *media.Sound
	pcm     []byte
	// end is the instant after the last one written.
	end int64
}

// NewSoundWriter returns a writer whose track is added with its first frame. Until then, the file's Flush waits.
func NewSoundWriter(file *mux.Writer, options SoundWriterOptions) *SoundWriter {
	return &SoundWriter{liveTrack: newLiveTrack(file, options.Warn), options: options}
}

// WriteFrame stores a frame, which stays the caller's, at its timestamp. One without a timestamp
// follows on. A gap of up to ten seconds is filled with silence, and a longer one stays a
// pause. A frame that overlaps the sound before it, or has another rate or other
// channels or values, is refused, and the writer can go on with the next.
func (w *SoundWriter) WriteFrame(frame *astiav.Frame) (err error) {
	defer guard.Contain(&err)
	base := av.Fraction(w.options.TimeBase)
	if base.Num == 0 {
		return fault.WrongOptions("the time base is not a positive fraction")
	}
	if err := w.describe(frame); err != nil {
		return err
	}
	if err := w.place(frame.Pts(), base); err != nil {
		return err
	}
	w.pcm = interleave(w.pcm, frame, w.sound)
	return w.append(w.pcm)
}

// describe adds the track for the first frame, and compares any other with that.
func (w *SoundWriter) describe(frame *astiav.Frame) error {
	if !av.HasSound(frame) {
		return fmt.Errorf("%w: the frame holds no sound", media.ErrUnsupported)
	}
	format := av.SoundOf(frame)
	sound := pcmOf(format, 0)
	channels := av.FrameChannels(frame)
	sound.Speakers = positionsOf(channels)
	if w.track != nil {
		if !reflect.DeepEqual(sound, w.sound) {
			return fmt.Errorf("%w: the sound changes from %v to %v, or its speakers do",
				media.ErrUnsupported, w.sound, sound)
		}
		return nil
	}
	if err := w.add(uint32(format.Rate), &media.Description{Sound: sound}); err != nil {
		return err
	}
	w.sound = sound
	for _, channel := range channels {
		if hasNoPosition(channel) {
			w.warner.lossOf(w.track.ID(), media.SubjectSpeakers, "a channel that is no speaker loses its name")
		}
	}
	return nil
}

// place brings the track to a frame's timestamp.
func (w *SoundWriter) place(timestamp int64, base media.Rational) error {
	rate := uint32(w.sound.Rate)
	if timestamp == astiav.NoPtsValue {
		w.followOn()
		return nil
	}
	ticks, err := ticksOf(timestamp, base)
	if err != nil || w.isUntimed {
		return err
	}
	start := nearestTick(ticks, uint32(base.Den), rate)
	if !w.hasStarted {
		w.end = start
		return w.startAt(start)
	}
	gap := start - w.end
	switch jitter := w.jitter(base); {
	case gap < -jitter:
		return fmt.Errorf("%w: the sound at timestamp %d overlaps that before it by %d samples",
			media.ErrMalformed, timestamp, -gap)
	case gap <= jitter:
		return nil
	case gap <= longestFilledGap*int64(rate):
		w.warner.note("gaps in the sound are filled with silence")
		return w.append(make([]byte, gap*int64(w.sound.FrameSize())))
	}
	if err := w.track.EndAt(start); err != nil {
		return err
	}
	w.end = start
	return nil
}

// jitter returns the instants by which a timestamp may be off.
func (w *SoundWriter) jitter(base media.Rational) int64 {
	rate := uint32(w.sound.Rate)
	allowed := w.options.Jitter
	if allowed <= 0 {
		allowed = usualJitter
	}
	unit := media.Rescale(base.Num, uint32(base.Den), rate)
	return max(media.Rescale(int64(allowed), uint32(time.Second), rate), unit)
}

func (w *SoundWriter) append(pcm []byte) error {
	if err := w.track.WritePacket(media.Packet{Data: media.DataOf(pcm)}); err != nil {
		return err
	}
	w.end += int64(len(pcm) / w.sound.FrameSize())
	return nil
}
