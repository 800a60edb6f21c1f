// Package compare reads two sources in step and finds the first way in which
// they differ: in values, labels, times, timecode, tracks or anything else that they hold.
package compare

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

// Side is one of the two things compared.
type Side struct {
	*timeline.Timeline
	// View, unless nil, returns the part of a picture that is to be compared.
	View func(s *source.Stream, p *media.Picture) (*convert.Chain, error)
}

// Job says how the second side was made from the first. The zero value says nothing.
type Job struct {
	// Account, unless nil, tells what is known to be lost. That is no difference.
	Account *account.Account
	// StoredFields, unless nil, overrides how the first side stores its rows.
	StoredFields *media.Fields
	// KeepNumbers means that values were widened without being scaled.
	KeepNumbers bool
	// Ignore lists the kinds of difference to pass over.
	Ignore []Kind
}

// comparison is the state of [Run].
type comparison struct {
	Job
	sides    [2]Side
	pictures pictureComparison
	coded    codedFrames
	cadences [2]cadence
	tracks   map[*source.Stream]*trackComparison
	// mustBeEmpty are the streams of a cut that have no partner.
	mustBeEmpty []*source.Stream
	// sideLabels are those of the pictures beside the main one.
	sideLabels map[*source.Stream]*labelHistory
	// found are the kinds of which there was something to compare, and unseen what could not be compared.
	found  map[Kind]bool
	unseen []string
	// frames counts the main frames that were found equal.
	frames int64
	// postponed is a difference in labels or timing. One in the content is named before it.
	postponed error
}

// Run returns what it compared, and a [*Difference] as its error if the sides differ.
func Run(ctx context.Context, sides [2]Side, job Job) (Result, error) {
	c := &comparison{
		Job:        job,
		sides:      sides,
		tracks:     map[*source.Stream]*trackComparison{},
		sideLabels: map[*source.Stream]*labelHistory{},
		found:      map[Kind]bool{},
	}
	c.Account = cmp.Or(c.Account, account.Unheard())
	err := c.run(ctx)
	return c.result(), err
}

func (c *comparison) run(ctx context.Context) error {
	c.sides[0].LeaveOutDropped(c.Account)
	timeline.Align(c.sides[0].Timeline, c.sides[1].Timeline)
	c.pairTracks()
	if err := c.heeded(c.compareTimecodes()); err != nil {
		return err
	}
	if err := c.compareFrames(ctx); err != nil {
		return err
	}
	if err := c.heeded(c.finishTracks()); err != nil {
		return err
	}
	c.compareSideLabels()
	// This comes last, because some things only turn up as the samples are read.
	if err := c.compareHoldings(ctx); err != nil {
		return err
	}
	return c.postponed
}

func (c *comparison) ignores(kind Kind) bool { return slices.Contains(c.Ignore, kind) }

// heeded returns an error, unless it is a difference of a kind that is ignored.
func (c *comparison) heeded(err error) error {
	if d, differs := errors.AsType[*Difference](err); differs && c.ignores(d.Kind) {
		return nil
	}
	return err
}

func (c *comparison) postpone(difference error) {
	c.postponed = cmp.Or(c.postponed, c.heeded(difference))
}

func (c *comparison) name(side int) string { return c.sides[side].Source.Name }

// mains returns the main stream of each side.
func (c *comparison) mains() (a, b *source.Stream) {
	return c.sides[0].Source.Main, c.sides[1].Source.Main
}

func (c *comparison) compareFrames(ctx context.Context) error {
	for ; ; c.frames++ {
		a, err := c.nextFrame(ctx, 0)
		if err != nil {
			return err
		}
		b, err := c.nextFrame(ctx, 1)
		switch {
		case err != nil:
			return err
		case a == nil && b == nil:
			return nil
		case a == nil:
			return c.endsEarly(ctx, 0)
		case b == nil:
			return c.endsEarly(ctx, 1)
		}
		if err := c.comparePictures(ctx, a, b); err != nil {
			return err
		}
		c.compareFrameData(a, b)
		c.compareTimes(a, b)
	}
}

// endsEarly meets the end of one side. If that is ignored, it reads the other to its end, for its other tracks.
func (c *comparison) endsEarly(ctx context.Context, side int) error {
	if !c.ignores(Frames) {
		return differ(Frames, c.frames, "frame %d is missing from %s, which ends there", c.frames, c.name(side))
	}
	c.notCompared("the frames of %s from frame %d on", c.name(1-side), c.frames)
	for {
		frame, err := c.nextFrame(ctx, 1-side)
		if frame == nil || err != nil {
			return err
		}
	}
}

// nextFrame returns a side's next main frame, or nil, and compares all else on the way.
func (c *comparison) nextFrame(ctx context.Context, side int) (*source.Sample, error) {
	for {
		s, err := c.sides[side].Next()
		err = cmp.Or(ctx.Err(), err)
		if errors.Is(err, io.EOF) {
			return nil, nil
		}
		if err != nil || s.Stream.IsMain {
			return s, err
		}
		c.sideLabels[s.Stream].add(s)
		if slices.Contains(c.mustBeEmpty, s.Stream) {
			c.postpone(c.missing(s.Stream, side))
		}
		if track := c.tracks[s.Stream]; track != nil {
			if err := c.heeded(track.add(ctx, side, s)); err != nil {
				return nil, c.withPath(side, err)
			}
		}
	}
}

// withPath names the file that could not be read. A difference is in both.
func (c *comparison) withPath(side int, err error) error {
	if _, differs := errors.AsType[*Difference](err); differs {
		return err
	}
	return fault.WithPath(c.name(side), err)
}
