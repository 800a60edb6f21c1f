//go:build cgo

package bindings

import (
	"math"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/extension"
)

// This file keeps the tracks of an output in sync, through what each muxer does to their times.

// eachHeader returns the headers of the tracks that are written.
func (e *encoder) eachHeader() (headers []*outHeader) {
	for _, t := range e.tracks {
		if t != nil {
			headers = append(headers, t.header())
		}
	}
	return headers
}

// soundDelay returns how many instants the stream's encoder has put before its sound, and how many make a second.
func (h *outHeader) soundDelay() (instants int64, rate uint32) {
	coded := av.ReadCodedSound(h.stream.CodecParameters())
	if coded.Codec.Name() == "opus" {
		// It counts its delay at this rate, whatever the sound's.
		return int64(coded.Delay), 48000
	}
	return int64(coded.Delay), uint32(max(coded.Rate, 1))
}

// statesDelay reports whether the container tells players to leave the stream's delay out.
func (h *outHeader) statesDelay() bool {
	isOpus := h.stream.CodecParameters().CodecID().Name() == "opus"
	return h.muxer.Is(formatMatroska, formatWebM) && (isOpus || av.MatroskaAddsDelay)
}

// settleDelays makes room for what comes before time zero, in a container that has no such times.
// The muxers would do so by the first packet that they get, which is not always the earliest.
func (e *encoder) settleDelays() {
	if e.holdsEdits() || e.isUntimed() {
		return
	}
	var wait float64
	for _, h := range e.eachHeader() {
		start := h.firstPacketTime()
		if h.statesDelay() {
			instants, rate := h.soundDelay()
			start += float64(instants) / float64(rate)
			h.delay += h.missingDelay(instants, rate)
		}
		wait = max(wait, -start)
	}
	// Less than this is the rounding of the input's times.
	const halfAMillisecond = 0.00051
	if wait > halfAMillisecond {
		e.wait = int64(math.Round(wait * 1e9))
		e.note("%s cannot hide the filler at the start of coded sound, so all tracks start %.3f s later, in sync",
			e.muxer.Name(), wait)
	}
}

// missingDelay returns how much of a codec's delay Matroska's muxer does not put on, though
// players take it off. Older muxers put on none, and newer ones round it to a millisecond.
func (h *outHeader) missingDelay(instants int64, rate uint32) int64 {
	tick, millisecond := perSecond(h.info.Timescale), perSecond(1000)
	missing := astiav.RescaleQ(instants, perSecond(rate), tick)
	if av.MatroskaAddsDelay {
		missing -= astiav.RescaleQ(astiav.RescaleQ(instants, perSecond(rate), millisecond), millisecond, tick)
	}
	return missing
}

// firstPacketTime returns when the stream's first packet is expected, in seconds.
func (h *outHeader) firstPacketTime() float64 {
	start := float64(h.info.Start) / float64(h.info.Timescale)
	if !h.encodesSound {
		return start
	}
	instants, rate := h.soundDelay()
	return max(start, 0) - float64(instants)/float64(rate)
}

// placePacket gives the encoder's packet, whose times are in a time base, those of its stream.
func (h *outHeader) placePacket(timeBase astiav.Rational) {
	p := h.packet
	// The muxer may have chosen another time base than the one asked for.
	written := h.stream.TimeBase()
	delay := astiav.RescaleQ(h.delay, perSecond(h.info.Timescale), nanosecond) + h.wait
	if delay == 0 {
		p.RescaleTs(timeBase, written)
		return
	}
	// In a fine time base every packet moves by the same ticks, so that a rate stays constant.
	// In a coarse one the sum is rounded only once.
	const coarse = 1e-4
	added := written
	if written.Float64() > coarse {
		added = nanosecond
	}
	p.RescaleTs(timeBase, added)
	p.SetPts(p.Pts() + astiav.RescaleQ(delay, nanosecond, added))
	p.SetDts(p.Dts() + astiav.RescaleQ(delay, nanosecond, added))
	p.RescaleTs(added, written)
}

// movieTimescale returns one for the edit lists of an MP4 or QuickTime file that starts every track exactly.
func (e *encoder) movieTimescale() int {
	const finest = 1 << 20
	timescale := 1000
	for _, h := range e.eachHeader() {
		own := int(min(h.info.Timescale, finest))
		if common := extension.LCM(timescale, own); common <= finest {
			timescale = common
		}
		timescale = max(timescale, own)
	}
	return timescale
}
