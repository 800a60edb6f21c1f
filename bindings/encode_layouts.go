//go:build cgo

package bindings

import (
	"math/bits"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
)

// The bits of FFmpeg's channel masks, and the layouts that codecs are made for.
const (
	maskStereo     = 0x003
	maskMono       = 0x004
	maskLFE        = 0x008
	maskBackPair   = 0x030
	maskInnerPair  = 0x0C0
	maskBackCentre = 0x100
	maskSidePair   = 0x600

	mask30     = maskStereo | maskMono
	mask40     = mask30 | maskBackCentre
	maskQuad   = maskStereo | maskBackPair
	mask50Back = mask30 | maskBackPair
	mask50Side = mask30 | maskSidePair
	mask51Back = mask50Back | maskLFE
	mask51Side = mask50Side | maskLFE
	mask61     = mask51Side | maskBackCentre
	mask71     = mask51Side | maskBackPair
	mask71Wide = mask51Side | maskInnerPair

	// waveSpeakers are the 18 that the mask of a WAVE header has.
	waveSpeakers = 1<<18 - 1
	// mixableSpeakers are those at ear height, which every FFmpeg can mix into others.
	mixableSpeakers = 1<<11 - 1
)

// mostSurroundChannels is the most for which AAC, FLAC, Opus and Vorbis have layouts.
const mostSurroundChannels = 8

// unlistedLayouts are those of the codecs whose encoders have no list. They take more
// layouts than these, but what they then write is read back as another layout, or as none.
var unlistedLayouts = map[string][]uint64{
	"aac": {
		maskMono, maskStereo, maskStereo | maskLFE, mask30, maskStereo | maskBackCentre,
		mask40, maskQuad, mask50Back, mask51Back, mask71,
	},
	"flac":   {maskMono, maskStereo, mask30, maskQuad, mask50Side, mask51Side, mask61, mask71},
	"opus":   {maskMono, maskStereo, mask30, maskQuad, mask50Back, mask51Back, mask61, mask71},
	"vorbis": {maskMono, maskStereo, mask30, maskQuad, mask50Back, mask51Back, mask61, mask71},
}

// layoutSupport is the speakers that an encoder and its container record.
type layoutSupport struct {
	// only lists the layouts to choose from. Without it, the encoder is given any.
	only []uint64
	// anyOf is the speakers of which any set is recorded.
	anyOf uint64
	// nameless means that so many channels are stored without any names.
	nameless bool
}

func (h *outHeader) layoutSupport(codec *astiav.Codec, channels int) layoutSupport {
	name := codec.ID().Name()
	_, _, listed := av.SoundChoices(codec)
	switch {
	case len(listed) > 0:
		return layoutSupport{only: listed}
	case name == "wavpack", name == "flac" && h.muxer.Is(formatMatroska):
		return layoutSupport{anyOf: waveSpeakers}
	case channels <= mostSurroundChannels:
		return layoutSupport{only: unlistedLayouts[name]}
	default:
		return layoutSupport{nameless: name == "opus" || name == "vorbis"}
	}
}

func (s layoutSupport) records(mask uint64) bool {
	if s.only != nil {
		return slices.Contains(s.only, mask)
	}
	return mask == maskMono || mask == maskStereo || mask != 0 && mask&^s.anyOf == 0
}

// usualFor returns the layout for so many channels of which nothing more can be said. It may have another count.
func (s layoutSupport) usualFor(channels int) uint64 {
	if s.nameless {
		return 0
	}
	usual := av.UsualMask(channels)
	if s.only == nil || slices.Contains(s.only, usual) {
		return usual
	}
	return cheapest(s.only, func(mask uint64) int { return costOf(bits.OnesCount64(mask), channels) })
}

// canMix reports whether FFmpeg mixes every speaker of a layout into those of another.
func canMix(mask uint64) bool {
	for _, pair := range []uint64{maskBackPair, maskInnerPair, maskSidePair} {
		if bits.OnesCount64(mask&pair) == 1 {
			return false
		}
	}
	return mask&maskStereo == maskStereo && mask&^mixableSpeakers == 0
}

// costOfMixing prefers the layout that lacks the fewest speakers, then one with enough channels, then a small one.
func costOfMixing(from, to uint64) int {
	const perMissingSpeaker, forTooFew = 1000, 100
	cost := perMissingSpeaker*bits.OnesCount64(from&^to) + bits.OnesCount64(to&^from)
	if bits.OnesCount64(to) < bits.OnesCount64(from) {
		cost += forTooFew
	}
	return cost
}

// layoutOptions returns what an encoder must be told to put so many channels in their places.
func layoutOptions(codec *astiav.Codec, channels int) map[string]string {
	switch {
	case codec.Name() != "libopus":
		return nil
	case channels == 5 || channels == 7:
		// By default these two are written in an order that no decoder undoes.
		return map[string]string{"mapping_family": "1"}
	case channels > mostSurroundChannels:
		return map[string]string{"mapping_family": "255"} // channels without positions
	default:
		return nil
	}
}
