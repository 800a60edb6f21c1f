//go:build cgo

package bindings

import (
	"math/bits"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/media"
)

// placement is how a track's channels become those of an encoder.
type placement struct {
	// route leads the track's channels into FFmpeg's order.
	route av.Route
	// mask is the layout that the encoder is told, or zero. If it is not the route's, the channels are mixed.
	mask uint64
	// recorded means that any reader of the output finds the speakers.
	recorded bool
	// named, if set, is what the muxer is told in place of the mask.
	named []av.Channel
}

func (p placement) mixes() bool { return p.mask != p.route.Mask }

// routesOf lists the ways to say some speakers as a mask, the literal one first.
func routesOf(list []media.Speaker) (routes []av.Route) {
	for _, names := range [][]media.Speaker{list, speaker.Canonical(list), speaker.AtTheBack(list)} {
		if mask, order := maskOf(names); mask != 0 {
			routes = append(routes, av.Route{Mask: mask, Order: order})
		}
	}
	return routes
}

// place decides what becomes of a sound's channels in a codec.
func (h *outHeader) place(codec *astiav.Codec, sound *media.Sound) placement {
	support := h.layoutSupport(codec, sound.Channels)
	if keepsStoredOrder(codec.ID()) && support.only == nil {
		return h.placeAsStored(sound)
	}
	routes := routesOf(sound.Speakers)
	for _, route := range routes {
		if support.records(route.Mask) {
			return placement{route: route, mask: route.Mask, recorded: true}
		}
	}
	// Where the values change anyway, it is better to be heard from nearly the right place than from a wrong one.
	mayMix := !isLosslessSound(codec) && support.only != nil && sound.Channels > 2
	if mayMix && len(routes) > 0 && canMix(routes[0].Mask) {
		return nearestMix(routes, support.only)
	}
	p := placement{mask: support.usualFor(sound.Channels)}
	if len(routes) > 0 {
		p.route = routes[0]
	}
	if p.mask == 0 || bits.OnesCount64(p.mask) == sound.Channels {
		// The values stay as they are, under other names.
		p.route.Mask = p.mask
	}
	return p
}

func nearestMix(routes []av.Route, layouts []uint64) placement {
	var choices []placement
	for _, route := range routes {
		for _, mask := range layouts {
			choices = append(choices, placement{route: route, mask: mask})
		}
	}
	return cheapest(choices, func(p placement) int { return costOfMixing(p.route.Mask, p.mask) })
}

// placeAsStored keeps the order of the channels, and leaves it to the container to name them.
func (h *outHeader) placeAsStored(sound *media.Sound) placement {
	var p placement
	list := sound.Speakers
	if h.muxer.Is(formatMOV) && sound.Channels <= 2 {
		list = speaker.AppleToWave(list)
	}
	for _, route := range routesOf(list) {
		if slices.IsSorted(route.Order) {
			p.mask = route.Mask
			p.route.Mask = route.Mask
			break
		}
	}
	channels := channelsOf(list)
	switch {
	case h.muxer.Is(formatMOV):
		// FFmpeg has no label for the rear pair that would tell it from the surround pair in a track of its own.
		isRearStem := sound.Channels <= 2 && speaker.HasRear(sound.Speakers)
		hasLabels := len(channels) > 0 && !slices.ContainsFunc(channels, lacksQuickTimeLabel)
		p.recorded = hasLabels && !isRearStem
		// FFmpeg before version 7 gives these three the tags of other orders, unless they are spelt out.
		misnamed := p.mask == mask61 || p.mask == mask71 || p.mask == mask71Wide
		if hasLabels && (p.mask == 0 || misnamed) {
			p.named = channels
		}
	case h.muxer.Is(formatAVI, "asf"):
		p.recorded = p.mask != 0 && p.mask&^waveSpeakers == 0 && sound.Channels > 2
	case h.muxer.Is("mp4"):
		return placeInMP4(sound)
	}
	return p
}

// placeInMP4 gives every channel a position, if need be an invented one: FFmpeg writes no PCM without.
func placeInMP4(sound *media.Sound) placement {
	channels := channelsOf(sound.Speakers)
	if len(channels) > 0 && !slices.ContainsFunc(channels, lacksISOPosition) {
		// The position of a single channel is not written.
		return placement{named: channels, recorded: sound.Channels > 1}
	}
	mask := av.UsualMask(sound.Channels)
	if mask == 0 && sound.Channels <= bits.OnesCount64(waveSpeakers) {
		mask = 1<<sound.Channels - 1
	}
	return placement{mask: mask, route: av.Route{Mask: mask}}
}

