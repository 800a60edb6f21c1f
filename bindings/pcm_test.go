//go:build cgo

package bindings

import (
	"testing"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/bindings/internal/av"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func twoChannels(samples astiav.SampleFormat) av.SoundFormat {
	return av.SoundFormat{Samples: samples, Rate: 48000, Channels: 2}
}

// twoInstants returns a frame whose memory is full of ones.
func twoInstants(t *testing.T, format av.SoundFormat) *astiav.Frame {
	t.Helper()
	frame := astiav.AllocFrame()
	t.Cleanup(frame.Free)
	require.NoError(t, format.Allocate(frame, 2))
	for _, plane := range av.SoundPlanes(frame) {
		for i := range plane {
			plane[i] = 0xFF
		}
	}
	return frame
}

func TestFramesBecomeLittleEndianPCM(t *testing.T) {
	for name, c := range map[string]struct {
		samples astiav.SampleFormat
		bits    int
		planes  []string
		want    string
	}{
		"packed":   {astiav.SampleFormatS16, 0, []string{"0102 0304 0506 0708"}, "0102 0304 0506 0708"},
		"planar":   {astiav.SampleFormatS16P, 0, []string{"0102 0304", "0506 0708"}, "0102 0506 0304 0708"},
		"unsigned": {astiav.SampleFormatU8, 0, []string{"00 80 81 ff"}, "0080 0000 0001 007f"},
		"24 bits": {
			astiav.SampleFormatS32P, 20,
			[]string{"00010203 00040506", "00070809 000a0b0c"},
			"010203 070809 040506 0a0b0c",
		},
		"32 bits": {
			astiav.SampleFormatS32P, 0,
			[]string{"01020304 05060708", "090a0b0c 0d0e0f10"},
			"01020304 090a0b0c 05060708 0d0e0f10",
		},
	} {
		format := twoChannels(c.samples)
		frame := twoInstants(t, format)
		for i, plane := range av.SoundPlanes(frame) {
			copy(plane, kit.Hex(c.planes[i]))
		}
		assert.Equal(t, kit.Hex(c.want), interleave(nil, frame, pcmOf(format, c.bits)), name)
	}
}

func TestPCMBecomesFrames(t *testing.T) {
	for name, c := range map[string]struct {
		sound     media.Sound
		pcm, want string
	}{
		"as it is":   {media.Sound{Bits: 16, LittleEndian: true}, "0102030405060708", "0102030405060708"},
		"big-endian": {media.Sound{Bits: 16}, "0102030405060708", "0201040306050807"},
		"signed":     {media.Sound{Bits: 8}, "80 00 01 7f", "00 80 81 ff"},
		"unsigned":   {media.Sound{Bits: 8, Unsigned: true}, "80 00 01 7f", "80 00 01 7f"},
		"24 bits": {
			media.Sound{Bits: 24},
			"010203 040506 070809 0a0b0c",
			"00030201 00060504 00090807 000c0b0a",
		},
	} {
		c.sound.Channels = 2
		frame := twoInstants(t, twoChannels(sampleFormatOf(&c.sound)))
		spread(frame, kit.Hex(c.pcm), &c.sound)
		assert.Equal(t, kit.Hex(c.want), av.SoundPlanes(frame)[0], name)
	}
}

func TestPCMNames(t *testing.T) {
	for _, c := range []struct {
		sound media.Sound
		want  []string
	}{
		{media.Sound{Bits: 8, Unsigned: true}, []string{"pcm_u8", "pcm_s8", "pcm_s16le"}},
		{media.Sound{Bits: 8}, []string{"pcm_s8", "pcm_u8", "pcm_s16le"}},
		{media.Sound{Bits: 24}, []string{"pcm_s24be", "pcm_s24le"}},
		{media.Sound{Bits: 64, Float: true, LittleEndian: true}, []string{"pcm_f64le", "pcm_f64be"}},
	} {
		assert.Equal(t, c.want, pcmNames(&c.sound))
	}
}

func TestSpeakersAndMasks(t *testing.T) {
	for name, c := range map[string]struct {
		speakers []media.Speaker
		mask     uint64
		order    []int
	}{
		"FFmpeg's order":  {[]media.Speaker{0, 1, 2}, 0x7, []int{0, 1, 2}},
		"another order":   {[]media.Speaker{2, 0, 1}, 0x7, []int{1, 2, 0}},
		"back, then side": {[]media.Speaker{4, 8, 28}, 1<<9 | 1<<4 | 1<<40, []int{1, 0, 2}},
		"one twice":       {[]media.Speaker{1, 0, 0}, 0, nil},
		"one unknown":     {[]media.Speaker{1, 0, media.SpeakerUnknown}, 0, nil},
		"none":            {nil, 0, nil},
	} {
		mask, order := maskOf(c.speakers)
		assert.Equal(t, c.mask, mask, name)
		assert.Equal(t, c.order, order, name)
		for i, speaker := range speakersOf(mask) {
			assert.Equal(t, c.speakers[order[i]], speaker, name)
		}
	}
	assert.Equal(t, []media.Speaker{media.SpeakerLeft, media.SpeakerUnknown}, speakersOf(1|1<<25))
}

func TestNearestFormat(t *testing.T) {
	format := func(samples astiav.SampleFormat, rate, channels int, mask uint64) av.SoundFormat {
		return av.SoundFormat{Samples: samples, Rate: rate, Channels: channels, Mask: mask}
	}
	const s16, s32, s32p = astiav.SampleFormatS16, astiav.SampleFormatS32, astiav.SampleFormatS32P
	for _, c := range []struct {
		codec      string
		from, want av.SoundFormat
	}{
		{"pcm_s16le", format(s16, 48000, 2, 0), format(s16, 48000, 2, 0)},
		{"flac", format(astiav.SampleFormatU8, 48000, 2, 0), format(s16, 48000, 2, 0x3)},
		{"flac", format(astiav.SampleFormatDbl, 48000, 1, 0x4), format(s32, 48000, 1, 0x4)},
		{"wavpack", format(s32, 48000, 2, 0x3), format(s32p, 48000, 2, 0x3)},
		{"mp2", format(s16, 30000, 1, 0), format(s16, 32000, 1, 0x4)},
		{"mp2", format(s16, 96000, 6, 0x3F), format(s16, 48000, 2, 0x3)},
	} {
		assert.Equal(t, c.want, nearestFormat(av.FindEncoder(c.codec), c.from, c.want.Mask), c.codec)
	}
}

func TestConvertsExactly(t *testing.T) {
	integer := twoChannels(astiav.SampleFormatS32)
	faster := integer
	faster.Rate *= 2
	single := twoChannels(astiav.SampleFormatFltp)
	double := twoChannels(astiav.SampleFormatDbl)
	for name, c := range map[string]struct {
		from, to    av.SoundFormat
		depth, kept int
		want        bool
	}{
		"the same":          {integer, integer, 24, 24, true},
		"fewer bits":        {integer, integer, 32, 24, false},
		"24 bits to single": {integer, single, 24, 32, true},
		"32 bits to single": {integer, single, 32, 32, false},
		"32 bits to double": {integer, double, 32, 64, true},
		"64 bits to double": {twoChannels(astiav.SampleFormatS64), double, 64, 64, false},
		"single to double":  {single, double, 32, 64, true},
		"single to integer": {single, integer, 32, 32, false},
		"another rate":      {integer, faster, 24, 24, false},
	} {
		assert.Equal(t, c.want, convertsExactly(c.from, c.to, c.depth, c.kept), name)
	}
}
