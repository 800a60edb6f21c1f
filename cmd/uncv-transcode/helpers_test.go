package main

import (
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/describe"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

type outcome struct {
	status         int
	stdout, stderr string
}

func call(t *testing.T, stdin []byte, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	status := run(t.Context(), args, console{bytes.NewBuffer(stdin), &stdout, &stderr})
	return outcome{status, stdout.String(), stderr.String()}
}

// succeed runs a command line whose arguments spaces part.
func succeed(t *testing.T, line string) outcome {
	t.Helper()
	o := call(t, nil, strings.Fields(line)...)
	require.Equal(t, statusDone, o.status, "%s\n%s%s", line, o.stdout, o.stderr)
	return o
}

// refuse checks that a command line ends in one line of error, which it returns.
func refuse(t *testing.T, status int, line string) string {
	t.Helper()
	o := call(t, nil, strings.Fields(line)...)
	require.Equal(t, status, o.status, "%s\n%s%s", line, o.stdout, o.stderr)
	isWarning := func(l string) bool { return strings.HasPrefix(l, "warning: ") }
	lines := slices.DeleteFunc(slices.Collect(strings.Lines(o.stderr)), isWarning)
	require.Len(t, lines, 1, o.stderr)
	return lines[0]
}

func hashes(t *testing.T, args string) []string {
	t.Helper()
	return kit.Digests(succeed(t, "hash "+args).stdout)
}

func info(t *testing.T, path string) (r describe.Report) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(succeed(t, "info --json "+path).stdout), &r))
	return r
}

func put(t *testing.T, name string, content []byte) {
	t.Helper()
	require.NoError(t, os.WriteFile(name, content, 0o600))
}

// workplace moves the test to a folder of its own with capture.mov: three frames of NTSC v210 and a timecode.
func workplace(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	frame := func(seed uint64) []byte { return kit.ClearSpareBits(kit.Noise(seed, 1920*486)) }
	video := kit.Track{
		Entry: kit.Visual("v210", 720, 486,
			kit.Box("colr", []byte("nclc"), kit.U16(6, 1, 6)),
			kit.Box("fiel", kit.Hex("020e")),
			kit.Box("pasp", kit.U32(10, 11)),
			kit.Box("clap", kit.U32(704, 1, 480, 1, 0, 1, 0, 1)),
		),
		Samples:   [][]byte{frame(1), frame(2), frame(3)},
		Timescale: 30000,
		Duration:  1001,
		Boxes: slices.Concat(
			kit.Box("tref", kit.Box("tmcd", kit.U32(3))),
			kit.Box("udta", kit.Box("name", []byte("Tape\x1b[2J\u202e 12"))),
		),
	}
	sound := kit.Track{
		Handler:   "soun",
		Entry:     kit.Sound("twos", 2, 16, 48000),
		Samples:   slices.Collect(slices.Chunk(kit.Noise(4, 4805*4), 4)),
		Timescale: 48000,
	}
	timecode := kit.Track{
		Handler:   "tmcd",
		Entry:     kit.Box("tmcd", kit.U32(0, 1, 0, 1, 30000, 1001, 30<<24)),
		Samples:   [][]byte{kit.U32(107894)},
		Timescale: 30000,
		Duration:  3003,
	}
	put(t, "capture.mov", kit.Movie(video, sound, timecode))
}

// storedPicture returns the description of an uncompressed file's first track, or else of its first item.
func storedPicture(t *testing.T, path string) *media.Picture {
	t.Helper()
	file, err := demux.Open(path, demux.Options{})
	require.NoError(t, err)
	defer func() { assert.NoError(t, file.Close()) }()
	if len(file.Tracks) == 0 {
		return file.Items[0].Picture
	}
	return file.Tracks[0].Picture()
}
