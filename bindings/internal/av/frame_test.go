//go:build cgo

package av

import (
	"math"
	"testing"
	"unsafe"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
)

// pooledFrame returns a zeroed frame that has outlived its pool.
func pooledFrame(t *testing.T, format string, width, height int) *astiav.Frame {
	t.Helper()
	var pool Pool
	defer pool.Free()
	frame := newFrame(t)
	require.NoError(t, pool.Get(frame, astiav.FindPixelFormatByName(format), width, height))
	return frame
}

func TestPlaneFindsRowsInEitherDirection(t *testing.T) {
	frame := pooledFrame(t, "gray", 5, 3)
	memory, first, stride, err := Plane(frame, 0, 5, 3)
	require.NoError(t, err)
	assert.Len(t, memory, 2*rowAlignment+5)
	assert.Zero(t, first)
	assert.Equal(t, rowAlignment, stride)
	for y := range 3 {
		memory[y*stride] = byte(1 + y)
	}

	// This is how FFmpeg turns a frame upside down.
	f := cFrame(frame)
	f.data[0] = &unsafe.Slice(f.data[0], len(memory))[2*stride]
	f.linesize[0] = -f.linesize[0]
	flipped, first, stride, err := Plane(frame, 0, 5, 3)
	require.NoError(t, err)
	assert.Equal(t, memory, flipped)
	assert.Equal(t, []byte{3, 2, 1}, []byte{flipped[first], flipped[first+stride], flipped[first+2*stride]})
}

func TestPlaneRefusesRowsThatAreNotThere(t *testing.T) {
	_, _, _, err := Plane(newFrame(t), 0, 1, 1)
	assert.ErrorIs(t, err, media.ErrMalformed)
	_, _, _, err = Plane(pooledFrame(t, "gray", 5, 3), 0, rowAlignment+1, 3)
	assert.ErrorIs(t, err, media.ErrMalformed)
}

func TestAPoolReusesMemoryOnlyOnceItIsFree(t *testing.T) {
	var pool Pool
	defer pool.Free()
	get := func(width int) *astiav.Frame {
		frame := newFrame(t)
		require.NoError(t, pool.Get(frame, astiav.PixelFormatGray8, width, 4))
		require.Equal(t, width, frame.Width())
		return frame
	}
	first := get(8)
	Memory(first)[0] = 1
	assert.Zero(t, Memory(get(8))[0])
	first.Unref()
	assert.EqualValues(t, 1, Memory(get(8))[0])
	assert.GreaterOrEqual(t, len(Memory(get(640))), 640*(4+spareRows)+spareBytes)
}

func TestAPoolRefusesSizesThatFFmpegCannotHold(t *testing.T) {
	for _, size := range [][2]int{{0, 1}, {1 << 16, 1 << 16}, {math.MaxInt32, 1}, {1, math.MaxInt32}} {
		var pool Pool
		err := pool.Get(newFrame(t), astiav.PixelFormatGray8, size[0], size[1])
		assert.ErrorIs(t, err, media.ErrUnsupported, size)
	}
}

func TestDescribe(t *testing.T) {
	for _, want := range []Descriptor{
		{Name: "yuv422p10le", Depths: []int{10, 10, 10}, ShiftX: 1},
		{Name: "yuva420p", Depths: []int{8, 8, 8, 8}, ShiftX: 1, ShiftY: 1},
		{Name: "rgb565le", Depths: []int{5, 6, 5}, RGB: true},
		{Name: "grayf32le", Depths: []int{32}, Float: true},
		{Name: "pal8", Depths: []int{8}, Palette: true},
		{Name: "bayer_rggb8", Depths: []int{2, 4, 2}, RGB: true, Bayer: true},
	} {
		got := Describe(astiav.FindPixelFormatByName(want.Name))
		assert.Contains(t, Descriptors(), got)
		got.c = nil
		assert.Equal(t, want, got)
	}
	assert.NotContains(t, Descriptors(), Describe(astiav.FindPixelFormatByName("vaapi")))
}

func TestRowsOfOneComponent(t *testing.T) {
	for _, c := range []struct {
		format    string
		component int
		values    []uint32
		stored    []byte
	}{
		{"gray16be", 0, []uint32{0x1234, 0xFFFF}, []byte{0x12, 0x34, 0xFF, 0xFF}},
		{"bgr24", 0, []uint32{1, 2}, []byte{0, 0, 1, 0, 0, 2}},
		{"rgb565le", 1, []uint32{63, 1}, []byte{0xE0, 0x07, 0x20, 0x00}},
		{"monob", 0, []uint32{1, 0, 1}, []byte{0xA0}},
	} {
		frame := pooledFrame(t, c.format, len(c.values), 2)
		d := Describe(frame.PixelFormat())
		d.WriteRow(c.values, frame, c.component, 1)
		assert.Equal(t, c.stored, Memory(frame)[rowAlignment:][:len(c.stored)], c.format)
		got := make([]uint32, len(c.values))
		d.ReadRow(got, frame, c.component, 1)
		assert.Equal(t, c.values, got, c.format)
	}
}

func TestWhatAFrameSaysOfItself(t *testing.T) {
	frame := pooledFrame(t, "gray", 1, 1)
	assert.Equal(t, astiav.NoPtsValue, Time(frame))
	assert.False(t, Damaged(frame))
	assert.Empty(t, FrameExtras(frame))
	assert.Empty(t, FrameTags(frame))

	tags := []media.Tag{{Key: "Artist", Value: "Me"}, {Key: "Make", Value: "It"}}
	require.NoError(t, setTags(&cFrame(frame).metadata, tags))
	cFrame(frame).decode_error_flags = 1
	*Duration(frame) = 1001
	// A reference gets only what FFmpeg knows to be the frame's.
	reference := newFrame(t)
	require.NoError(t, reference.Ref(frame))
	assert.Equal(t, tags, FrameTags(reference))
	assert.True(t, Damaged(reference))
	assert.EqualValues(t, 1001, *Duration(reference))
}
