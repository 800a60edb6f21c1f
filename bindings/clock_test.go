//go:build cgo

package bindings

import (
	"math"
	"testing"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/media"
)

func ratio(num, den int64) media.Rational { return media.Rational{Num: num, Den: den} }

func TestRoundedTimestampsRegainTheirRate(t *testing.T) {
	c := newClock(media.Rational{Num: 1, Den: 1000}, media.Rational{Num: 30000, Den: 1001}, false)
	var durations []uint32
	for _, next := range []int64{33, 67, 100, 167, 180, astiav.NoPtsValue} {
		_, duration, repaired := c.advance(33, next)
		assert.False(t, repaired)
		durations = append(durations, duration)
	}
	assert.Equal(t, []uint32{1001, 1001, 1001, 2002, 395, 1001}, durations)
}

func TestAClockCountsBothUnitsAndFrames(t *testing.T) {
	for name, c := range map[string]struct {
		base, rate media.Rational
		want       clock
	}{
		"exact units":   {ratio(1, 90000), ratio(25, 1), clock{timescale: 90000, unit: 1, step: 3600}},
		"rounded units": {ratio(1, 1000), ratio(24, 1), clock{timescale: 3000, unit: 3, step: 125, snaps: true}},
		"no time base":  {media.Rational{}, ratio(30000, 1001), clock{timescale: 30000, unit: 1001, step: 1001}},
		"too fine": {
			ratio(1, 1e9), ratio(24, 1), clock{timescale: 192000, unit: 192e-6, step: 8000, snaps: true},
		},
		"a decimal rate": {
			ratio(1, 1000), ratio(2997, 100), clock{timescale: 2997, unit: 2.997, step: 100, snaps: true},
		},
		"too fast": {ratio(1, 10), ratio(1<<25, 1), clock{timescale: 10, unit: 1, step: 1}},
	} {
		assert.Equal(t, c.want, newClock(c.base, c.rate, false), name)
	}
}

func TestFramesLieEndToEnd(t *testing.T) {
	none := astiav.NoPtsValue
	for name, c := range map[string]struct {
		// times are in milliseconds, for a rate of 25.
		times     []int64
		broadcast bool
		want      []uint32
		repairs   int
	}{
		"a late start":         {times: []int64{500, 540, 580}, want: []uint32{40, 40}},
		"a pause":              {times: []int64{0, 60000, 60040}, want: []uint32{60000, 40}},
		"a broadcast's pause":  {times: []int64{0, 10000, 10040}, broadcast: true, want: []uint32{10000, 40}},
		"a broadcast's jump":   {times: []int64{0, 10001, 10031}, broadcast: true, want: []uint32{40, 30}, repairs: 1},
		"a jump back":          {times: []int64{500, 540, 0, 30}, want: []uint32{40, 40, 30}, repairs: 1},
		"a repeated time":      {times: []int64{0, 40, 40, 120}, want: []uint32{40, 1, 79}, repairs: 1},
		"a missing time":       {times: []int64{0, none, 70}, want: []uint32{40, 30}},
		"missing first times":  {times: []int64{none, none, 900, 930}, want: []uint32{40, 40, 30}},
		"a time out of bounds": {times: []int64{0, math.MaxInt64}, want: []uint32{40}, repairs: 1},
	} {
		clock := newClock(ratio(1, 1000), ratio(25, 1), c.broadcast)
		clock.first = c.times[0]
		var durations []uint32
		var end int64
		repairs := 0
		for _, next := range c.times[1:] {
			time, duration, repaired := clock.advance(0, next)
			assert.Equal(t, end, time, name)
			end += int64(duration)
			durations = append(durations, duration)
			if repaired {
				repairs++
			}
		}
		assert.Equal(t, c.want, durations, name)
		assert.Equal(t, c.repairs, repairs, name)
	}
}

func TestSnapToNTSC(t *testing.T) {
	for rate, want := range map[media.Rational]media.Rational{
		ratio(19001, 317):  ratio(60000, 1001),
		ratio(24000, 1001): ratio(24000, 1001),
		ratio(2997, 100):   ratio(2997, 100),
		ratio(25, 1):       ratio(25, 1),
		ratio(50, 3):       ratio(50, 3),
		ratio(1, 3):        ratio(1, 3),
		{}:                 {},
	} {
		assert.Equal(t, want, snapToNTSC(rate), rate)
	}
}
