//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// fixedRateCodecs have a frame rate in place of timestamps.
var fixedRateCodecs = []string{"mpeg1video", "mpeg2video", "dvvideo", "theora"}

// chooseTimeBase counts in frames wherever that is exact, or is all that the codec or container can do.
func (v *videoOut) chooseTimeBase() astiav.Rational {
	const mostForMPEG4 = 1<<16 - 1
	rate := v.info.Rate
	timescale := int64(v.info.Timescale)
	codec := v.codec.ID().Name()
	// Frames keep to the rate, and the first starts a whole number of them from zero.
	exact := v.info.Steady && v.info.Start*rate.Num%(timescale*max(rate.Den, 1)) == 0
	fixed := v.isUntimed() || v.muxer.Is("ogg", "ogv") || slices.Contains(fixedRateCodecs, codec)
	switch {
	case rate.Num > 0 && (exact || fixed):
		// The codec counts from the first frame, which need not start on one of its ticks.
		if !exact && !v.isUntimed() {
			v.delay = v.info.Start
		}
		return av.Ratio(media.Rational{Num: rate.Den, Den: rate.Num})
	case codec == "mpeg4" && timescale > mostForMPEG4:
		return perSecond(60000)
	default:
		return perSecond(v.info.Timescale)
	}
}

// streamTimeBase returns the time base to ask the muxer for.
func (v *videoOut) streamTimeBase() astiav.Rational {
	if v.delay != 0 || v.muxer.Is(formatNUT) {
		return perSecond(v.info.Timescale)
	}
	return v.timeBase
}

// writeShowings writes a frame once or, if it lasts for several of a container that has no gaps, once for each.
func (v *videoOut) writeShowings(s media.Sample, fill func(io.WriterAt) error) error {
	if err := v.writeFrame(s, fill); err != nil || !v.storesSoundInFrames() {
		return err
	}
	if int64(s.Duration) > longestSoundPause*int64(v.info.Timescale) {
		return fmt.Errorf("%w: a frame lasts for more than an hour, and %s would have to repeat it",
			media.ErrUnsupported, v.muxer.Name())
	}
	tick := perSecond(v.info.Timescale)
	for end := astiav.RescaleQ(s.Time+int64(s.Duration), tick, v.timeBase); v.next < end; {
		v.loss("frames are repeated to fill gaps: %s has a steady rate", v.muxer.Name())
		s.Time = astiav.RescaleQ(v.next, v.timeBase, tick)
		if err := v.writeFrame(s, fill); err != nil {
			return err
		}
	}
	return nil
}

// place gives a frame the time and duration of its sample, as nearly as the time base allows.
func (v *videoOut) place(frame *astiav.Frame, s media.Sample) {
	tick := perSecond(v.info.Timescale)
	s.Time -= v.delay
	time := max(astiav.RescaleQ(s.Time, tick, v.timeBase), v.next)
	duration := max(astiav.RescaleQ(int64(s.Duration), tick, v.timeBase), 1)
	if v.isUntimed() {
		duration = 1
	}
	v.tellOfMove(float64(time)*v.timeBase.Float64() - float64(s.Time)/float64(v.info.Timescale))
	frame.SetPts(time)
	*av.Duration(frame) = duration
	v.durations[time] = duration
	v.next = time + 1
	v.placed++
}

// tellOfMove warns of a frame that is written so many seconds from its time.
func (v *videoOut) tellOfMove(by float64) {
	// Many containers round to a millisecond.
	const rounding, soundSample = 0.0011, 1.0 / 48000
	switch {
	case v.writesImages():
	case math.Abs(by) > rounding:
		v.loss("frames are moved in time: %s in %s has a steady rate", v.codec.Name(), v.muxer.Name())
	case math.Abs(by) > soundSample:
		v.note("frames are moved in time by up to a millisecond, to keep to the rate")
	}
}

// restoreTimes gives a packet the duration of its frame, and a time of decoding that a muxer takes.
func (v *videoOut) restoreTimes(p *astiav.Packet) {
	p.SetDuration(cmp.Or(v.durations[p.Pts()], p.Duration()))
	delete(v.durations, p.Pts())
	// x265 gives any number for it if it gets no more frames than it holds back.
	const fewFrames = 2
	if v.codec.Name() == "libx265" && v.placed <= fewFrames && v.isFlushing {
		p.SetDts(p.Pts())
	}
}
