package sink

import (
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// reviewPicture looks at the output's first frame, for what a comparison of labels does not show.
func (s *codedSink) reviewPicture(output *source.Stream) {
	for _, conflict := range output.Conflicts {
		s.Account.Note("in the output, %s here, but other programs may differ", conflict)
	}
	s.reviewAddedLabels(output.Picture())
	s.reviewContent(output)
}

// reviewAddedLabels tells of the labels that the codec has made up, where the input's amount to none.
func (s *codedSink) reviewAddedLabels(got *media.Picture) {
	wanted := s.first.Output
	// These can be stated with a value that means the same as silence, such as "progressive".
	stated := map[labels.Name]bool{
		labels.NameChromaLocation: wanted.ChromaLocation != media.ChromaUnstated,
		labels.NameAspect:         wanted.Aspect.Num != 0,
		labels.NameFieldOrder:     wanted.Fields.Scan != media.ScanUnstated,
	}
	for _, m := range labels.Compare(wanted, got) {
		switch {
		case m.First != labels.Absent || m.Name == labels.NameExtensions:
		case stated[m.Name]:
			s.Account.Lose(s.source.Main.LabelKey(m.Name), account.Changed,
				"the output cannot keep the %s, and says %s instead", m.Name, m.Second)
		case !s.offer.Still:
			s.Account.Note("the input states no %s, and the output says %s", m.Name, m.Second)
		}
	}
}

// reviewContent finds where an encoder, or one of its profiles, has taken a pixel format and stored less.
func (s *codedSink) reviewContent(output *source.Stream) {
	had := contentOf(s.first.Input)
	given := contentOf(s.first.Output)
	got := contentOf(output.Picture())
	lose := func(format string, args ...any) {
		args = append([]any{s.offer.Codec}, args...)
		s.Account.Lose(valuesKey(s.source.Main), account.Changed, "%s, as it is written here, "+format, args...)
	}
	// What was only added to fill the pixel format is no loss.
	if given.alpha && had.alpha && !got.alpha {
		lose("does not keep the alpha")
	}
	if got.indexed {
		return
	}
	if got.bits < min(had.bits, given.bits) {
		lose("keeps only %d of the %d bits", got.bits, given.bits)
	}
	if got.across > max(had.across, given.across) || got.down > max(had.down, given.down) {
		lose("reduces the chroma resolution")
	}
	if had.colour && given.colour && (!got.colour || got.rgb != given.rgb) {
		lose("changes the colour model")
	}
}

// content is how much a picture can hold.
type content struct {
	// bits is the depth of the deepest plane.
	bits int
	// across and down count the pixels that share their chroma.
	across, down                int
	alpha, colour, rgb, indexed bool
}

func contentOf(p *media.Picture) content {
	l := p.Layout
	c := content{rgb: l.Has(pixfmt.Red), indexed: l.Has(pixfmt.Palette)}
	// The components of a palette count too.
	c.alpha = slices.ContainsFunc(p.Components(), func(k media.ComponentKind) bool { return k.Type == pixfmt.Alpha })
	c.colour = c.rgb || l.Has(pixfmt.Cb)
	c.across, c.down = l.Sampling.Factors()
	for _, plane := range l.Planes() {
		c.bits = max(c.bits, plane.Bits)
	}
	return c
}
