//go:build cgo

package bindings

import (
	"math"

	"github.com/asticode/go-astiav"
)

var nanosecond = astiav.NewRational(1, 1e9)

// placeTracks gives each track its start, counted from the movie's.
func (d *decoder) placeTracks() {
	origin := d.origin()
	for _, t := range d.tracks {
		h := t.header()
		if h.first == astiav.NoPtsValue {
			h.first = astiav.RescaleQ(origin, nanosecond, h.stream.TimeBase())
		}
		delay := astiav.RescaleQ(h.first, h.stream.TimeBase(), nanosecond) - origin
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
			earliest = min(earliest, astiav.RescaleQ(h.first, h.stream.TimeBase(), nanosecond))
		}
	}
	if earliest == math.MaxInt64 {
		return 0
	}
	return earliest
}

// ignoresEdits reports whether the demuxer is to leave the edit lists to the caller.
func (d *decoder) ignoresEdits() bool { return d.request.IgnoreEdits && d.demuxer == formatMOV }
