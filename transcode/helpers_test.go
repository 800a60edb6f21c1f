package transcode

import (
	"encoding/hex"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// capture describes a small QuickTime capture, built without this project's writer.
type capture struct {
	frames   [][]byte
	sound    [][]byte
	fiel     string
	timecode int
	duration int
}

const captureFrameSize = 128 * 4

// newCapture has five frames of 48x4 v210 whose spare bits are set, with 2 instants of stereo sound to each.
func newCapture() capture {
	c := capture{fiel: "020e", timecode: 107894, duration: 1001}
	for n := range uint64(5) {
		c.frames = append(c.frames, kit.Noise(n, captureFrameSize))
		c.sound = append(c.sound, kit.Noise(n+10, 4), kit.Noise(n+20, 4))
	}
	return c
}

func (c capture) bytes() []byte {
	entry := kit.Visual("v210", 48, 4,
		kit.Box("colr", []byte("nclc"), kit.U16(6, 1, 6)),
		kit.Box("fiel", kit.Hex(c.fiel)),
		kit.Box("pasp", kit.U32(10, 11)),
		kit.Box("clap", kit.U32(2592, 59, 4, 1, 0, 1, 0, 1)),
		kit.Box("odd!", []byte("kept")),
	)
	return kit.Movie(
		kit.Track{
			Entry:     entry,
			Samples:   c.frames,
			Timescale: 30000,
			Duration:  c.duration,
			Boxes:     kit.Box("tref", kit.Box("tmcd", kit.U32(3))),
		},
		kit.Track{Handler: "soun", Entry: kit.Sound("twos", 2, 16, 60), Samples: c.sound, Timescale: 60},
		kit.Track{
			Handler:   "tmcd",
			Entry:     kit.Box("tmcd", kit.U32(0, 1, 0, 1, 30000, 1001, 30<<24)),
			Samples:   [][]byte{kit.U32(c.timecode)},
			Timescale: 30000,
			Duration:  5005,
		},
		kit.Track{
			Handler:   "clcp",
			Entry:     kit.Box("c608", kit.U32(0, 1)),
			Samples:   [][]byte{kit.Box("cdat", []byte("hi"))},
			Timescale: 30000,
			Duration:  5005,
		},
	)
}

func (c capture) save(t *testing.T) string {
	t.Helper()
	return kit.Save(t, "capture.mov", c.bytes())
}

// convertTo makes a file of that name in a new folder, and returns its path and the losses.
func convertTo(t *testing.T, input, name string, options Options) (output string, losses []string) {
	t.Helper()
	output = filepath.Join(t.TempDir(), name)
	options.NoSync = true
	options.Warn = func(w media.Warning) {
		if w.Loss {
			losses = append(losses, w.Message)
		}
	}
	_, err := Convert(t.Context(), input, output, options)
	require.NoError(t, err)
	return output, losses
}

// exactly is convertTo for a job that loses nothing.
func exactly(t *testing.T, input, name string, options Options) string {
	t.Helper()
	options.Strict = true
	options.Verify = true
	output, _ := convertTo(t, input, name, options)
	return output
}

func hashes(t *testing.T, path string, input Input) (list []string) {
	t.Helper()
	require.NoError(t, Hash(t.Context(), path, input, func(_ int64, d Digest) error {
		list = append(list, hex.EncodeToString(d[:]))
		return nil
	}))
	return list
}

// opened returns a file that has passed the conformance check.
func opened(t *testing.T, path string) *demux.File {
	t.Helper()
	f, err := demux.Open(path, demux.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, f.Close()) })
	findings, err := f.Check(t.Context())
	require.NoError(t, err)
	assert.Empty(t, slices.DeleteFunc(findings, func(f media.Finding) bool { return f.Advice }))
	return f
}

func samplesOf(t *testing.T, track *demux.Track) (all []byte) {
	t.Helper()
	for n := int64(0); n < track.Len(); {
		p, err := track.Packet(n)
		require.NoError(t, err)
		data, err := p.Data.Bytes()
		require.NoError(t, err)
		all = append(all, data...)
		n += p.Count
	}
	return all
}

func layout(text string) *pixfmt.Layout { return new(pixfmt.MustParse(text)) }

func headerlessInput(text string, width, height int) Input {
	return Input{
		Headerless: media.NewPicture(pixfmt.MustParse(text), width, height),
		Rate:       media.Rational{Num: 25, Den: 1},
	}
}

func namesIn(t *testing.T, folder string) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(folder)
	require.NoError(t, err)
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}
