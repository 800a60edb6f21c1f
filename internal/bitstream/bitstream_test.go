package bitstream

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func unitsOf(digits ...string) (units [][]byte) {
	for _, unit := range digits {
		units = append(units, kit.Hex(unit))
	}
	return units
}

// Units of H.264. The second picture parameter set has the number 1, and the third has 0 again.
const (
	sps, pps, otherPPS, newPPS = "67 64001e ac", "68 ee", "68 5b", "68 ce"
	delimiter, idr, slice      = "09 f0", "65 88", "41 9a"
	avcRecord                  = "01 64001e fd e1 0005" + sps + "01 0002" + pps
	hevcRecord                 = "01 01 60000000 900000000000 1e f000 fc fd f8 f8 0000 0f" +
		"02 a0 0001 0003 40010c 27 0001 0003 4e0105"
	vvcRecord = "fe 02 8d 0003 006901 8f 0001 0003 007910"
)

func TestHeadersGiveTheirFramingAndUnits(t *testing.T) {
	for _, c := range []struct {
		coding, header string
		framing        Framing
		units          [][]byte
	}{
		{"h264", avcRecord, 2, unitsOf(sps, pps)},
		{"h264", "00000001" + sps + "000001" + pps + "00", AnnexB, unitsOf(sps, pps)},
		{"hevc", hevcRecord, 4, unitsOf("40010c", "4e0105")},
		{"vvc", vvcRecord, 4, unitsOf("006901", "007910")},
	} {
		header := kit.Hex(c.header)
		framing, units, err := SyntaxOf(c.coding).ReadHeader(header)
		require.NoError(t, err)
		assert.Equal(t, c.framing, framing)
		assert.Equal(t, c.units, units)
		if framing != AnnexB {
			_, _, err = SyntaxOf(c.coding).ReadHeader(header[:len(header)-1])
			assert.ErrorIs(t, err, media.ErrMalformed, c.coding)
		}
	}
}

func TestSizesMustFit(t *testing.T) {
	_, err := Framing(2).Split(kit.Hex("0003" + idr))
	require.ErrorIs(t, err, media.ErrMalformed)
	_, err = Framing(1).Join([][]byte{make([]byte, 256)})
	assert.ErrorIs(t, err, media.ErrUnsupported)
}

func TestASetReplacesOnlyThatOfItsNumber(t *testing.T) {
	h264 := SyntaxOf("h264")
	sets, changed := h264.Update(nil, unitsOf(otherPPS, pps, idr, sps))
	assert.True(t, changed)
	assert.Equal(t, Sets(unitsOf(sps, pps, otherPPS)), sets)
	_, changed = h264.Update(sets, unitsOf(pps, slice))
	assert.False(t, changed)
	later, _ := h264.Update(sets, unitsOf(newPPS))
	assert.Equal(t, Sets(unitsOf(sps, newPPS, otherPPS)), later)
	assert.False(t, later.Includes(sets))

	// The number of HEVC's comes after a profile, and here after the level of a sublayer too.
	const start = "4201 03 0111111111111111111111 5d 4000 5a"
	sets, _ = SyntaxOf("hevc").Update(nil, unitsOf(start+"50", start+"a0", start+"b0"))
	assert.Equal(t, Sets(unitsOf(start+"b0", start+"50")), sets)
}

func TestFramesGetTheSetsThatTheyLack(t *testing.T) {
	video := &Video{Coding: "h264", Header: kit.Hex(avcRecord), Framing: 2, Sets: unitsOf(sps, pps)}
	reframed := func(r *Reframer, frame string, isKey bool) []byte {
		out, err := r.Reframe(kit.Hex(frame), video, isKey)
		require.NoError(t, err)
		return out
	}
	const code = "00000001"
	inBand, header, err := NewReframer(video, true)
	require.NoError(t, err)
	assert.Empty(t, header)
	for range 2 {
		assert.Equal(t, kit.Hex(code+delimiter+code+sps+code+pps+code+idr),
			reframed(inBand, "0002"+delimiter+"0002"+idr, true))
		assert.Equal(t, kit.Hex(code+slice), reframed(inBand, "0002"+slice, false))
	}

	beside, header, err := NewReframer(video, false)
	require.NoError(t, err)
	assert.Equal(t, video.Header, header)
	assert.Equal(t, kit.Hex("0002"+idr), reframed(beside, "0002"+idr, true))
	// A cut has left out the frame that brought this set.
	video.Sets = unitsOf(sps, newPPS)
	assert.Equal(t, kit.Hex("0005"+sps+"0002"+newPPS+"0002"+idr), reframed(beside, "0002"+idr, true))
}

