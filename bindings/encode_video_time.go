//go:build cgo

package bindings

import (
	"cmp"
	"math"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// These containers and codecs have a frame rate in place of timestamps.
var (
	fixedRateMuxers = []string{formatAVI, formatY4M, formatMXF, "mxf_opatom", "mxf_d10", "dv", "gxf", "ogg", "ogv"}
	fixedRateCodecs = []string{"mpeg1video", "mpeg2video", "dvvideo", "theora"}
)

// chooseTimeBase counts in frames wherever that is exact, or is all that the codec or container can do.
func (v *videoOut) chooseTimeBase() astiav.Rational {
	const mostForMPEG4 = 1<<16 - 1
	rate := v.info.Rate
	timescale := int64(v.info.Timescale)
	codec := v.codec.ID().Name()
	// Frames keep to the rate, and the first starts a whole number of them from zero.
	exact := v.info.Steady && v.info.Start*rate.Num%(timescale*max(rate.Den, 1)) == 0
	fixed := v.muxer.Is(fixedRateMuxers...) || slices.Contains(fixedRateCodecs, codec)
	switch {
	case rate.Num > 0 && (exact || fixed):
		return av.Ratio(media.Rational{Num: rate.Den, Den: rate.Num})
	case codec == "mpeg4" && timescale > mostForMPEG4:
		return perSecond(60000)
	default:
		return perSecond(v.info.Timescale)
	}
}

// place gives a frame the time and duration of its sample, as nearly as the time base allows.
func (v *videoOut) place(frame *astiav.Frame, s media.Sample) {
	// In seconds: a little over the millisecond to which many containers round.
	const tolerance = 0.0011
	tick := perSecond(v.info.Timescale)
	time := max(astiav.RescaleQ(s.Time, tick, v.timeBase), v.next)
	duration := max(astiav.RescaleQ(int64(s.Duration), tick, v.timeBase), 1)
	moved := float64(time)*v.timeBase.Float64() - float64(s.Time)/float64(v.info.Timescale)
	if math.Abs(moved) > tolerance && !v.writesImages() {
		v.loss("frames are moved in time: %s in %s has a steady rate", v.codec.Name(), v.muxer.Name())
	}
	frame.SetPts(time)
	*av.Duration(frame) = duration
	v.durations[time] = duration
	v.next = time + 1
}

func (v *videoOut) restoreDuration(p *astiav.Packet) {
	p.SetDuration(cmp.Or(v.durations[p.Pts()], p.Duration()))
	delete(v.durations, p.Pts())
}
