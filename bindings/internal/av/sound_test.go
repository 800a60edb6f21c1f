//go:build cgo

package av

import (
	"testing"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	mono   = 0x4
	stereo = 0x3
)

func twoChannels(samples astiav.SampleFormat) SoundFormat {
	return SoundFormat{Samples: samples, Rate: 8000, Channels: 2, Mask: stereo}
}

// soundFrame returns a frame of so many instants, whose planes start with some bytes and go on with zeros.
func soundFrame(t *testing.T, format SoundFormat, count int, planes ...[]byte) *astiav.Frame {
	t.Helper()
	frame := newFrame(t)
	require.NoError(t, format.Allocate(frame, count))
	for i, plane := range SoundPlanes(frame) {
		clear(plane)
		if i < len(planes) {
			copy(plane, planes[i])
		}
	}
	return frame
}

func newQueue(t *testing.T, format SoundFormat) *SoundQueue {
	t.Helper()
	q, err := NewSoundQueue(format)
	require.NoError(t, err)
	t.Cleanup(q.Free)
	return q
}

func TestUsualMask(t *testing.T) {
	for channels, want := range map[int]uint64{1: mono, 2: stereo, 6: 0x3F, 63: 0} {
		assert.Equal(t, want, UsualMask(channels), channels)
	}
}

func TestAFrameHasItsFormatAndItsPlanes(t *testing.T) {
	for _, c := range []struct {
		format       SoundFormat
		planes, size int
	}{
		{twoChannels(astiav.SampleFormatS16), 1, 40},
		{twoChannels(astiav.SampleFormatS16P), 2, 20},
		{twoChannels(astiav.SampleFormatDblp), 2, 80},
		// These are more planes than a frame has room for in itself.
		{SoundFormat{Samples: astiav.SampleFormatU8P, Rate: 8000, Channels: 12}, 12, 10},
	} {
		frame := soundFrame(t, c.format, 10)
		assert.Equal(t, c.format, SoundOf(frame))
		planes := SoundPlanes(frame)
		require.Len(t, planes, c.planes, c.format)
		assert.Len(t, planes[c.planes-1], c.size, c.format)
	}
}

func TestSoundChoices(t *testing.T) {
	formats, rates, masks := SoundChoices(FindEncoder("mp2"))
	assert.Equal(t, []astiav.SampleFormat{astiav.SampleFormatS16}, formats)
	assert.ElementsMatch(t, []int{16000, 22050, 24000, 32000, 44100, 48000}, rates)
	assert.ElementsMatch(t, []uint64{mono, stereo}, masks)

	_, rates, masks = SoundChoices(FindEncoder("pcm_s16le"))
	assert.Empty(t, rates)
	assert.Empty(t, masks)
}

func TestAQueueGivesAnyFormatBackInItsOwn(t *testing.T) {
	format := twoChannels(astiav.SampleFormatS16)
	renamed := format
	renamed.Mask = 0x30
	q := newQueue(t, format)
	for _, frame := range []*astiav.Frame{
		soundFrame(t, format, 1, []byte{1, 2, 3, 4}),
		soundFrame(t, twoChannels(astiav.SampleFormatS16P), 1, []byte{5, 6}, []byte{7, 8}),
		soundFrame(t, twoChannels(astiav.SampleFormatU8), 1, []byte{0x89, 0x8A}),
		soundFrame(t, renamed, 1, []byte{11, 12, 13, 14}),
	} {
		require.NoError(t, q.Put(frame))
	}
	require.Equal(t, 4, q.Len())

	frame := newFrame(t)
	require.NoError(t, q.Take(frame, 3))
	assert.Equal(t, [][]byte{{1, 2, 3, 4, 5, 6, 7, 8, 0, 9, 0, 10}}, SoundPlanes(frame))
	require.NoError(t, q.Take(frame, 1))
	assert.Equal(t, [][]byte{{11, 12, 13, 14}}, SoundPlanes(frame))
	assert.Zero(t, q.Len())
}

func TestDrainingTakesInWhatTheResamplerHolds(t *testing.T) {
	from := twoChannels(astiav.SampleFormatS16)
	to := from
	to.Rate *= 2
	q := newQueue(t, to)
	require.NoError(t, q.Put(soundFrame(t, from, 800)))
	assert.Less(t, q.Len(), 1600)
	require.NoError(t, q.Drain())
	assert.Equal(t, 1600, q.Len())
}
