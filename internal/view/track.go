package view

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/matroska"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// track is a lane, and what is said of it.
type track struct {
	lane
	stream *source.Stream
	header matroska.Track
	// picture is the first frame's, if it has frames.
	picture *media.Picture
	// runIn is the lane's ticks of coded sound that are decoded before any is heard.
	runIn int64
}

// errNothingShown is a track that its edits hide.
var errNothingShown = fmt.Errorf("%w: its edit list shows nothing", media.ErrUnsupported)

// newTrack returns nil for a kind of stream that a view has no track for.
func (b *builder) newTrack(s *source.Stream) (*track, error) {
	switch {
	case s.IsMain:
		return b.main, nil
	case s.IsPicture():
		frames, err := b.newPictureLane(s)
		if err != nil || !b.fitsMatroska(frames) {
			return nil, err
		}
		return b.pictureTrack(frames), nil
	case s.IsPCM():
		return b.pcmTrack(s)
	case s.IsCodedSound():
		return b.codedSoundTrack(s)
	case s.IsText() && !b.isChapters(s):
		return b.textTrack(s)
	default:
		return nil, nil
	}
}

// These bounds on a track keep every time and offset far from overflow.
const (
	mostSeconds = 1 << 30
	mostBytes   = 1 << 52
)

func tooLong(s *source.Stream) error {
	return fmt.Errorf("%w: %v is too long for a view", media.ErrUnsupported, s)
}

func checkLength(t *track) error {
	switch count := t.Len(); {
	case count == 0:
		return errNothingShown
	case count > math.MaxInt32, t.End(count-1)/int64(t.Timescale()) > mostSeconds, t.BytesBefore(count) > mostBytes:
		return tooLong(t.stream)
	default:
		return nil
	}
}

func (b *builder) timesOf(s *source.Stream) (sampleTimes, error) {
	samples, err := b.Timeline.Samples(s)
	if err == nil && samples.Len() == 0 {
		err = errNothingShown
	}
	return sampleTimes{Samples: samples, timescale: s.Timescale}, err
}

func (b *builder) newPictureLane(s *source.Stream) (l *pictureLane, err error) {
	l = &pictureLane{stream: s, threads: b.options.Source.Threads, planning: &b.planning, planner: b.planner}
	if l.sampleTimes, err = b.timesOf(s); err != nil {
		return nil, err
	}
	if l.shape, err = chooseShape(b.planner, s, b.Account); err != nil {
		return nil, err
	}
	b.shapes[s] = l.shape
	return l, l.start()
}

func (b *builder) pictureTrack(l *pictureLane) *track {
	header := &matroska.PictureTrack{Picture: l.picture, Tag: l.tag, IsCoded: l.carrier != nil, Rate: l.stream.Rate}
	return &track{lane: l, stream: l.stream, header: matroska.Track{Picture: header}, picture: l.picture}
}

func (b *builder) pcmTrack(s *source.Stream) (*track, error) {
	sound, err := b.Timeline.Sound(s)
	if err != nil {
		return nil, err
	}
	format := s.Descriptions[0].Sound
	if float64(sound.To)*float64(format.FrameSize()) > mostBytes {
		return nil, tooLong(s)
	}
	header, hasSpeakers := matroska.PCM(format, int(sound.Rate))
	if hasSpeakers || b.options.Amended {
		b.keepIfHeld(source.SettingKey(s.ID, source.SettingSpeakers))
	}
	if float64(sound.Rate) != format.Rate {
		b.Account.Lose(account.TrackKey(s.ID), account.Changed,
			"%v is labelled %d Hz, not %g", s, sound.Rate, format.Rate)
	}
	packets := newPCMLane(sound, format, b.frames.sampleTimes)
	return &track{lane: packets, stream: s, header: matroska.Track{Sound: header}}, nil
}

func (b *builder) codedSoundTrack(s *source.Stream) (*track, error) {
	first := s.Descriptions[0].Entry
	differs := func(d *media.Description) bool { return !reflect.DeepEqual(d.Entry, first) }
	if first == nil || slices.ContainsFunc(s.Descriptions, differs) {
		return nil, nil
	}
	header := matroska.CodedSound(*first)
	if header == nil {
		return nil, nil
	}
	times, err := b.timesOf(s)
	if err != nil {
		return nil, err
	}
	packets, err := newCodedSoundLane(times, s.Index)
	if err != nil {
		return nil, err
	}
	runIn, runOut := times.Hidden()
	if runOut > 0 {
		b.Account.Lose(account.TrackKey(s.ID), account.Changed,
			"%v goes on for %s after its edit ends, to the end of a packet", s, timeline.InSeconds(s, runOut))
	}
	return &track{lane: packets, stream: s, header: matroska.Track{Sound: header}, runIn: runIn}, nil
}

func (b *builder) textTrack(s *source.Stream) (*track, error) {
	times, err := b.timesOf(s)
	if err != nil {
		return nil, err
	}
	texts, hasStyles, err := newTextLane(times, s.Index)
	if err != nil {
		return nil, err
	}
	if hasStyles {
		b.Account.Lose(account.TrackKey(s.ID), account.Changed, "the styles of %v are dropped", s)
	}
	return &track{lane: texts, stream: s}, nil
}

// isChapters reports whether a stream's texts are the titles of chapters, and no subtitles.
func (b *builder) isChapters(s *source.Stream) bool {
	namesIt := func(r media.TrackReference) bool { return r.Type == "chap" && slices.Contains(r.Tracks, s.ID) }
	return slices.ContainsFunc(b.Timeline.Streams, func(other *source.Stream) bool {
		return slices.ContainsFunc(other.References, namesIt)
	})
}
