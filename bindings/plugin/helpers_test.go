//go:build cgo && linux

package main

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// built is the folder of the command and the libraries, which the tests share.
var built string

func TestMain(m *testing.M) {
	m.Run()
	if built != "" {
		_ = os.RemoveAll(built) // it is among the temporary files
	}
}

// checkout is found before any test changes its folder.
var checkout, _ = filepath.Abs("../..")

var build = sync.OnceValues(func() (said []byte, err error) {
	if built, err = os.MkdirTemp("", "uncv-plugin-"); err != nil {
		return nil, err
	}
	// Go's cache of test results knows only the files that the test itself has looked at.
	for _, source := range []string{"Makefile", "bindings/plugin/preload", "cmd/uncv-transcode", "internal/launch"} {
		if file, err := os.Open(filepath.Join(checkout, source)); err == nil {
			_ = file.Close() // nothing was written
		}
	}
	// Unlike build, these targets fail if FFmpeg cannot be linked.
	process := exec.CommandContext(context.Background(), "make", "-C", checkout, "command", "library", "BUILD="+built)
	return process.CombinedOutput()
})

// product returns the path of a file that make builds.
func product(t *testing.T, name string) string {
	t.Helper()
	said, err := build()
	require.NoError(t, err, "%s", said)
	return filepath.Join(built, name)
}

// compile returns a program that links libuncv, given a path within the checkout.
func compile(t *testing.T, source string) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), "program")
	own := []string{"-Wall", "-Werror", "-pthread", filepath.Join(checkout, source), "-o", program}
	library := []string{"-I" + checkout + "/bindings/plugin", product(t, "libuncv.so.1"), "-Wl,-rpath," + built}
	ffmpeg := strings.Fields(kit.Run(t, "pkg-config", "--cflags", "--libs", "libavformat", "libavcodec", "libavutil"))
	kit.Run(t, "cc", slices.Concat(own, library, ffmpeg)...)
	return program
}

type outcome struct {
	// status is -1 for a signal.
	status         int
	stdout, stderr string
}

func call(t *testing.T, program string, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	process := exec.CommandContext(t.Context(), program, args...)
	process.Stdout = &stdout
	process.Stderr = &stderr
	err := process.Run()
	if _, hasRun := errors.AsType[*exec.ExitError](err); !hasRun {
		require.NoError(t, err)
	}
	return outcome{process.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// through runs a command through exec.
func through(t *testing.T, args ...string) outcome {
	t.Helper()
	return call(t, product(t, "uncv-transcode"), append([]string{"exec"}, args...)...)
}

// succeed is [through] for a line whose arguments spaces part, and which must succeed.
func succeed(t *testing.T, line string) outcome {
	t.Helper()
	o := through(t, strings.Fields(line)...)
	require.Zero(t, o.status, "%s\n%s", line, o.stderr)
	return o
}

func put(t *testing.T, name string, content []byte) {
	t.Helper()
	require.NoError(t, os.WriteFile(name, content, 0o600))
}

// countingFrame is frame n of counting.mp4.
func countingFrame(n int) []byte { return bytes.Repeat([]byte{byte(n)}, 256*128) }

// workplace moves the test to a folder of its own, with counting.mp4, which has 50 grey frames and sound,
// and plain.mov, which FFmpeg reads by itself.
func workplace(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	video := kit.Track{Entry: kit.Visual("uncv", 256, 128, kit.Grey()), Timescale: 60000, Duration: 1001}
	for n := range 50 {
		video.Samples = append(video.Samples, countingFrame(n))
	}
	sound := kit.Track{
		Handler:   "soun",
		Entry:     kit.Sound("sowt", 2, 16, 8000),
		Samples:   slices.Collect(slices.Chunk(kit.Noise(1, 6673*4), 4)),
		Timescale: 8000,
	}
	put(t, "counting.mp4", kit.Movie(video, sound))

	plain := kit.Track{Entry: kit.Visual("2vuy", 64, 64), Samples: [][]byte{kit.Noise(2, 8192), kit.Noise(3, 8192)}}
	put(t, "plain.mov", indexFirst(plain))
}

// indexFirst returns a QuickTime file that can be read without seeking.
func indexFirst(tracks ...kit.Track) []byte {
	ftyp := kit.Box("ftyp", []byte("qt  "), kit.U32(0))
	var data []byte
	for _, track := range tracks {
		data = append(data, slices.Concat(track.Samples...)...)
	}
	const mdatHeaderSize = 8
	start := len(ftyp) + len(kit.Moov(0, tracks...)) + mdatHeaderSize
	return slices.Concat(ftyp, kit.Moov(start, tracks...), kit.Box("mdat", data))
}
