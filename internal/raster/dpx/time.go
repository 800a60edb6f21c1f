package dpx

import (
	"fmt"
	"math"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

// readRate returns the rate in a field, or zero.
func readRate(h header, at place) media.Rational {
	rate := h.real(at)
	if rate < 1 || rate > 1000 {
		return media.Rational{}
	}
	// A rate such as 23.976 or 23.98 stands for one of NTSC's.
	const closeEnough = 0.005
	whole := math.Round(rate * 1.001)
	isWhole := math.Abs(rate-math.Round(rate)) < closeEnough/10
	if !isWhole && math.Abs(rate-whole/1.001) < closeEnough {
		return media.Rational{Num: int64(whole) * 1000, Den: 1001}
	}
	return media.Rational{Num: int64(math.Round(rate * 1000)), Den: 1000}.Reduced()
}

// A timecode is two decimal digits to a byte, from the hours down, with the flags of SMPTE ST 12-1 between them.
const (
	timecodeDigits = 0x3F7F7F3F
	dropFrameFlag  = 0x40
	// Above 30 frames a second the digits count pairs of frames, and a flag marks the second of a pair.
	secondOfPairAt50 = 0x80000000
	secondOfPairAt60 = 0x8000
)

const midnight = "00:00:00:00"

// framesCounted returns the rate as a timecode counts it.
func framesCounted(rate media.Rational) uint32 { return uint32(math.Round(rate.Float())) }

// pairFlag returns the flag for the second frame of a pair, or zero if frames are counted singly.
func pairFlag(rate media.Rational) uint32 {
	switch counted := framesCounted(rate); {
	case counted <= 30:
		return 0
	case counted == 50:
		return secondOfPairAt50
	default:
		return secondOfPairAt60
	}
}

// readTime fills in the rate and the timecode.
func (r *imageReader) readTime() {
	h := r.header
	rate := readRate(h, atFilmRate)
	television := readRate(h, atTelevisionRate)
	if rate.Num == 0 {
		rate = television
	}
	if television.Num != 0 && television != rate {
		r.hold(raster.Property("the DPX television frame rate", television.String()))
	}
	r.result.Rate = rate

	word := h.u32(atTimecode)
	// Many writers fill the fields that they do not use with zeros.
	isUnused := word == 0 && h.u32(atUserBits) == 0 && television.Num == 0
	if word == undefined32 || isUnused {
		return
	}
	text, isTimecode := decodeTimecode(word, rate)
	if !isTimecode {
		r.hold(raster.Property("the DPX timecode, which is not valid", fmt.Sprintf("%08x", word)))
		return
	}
	r.result.Timecode = text
	if rate.Num == 0 && word&dropFrameFlag != 0 {
		// Only NTSC drops frames.
		r.result.Rate = media.Rational{Num: 30000, Den: 1001}
	}
}

func decodeTimecode(word uint32, rate media.Rational) (string, bool) {
	var hours, minutes, seconds, frames uint32
	digits := fmt.Sprintf("%08x", word&timecodeDigits)
	if _, err := fmt.Sscanf(digits+".", "%2d%2d%2d%2d.", &hours, &minutes, &seconds, &frames); err != nil {
		return "", false
	}
	if flag := pairFlag(rate); flag != 0 {
		frames = frames*2 + min(word&flag, 1)
	}
	separator := ":"
	if word&dropFrameFlag != 0 && framesCounted(rate)%30 == 0 {
		separator = ";"
	}
	text := fmt.Sprintf("%02d:%02d:%02d%s%02d", hours, minutes, seconds, separator, frames)
	return text, minutes < 60 && seconds < 60
}

// encodeTimecode returns undefined32 for a text that the field cannot hold.
func encodeTimecode(text string, rate media.Rational) uint32 {
	var hours, minutes, seconds, frames uint32
	var separator rune
	if _, err := fmt.Sscanf(text, "%d:%d:%d%c%d", &hours, &minutes, &seconds, &separator, &frames); err != nil {
		return undefined32
	}
	var word uint32
	if flag := pairFlag(rate); flag != 0 {
		word = frames % 2 * flag
		frames /= 2
	}
	if separator != ':' {
		word |= dropFrameFlag
	}
	for i, number := range []uint32{frames, seconds, minutes, hours} {
		word |= (number/10<<4 | number%10) << (8 * i)
	}
	// Above 60 frames a second the digits would hold only some of the timecodes.
	if again, _ := decodeTimecode(word, rate); again != text || framesCounted(rate) > 60 {
		return undefined32
	}
	return word
}

func writeTime(h header, rate media.Rational, timecode string) {
	if rate.Float() > 0 {
		h.setReal(atFilmRate, rate.Float())
		h.setReal(atTelevisionRate, rate.Float())
	}
	h.setU32(atTimecode, encodeTimecode(timecode, rate))
}
