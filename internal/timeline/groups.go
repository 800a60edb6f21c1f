package timeline

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// Frames that stay coded need their neighbours. This file widens a selection of them to
// what can be decoded, and tells of each frame that is so shown though it was not asked for.

// groups is the state of picking the selected frames of a main picture that stays coded.
type groups struct {
	// held are the frames since the last key frame before the selection. Once that starts, they are handed out.
	held []source.Sample
	// heldSize is their bytes. leavesOutStart means that some frames have been left out before them.
	heldSize       int64
	leavesOutStart bool
	// startsHidden means that a cut starts with frames that come before its time zero.
	startsHidden bool
	// lastShown is when the frame is shown that is shown last of all so far.
	lastShown int64
	// ending means that the selection has ended, and only frames that it needs are still taken.
	ending bool
	// before and after count the frames that are added at each end.
	before, after int64
	// account hears of those at the end.
	account *account.Account
}

// checkCoded returns an error if a track stays coded, and its frames cannot be placed as its edits or a cut need.
func (t *Timeline) checkCoded(track *track) error {
	switch {
	case !track.IsCodedVideo():
		return nil
	case track.misplaced || !track.IsMain && track.editsMatter():
		return fmt.Errorf("%w: the edit list of %v can only be applied by decoding, so the video cannot be copied",
			media.ErrUnsupported, track.Stream)
	case !track.IsMain && t.options.Cuts():
		return fault.WrongOptions("each video track has key frames of its own, so choose one to copy a part of it")
	default:
		return nil
	}
}

// shownWindow is [track.window], less what only rounding keeps out of it.
func (t *track) shownWindow() (from, to int64) {
	from, to = t.window()
	rounding := ticks(leeway, t.Timescale)
	return from - rounding, to - rounding
}

// hidesFirstFrames reports whether a track stays coded, and has frames that are stored only to be decoded from.
func (t *track) hidesFirstFrames() bool {
	from, _ := t.shownWindow()
	return t.IsCodedVideo() && t.shift < from
}

// HidesFirstFrames reports whether the main picture starts with coded frames that the output is to hide.
func (t *Timeline) HidesFirstFrames() bool {
	if t.IsCut() {
		return t.groups.startsHidden
	}
	return t.main.hidesFirstFrames() && !t.main.showsHidden
}

// LeavesOutStart reports whether a main picture that stays coded starts with another frame than its source.
func (t *Timeline) LeavesOutStart() bool { return t.groups.leavesOutStart }

// admitCoded is [Timeline.admitFrame] for a frame that stays coded. It may hold the frame back, for a later step.
func (t *Timeline) admitCoded(s *source.Sample) (selected bool, err error) {
	g := &t.groups
	shownFrom, shownTo := t.main.shownWindow()
	n := t.framesSeen
	isShown := s.Time >= shownFrom
	if isShown {
		t.framesSeen++
	}
	isFirst := t.IsCut() && t.framesTaken == 0
	if isFirst {
		if err := t.holdForStart(s); err != nil || !isShown || !t.bounds.hasStarted(n, s.Time) {
			return false, err
		}
		if t.bounds.hasEnded(n, s.Time, 0) {
			return false, t.nothingSelected(n, true)
		}
		t.startAtKeyFrame(s.Time)
	}
	t.seenUntil = s.End()
	g.lastShown = max(g.lastShown, bitstream.ShownAt(s.Sample))
	switch {
	case g.ending:
		g.after++
	case isShown:
		t.framesTaken++
		g.ending = s.End() >= shownTo || t.bounds.hasEnded(n+1, s.End(), t.framesTaken)
	}
	// No frame that is shown so far may be left out.
	if g.ending && g.lastShown < s.End() {
		t.to = s.End()
		t.finish(s.Stream)
		t.announceAdded()
	}
	s.Time -= t.from
	return !isFirst, nil
}

// holdForStart keeps a frame, and lets go of those that no later start can need.
func (t *Timeline) holdForStart(s *source.Sample) error {
	g := &t.groups
	g.held = append(g.held, *s)
	g.heldSize += s.Size
	if err := g.held[len(g.held)-1].Detach(); err != nil {
		return err
	}
	// A key frame will do once it is shown. By then, all that are stored after it and shown before it have come.
	key := slices.IndexFunc(g.held, func(f source.Sample) bool {
		return !f.Dependent && bitstream.ShownAt(f.Sample) == s.Time
	})
	isShownLater := func(f source.Sample) bool { return bitstream.ShownAt(f.Sample) > s.Time }
	if key > 0 && !slices.ContainsFunc(g.held[key:], isShownLater) {
		start := g.held[key]
		start.Time = s.Time
		start.Duration = s.Duration
		start.CompositionOffset = 0
		g.held = append(slices.Delete(g.held, 0, len(g.held)), start)
		g.heldSize = start.Size
		g.leavesOutStart = true
	}
	// The other tracks wait from here on.
	t.seenUntil = g.held[0].Time
	return t.options.Limits.Check(media.LimitMemoryBytes, g.heldSize)
}

// startAtKeyFrame starts a cut with the held frames, given the time of the first that is asked for.
func (t *Timeline) startAtKeyFrame(wanted int64) {
	g := &t.groups
	t.from = max(g.held[0].Time, ticks(t.main.firstShown(), t.main.Timescale))
	shownFrom, _ := t.main.shownWindow()
	for i := range g.held {
		f := &g.held[i]
		if f.Time < wanted && f.Time >= shownFrom {
			g.before++
		}
		g.lastShown = max(g.lastShown, bitstream.ShownAt(f.Sample))
		f.Time -= t.from
	}
	g.startsHidden = g.held[0].Time < 0
}

// releaseHeld returns the next of the frames that a cut starts with, or nil.
func (t *Timeline) releaseHeld() *source.Sample {
	g := &t.groups
	if t.framesTaken == 0 || len(g.held) == 0 {
		return nil
	}
	t.released = g.held[0]
	g.held = g.held[1:]
	return &t.released
}

// announceGroups tells an account of the frames that are shown for the sake of others.
func (t *Timeline) announceGroups(a *account.Account) {
	t.groups.account = a
	shownFrom, _ := t.main.shownWindow()
	if t.main.hidesFirstFrames() && t.main.showsHidden && t.from < shownFrom {
		t.AnnounceHiddenShown(a)
	}
	t.announceAdded()
}

// AnnounceHiddenShown tells an account that the output does not hide the frames that the main picture's edits do.
func (t *Timeline) AnnounceHiddenShown(a *account.Account) {
	a.Lose(editsKey(t.main.Stream), account.Changed,
		"the output shows the first frames of %v, which its edit list hides: the others are decoded from them",
		t.main.Stream)
}

func (t *Timeline) announceAdded() {
	g := &t.groups
	if g.account == nil {
		return
	}
	key := account.TrackKey(t.main.ID)
	if g.before > 0 {
		g.account.Lose(key, account.Changed, "a copy can only start at a key frame, so it starts %s earlier",
			text.Count(g.before, "frame"))
	}
	if g.after > 0 {
		g.account.Lose(key, account.Changed, "the last frames are decoded from later ones, so the copy has %s more",
			text.Count(g.after, "frame"))
	}
}
