//go:build cgo

package bindings

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestTheTimecodesOfMPEGGroups(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		name, options, timecode string
		extras                  []string
	}{
		{name: "counter.m2v"},
		{name: "slow-counter.ts", options: "-r 10 -g 3"},
		{name: "own.ts", options: "-gop_timecode 01:00:00:00", timecode: "01:00:00:00"},
		{name: "midnight.m2v", options: "-gop_timecode 23:59:59:20", timecode: "23:59:59:20"},
		{name: "drop.vob", options: "-r 30000/1001 -gop_timecode 00:00:59;20", timecode: "00:00:59;20"},
		{name: "stated.mov", options: "-gop_timecode 01:00:00:00 -timecode 01:00:00:00", timecode: "01:00:00:00"},
		{
			name: "other.mkv", options: "-gop_timecode 01:00:00:00 -metadata timecode=02:00:00:00",
			timecode: "02:00:00:00",
		},
	} {
		kit.FFmpeg(t, smallFrames+"-c:v mpeg2video -bf 2 -g 6 "+c.options+" "+c.name)
		s := takeStock(t, c.name)
		require.NoError(t, s.err, c.name)
		assert.Equal(t, c.timecode, s.tag(timecodeTag), c.name)
		assert.Equal(t, c.extras, s.listed(), c.name)
	}

	counter := kit.Load(t, "counter.m2v")
	save(t, "twice.m2v", counter, counter)
	assert.Empty(t, extrasOf(t, "twice.m2v"))
	midnight := kit.Load(t, "midnight.m2v")
	save(t, "jump.m2v", counter, midnight)
	assert.Equal(t, []string{"a jump in the timecode = frame 25: 23:59:59:20"}, extrasOf(t, "jump.m2v"))
	save(t, "again.m2v", midnight, midnight)
	assert.Equal(t, []string{"a jump in the timecode = frame 25: 23:59:59:20"}, extrasOf(t, "again.m2v"))
}

// timeCodeSEI returns H.265's message for 11:22:33 and some frames (D.2.27).
func timeCodeSEI(frames int) []byte {
	var bits uint64
	for _, field := range []struct{ size, value int }{
		{2, 1}, {1, 1}, // one timestamp
		{1, 0}, {5, 0}, {1, 1}, {2, 0}, // a full one, of plain counting
		{9, frames}, {6, 33}, {6, 22}, {5, 11},
		{5, 0},       // no offset
		{5, 0b10000}, // alignment
	} {
		bits = bits<<field.size | uint64(field.value)
	}
	return slices.Concat(kit.Hex("000001 4e01 88 06"), binary.BigEndian.AppendUint64(nil, bits)[2:], kit.Hex("80"))
}

func TestTheTimecodesInSEI(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+"-frames:v 4 -x265-params log-level=0:keyint=1 plain.hevc")
	stamp := func(frames ...int) stock {
		idrSlice := kit.Hex("000001 2801")
		save(t, "a.hevc", beforeEach(kit.Load(t, "plain.hevc"), idrSlice, func(n int) []byte {
			return timeCodeSEI(frames[n])
		}))
		return takeStock(t, "a.hevc")
	}
	steady := stamp(4, 5, 6, 7)
	assert.Equal(t, "11:22:33:04", steady.tag(timecodeTag))
	assert.Empty(t, steady.extras)
	assert.Equal(t, []string{"a jump in the timecode = frame 2: 11:22:33:07"}, stamp(4, 5, 7, 8).listed())
}

// shotOfDV returns three frames of DV at 50 Hz.
func shotOfDV(t *testing.T, aspect, timecode, recorded string) []byte {
	t.Helper()
	kit.FFmpeg(t, "-f lavfi -i color=s=720x576:r=25:d=0.12,format=yuv420p -aspect "+aspect+
		" -timecode "+timecode+" -metadata creation_time="+recorded+" shot.dv")
	return kit.Load(t, "shot.dv")
}

func TestEachFrameOfDVSpeaksForItself(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "tape.dv",
		shotOfDV(t, "4:3", "00:05:00:00", "2002-10-26T15:05:22Z"),
		shotOfDV(t, "16:9", "00:10:00:00", "2003-01-02T08:00:00Z"))
	kit.FFmpeg(t, "-i tape.dv -c copy -aspect 4:3 -map_metadata -1 tape.avi")
	narrow := media.Rational{Num: 16, Den: 15}
	wide := media.Rational{Num: 64, Den: 45}
	for _, name := range []string{"tape.dv", "tape.avi"} {
		s := takeStock(t, name)
		require.NoError(t, s.err)
		var aspects []media.Rational
		for _, p := range s.pictures {
			aspects = append(aspects, p.Aspect)
		}
		assert.Equal(t, []media.Rational{narrow, narrow, narrow, wide, wide, wide}, aspects, name)
		assert.Equal(t, "00:05:00:00", s.tag(timecodeTag), name)
		assert.Equal(t, "2002-10-26 15:05:22", s.tag(recordedTag), name)
		assert.ElementsMatch(t, []string{
			"a jump in the timecode = frame 3: 00:10:00:00",
			"a jump in the date of recording = frame 3: 2003-01-02 08:00:00",
		}, s.listed(), name)
	}
}

func TestTheCaptionsOfDVAreExtras(t *testing.T) {
	t.Chdir(t.TempDir())
	shot := shotOfDV(t, "4:3", "00:05:00:00", "2002-10-26T15:05:22Z")
	// The video packs start in a frame's fourth block, after its ID. The fifth is unused.
	copy(shot[3*80+3+4*5:], kit.Hex("65 c8e9 8080"))
	save(t, "a.dv", shot)
	assert.Equal(t, []string{"the closed caption data = frame 0: c8e98080"}, extrasOf(t, "a.dv"))
}
