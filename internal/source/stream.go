package source

import (
	"cmp"
	"errors"
	"fmt"
	"image"

	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/media"
)

// Stream is one track, or the picture of an image or of a headerless file. Its
// fields say all that later stages may know of where it comes from.
type Stream struct {
	codec.Stream
	// Reader gives the samples. Streams that are decoded together share one.
	Reader Reader
	// Index is nil if the samples can only be read in order. Frames may then be an estimate.
	Index Index
	// Coded is set if the samples are decoded from a track whose edits are still
	// to be applied. It is that track, with its edits and its index.
	Coded *Stream
	// Replay comes with Coded. It returns a reader of this stream alone, from its start, and ends the last such reader.
	Replay func() (Reader, error)

	// IsMain marks the picture that the user means.
	IsMain bool

	Times   Times
	Padding Padding
	// Timeless means that the stream has times only because outputs need some.
	Timeless bool
	// Unlabelled means that the format has no place for labels, so their absence says nothing.
	Unlabelled bool
	// ForeignLayout means that the layout is only how a decoder or another format
	// has the values, so that an output is free to choose its own.
	ForeignLayout bool
	// Transient means that a sample's data lasts only until the next one is read.
	Transient bool
	// Arrives means that it is a track of fragments on a pipe. It has no index, and its edits go on to its end.
	Arrives bool

	unpacker frame.Unpacker
}

// Times says what the times of a stream's samples are.
type Times uint8

// The kinds of time.
const (
	// StoredTimes are exact, and the stream's edits are still to be applied.
	StoredTimes Times = iota
	// ShownTimes have been through a foreign container. They may be rounded to a
	// millisecond, and count from its earliest track.
	ShownTimes
)

// Padding says what the padding of a stream's pictures is.
type Padding uint8

// The kinds of padding.
const (
	// StoredPadding is in the file, and holds no picture.
	StoredPadding Padding = iota
	// CroppedPadding is in the file, and is only known from a clean aperture in
	// the corner. It may hold picture.
	CroppedPadding
	// AddedPadding is not in the file. It was added on the way in.
	AddedPadding
)

// Reader gives the samples of one or more streams, each in order.
type Reader interface {
	// Read fills in the next sample, or returns [io.EOF].
	Read(s *Sample) error
}

// ArrivingReader is the [Reader] of a stream that arrives. It may return [ErrNotYet].
type ArrivingReader interface {
	// IsReady reports whether Read would return without waiting for the input.
	IsReady() bool
	// Stop says that no more is going to be read, so that nothing need be kept.
	Stop()
}

// ErrNotYet means that the samples of other readers have to be taken first.
var ErrNotYet = errors.New("the next sample has not arrived")

// IsReady reports whether the next sample can be had without waiting for a fragment.
func (s *Stream) IsReady() bool {
	if r, knows := s.Reader.(ArrivingReader); knows {
		return r.IsReady()
	}
	return !s.Arrives
}

// Index reaches any sample of a stream. Times are as stored.
type Index interface {
	Packet(n int64) (media.Packet, error)
	// SampleAt returns the sample that is under way at a time, or their number if all have ended.
	SampleAt(time int64) int64
	Duration() int64
	// SkipTo makes sample n the next that the stream's reader gives.
	SkipTo(n int64)
}

// IsPicture reports whether the samples are frames. Their values can be read, unless they stay coded.
func (s *Stream) IsPicture() bool { return s.Picture() != nil }

// IsCodedVideo reports whether the samples are frames that stay coded, as only [StillCoded] asks for.
// Package bitstream says what their times mean.
func (s *Stream) IsCodedVideo() bool { return s.IsPicture() && bitstream.IsCoded(s.Descriptions[0]) }

// IsPCM reports whether the samples are instants of uncompressed sound.
func (s *Stream) IsPCM() bool { return s.Descriptions[0].Sound != nil }

// IsCodedSound reports whether the samples are packets of compressed sound.
func (s *Stream) IsCodedSound() bool { return s.Handler == media.HandlerSound && !s.IsPCM() }

// IsTimecode reports whether the samples are timecodes.
func (s *Stream) IsTimecode() bool { return s.Descriptions[0].Timecode != nil }

// IsText reports whether the samples are timed text: a length, the words, and their styles.
func (s *Stream) IsText() bool { return s.Handler == "text" || s.Handler == "sbtl" }

// StoredArea returns the pixels of a picture that the input really holds.
func (s *Stream) StoredArea(p *media.Picture) image.Rectangle {
	if s.Padding == AddedPadding {
		return p.Unpadded()
	}
	return p.Bounds()
}

var handlerWords = map[media.FourCC]string{
	media.HandlerSound:    "sound",
	media.HandlerTimecode: "timecode",
	"text":                "text",
	"sbtl":                "subtitle",
	"clcp":                "caption",
}

// String names the stream for the user, as "sound track 2 (twos)".
func (s *Stream) String() string {
	what := cmp.Or(handlerWords[s.Handler], s.Handler.String())
	if s.IsVideo() {
		what = "video"
	}
	return fmt.Sprintf("%s track %d (%s)", what, s.ID, s.Coding)
}

// Sample is a packet of a stream.
type Sample struct {
	Stream *Stream
	media.Packet
	// Frame is set if the stream is a picture.
	Frame frame.Frame
}

// fill makes the sample a packet of a stream.
func (s *Sample) fill(stream *Stream, p media.Packet) (err error) {
	*s = Sample{Stream: stream, Packet: p}
	picture := p.Description.Picture
	switch {
	case bitstream.IsCoded(p.Description):
		s.Frame.Picture = picture
	case picture != nil:
		s.Frame, err = stream.unpacker.Frame(picture, p.Data)
	}
	return err
}

// Detach makes a transient sample last, by copying its data.
func (s *Sample) Detach() error {
	if !s.Stream.Transient {
		return nil
	}
	data, err := s.Data.Bytes()
	s.Data = media.DataOf(data)
	if s.Frame.HasBytes() {
		s.Frame.Data = s.Data
	}
	return err
}

// timelessStream returns the stream of a picture that has no timing of its own.
func timelessStream(d *media.Description, coding string, rate media.Rational) *Stream {
	s := &Stream{Timeless: true}
	s.ID = 1
	s.Handler = media.HandlerVideo
	s.Coding = coding
	s.Descriptions = []*media.Description{d}
	s.Timescale = uint32(rate.Num)
	s.Rate = rate
	s.Steady = true
	return s
}

// IsMaster reports whether the main picture is uncompressed, so that each of its stored frames counts.
func (s *Source) IsMaster() bool { return s.Main.Times == StoredTimes && s.Main.Coded == nil }
