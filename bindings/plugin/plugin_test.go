//go:build cgo && linux

package main

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestCProgramsUseTheLibrary(t *testing.T) {
	calls := compile(t, "bindings/plugin/testdata/calls.c")
	relayout := compile(t, "examples/c/relayout.c")

	t.Chdir(t.TempDir())
	kit.Run(t, calls)
	left, err := filepath.Glob("*")
	require.NoError(t, err)
	assert.Equal(t, []string{"fragments.mp4", "packed.heif"}, left)

	kit.FFmpeg(t, "-f lavfi -i testsrc2=size=100x20:rate=25:duration=0.2 -c:v v210 in.mov")
	said := kit.Run(t, relayout, "in.mov", "planar.mp4", "Y10,Cb10,Cr10:sampling=422", "2")
	assert.Equal(t, "100x20 yuv422p10le, 5 frames at 25/1\n", said)
	kit.Run(t, relayout, "planar.mp4", "out.mov", "v210")
	assert.Equal(t, kit.FrameMD5(t, "in.mov", "")[2:], kit.FrameMD5(t, "out.mov", ""))
}
