package compare

import (
	"slices"

	"github.com/uncv-go/uncv/internal/digest"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

const textRole = source.RoleText

func role(s *source.Stream) media.FourCC { return s.Role() }

func kindOf(s *source.Stream) Kind {
	switch role(s) {
	case media.HandlerVideo:
		return Picture
	case media.HandlerSound:
		return Sound
	case media.HandlerTimecode:
		return Timecode
	default:
		return Tracks
	}
}

// pairTracks pairs the tracks of each role, in order.
func (c *comparison) pairTracks() {
	c.compareEdits(c.mains())
	unpaired := c.sideTracks(1)
	for _, a := range c.sideTracks(0) {
		i := slices.IndexFunc(unpaired, func(b *source.Stream) bool { return role(a) == role(b) })
		if i < 0 {
			c.lack(a)
			continue
		}
		c.pair(a, unpaired[i])
		unpaired = slices.Delete(unpaired, i, i+1)
	}
	for _, b := range unpaired {
		c.postpone(c.missing(b, 1))
	}
}

// lack notes that the second side has no partner for a stream. A cut may have left nothing of that.
func (c *comparison) lack(a *source.Stream) {
	if c.sides[0].IsCut() {
		c.mustBeEmpty = append(c.mustBeEmpty, a)
		return
	}
	c.postpone(c.missing(a, 0))
}

// sideTracks returns the streams of a side that need a partner.
func (c *comparison) sideTracks(side int) []*source.Stream {
	// A foreign container has the timecode as a tag, which is no track.
	hasTag := c.sides[0].Source.Timecode != nil || c.sides[1].Source.Timecode != nil
	timecodeIsTag := hasTag || eitherIsRounded(c.mains())
	return slices.DeleteFunc(slices.Clone(c.sides[side].Streams), func(s *source.Stream) bool {
		return s.IsMain || s.Handler == media.HandlerTimecode && (timecodeIsTag || c.ignores(Timecode))
	})
}

func (c *comparison) missing(s *source.Stream, side int) error {
	return differ(Tracks, noFrame, "%v of %s is missing from %s", s, c.name(side), c.name(1-side))
}

func (c *comparison) pair(a, b *source.Stream) {
	t := &trackComparison{streams: [2]*source.Stream{a, b}, kind: kindOf(a), recordSize: len(digest.Sum{})}
	t.wordsOnly = role(a) == textRole && eitherIsRounded(a, b)
	mismatch := formatDifference(a, b)
	if a.IsCodedVideo() || b.IsCodedVideo() {
		mismatch = c.startCoded(&t.coded, a, b)
	}
	c.postpone(mismatch)
	t.onlyTimes = mismatch != nil || c.ignores(t.kind)
	if a.IsPCM() {
		t.recordSize = soundValueSize * a.Descriptions[0].Sound.Channels
		t.channelOrder = c.channelOrder(a, b)
	}
	if a.IsPicture() && b.IsPicture() {
		c.sideLabels[a] = new(labelHistory)
		c.sideLabels[b] = new(labelHistory)
	}
	c.compareEdits(a, b)
	c.tracks[a] = t
	c.tracks[b] = t
}

// formatDifference returns why the samples of two streams cannot be compared, or nil.
func formatDifference(a, b *source.Stream) error {
	if a.IsPCM() != b.IsPCM() || a.IsPicture() != b.IsPicture() {
		return differ(kindOf(a), noFrame, "%v is coded differently: %s", a, b.Coding)
	}
	x := a.Descriptions[0].Sound
	y := b.Descriptions[0].Sound
	if a.IsPCM() && (x.Rate != y.Rate || x.Channels != y.Channels) {
		return differ(Sound, noFrame, "%v is %v against %v", a, x, y)
	}
	return nil
}
