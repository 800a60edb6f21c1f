package main

import (
	"image"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

// checkParser checks what a flag's parser makes of good values, and that it answers bad ones with its advice.
func checkParser[T any](t *testing.T, parse func(string) (T, error), good map[string]T, advice string, bad ...string) {
	t.Helper()
	for value, want := range good {
		got, err := parse(value)
		assert.NoError(t, err, value)
		assert.Equal(t, want, got, value)
	}
	for _, value := range bad {
		_, err := parse(value)
		assert.ErrorContains(t, err, advice, value)
	}
}

func ratio(num, den int64) media.Rational { return media.Rational{Num: num, Den: den} }

func TestParseWholeNumbers(t *testing.T) {
	checkParser(t, wholeNumberFrom(0), map[string]int64{"0": 0, " 25 ": 25, "1152921504606846976": 1 << 60},
		"from 0 up", "", "-1", "1.5", "0x10", "1152921504606846977")
	checkParser(t, wholeNumberFrom(1), map[string]int64{"1": 1}, "from 1 up", "0")
	checkParser(t, parseID[media.TrackID], map[string]media.TrackID{"1": 1, "4294967295": 1<<32 - 1},
		"an ID from 1 up", "", "0", "-1", "4294967296")
}

func TestParseQuantity(t *testing.T) {
	checkParser(t, parseQuantity, map[string]int64{
		"1":        1,
		"3k":       3 << 10,
		"512 MiB":  512 << 20,
		"2GB":      2 << 30,
		"8388607T": 8388607 << 40,
	}, "positive whole number", "", "0", "0K", "-1", "1.5G", "5b", "1P", "8388608T", "9223372036854775808")
}

func TestFormatQuantity(t *testing.T) {
	for n, want := range map[int64]string{
		1:       "1",
		1000:    "1000",
		1 << 10: "1K",
		3 << 19: "1536K",
		1 << 30: "1G",
		1 << 50: "1024T",
	} {
		assert.Equal(t, want, formatQuantity(n))
	}
}

func TestParseSize(t *testing.T) {
	checkParser(t, parseSize, map[string]image.Point{
		"1920x1080":       image.Pt(1920, 1080),
		"\ufeff720 × 486": image.Pt(720, 486),
		"1X2147483647":    image.Pt(1, 1<<31-1),
	}, "1920x1080", "", "1920", "0x1", "1x0", "-1x1", "1x1+0+0", "2147483648x1")
}

func TestParseRegion(t *testing.T) {
	checkParser(t, parseRegion, map[string]image.Rectangle{
		"640x480":          image.Rect(0, 0, 640, 480),
		"640x480+100+50":   image.Rect(100, 50, 740, 530),
		"1x1+2147483646+0": image.Rect(1<<31-2, 0, 1<<31-1, 1),
	}, "640x480+100+50", "", "0x1", "1x0", "4x4+1", "4x4-1-1", "1x1+2147483647+0", "1x1+0+2147483647")
}

func TestParseComponents(t *testing.T) {
	checkParser(t, parseComponents, map[string][]int{"0": {0}, "2, 1,0": {2, 1, 0}},
		"0,1,2", "", "0,", "-1", "R", "65536")
}

func TestParseRate(t *testing.T) {
	checkParser(t, parseRate, map[string]media.Rational{
		"25":         ratio(25, 1),
		"50 fps":     ratio(50, 1),
		"30000/1001": ratio(30000, 1001),
		"50:2":       ratio(50, 2),
		"29.97":      ratio(2997, 100),
		"12.50":      ratio(25, 2),
		"PAL":        ratio(25, 1),
		"ntsc_film":  ratio(24000, 1001),
	}, "30000/1001", "", "0", "-25", "25/0", "1.", "1.5/2", "2147483648", "1/2147483648", "secam")
}

func TestOnlyDecimalsNearNTSCRatesAreQuestioned(t *testing.T) {
	for rate, want := range map[media.Rational]float64{
		ratio(2997, 100):   30,
		ratio(2997, 125):   24,
		ratio(1199, 50):    24,
		ratio(30000, 1001): 0,
		ratio(25, 2):       0,
		ratio(30, 1):       0,
		{}:                 0,
	} {
		nominal, rounded := roundedNTSC(rate)
		assert.Equal(t, want != 0, rounded, rate)
		if rounded {
			assert.InDelta(t, want, nominal, 0, rate)
		}
	}
}

func TestParseSeconds(t *testing.T) {
	checkParser(t, parseSeconds, map[string]time.Duration{
		"2":     2 * time.Second,
		"0.5 s": 500 * time.Millisecond,
		"40ms":  40 * time.Millisecond,
		"1m30":  90 * time.Second,
	}, "positive number of seconds", "", "0", "-1", "long")
}

func TestParseChoices(t *testing.T) {
	checkParser(t, parseCompression, map[string]media.Compression{
		"defl":   media.Deflate,
		"zlib":   media.Zlib,
		"Brotli": media.Brotli,
		"none":   "",
	}, "give one of deflate, zlib, brotli, lzw, packbits, zstd, none", "", "gzip")
	checkParser(t, parseRange, map[string]convert.Range{
		"TV":   convert.RangeLimited,
		"0":    convert.RangeLimited,
		"full": convert.RangeFull,
		"1":    convert.RangeFull,
	}, "give one of limited, full", "", "2")
}

func TestParseFields(t *testing.T) {
	checkParser(t, parseFields, map[string]media.Fields{
		"progressive":     {Scan: media.Progressive},
		"Top Field First": {Scan: media.Interlaced},
		"top_first":       {Scan: media.Interlaced},
		"tt":              {Scan: media.Interlaced},
		"2/14":            {Scan: media.Interlaced, BottomFirst: true},
		"1":               {Scan: media.Interlaced, Separate: true},
		"6":               {Scan: media.Interlaced, Separate: true, BottomStoredFirst: true, BottomFirst: true},
		"PsF":             {Scan: media.Segmented},
		"bottom-only":     {Scan: media.SingleField, BottomStoredFirst: true},
		"unknown":         {},
	}, "give one of progressive, top-first, bottom-first", "", "2", "interlaced")
}

func TestParseAspect(t *testing.T) {
	checkParser(t, parseAspect, map[string]media.Rational{
		"10:11":  ratio(10, 11),
		"2/1":    ratio(2, 1),
		"1.5":    ratio(3, 2),
		"2":      ratio(12, 11),
		"16":     ratio(2, 1),
		"square": ratio(1, 1),
		"none":   {},
		"0":      {},
	}, "a code point from 1 to 16", "", "17", "255", "0:1", "1:0", "-1:1", "wide")
}

func TestParseAperture(t *testing.T) {
	zero := ratio(0, 1)
	checkParser(t, parseAperture, map[string]media.Aperture{
		"704 by 480":   {Width: ratio(704, 1), Height: ratio(480, 1), OffsetX: zero, OffsetY: zero},
		"41472/59x576": {Width: ratio(41472, 59), Height: ratio(576, 1), OffsetX: zero, OffsetY: zero},
		"8x6+2−0.5":    {Width: ratio(8, 1), Height: ratio(6, 1), OffsetX: ratio(2, 1), OffsetY: ratio(-1, 2)},
		"None":         {},
	}, "704x480", "", "704", "0x480", "704x0", "704x480+2", "704/0x480", "1.2.3x4", "8x6+1/0+0")
}

func TestCodecOptionsAreCollected(t *testing.T) {
	var f jobFlags
	for _, option := range []string{"crf=20", " -crf = 18 ", "x265-params=lossless=1", "tune="} {
		assert.NoError(t, f.addCodecOption(option), option)
	}
	for _, option := range []string{"", "crf", "=1", "-=1"} {
		assert.ErrorContains(t, f.addCodecOption(option), "KEY=VALUE", option)
	}
	assert.Equal(t, map[string]string{"crf": "18", "x265-params": "lossless=1", "tune": ""}, f.options.CodecOptions)
}

func TestFlagsOfAMuxerAddUp(t *testing.T) {
	var f jobFlags
	for _, option := range []string{"movflags=faststart", "-movflags = +dash", "movflags=-isml", "brand=a", "brand=b"} {
		assert.NoError(t, f.addFormatOption(option))
	}
	assert.Equal(t, map[string]string{"movflags": "faststart+dash-isml", "brand": "b"}, f.options.FormatOptions)
	assert.Error(t, f.addFormatOption("faststart"))
}