func TestAVideoSurvivesItsEntry(t *testing.T) {
	want := &Video{Coding: "h264", Sets: unitsOf(sps), Labels: media.Labels{
		Colour:    &media.Colour{Primaries: 9, Transfer: 16, Matrix: 9},
		Aspect:    media.Rational{Num: 10, Den: 11},
		Fields:    media.Fields{Scan: media.Interlaced, BottomFirst: true},
		Mastering: &media.MasteringDisplay{MaxLuminance: 7},
		Stereo:    &media.Stereo{Packing: media.PackingSideBySide},
	}}
	entry, err := want.Entry()
	require.NoError(t, err)
	got, err := VideoOf(&media.Description{Entry: entry})
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

// ordered returns the samples of frames of some ranks, each of which lasts 10 ticks. A rank of zero is a key frame's.
func ordered(t *testing.T, depth int, ranks ...int64) (samples []media.Sample) {
	t.Helper()
	var now int64
	o := Order{Depth: depth, Place: func(_, _ *Frame) (int64, uint32) {
		now += 10
		return now - 10, 10
	}}
	for _, rank := range ranks {
		f := &Frame{Rank: rank}
		f.Dependent = rank != 0
		require.True(t, o.Put(f))
	}
	o.End()
	for o.Ready() {
		p, fits := o.Take()
		require.True(t, fits)
		samples = append(samples, p.Sample)
	}
	return samples
}

func TestFramesLieEndToEndAndAreShownByRank(t *testing.T) {
	var shown []int64
	for i, s := range ordered(t, 2, 0, -2, 8, 4, 2, 6, 0, 4, 2) {
		assert.EqualValues(t, 10*i, s.Time)
		shown = append(shown, ShownAt(s))
	}
	assert.Equal(t, []int64{10, 0, 50, 30, 20, 40, 60, 80, 70}, shown)
}

func TestAFrameThatComesTooLateIsNoticed(t *testing.T) {
	o := Order{Depth: 1, Place: func(_, _ *Frame) (int64, uint32) { return 0, 1 }}
	put := func(rank int64) bool {
		f := &Frame{Rank: rank}
		f.Dependent = true
		return o.Put(f)
	}
	assert.True(t, put(0) && put(4) && put(6))
	assert.False(t, put(2))
}

func TestFramesAreDecodedInTimeWhenReorderingStartsLate(t *testing.T) {
	var ranks []int64
	for rank := range int64(100) {
		ranks = append(ranks, rank)
	}
	samples := ordered(t, MostReordered, append(ranks, 103, 101, 100, 102)...)
	var s Schedule
	var times []int64
	for i, sample := range samples {
		s.Put(sample)
		if i >= MostReordered {
			times = append(times, s.Next())
		}
	}
	for len(times) < len(samples) {
		times = append(times, s.Next())
	}
	assert.Equal(t, 2, s.Delay)
	for i, sample := range samples[1:] {
		assert.Greater(t, times[i+1], times[i])
		assert.LessOrEqual(t, times[i+1], ShownAt(sample))
	}
	assert.EqualValues(t, 1010, times[103])
}

func FuzzUnits(f *testing.F) {
	for _, seed := range []string{avcRecord, hevcRecord, vvcRecord, "000001" + sps + "00000001" + idr} {
		f.Add(kit.Hex(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, syntax := range syntaxes {
			framing, header, _ := syntax.ReadHeader(data)
			units, _ := framing.Split(data)
			sets, _ := syntax.Update(nil, append(header, units...))
			_, changed := syntax.Update(sets, sets)
			require.False(t, changed)
		}
		// The scanner finds what splitting does.
		stream := slices.Concat(startCode, data)
		var s Scanner
		var scanned [][]byte
		for _, unit := range slices.Concat(s.Scan(stream[:len(stream)/2]), s.Scan(stream[len(stream)/2:]), s.End()) {
			scanned = append(scanned, unit.Data)
		}
		split, _ := AnnexB.Split(stream)
		require.True(t, slices.EqualFunc(split, scanned, bytes.Equal))
	})
}
