package transcode

import (
	"bytes"
	"encoding/binary"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// forever stands for a duration of all ones.
const forever = -1

// animation saves three frames with an edit of 120 ms. That repeats for so many milliseconds, unless they are zero.
func animation(t *testing.T, milliseconds int) string {
	t.Helper()
	file := kit.Movie(kit.Track{
		Handler: "pict",
		Entry:   kit.Visual("uncv", 2, 1, kit.Cmpd(1, 2, 3), kit.Planar(8, 8, 8)),
		Samples: [][]byte{[]byte("abcdef"), []byte("ghijkl"), []byte("mnopqr")},
		Boxes:   kit.Edits(120, 0),
	})
	if milliseconds != 0 {
		file = kit.Patch(file, "elst", 0, kit.U32(1))
		file = kit.Patch(file, "tkhd", 20, kit.U32(milliseconds))
	}
	return kit.Save(t, "in.mp4", file)
}

// loopOf returns the repeat flag of a file's first edit list, and the milliseconds in its track and movie headers.
func loopOf(t *testing.T, path string) (repeats bool, ofTrack, ofMovie int) {
	t.Helper()
	file := kit.Load(t, path)
	payload := func(kind string) []byte {
		_, rest, _ := bytes.Cut(file, []byte(kind))
		return rest
	}
	// field returns a duration that follows two times and so many other bytes.
	field := func(header []byte, skip int) uint64 {
		if header[0] == 1 {
			return binary.BigEndian.Uint64(header[20+skip:])
		}
		return uint64(binary.BigEndian.Uint32(header[12+skip:]))
	}
	mvhd := payload("mvhd")
	timescale := binary.BigEndian.Uint32(mvhd[12+8*mvhd[0]:])
	milliseconds := func(duration uint64) int {
		if duration == math.MaxUint64 {
			return forever
		}
		return int(duration * 1000 / uint64(timescale))
	}
	elst := payload("elst")
	repeats = len(elst) > 0 && elst[3] == 1
	return repeats, milliseconds(field(payload("tkhd"), 8)), milliseconds(field(mvhd, 4))
}

func TestALoopIsKept(t *testing.T) {
	for name, c := range map[string]struct {
		output   string
		options  Options
		in, want int
	}{
		"for ever":                {"o.heif", Options{}, forever, forever},
		"three times":             {"o.heif", Options{}, 360, 360},
		"two and a half times":    {"o.mp4", Options{}, 300, 300},
		"a cut, three times":      {"o.heif", Options{Start: 1}, 360, 240},
		"edits applied":           {"o.heif", Options{Input: Input{ApplyEdits: true}}, 360, 360},
		"fragments":               {"o.mp4", Options{Fragment: time.Second}, 360, 360},
		"cut fragments, for ever": {"o.mp4", Options{Fragment: time.Second, Start: 1}, forever, forever},
	} {
		t.Run(name, func(t *testing.T) {
			repeats, ofTrack, ofMovie := loopOf(t, exactly(t, animation(t, c.in), c.output, c.options))
			assert.True(t, repeats)
			assert.Equal(t, c.want, ofTrack)
			assert.Equal(t, c.want, ofMovie)
		})
	}
}

func TestALoopThatIsNotKeptIsALoss(t *testing.T) {
	input := animation(t, 360)
	for output, options := range map[string]Options{
		"o.mov": {Codec: "v308"},
		"o.mp4": {Fragment: time.Second, Start: 1},
	} {
		path, losses := convertTo(t, input, output, options)
		assert.Contains(t, losses, "the output does not keep: looping of track 1 (3 times)", output)
		repeats, _, _ := loopOf(t, path)
		assert.False(t, repeats, output)
	}
	// One frame of it looks the same either way.
	exactly(t, input, "o.heif", Options{Frames: 1})
}

func TestVerifyComparesLoops(t *testing.T) {
	for _, pair := range [][2]int{{forever, 0}, {forever, 360}, {240, 360}} {
		_, err := Verify(t.Context(), animation(t, pair[0]), animation(t, pair[1]), Input{})
		assert.ErrorContains(t, err, "looping", pair)
	}
	// The flag says nothing if the track ends with its edits.
	_, err := Verify(t.Context(), animation(t, 120), animation(t, 0), Input{})
	require.NoError(t, err)
}
