package view

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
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
		start := t.Start(0) + t.runIn
		described.Start = media.Rational{Num: start, Den: int64(t.Timescale())}
		described.Duration = media.Rational{Num: t.End(t.Len()-1) - start, Den: int64(t.Timescale())}
		if t.picture != nil {
			described.Rate = t.stream.Rate
			described.Steady = t.stream.Steady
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
		return "a view of frames over 256 MiB has only the picture", b.claimForNUT()
	}
	b.format = Matroska
	for _, s := range b.Timeline.Streams {
		if err := b.add(s); err != nil {
			return "", err
		}
	}
	return "a view has no place for that", b.claimDescriptions()
}

func (b *builder) claimForNUT() error {
	if b.frames.Len() > mostNUTFrames {
		return tooLong(b.main.stream)
	}
	b.format = NUT
	b.tracks = []*track{b.main}
	return b.claimLabels(b.main)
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

// add makes a stream's track, or tells the account why there is none.
func (b *builder) add(s *source.Stream) error {
	key := account.TrackKey(s.ID)
	t, err := b.newTrack(s)
	if t != nil {
		err = checkLength(t)
	}
	// One place is kept for the main picture.
	hasRoom := len(b.tracks) < matroska.MostTracks-1
	switch {
	case errors.Is(err, media.ErrUnsupported):
		b.Account.Drop(strings.TrimPrefix(err.Error(), media.ErrUnsupported.Error()+": "), key)
	case err != nil:
		return err
	case s.IsMain || t != nil && hasRoom:
		b.Account.Keep(key)
		b.tracks = append(b.tracks, t)
	}
	return nil
}
