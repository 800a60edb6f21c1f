package transcode

import (
	"bytes"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/salvage"
	kit "github.com/uncv-go/uncv/internal/testkit"
)

func recovered(t *testing.T, broken []byte, like string, input Input) ([]byte, error) {
	t.Helper()
	out := filepath.Join(t.TempDir(), "saved.mp4")
	options := Options{Input: input, NoSync: true}
	if _, err := Recover(t.Context(), kit.Save(t, "broken", broken), out, like, options); err != nil {
		return nil, err
	}
	return samplesOf(t, opened(t, out).Tracks[0]), nil
}

// ramps returns frames of 64x8 2vuy that look like a picture.
func ramps(count int) (frames [][]byte) {
	for n := range count {
		frames = append(frames, nil)
		for i := range 64 * 8 / 2 {
			frames[n] = append(frames[n], 120, byte(40+n+i%32), 140, byte(40+n+i%32))
		}
	}
	return frames
}

func TestRecoverSavesEveryWholeFrameAfterAnIndex(t *testing.T) {
	frames := ramps(4)
	track := kit.Track{Entry: kit.Visual("2vuy", 64, 8), Samples: frames}
	indexFirst := slices.Concat(kit.Moov(len(kit.Moov(0, track))+8, track), kit.Box("mdat", frames...))
	twoFrames := Options{Fragment: 80 * time.Millisecond}
	fragments := kit.Load(t, exactly(t, kit.Save(t, "in.mov", indexFirst), "f.mp4", twoFrames))
	for _, file := range [][]byte{indexFirst, fragments} {
		for size := 1; size < len(file); size += 97 {
			whole := 0
			for whole < len(frames) && bytes.Contains(file[:size], frames[whole]) {
				whole++
			}
			got, err := recovered(t, file[:size], "", Input{})
			require.Equal(t, whole > 0, err == nil, "cut to %d: %v", size, err)
			assert.Equal(t, slices.Concat(frames[:whole]...), got)
		}
	}
}

func TestRecoverWithoutAnIndex(t *testing.T) {
	frames := ramps(4)
	described := headerlessInput("2vuy", 64, 8)
	died := func(parts ...[]byte) []byte {
		return slices.Concat(
			kit.Box("ftyp", []byte("qt  "), kit.U32(0)),
			kit.Box("wide"),
			kit.U32(0),
			[]byte("mdat"),
			slices.Concat(parts...),
		)
	}
	video := kit.Track{Entry: kit.Visual("2vuy", 64, 8), Samples: frames[:2]}
	good := kit.Save(t, "good.mov", kit.Movie(video))
	pictureOnly := died(frames[0], frames[1], frames[2], frames[3][:100])
	for like, input := range map[string]Input{"": described, good: {}} {
		got, err := recovered(t, pictureOnly, like, input)
		require.NoError(t, err)
		assert.Equal(t, slices.Concat(frames[:3]...), got)
	}
	_, err := recovered(t, pictureOnly, "", Input{})
	require.ErrorIs(t, err, demux.ErrNoIndex)

	for _, sound := range [][]byte{kit.Noise(1, 300), make([]byte, 300), kit.Noise(2, 1024)} {
		for like, input := range map[string]Input{"": described, good: {}} {
			_, err = recovered(t, died(frames[0], sound, frames[1], sound, frames[2]), like, input)
			require.ErrorIs(t, err, salvage.ErrInterleaved, like)
		}
	}
	sound := kit.Track{Handler: "soun", Entry: kit.Sound("twos", 1, 16, 25), Samples: [][]byte{{1, 2}}}
	withSound := kit.Save(t, "sound.mov", kit.Movie(video, sound))
	_, err = recovered(t, pictureOnly, withSound, Input{})
	require.ErrorIs(t, err, salvage.ErrInterleaved)
}
