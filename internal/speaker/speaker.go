// Package speaker says what lists of speaker positions mean.
//
// Formats disagree on what to call the speakers beside and behind the listener.
// The surround pair of 5.1 is "side" to AC-3 and FLAC, and "back" to AAC and
// Opus, so a list cannot be compared with another by its numbers alone.
package speaker

import (
	"slices"

	"github.com/uncv-go/uncv/media"
)

// The positions of ISO/IEC 23091-3 that have no name in package media.
const (
	LeftRear    media.Speaker = 8
	RightRear   media.Speaker = 9
	LeftDirect  media.Speaker = 11
	RightDirect media.Speaker = 12
	LeftSide    media.Speaker = 13
	RightSide   media.Speaker = 14
)

// The two channels of a matrix-encoded downmix, Lt and Rt. ISO has no position
// for them, so they lie beyond its seven bits.
const (
	LeftTotal  media.Speaker = 128
	RightTotal media.Speaker = 129
)

// pair is a left speaker and its mirror image.
type pair struct{ left, right media.Speaker }

var (
	surround = pair{media.SpeakerLeftSurround, media.SpeakerRightSurround}
	rear     = pair{LeftRear, RightRear}
	direct   = pair{LeftDirect, RightDirect}
	side     = pair{LeftSide, RightSide}
)

func (p pair) isIn(list []media.Speaker) bool {
	return slices.Contains(list, p.left) || slices.Contains(list, p.right)
}

// Same reports whether two lists put each channel in the same place. A lone
// pair at the side or at the back is the surround pair under any name. A list
// that knows no position is the same as an empty one.
func Same(a, b []media.Speaker) bool {
	return slices.Equal(Canonical(a), Canonical(b))
}

// SameSet is [Same] for channels in any order.
func SameSet(a, b []media.Speaker) bool {
	sorted := func(list []media.Speaker) []media.Speaker { return slices.Sorted(slices.Values(Canonical(list))) }
	return slices.Equal(sorted(a), sorted(b))
}

// Canonical returns the one form of all lists that mean the same. A lone
// surround pair is Ls and Rs; of two, the one further back is Lsr and Rsr.
func Canonical(list []media.Speaker) []media.Speaker {
	if Known(list) == 0 {
		return nil
	}
	var present []pair
	for _, p := range []pair{direct, side, surround, rear} { // from the front to the back
		if p.isIn(list) {
			present = append(present, p)
		}
	}
	twoAtTheSide := direct.isIn(list) && side.isIn(list)
	if len(present) > 2 || twoAtTheSide {
		return list
	}
	return renamed(list, present, []pair{surround, rear})
}

// AtTheBack returns the canonical list, but with a lone surround pair as Lsr and Rsr.
func AtTheBack(list []media.Speaker) []media.Speaker {
	list = Canonical(list)
	if rear.isIn(list) {
		return list
	}
	return renamed(list, []pair{surround}, []pair{rear})
}

// AppleToWave reads Apple's channel labels as the bits of a WAVE mask, which they follow. What
// Apple calls the surround pair is the back pair there, and its direct pair is the one at the side.
func AppleToWave(list []media.Speaker) []media.Speaker {
	return renamed(list, []pair{surround, direct}, []pair{rear, surround})
}

// WaveToApple is the inverse of [AppleToWave].
func WaveToApple(list []media.Speaker) []media.Speaker {
	return renamed(list, []pair{rear, surround}, []pair{surround, direct})
}

// HasRear reports whether Lsr or Rsr is in a list.
func HasRear(list []media.Speaker) bool { return rear.isIn(list) }

// HasDirect reports whether Lsd or Rsd is in a list.
func HasDirect(list []media.Speaker) bool { return direct.isIn(list) }

// renamed returns a list in which each pair of from has become that of to.
func renamed(list []media.Speaker, from, to []pair) []media.Speaker {
	result := slices.Clone(list)
	for channel, position := range list {
		for i, p := range from {
			switch position {
			case p.left:
				result[channel] = to[i].left
			case p.right:
				result[channel] = to[i].right
			default:
			}
		}
	}
	return result
}

// Known counts the channels that have a position.
func Known(list []media.Speaker) int {
	count := 0
	for _, position := range list {
		if position != media.SpeakerUnknown {
			count++
		}
	}
	return count
}

// Plain reports whether a list is mono or stereo, which one or two channels are taken for without a label.
func Plain(list []media.Speaker) bool {
	mono := []media.Speaker{media.SpeakerCentre}
	stereo := []media.Speaker{media.SpeakerLeft, media.SpeakerRight}
	return slices.Equal(list, mono) || slices.Equal(list, stereo)
}

// Reconcile returns the positions of decoded sound, of which a bitstream and its container may both speak.
// The one that says nothing never wins, and most codecs can call one or two channels nothing but mono and stereo.
// Otherwise the bitstream is right, because its decoder chooses the order of the channels.
func Reconcile(bitstream, container []media.Speaker) (list []media.Speaker, conflict bool) {
	switch {
	case Known(container) == 0:
		return bitstream, false
	case Known(bitstream) == 0, Plain(bitstream), Same(bitstream, container):
		return container, false
	default:
		return bitstream, !SameSet(bitstream, container)
	}
}
