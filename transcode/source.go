package transcode

import (
	"encoding/binary"
	"errors"
	"image"
	"io"
	"os"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// source is an open input, as streams whose samples come in order of time.
type source struct {
	name    string
	movie   media.Movie
	streams []*stream
	// main is the picture that the user means.
	main  *stream
	feeds []*feed
	// timecode is set if the input has one that is not a track.
	timecode *timecode

	// file is set for ISOBMFF and QuickTime, and data for any input that can seek.
	file    *demux.File
	data    media.Data
	info    os.FileInfo
	closers []io.Closer
}

type timecode struct {
	*media.Timecode
	frame int64
}

// stream is one track, or the picture of an item or a headerless file.
type stream struct {
	Stream
	// track is set if the samples are those of one track, and video for pictures
	// in ISOBMFF or QuickTime.
	track *demux.Track
	video *demux.Video
	// decoded streams come from Codecs. The data of transient ones lasts only until the next unit.
	decoded, transient bool
	// aperture and colour are what the container says of a decoded picture.
	aperture *media.Aperture
	colour   *media.Colour
	isVVC    bool
	// timeless streams have times only because an output needs some.
	timeless bool
}

func (s *stream) isPicture() bool { return s.Picture() != nil }

func (s *stream) isCodedSound() bool {
	return s.Handler == media.HandlerSound && s.Descriptions[0].Sound == nil
}

// unit is a packet on its way. As a raster it is its frame's values.
type unit struct {
	*stream
	media.Packet
	// frame is set for a picture without bytes of its own.
	frame demux.Frame
	plan  *native.Plan
	// fields is how ReadRegion takes the rows to be stored.
	fields media.Fields
}

func (u *unit) picture() *media.Picture { return u.Description.Picture }

func (u *unit) ReadRegion(planes []native.Plane, r image.Rectangle) error {
	if u.Data.Source == nil {
		return u.frame.ReadRegion(planes, r)
	}
	return u.plan.ReadFields(planes, &u.Data, u.fields, r)
}

// seconds returns when the unit is shown, roughly.
func (u *unit) seconds() float64 { return float64(u.Time+u.Start) / float64(u.Timescale) }

// feed gives the units of one or more streams in order.
type feed struct {
	read func(*unit) error
	// seek, if set, goes to the sample under way at a time of the stream.
	seek   func(time int64)
	stream *stream
	// timeOf, if set, returns the time of a frame, or of the end.
	timeOf func(frame int64) (int64, error)

	pending      unit
	ready, ended bool
	plan         *native.Plan
	planned      *media.Picture
}

func (f *feed) fill() error {
	if f.ready || f.ended {
		return nil
	}
	u := &f.pending
	err := f.read(u)
	if f.ended = errors.Is(err, io.EOF); f.ended {
		return nil
	}
	if err != nil {
		return err
	}
	if p := u.picture(); p != nil && u.Data.Source != nil {
		if p != f.planned {
			if f.plan, err = native.NewPlan(p.Layout, p.Width, p.Height); err != nil {
				return err
			}
		}
		f.planned, u.plan, u.fields = p, f.plan, p.Fields
	}
	f.ready = true
	return nil
}

// next returns the earliest unit, which is valid until the next call, or [io.EOF].
func (s *source) next() (*unit, error) {
	var earliest *feed
	for _, f := range s.feeds {
		if err := f.fill(); err != nil {
			return nil, inFile(s.name, err)
		}
		if f.ready && (earliest == nil || f.pending.seconds() < earliest.pending.seconds()) {
			earliest = f
		}
	}
	if earliest == nil {
		return nil, io.EOF
	}
	earliest.ready = false
	return &earliest.pending, nil
}

// keep drops the streams for which wanted is false. A decoder may still give their units.
func (s *source) keep(wanted func(*stream) bool) {
	s.streams = slices.DeleteFunc(s.streams, func(each *stream) bool { return !wanted(each) })
	s.feeds = slices.DeleteFunc(s.feeds, func(f *feed) bool { return f.stream != nil && !slices.Contains(s.streams, f.stream) })
}

func (s *source) has(each *stream) bool { return slices.Contains(s.streams, each) }

// uses reports whether the source reads from a file.
func (s *source) uses(info os.FileInfo) bool {
	return s.info != nil && os.SameFile(s.info, info) || s.file != nil && s.file.Uses(info)
}

func (s *source) close() {
	if s == nil {
		return
	}
	for _, c := range slices.Backward(s.closers) {
		_ = c.Close() // nothing was written
	}
}

// startTimecode returns the timecode of the main stream's first frame, or nil.
func (s *source) startTimecode() (*timecode, error) {
	for _, each := range s.streams {
		if each.track != nil && each.Descriptions[0].Timecode != nil && each.track.Len() > 0 {
			format, frame, err := each.track.StartTimecode()
			return &timecode{format, frame}, inFile(s.name, err)
		}
	}
	return s.timecode, nil
}

// after returns the timecode so many ticks later.
func (t timecode) after(ticks int64, timescale uint32) timecode {
	if t.FrameDuration > 0 {
		t.frame += (media.Rescale(ticks, timescale, t.Timescale) + int64(t.FrameDuration)/2) / int64(t.FrameDuration)
	}
	return t
}

func (t timecode) data() media.Data {
	return media.DataOf(binary.BigEndian.AppendUint32(nil, uint32(t.frame)))
}
