//go:build cgo

package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestCProgramsUseTheLibrary(t *testing.T) {
	folder, programs := t.TempDir(), map[string]string{"calls": "testdata/calls.c", "relayout": kit.Checkout(t, "examples/c/relayout.c")}
	kit.Run(t, "go", "build", "-buildmode=c-shared", "-o", filepath.Join(folder, "libuncv.so"), ".")
	ffmpeg := strings.Fields(kit.Run(t, "pkg-config", "--cflags", "--libs", "libavcodec", "libavutil"))
	for name, source := range programs {
		programs[name] = filepath.Join(folder, name)
		kit.Run(t, "cc", append([]string{"-Wall", "-Werror", "-I.", source, "-o", programs[name], "-L" + folder, "-Wl,-rpath," + folder, "-luncv"}, ffmpeg...)...)
	}
	t.Chdir(t.TempDir())
	kit.Run(t, programs["calls"])
	left, err := filepath.Glob("*")
	require.NoError(t, err)
	assert.Equal(t, []string{"fragments.mp4", "packed.heif"}, left)

	kit.FFmpeg(t, "-f lavfi -i testsrc2=size=100x20:rate=25:duration=0.2 -c:v v210 in.mov")
	assert.Equal(t, "100x20 yuv422p10le, 5 frames at 25/1\n", kit.Run(t, programs["relayout"], "in.mov", "planar.mp4", "Y10,Cb10,Cr10:sampling=422", "2"))
	kit.Run(t, programs["relayout"], "planar.mp4", "out.mov", "v210")
	assert.Equal(t, kit.FrameMD5(t, "in.mov", "")[2:], kit.FrameMD5(t, "out.mov", ""))
}