// lacksQuickTimeLabel reports whether FFmpeg has no label in a chan box for a channel.
func lacksQuickTimeLabel(channel av.Channel) bool {
	const lastWaveChannel = 17
	beyondWave := []av.Channel{29, 30, 31, 32, 35} // the downmix, the wide pair and the second LFE
	return channel > lastWaveChannel && !slices.Contains(beyondWave, channel)
}

// lacksISOPosition reports whether FFmpeg has no position in a chnl box for a channel.
func lacksISOPosition(channel av.Channel) bool {
	position, _ := channel.Speaker()
	return channel.IsBlank() || position > media.SpeakerUnknown
}

// reportPlacement warns of what the output will not say of a sound's channels, or will say untruly.
// It returns the tag that tells our own reader what the container has no field for.
func (h *outHeader) reportPlacement(codec *astiav.Codec, sound *media.Sound, p placement) media.Tag {
	id := h.info.ID
	tag := media.Tag{Key: speakersTag}
	list := reordered(sound.Speakers, p.route.Order)
	labelled := speaker.Known(list) > 0
	if entry.SaysMoreThanSpeakers(sound) {
		h.lossOf(id, media.SubjectSpeakers,
			"sound track %d has channels that are not speakers, as in ambisonics, and their labels are dropped", id)
	}
	if !slices.IsSorted(p.route.Order) && !p.mixes() {
		h.note("the channels of sound track %d are put in the order that %s has: %v", id, codec.Name(), list)
	}
	// The bitstream of more than two channels overrules the tag.
	relabels := !p.recorded && !keepsStoredOrder(codec.ID()) && sound.Channels > 2
	if h.keepsAnyTag() && !p.mixes() && !relabels {
		tag.Value = formatSpeakers(list)
	}
	switch {
	case p.mixes():
		h.lossOf(id, media.SubjectSpeakers, "the %d channels of sound track %d are mixed into %v, which %s can hold",
			sound.Channels, id, speakersOf(p.mask), codec.Name())
	case !labelled && sound.Channels > 2 && p.mask != 0:
		h.lossOf(id, media.SubjectSpeakers,
			"the %d channels of sound track %d have no speaker positions, but %s labels them as %v",
			sound.Channels, id, codec.Name(), speakersOf(p.mask))
	case labelled && !p.recorded:
		h.reportUnrecorded(list, tag)
	}
	return tag
}

// reportUnrecorded warns of speakers that other programs will not find in the output.
func (h *outHeader) reportUnrecorded(list []media.Speaker, tag media.Tag) {
	switch {
	case speaker.Plain(list):
	// One or two channels are taken for these anyway.
	case tag.Value != "":
		h.note("the speaker positions of sound track %d are kept in the tag %s, which other programs do not read",
			h.info.ID, speakersTag)
	default:
		h.lossOf(h.info.ID, media.SubjectSpeakers,
			"the speaker positions of sound track %d are dropped: the output cannot state %v", h.info.ID, list)
	}
}

// decodedSpeakers returns the positions of the channels that a new decoder will give.
func (h *outHeader) decodedSpeakers(parameters *astiav.CodecParameters, decoder *astiav.CodecContext) []media.Speaker {
	return h.reconcileSpeakers(h.info.ID, soundLabels{
		codec:   parameters.CodecID(),
		count:   av.ReadCodedSound(parameters).Channels,
		decoded: av.DecoderChannels(decoder),
		stated:  av.ParameterChannels(parameters),
	})
}

// copiedSpeakers keeps or reports the speakers that only the old container gave to sound that is copied.
func (h *outHeader) copiedSpeakers(parameters *astiav.CodecParameters) media.Tag {
	tag := media.Tag{Key: speakersTag}
	stated := positionsOf(av.ParameterChannels(parameters))
	// The muxer of QuickTime writes them again.
	if stated == nil || speaker.Plain(stated) || h.muxer.Is(formatMOV) {
		return tag
	}
	decoder, err := openDecoder(parameters, perSecond(h.info.Timescale), nil)
	if err != nil {
		return tag // nothing here could tell what the bitstream says
	}
	defer decoder.Free()
	inBitstream := len(stated) > 2 && av.DecoderChannels(decoder) != nil && !keepsStoredOrder(parameters.CodecID())
	list := h.decodedSpeakers(parameters, decoder)
	if inBitstream {
		return tag
	}
	if h.keepsAnyTag() {
		tag.Value = formatSpeakers(list)
	}
	h.reportUnrecorded(list, tag)
	return tag
}
