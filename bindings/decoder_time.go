//go:build cgo

package bindings

import (
	"math"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/matroska"
	"github.com/uncv-go/uncv/media"
)

// trackTimes places a track in its movie. Its times are in the stream's time base.
type trackTimes struct {
	// first is when the track starts, and firstStored when its first packet is shown.
	first, firstStored int64
	// priming is how much of the start of coded sound is not to be heard.
	priming int64
	// primingExcess is how much longer that is than the codec's own, in nanoseconds, if the demuxer has rounded it.
	primingExcess int64
	// leads means that the track has a say in when the movie starts.
	leads bool
	// joinTimes are those of the packets that start another recording, until the track has passed them.
	joinTimes []int64
}

func newTrackTimes() trackTimes {
	return trackTimes{first: astiav.NoPtsValue, firstStored: astiav.NoPtsValue}
}

func (t *trackTimes) noteFirstPacket(p *astiav.Packet) {
	if t.firstStored == astiav.NoPtsValue {
		t.firstStored = p.Pts()
	}
}

// correctNegativeTime gives a packet of Matroska that comes before time zero the time that its block states.
// The demuxer passes over that, and counts back from a later packet by durations that may be rounded down.
func (h *inHeader) correctNegativeTime(p *astiav.Packet) {
	// A missing time is negative too. Packets of sound have none if they share a block.
	sharesBlock := p.Pts() == astiav.NoPtsValue && !h.info.IsVideo()
	if h.demuxer != formatMatroska || p.Pts() >= 0 || sharesBlock {
		return
	}
	stated, found := matroska.EarlyBlockTime(h.readable(), p.Pos())
	if !found || stated >= 0 {
		return
	}
	if !h.info.IsVideo() {
		coded := av.ReadCodedSound(h.stream.CodecParameters())
		stated -= astiav.RescaleQ(int64(coded.Delay), perSecond(uint32(max(coded.Rate, 1))), h.stream.TimeBase())
	}
	// A block of sound may hold several packets, and has the time of the first.
	if h.info.IsVideo() || max(stated-p.Pts(), p.Pts()-stated) <= p.Duration()/2 {
		p.SetPts(stated)
		p.SetDts(astiav.NoPtsValue)
	}
}

var nanosecond = astiav.NewRational(1, 1e9)

// placeTracks gives each track its start, counted from the movie's or, if edits are ignored, from its own.
func (d *decoder) placeTracks() {
	movieOrigin := d.origin()
	for _, t := range d.tracks {
		h := t.header()
		base := h.stream.TimeBase()
		origin := movieOrigin
		h.info.EditsIgnored = d.ignoresEdits()
		if h.info.EditsIgnored && h.firstStored != astiav.NoPtsValue {
			origin = astiav.RescaleQ(h.firstStored, base, nanosecond)
		}
		if h.first == astiav.NoPtsValue {
			h.first = astiav.RescaleQ(origin, nanosecond, base)
		}
		delay := astiav.RescaleQ(h.first, base, nanosecond) + h.primingExcess - origin
		h.info.Start = astiav.RescaleQ(delay, nanosecond, perSecond(h.info.Timescale))
	}
}

// origin returns when the movie starts, in nanoseconds: with its earliest track.
func (d *decoder) origin() int64 {
	// QuickTime and MP4 have a zero of their own.
	if d.demuxer == formatMOV {
		return 0
	}
	earliest := int64(math.MaxInt64)
	for _, t := range d.tracks {
		if h := t.header(); h.leads && h.first != astiav.NoPtsValue {
			earliest = min(earliest, astiav.RescaleQ(h.first+h.priming, h.stream.TimeBase(), nanosecond))
		}
	}
	if earliest == math.MaxInt64 {
		return 0
	}
	return earliest
}

// ignoresEdits reports whether the demuxer is to leave the edit lists to the caller.
func (d *decoder) ignoresEdits() bool { return d.request.IgnoreEdits && d.demuxer == formatMOV }

// moveTimecodeToFirstFrame counts MXF's timecode on, past any first frames that cannot be decoded.
func (d *decoder) moveTimecodeToFirstFrame() {
	tag := tagIndex(d.movie.Tags, timecodeTag)
	main := d.mainVideo()
	if d.demuxer != formatMXF || tag < 0 || main == nil {
		return
	}
	format, frame, err := media.ParseTimecode(d.movie.Tags[tag].Value, main.info.Rate)
	skipped := math.Round(float64(main.first) * main.stream.TimeBase().Float64() * main.info.Rate.Float())
	if err == nil && skipped > 0 {
		d.movie.Tags[tag].Value = format.Format(frame + int64(skipped))
	}
}

// mainVideo returns the first video track, or nil.
func (d *decoder) mainVideo() *inHeader {
	for _, t := range d.tracks {
		if h := t.header(); h.info.IsVideo() {
			return h
		}
	}
	return nil
}
