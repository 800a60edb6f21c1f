package compare

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/text"
)

// Result says how far a comparison went.
type Result struct {
	// Frames counts the main frames that were compared.
	Frames int64
	// Compared are the kinds of which both sides had something, and Ignored those that were passed over.
	Compared, Ignored []Kind
	// NotCompared says in words what could not be compared.
	NotCompared []string
}

// notCompared enters a thing in [Result.NotCompared].
func (c *comparison) notCompared(format string, args ...any) {
	words := fmt.Sprintf(format, args...)
	if !slices.Contains(c.unseen, words) {
		c.unseen = append(c.unseen, words)
	}
}

func (c *comparison) result() Result {
	c.findCompared()
	c.findUnseen()
	c.findAnnounced()
	r := Result{Frames: c.frames, NotCompared: c.unseen}
	for _, kind := range Kinds() {
		switch {
		case c.ignores(kind):
			r.Ignored = append(r.Ignored, kind)
		case c.found[kind]:
			r.Compared = append(r.Compared, kind)
		}
	}
	return r
}

// findCompared marks the kinds that follow from the sides' tracks.
func (c *comparison) findCompared() {
	a, b := c.mains()
	c.found[Picture] = true
	c.found[Frames] = true
	c.found[Timing] = !a.Timeless && !b.Timeless && !c.Account.Lost(source.FrameTimesKey(a))
	for _, t := range c.tracks {
		c.found[t.kind] = true
	}
	c.found[Timecode] = c.hasTimecode(0) && c.hasTimecode(1) && !c.Account.Lost(account.Key{Kind: account.Timecode})
}

func (c *comparison) hasTimecode(side int) bool {
	s := c.sides[side]
	return s.Source.Timecode != nil || slices.ContainsFunc(s.Streams, (*source.Stream).IsTimecode)
}

// findUnseen enters what a side's format cannot state, and what its readers cannot show.
func (c *comparison) findUnseen() {
	// are names the sides of which something is true.
	are := func(isTrue func(*source.Source) bool) string {
		var names []string
		for _, side := range c.sides {
			if isTrue(side.Source) && !slices.Contains(names, side.Source.Name) {
				names = append(names, side.Source.Name)
			}
		}
		return text.List(names)
	}
	if names := are(func(s *source.Source) bool { return s.Main.Timeless }); names != "" && !c.ignores(Timing) {
		c.notCompared("timing, of which there is none in %s", names)
	}
	if names := are(func(s *source.Source) bool { return s.Main.Unlabelled }); names != "" && !c.ignores(Label) {
		c.notCompared("labels, which have no place in %s", names)
	}
	for _, side := range c.sides {
		for _, message := range side.Source.Unread() {
			c.notCompared("in reading %s, %s", side.Source.Name, message)
		}
	}
	if names := are(func(s *source.Source) bool { return s.ByCodecs }); names != "" {
		c.notCompared("anything that FFmpeg does not show of %s", names)
	}
}

// findAnnounced enters what a job is known to have changed or dropped.
func (c *comparison) findAnnounced() {
	var lost []string
	for _, e := range c.Account.Entries() {
		// The parts of a dropped track, which have no warning of their own, need no mention.
		wasTold := len(e.Warnings) > 0 || len(e.Notes) > 0 || e.Kind == account.Track || e.Kind == account.Label
		if e.Fate >= account.Changed && wasTold && !slices.Contains(lost, e.Words) {
			lost = append(lost, e.Words)
		}
	}
	if len(lost) > 0 {
		c.notCompared("what the job changed or dropped: %s", account.FirstFew(lost))
	}
}
