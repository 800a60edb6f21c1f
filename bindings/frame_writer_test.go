//go:build cgo

package bindings

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
)

// recorded closes a writer, and returns the time and the bytes of each packet of each track of its file.
func recorded(t *testing.T, w *mux.Writer, out *bytes.Buffer) (times [][]int64, data [][]byte) {
	t.Helper()
	require.NoError(t, w.Close())
	f, err := demux.NewReader(bytes.NewReader(out.Bytes()), int64(out.Len()), demux.Options{})
	require.NoError(t, err)
	times = make([][]int64, len(f.Tracks))
	data = make([][]byte, len(f.Tracks))
	for i, track := range f.Tracks {
		for n := int64(0); n < track.Len(); {
			p, err := track.Packet(n)
			require.NoError(t, err)
			stored, err := p.Data.Bytes()
			require.NoError(t, err)
			times[i] = append(times[i], track.Start()+p.Time)
			data[i] = append(data[i], stored...)
			n += p.Count
		}
	}
	return times, data
}

func writeAt(w interface{ WriteFrame(*astiav.Frame) error }, frame *astiav.Frame, timestamp int64) error {
	frame.SetPts(timestamp)
	return w.WriteFrame(frame)
}

func TestAFrameWriterKeepsEveryTimeWheneverItIsFlushed(t *testing.T) {
	frame := noiseFrame(t, "gray")
	for seed := range 30 {
		choose := kit.Seeded(uint64(seed))
		want := kit.LiveTimes(choose, []int64{0, 500, 1_800_000_000_000}[seed%3], 100)
		if seed == 0 {
			want = []int64{0, 40, 2040, 2080, 2120}
		}
		var out bytes.Buffer
		file := mux.NewFragmentWriter(&out, mux.Options{})
		w := NewFrameWriter(file, FrameWriterOptions{TimeBase: perSecond(1000)})
		require.NoError(t, file.Flush())
		for _, time := range want {
			*av.Duration(frame) = int64(40 * choose(2) * min(seed, 1))
			require.NoError(t, writeAt(w, frame, time))
			if choose(1+seed%4) == 0 {
				before := out.Len()
				require.NoError(t, file.Flush())
				require.Greater(t, out.Len(), before)
			}
		}
		times, _ := recorded(t, file, &out)
		require.Equal(t, want, times[0], seed)
		if seed < 3 {
			assert.Equal(t, want, kit.ProbedTimes(t, out.Bytes(), "v:0"))
		}
	}
}

func TestSoundThatIsFlushedBeforeTheFirstFrameIsKeptWithItsOffset(t *testing.T) {
	var out bytes.Buffer
	file := mux.NewFragmentWriter(&out, mux.Options{})
	sound := addSoundTrack(t, file, nil, monoAt(8000, 16))
	w := NewFrameWriter(file, FrameWriterOptions{TimeBase: astiav.NewRational(1001, 30000)})
	require.NoError(t, errors.Join(sound.WriteFrame(kit.Noise(1, 80), 0), file.Flush()))
	require.NoError(t, errors.Join(writeAt(w, noiseFrame(t, "gray"), 15), file.Flush()))
	times, data := recorded(t, file, &out)
	assert.Equal(t, [][]int64{{0}, {15015}}, times)
	assert.Equal(t, kit.Noise(1, 80), data[0])
}

func TestTimesThatNoFileCanStateMoveAllTracksAlike(t *testing.T) {
	for _, first := range []int64{-80, 1_800_000_000_000_000_000} {
		var out bytes.Buffer
		var notes []media.Warning
		file := mux.NewFragmentWriter(&out, mux.Options{})
		options := FrameWriterOptions{TimeBase: perSecond(1e9)}
		options.Warn = func(w media.Warning) { notes = append(notes, w) }
		left, right := NewFrameWriter(file, options), NewFrameWriter(file, options)
		frame := noiseFrame(t, "gray")
		require.NoError(t, errors.Join(writeAt(left, frame, first+30), file.Flush(), writeAt(right, frame, first)))
		require.NoError(t, writeAt(left, frame, first+6e9))
		times, _ := recorded(t, file, &out)
		assert.Equal(t, [][]int64{{30, 6e9}, {0}}, times)
		assert.NotEmpty(t, notes)
	}
}

func TestAFrameWriterEndsASegmentAtTheNextFrame(t *testing.T) {
	var out bytes.Buffer
	file := mux.NewFragmentWriter(&out, mux.Options{})
	w := NewFrameWriter(file, FrameWriterOptions{TimeBase: perSecond(1000)})
	frame := noiseFrame(t, "gray")
	require.NoError(t, errors.Join(writeAt(w, frame, 10), w.EndAt(77), file.Rotate(io.Discard), writeAt(w, frame, 77)))
	require.NoError(t, file.Close())
	f, err := demux.NewReader(bytes.NewReader(out.Bytes()), int64(out.Len()), demux.Options{})
	require.NoError(t, err)
	assert.EqualValues(t, 67, f.Tracks[0].Duration())
}

func TestASoundWriterPlacesFramesByTheirTimestamps(t *testing.T) {
	frame := astiav.AllocFrame()
	defer frame.Free()
	var out bytes.Buffer
	file := mux.NewFragmentWriter(&out, mux.Options{})
	w := NewSoundWriter(file, SoundWriterOptions{TimeBase: perSecond(1000)})
	require.ErrorIs(t, w.WriteFrame(frame), media.ErrUnsupported)

	// Ten milliseconds, with one value in each channel.
	format := av.SoundFormat{Samples: astiav.SampleFormatS16P, Rate: 8000, Channels: 2, Mask: av.UsualMask(2)}
	require.NoError(t, format.Allocate(frame, 80))
	for i, plane := range av.SoundPlanes(frame) {
		copy(plane, bytes.Repeat([]byte{byte(i + 1), 0}, 80))
	}
	piece := bytes.Repeat([]byte{1, 0, 2, 0}, 80)
	for _, timestamp := range []int64{500, 511, 519, astiav.NoPtsValue, 560} {
		require.NoError(t, writeAt(w, frame, timestamp))
	}
	require.ErrorIs(t, writeAt(w, frame, 565), media.ErrMalformed)
	require.NoError(t, errors.Join(file.Flush(), writeAt(w, frame, 60_000)))
	format.Rate = 16000
	require.NoError(t, format.Allocate(frame, 80))
	require.ErrorIs(t, writeAt(w, frame, 60_010), media.ErrUnsupported)

	times, data := recorded(t, file, &out)
	assert.Equal(t, slices.Concat(bytes.Repeat(piece, 4), make([]byte, 640), piece, piece), data[0])
	assert.EqualValues(t, 4000, times[0][0])
	assert.EqualValues(t, 480_000, times[0][len(times[0])-1])
}
