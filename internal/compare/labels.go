package compare

import (
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// compareLabels compares the labels of one frame. The stream is that of the first side.
func (c *comparison) compareLabels(s *source.Stream, frame int64, a, b *media.Picture) {
	first, second := c.mains()
	unlabelled := first.Unlabelled || second.Unlabelled
	c.found[Label] = c.found[Label] || !unlabelled && hasLabels(a) && hasLabels(b)
	c.found[Metadata] = c.found[Metadata] || hasMetadata(a) && hasMetadata(b)
	where := ""
	if !s.IsMain {
		where = s.String() + ", "
	}
	for _, m := range labels.Compare(a, b) {
		switch {
		case c.Account.Lost(s.LabelKey(m.Name)):
		case m.Name.IsMetadata():
			c.postpone(differ(Metadata, frame, "%sthe %s: %s against %s", where, m.Name, m.First, m.Second))
		case !unlabelled:
			c.postpone(differ(Label, frame, "%sframe %d: the %s is %s against %s",
				where, frame, m.Name, m.First, m.Second))
		}
	}
}

func hasLabels(p *media.Picture) bool {
	isStated := func(l labels.Label) bool { return l.Value != labels.Absent && !l.Name.IsMetadata() }
	return slices.ContainsFunc(labels.Meaning(p, labels.NameExtensions), isStated) ||
		len(extension.Names(&p.Extensions)) > 0
}

func hasMetadata(p *media.Picture) bool { return slices.ContainsFunc(p.Boxes, labels.IsLabel) }

// labelHistory remembers where the labels of a side picture change. The two
// sides' frames do not come in step, so they are compared at the end.
type labelHistory struct {
	changes []labelChange
	frames  int64
	latest  *media.Picture
}

// labelChange is the picture from a frame on.
type labelChange struct {
	frame   int64
	picture *media.Picture
}

// add takes the next frame. A nil history takes nothing.
func (h *labelHistory) add(s *source.Sample) {
	if h == nil {
		return
	}
	p := s.Frame.Picture
	if h.latest == nil || p != h.latest && len(labels.Compare(h.latest, p)) > 0 {
		h.changes = append(h.changes, labelChange{frame: h.frames, picture: p})
	}
	h.latest = p
	h.frames++
}

func (c *comparison) compareSideLabels() {
	for _, stream := range c.sides[0].Streams {
		if c.sideLabels[stream] == nil {
			continue
		}
		a := c.sideLabels[stream].changes
		b := c.sideLabels[c.tracks[stream].streams[1]].changes
		for len(a) > 0 && len(b) > 0 {
			c.compareLabels(stream, max(a[0].frame, b[0].frame), a[0].picture, b[0].picture)
			a, b = afterNextChange(a, b)
		}
	}
}

// afterNextChange moves on the history that changes first, or both if they change together or no more.
func afterNextChange(a, b []labelChange) (nextA, nextB []labelChange) {
	changesFirst := func(x, y []labelChange) bool { return len(x) > 1 && (len(y) == 1 || x[1].frame < y[1].frame) }
	switch {
	case changesFirst(a, b):
		return a[1:], b
	case changesFirst(b, a):
		return a, b[1:]
	default:
		return a[1:], b[1:]
	}
}
