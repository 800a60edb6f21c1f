package compare

import (
	"errors"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func compared(t *testing.T, a, b []kit.Track, ignore ...Kind) (Result, error) {
	t.Helper()
	return Run(t.Context(), [2]Side{sideOf(t, "a", a), sideOf(t, "b", b)}, Job{Ignore: ignore})
}

func TestIgnoringSomeKindsHidesNoOther(t *testing.T) {
	plain := []kit.Track{video("abcd", "efgh"), sound("twos", "1234"), timecode(1)}
	other := []kit.Track{video("abcz", "efgh", "ijkl"), sound("twos", "1239"), timecode(2), sound("twos", "1234")}
	other[0].Entry = kit.Visual("2vuy", 2, 1, kit.Box("pasp", kit.U32(4, 3)))
	other[0].Boxes = kit.Box("udta", kit.Box("name", []byte("Tape")))
	other[0].Duration = 2
	other[0].X = 8
	differing := []Kind{Picture, Frames, Sound, Timing, Timecode, Label, Tracks, Metadata, Playback}

	for _, sides := range [][2][]kit.Track{{plain, other}, {other, plain}} {
		for i, kind := range differing {
			_, err := compared(t, sides[0], sides[1], slices.Delete(slices.Clone(differing), i, i+1)...)
			d, differs := errors.AsType[*Difference](err)
			require.True(t, differs, kind)
			assert.Equal(t, kind, d.Kind, d.Message)
		}
		result, err := compared(t, sides[0], sides[1], differing...)
		require.NoError(t, err)
		assert.Empty(t, result.Compared)
		assert.Equal(t, differing, result.Ignored)
	}
}

func TestIgnoringWhatATrackSaysDoesNotHideWhenItSaysIt(t *testing.T) {
	with := func(duration int, cues ...string) []kit.Track {
		text := kit.Track{Handler: "text", Entry: kit.Box("tx3g", kit.U32(0, 1)), Samples: samples(cues...)}
		text.Duration = duration
		return []kit.Track{video("abcd"), text}
	}
	_, err := compared(t, with(1, "\x00\x01a", "\x00\x01b"), with(1, "\x00\x01c"), Tracks)
	require.NoError(t, err)
	_, err = compared(t, with(1, "\x00\x01a"), with(9, "\x00\x01c"), Tracks)
	require.ErrorContains(t, err, "ends at 0.040000 s against 0.360000 s")
}

func TestIgnoringTheTimecodeTakesInItsTrack(t *testing.T) {
	_, err := compared(t, []kit.Track{video("abcd"), timecode(1)}, []kit.Track{video("abcd")}, Timecode)
	require.NoError(t, err)
}

func TestLabelsAreComparedWhereThePicturesCannotBe(t *testing.T) {
	wide := kit.Track{Entry: kit.Visual("2vuy", 4, 1, kit.Box("pasp", kit.U32(4, 3))), Samples: samples("abcdefgh")}
	_, err := compared(t, []kit.Track{video("abcd")}, []kit.Track{wide}, Picture)
	require.EqualError(t, err, "frame 0: the pixel aspect ratio is none against 4:3")
}

func TestTheLabelsOfASecondPictureAreCompared(t *testing.T) {
	wide := video("abcd")
	wide.Entry = kit.Visual("2vuy", 2, 1, kit.Box("pasp", kit.U32(4, 3)))
	_, err := compared(t, []kit.Track{video("abcd"), wide}, []kit.Track{video("abcd"), video("abcd")})
	require.EqualError(t, err, "video track 2 (2vuy), frame 0: the pixel aspect ratio is 4:3 against none")
}

func TestAResultClaimsOnlyWhatWasThere(t *testing.T) {
	silent := []kit.Track{video("abcd")}
	result, err := compared(t, silent, silent)
	require.NoError(t, err)
	assert.Equal(t, Result{Frames: 1, Compared: []Kind{Picture, Frames, Timing}}, result)
}

func TestATrackThatCannotBeReadIsNeverSilentlyTheSame(t *testing.T) {
	elsewhere := sound("twos", "1234")
	elsewhere.Location = "/no/such/file"
	with := []kit.Track{video("abcd"), elsewhere}
	result, err := compared(t, with, with)
	require.NoError(t, err)
	assert.NotContains(t, result.Compared, Sound)
	assert.Contains(t, result.NotCompared,
		"the content of track 2 (twos), which both files have and no reader can show")

	_, err = compared(t, with[:1], with)
	require.EqualError(t, err, "track 2 (twos) is in b, and is missing from a")
}
