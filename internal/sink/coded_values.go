package sink

import (
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/pixfmt"
)

// reviewPicture looks at the output's first frame. An encoder, or one of its
// profiles, may take a pixel format and then store less than it holds.
func (s *codedSink) reviewPicture(output *source.Stream) {
	for _, conflict := range output.Conflicts {
		s.Account.Note("in the output, %s here, but other programs may differ", conflict)
	}
	had := contentOf(s.first.Input.Layout)
	given := contentOf(s.first.Output.Layout)
	got := contentOf(output.Picture().Layout)
	lose := func(format string, args ...any) {
		args = append([]any{s.offer.Codec}, args...)
		s.Account.Lose(valuesKey(s.source.Main), account.Changed, "%s, as it is written here, "+format, args...)
	}
	if got.indexed {
		return
	}
	// What was only added to fill the pixel format is no loss.
	if given.alpha && (had.alpha || had.indexed) && !got.alpha {
		lose("does not keep the alpha")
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

// content is how much a layout can hold.
type content struct {
	// bits is the depth of the deepest plane.
	bits int
	// across and down count the pixels that share their chroma.
	across, down                int
	alpha, colour, rgb, indexed bool
}

func contentOf(l pixfmt.Layout) content {
	c := content{alpha: l.Has(pixfmt.Alpha), rgb: l.Has(pixfmt.Red), indexed: l.Has(pixfmt.Palette)}
	c.colour = c.rgb || l.Has(pixfmt.Cb)
	c.across, c.down = l.Sampling.Factors()
	for _, plane := range l.Planes() {
		c.bits = max(c.bits, plane.Bits)
	}
	return c
}
