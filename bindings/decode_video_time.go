//go:build cgo

package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// defaultRate is the frame rate of an input that has none.
var defaultRate = media.Rational{Num: 25, Den: 1}

// rate returns the nominal frames per second.
func (v *videoIn) rate() media.Rational {
	rate := av.Fraction(v.format.GuessFrameRate(v.stream, nil))
	average := av.Fraction(v.stream.AvgFrameRate())
	base := av.Fraction(v.stream.TimeBase())
	// FFmpeg's guess prefers a usual rate to a close one that the time base was made for.
	if !v.isBroadcast() && isNear(average, rate) && base.Num > 0 && isWholeUnits(base, average) {
		rate = average
	}
	if v.demuxer == formatMatroska {
		// It keeps a frame's duration in nanoseconds, from which FFmpeg finds only a near fraction.
		rate = snapToNTSC(cmp.Or(average, rate))
		rate = cmp.Or(parseRate(v.private[rateTag], rate), rate)
	}
	return cmp.Or(rate, v.request.Rate, defaultRate).Reduced()
}

// isNear reports whether two rates could be the same one, rounded in different ways.
func isNear(a, b media.Rational) bool { return math.Abs(a.Float()/b.Float()-1) < 1e-4 }

func (v *videoIn) setRate(rate media.Rational) {
	v.info.Rate = rate
	v.clock = newClock(av.Fraction(v.stream.TimeBase()), rate, v.isBroadcast())
	v.info.Timescale = v.clock.timescale
}

// takeRateOfBitstream corrects the rate of a broadcast, which FFmpeg rounds to a usual one, once a frame is decoded.
func (v *videoIn) takeRateOfBitstream() {
	declared := av.Fraction(v.codec.Framerate()).Reduced()
	if v.isBroadcast() && isNear(declared, v.info.Rate) {
		v.setRate(declared)
	}
}

// snapToNTSC replaces a rate by the multiple of 1000/1001 that is within a millionth of it, if there is one.
func snapToNTSC(rate media.Rational) media.Rational {
	// A decimal such as 29.97 is meant as it is.
	if rate.Den <= 0 || 1000%rate.Den == 0 {
		return rate
	}
	multiple := rate.Float() * 1.001
	whole := math.Round(multiple)
	if math.Abs(multiple/whole-1) < 1e-6 {
		return media.Rational{Num: int64(whole) * 1000, Den: 1001}
	}
	return rate
}

// rateForTag returns the text of a rate that FFmpeg would not find again in Matroska, or else nothing.
func rateForTag(rate media.Rational) string {
	const largestFound = 30000
	rate = rate.Reduced()
	isNTSC := rate.Den == 1001 && rate.Num%1000 == 0
	if isNTSC || max(rate.Num, rate.Den) <= largestFound {
		return ""
	}
	return fmt.Sprintf("%d/%d", rate.Num, rate.Den)
}

// parseRate returns zero unless a tag is a rate that agrees with the container's. Other programs copy tags.
func parseRate(text string, stated media.Rational) media.Rational {
	var num, den int32
	_, err := fmt.Sscanf(text, "%d/%d", &num, &den)
	rate := media.Rational{Num: int64(num), Den: int64(den)}
	if err != nil || num < 1 || den < 1 || !isNear(stated, rate) {
		return media.Rational{}
	}
	return rate
}

// frameCount returns the number of frames, or an estimate, or zero. It is 1 only if that is certain.
func (v *videoIn) frameCount() int64 {
	if v.flushed && errors.Is(v.exhausted, io.EOF) {
		return v.decoded
	}
	seconds := float64(max(v.format.Duration(), 0)) / float64(astiav.TimeBase)
	estimate := seconds * v.info.Rate.Float()
	if v.demuxer == formatImages {
		// A sequence's time base is one image.
		estimate = float64(max(v.stream.Duration(), 0))
	}
	count := cmp.Or(v.stream.NbFrames(), int64(math.Round(estimate)))
	if count <= 1 {
		return 0
	}
	return count
}

// place finds when the given frame starts and how long it lasts.
func (v *videoIn) place(frame *astiav.Frame) (time int64, duration uint32) {
	next := astiav.NoPtsValue
	if len(v.frames) > 0 {
		next = av.Time(v.frames[0])
	}
	return v.advanceClock(*av.Duration(frame), next)
}

// advanceClock places a frame, given its stated duration and the next one's timestamp.
func (v *videoIn) advanceClock(stated, next int64) (time int64, duration uint32) {
	time, duration, repaired := v.clock.advance(stated, next)
	if repaired {
		v.note("the video's timestamps jump or repeat; its frames are laid end to end there")
	}
	return time, duration
}
