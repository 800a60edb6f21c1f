package compare

import (
	"slices"

	"github.com/uncv-go/uncv/internal/digest"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/media"
)

const textRole media.FourCC = "text"

// role groups the tracks that may be compared with each other.
func role(s *source.Stream) media.FourCC {
	switch {
	case s.IsVideo():
		return media.HandlerVideo
	case s.Handler == "sbtl":
		return textRole
	default:
		return s.Handler
	}
}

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
			c.postpone(c.missing(a, 0))
			continue
		}
		c.pair(a, unpaired[i])
		unpaired = slices.Delete(unpaired, i, i+1)
	}
	for _, b := range unpaired {
		c.postpone(c.missing(b, 1))
	}
}

// sideTracks returns the streams of a side that need a partner.
func (c *comparison) sideTracks(side int) []*source.Stream {
	// A foreign container has the timecode as a tag, so only its start can be compared.
	timecodeIsTag := eitherIsRounded(c.mains())
	return slices.DeleteFunc(slices.Clone(c.sides[side].Streams), func(s *source.Stream) bool {
		return s.IsMain || timecodeIsTag && s.Handler == media.HandlerTimecode
	})
}

func (c *comparison) missing(s *source.Stream, side int) error {
	return differ(Tracks, noFrame, "%v of %s is missing from %s", s, c.name(side), c.name(1-side))
}

func (c *comparison) pair(a, b *source.Stream) {
	if a.IsPCM() != b.IsPCM() || a.IsPicture() != b.IsPicture() {
		c.postpone(differ(kindOf(a), noFrame, "%v is coded differently: %s", a, b.Coding))
		return
	}
	t := &trackComparison{streams: [2]*source.Stream{a, b}, kind: kindOf(a), recordSize: len(digest.Sum{})}
	t.wordsOnly = role(a) == textRole && eitherIsRounded(a, b)
	if a.IsPCM() {
		if !c.compareSoundFormats(a, b) {
			return
		}
		t.recordSize = soundValueSize * a.Descriptions[0].Sound.Channels
	}
	if a.IsPicture() {
		c.compareLabels(a.Picture(), b.Picture())
	}
	c.compareEdits(a, b)
	c.tracks[a] = t
	c.tracks[b] = t
}

// compareSoundFormats reports whether the samples of two PCM streams can be compared.
func (c *comparison) compareSoundFormats(a, b *source.Stream) bool {
	x := a.Descriptions[0].Sound
	y := b.Descriptions[0].Sound
	if x.Rate != y.Rate || x.Channels != y.Channels {
		c.postpone(differ(Sound, noFrame, "%v is %v against %v", a, x, y))
		return false
	}
	bothSay := len(x.Speakers) > 0 && len(y.Speakers) > 0
	if bothSay && !speaker.Same(x.Speakers, y.Speakers) {
		c.postpone(differ(Sound, noFrame, "%v has the channels %v against %v", a, x.Speakers, y.Speakers))
	}
	return true
}
