//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

func TestFramesKeepTheirTimesAndValuesInAChosenLayout(t *testing.T) {
	var frames []*astiav.Frame
	for _, pts := range []int64{100, 101, 104, 106} {
		frame := noiseFrame(t, "yuv422p")
		frame.SetPts(pts)
		frame.SetSampleAspectRatio(astiav.NewRational(10, 11))
		frames = append(frames, frame)
	}
	options := FrameWriterOptions{
		TimeBase: astiav.NewRational(1001, 30000),
		Layout:   new(pixfmt.MustParse("2vuy:tiles=2x2")),
	}
	v := stored(t, options, frames...)
	assert.Equal(t, image.Rect(0, 0, 36, 8), v.Picture.Bounds())

	r, err := NewFrameReader(v, nil)
	require.NoError(t, err)
	defer r.Close()
	parameters := astiav.AllocCodecParameters()
	defer parameters.Free()
	frame := astiav.AllocFrame()
	defer frame.Free()
	r.FillParameters(parameters)
	described := fmt.Sprint(parameters.Width(), parameters.Height(), parameters.SampleAspectRatio(), r.TimeBase())
	assert.Equal(t, "33 7 10/11 1/30000", described)
	r.SeekTime(3 * 1001)
	for _, want := range [][2]int64{{1001, 3003}, {4004, 2002}, {6006, 2002}} {
		require.NoError(t, r.ReadFrame(frame))
		assert.Equal(t, want, [2]int64{frame.Pts(), *av.Duration(frame)})
		for component := range 3 {
			written := valuesOf(frames[0], av.Describe(frames[0].PixelFormat()), component)
			assert.Equal(t, written, valuesOf(frame, av.Describe(frame.PixelFormat()), component))
		}
	}
	require.ErrorIs(t, r.ReadFrame(frame), io.EOF)
	require.ErrorIs(t, r.SeekFrame(5), demux.ErrOutOfRange)
}

func TestAWriterRefusesEmptyFramesAndTimeGoingBack(t *testing.T) {
	w := NewFrameWriter(mux.NewWriter(new(kit.Memory), mux.Options{}), FrameWriterOptions{TimeBase: perSecond(25)})
	empty := astiav.AllocFrame()
	defer empty.Free()
	require.ErrorIs(t, w.WriteFrame(empty), media.ErrUnsupported)
	frame := noiseFrame(t, "gray")
	frame.SetPts(5)
	require.NoError(t, w.WriteFrame(frame))
	require.ErrorIs(t, w.WriteFrame(frame), media.ErrMalformed)
}

func residentMiB(t *testing.T) int {
	t.Helper()
	debug.FreeOSMemory()
	pages, err := strconv.Atoi(strings.Fields(string(kit.Load(t, "/proc/self/statm")))[1])
	require.NoError(t, err)
	return pages * os.Getpagesize() >> 20
}

// Leaking each frame would cost over 400 MiB, and leaking each packet more than 40.
func TestFiveThousandFramesLeaveMemoryFlat(t *testing.T) {
	if runtime.GOOS != "linux" || kit.Race {
		t.Skip("it needs /proc, and the race detector's own memory grows")
	}
	const frames, frameSize = 5000, 256 * 192 * 2
	raw := kit.Save(t, "in.raw", nil)
	require.NoError(t, os.Truncate(raw, frames*frameSize))
	coded := filepath.Join(t.TempDir(), "coded.mkv")
	back := filepath.Join(t.TempDir(), "back.mp4")
	var early int
	measure := func(p transcode.Progress) {
		switch p.Frames {
		case 500:
			early = residentMiB(t)
		case frames:
			assert.Less(t, residentMiB(t)-early, 8)
		}
	}
	options := transcode.Options{Input: transcode.Input{Codecs: Codecs{}}, Progress: measure, NoSync: true}
	encode := options
	encode.Codec = "ffvhuff"
	encode.Headerless = media.NewPicture(pixfmt.MustParse("2vuy"), 256, 192)
	_, err := transcode.Convert(t.Context(), raw, coded, encode)
	require.NoError(t, err)
	done, err := transcode.Convert(t.Context(), coded, back, options)
	require.NoError(t, err)
	require.EqualValues(t, frames, done.Frames)

	f, err := demux.Open(back, demux.Options{})
	require.NoError(t, err)
	defer func() { assert.NoError(t, f.Close()) }()
	v, err := f.Video()
	require.NoError(t, err)
	r, err := NewFrameReader(v, nil)
	require.NoError(t, err)
	defer r.Close()
	file := mux.NewFragmentWriter(io.Discard, mux.Options{})
	frame := astiav.AllocFrame()
	defer frame.Free()
	w := NewFrameWriter(file, FrameWriterOptions{TimeBase: r.TimeBase()})
	for n := range int64(frames) {
		require.NoError(t, cmp.Or(r.ReadFrame(frame), w.WriteFrame(frame), file.Flush()))
		measure(transcode.Progress{Frames: n + 1})
	}
	require.NoError(t, file.Close())
}
