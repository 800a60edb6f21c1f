package view

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"sync"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/matroska"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// builder makes a track for each of the source's streams that a view can show.
type builder struct {
	sink.Job
	options Options
	planner *sink.Unwritten
	// planning guards the planner once the view is read.
	planning sync.Mutex
	shapes   map[*source.Stream]shape
	// held has the keys of all that the source holds.
	held map[account.Key]bool

	format Format
	header matroska.File
	// tracks are in the source's order.
	tracks []*track
	main   *track
	frames *pictureLane
}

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

func newBuilder(line *timeline.Timeline, options Options, a *account.Account) *builder {
	b := &builder{Job: sink.Job{Timeline: line, Account: a}, options: options, shapes: map[*source.Stream]shape{}}
	fit := func(s *source.Stream, d *plan.Draft) (*plan.Plan, error) { return b.shapes[s].fit(d) }
	forPlans := &sink.Options{Picture: options.Picture, Limits: options.Source.Limits}
	b.planner = sink.NewUnwritten(b.Job, forPlans, plan.Target{ToBeSeen: true, OnlyValues: true}, fit)
	return b
}

// build fills in a view.
func (b *builder) build(v *View) error {
	if err := b.Settle(b); err != nil {
		return err
	}
	v.format = b.format
	if b.format == NUT {
		v.content = newNUTFile(b.frames, b.main.stream.Rate)
	} else {
		v.content = newMatroskaFile(b.header, b.tracks, b.main)
	}
	for _, t := range b.tracks {
		described := Track{ID: t.stream.ID, Picture: t.picture, Sound: t.stream.Descriptions[0].Sound}
		if t.picture != nil {
			described.Rate = t.stream.Rate
			described.Frames = t.Len()
		}
		v.tracks = append(v.tracks, described)
	}
	return nil
}

// Claim implements [sink.Claimer].
func (b *builder) Claim() (whyNot string, err error) {
	b.held = map[account.Key]bool{}
	for _, e := range b.Account.Entries() {
		b.held[e.Key] = true
	}
	b.planner.ClaimMainPicture()
	if err := b.addMain(); err != nil {
		return "", err
	}
	if !b.fitsMatroska(b.frames) {
		b.format = NUT
		b.tracks = []*track{b.main}
		return "a view of frames over 256 MiB has only the picture", b.claimLabels(b.main)
	}
	b.format = Matroska
	for _, s := range b.Timeline.Streams {
		if err := b.add(s); err != nil {
			return "", err
		}
	}
	return "the view has no place for them", b.claimDescriptions()
}

func (b *builder) fitsMatroska(frames *pictureLane) bool {
	return frames.packetSize <= cmp.Or(b.options.largestInMatroska, matroska.LargestPacket)
}

// addMain comes first, because sound is cut at the main picture's frames.
func (b *builder) addMain() (err error) {
	s := b.Timeline.Source.Main
	if b.frames, err = b.newPictureLane(s); err != nil {
		return err
	}
	b.main = b.pictureTrack(b.frames)
	if b.frames.packetSize > largestPacket {
		return fmt.Errorf("%w: FFmpeg takes no frame of %d bytes, so choose a region of it",
			media.ErrUnsupported, b.frames.packetSize)
	}
	return checkLength(b.main)
}

// largestPacket is the most bytes that FFmpeg takes from any container.
const largestPacket = math.MaxInt32 - 1<<10

// errNothingShown is a track that its edits hide.
var errNothingShown = fmt.Errorf("%w: its edit list shows nothing", media.ErrUnsupported)

// add makes a stream's track, or tells the account why there is none.
func (b *builder) add(s *source.Stream) error {
	key := account.TrackKey(s.ID)
	t, err := b.newTrack(s)
	if t != nil {
		err = checkLength(t)
	}
	switch {
	case errors.Is(err, media.ErrUnsupported):
		b.Account.Drop(err.Error(), key)
	case err != nil:
		return err
	case t != nil && len(b.tracks) < matroska.MostTracks-1 || s.IsMain:
		b.Account.Keep(key)
		b.tracks = append(b.tracks, t)
	}
	return nil
}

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

// checkLength keeps every time and offset far from overflow.
func checkLength(t *track) error {
	const mostSeconds, mostBytes = 1 << 28, 1 << 46
	if t.Len() == 0 {
		return errNothingShown
	}
	seconds := t.End(t.Len()-1) / int64(t.Timescale())
	tooMany := t.Len() > math.MaxInt32 || float64(t.Len())*float64(t.BytesBefore(1)) > mostBytes<<8
	if seconds > mostSeconds || tooMany || t.BytesBefore(t.Len()) < 0 {
		return fmt.Errorf("%w: %v is too long for a view", media.ErrUnsupported, t.stream)
	}
	return nil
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
	header := &matroska.PictureTrack{Picture: l.picture, Tag: l.tag, IsCoded: l.image != nil, Rate: l.stream.Rate}
	return &track{lane: l, stream: l.stream, header: matroska.Track{Picture: header}, picture: l.picture}
}

func (b *builder) pcmTrack(s *source.Stream) (*track, error) {
	sound, err := b.Timeline.Sound(s)
	if err != nil {
		return nil, err
	}
	format := s.Descriptions[0].Sound
	header, hasSpeakers := matroska.PCM(format, int(sound.Rate))
	if hasSpeakers || b.options.Amended {
		b.keepIfHeld(source.SettingKey(s.ID, source.SettingSpeakers))
	}
	if float64(sound.Rate) != format.Rate {
		b.Account.Lose(account.TrackKey(s.ID), account.Changed,
			"%v is labelled %d Hz, not %g", s, sound.Rate, format.Rate)
	}
	return &track{lane: newPCMLane(sound, format, b.frames.sampleTimes), stream: s, header: matroska.Track{Sound: header}}, nil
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
