//go:build cgo

package main

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// stripedWidth is that of the pictures whose chroma changes only from row to row.
const stripedWidth = 16

// makeStriped has FFmpeg write one frame of FFV1, with a value of Cb for each row of chroma.
func makeStriped(t *testing.T, format string, height int, fields string, cb ...byte) []byte {
	t.Helper()
	width := map[string]int{"yuv410p": 4, "yuv420p": 8, "yuv422p": 8, "yuv440p": 16}[format]
	frame := bytes.Repeat([]byte{128}, stripedWidth*height)
	for _, value := range cb {
		frame = append(frame, bytes.Repeat([]byte{value}, width)...)
	}
	frame = append(frame, bytes.Repeat([]byte{128}, width*len(cb))...)
	put(t, "frame.yuv", frame)
	input := fmt.Sprintf("-f rawvideo -pix_fmt %s -s %dx%d -i frame.yuv", format, stripedWidth, height)
	kit.FFmpeg(t, input+" -vf setfield="+fields+" -c:v ffv1 -level 3 in.mkv")
	return frame
}

// cbRows returns the first Cb of each row, in a frame of planes whose chroma has a size.
func cbRows(frame []byte, width, rows int) (values []byte) {
	cb := frame[len(frame)-2*width*rows:]
	for y := range rows {
		values = append(values, cb[y*width])
	}
	return values
}

func decodeAs(t *testing.T, path, options string) []byte {
	t.Helper()
	return []byte(kit.FFmpeg(t, "-i "+path+" "+options+" -f rawvideo -"))
}

func TestChromaGoesUpWithinEachField(t *testing.T) {
	t.Chdir(t.TempDir())
	makeStriped(t, "yuv420p", 8, "tff", 50, 200, 60, 210)
	want := []byte{50, 200, 50, 200, 60, 210, 60, 210}
	succeed(t, "--strict --verify --codec 2vuy in.mkv out.mov")
	ours := decodeAs(t, "out.mov", "-pix_fmt yuv422p")
	assert.Equal(t, want, cbRows(ours, 8, 8))
	assert.Equal(t, decodeAs(t, "in.mkv", "-vf scale=interl=1:flags=neighbor -pix_fmt yuv422p"), ours)

	succeed(t, "--fields separate-bottom-first --layout yuv420p --region 16x8+0+0 in.mkv relabelled.mp4")
	succeed(t, "--layout yuv422p relabelled.mp4 separate.mkv")
	// The relabelling takes the first stored rows for the bottom field.
	assert.Equal(t, []byte{60, 50, 60, 50, 210, 200, 210, 200}, cbRows(decodeAs(t, "separate.mkv", ""), 8, 8))

	for _, fields := range []string{"progressive", "segmented"} {
		succeed(t, "-y --fields "+fields+" --layout yuv422p in.mkv whole.yuv")
		assert.Equal(t, []byte{50, 50, 200, 200, 60, 60, 210, 210}, cbRows(kit.Load(t, "whole.yuv"), 8, 8), fields)
	}
}

func TestChromaGoesDownWithinEachField(t *testing.T) {
	t.Chdir(t.TempDir())
	want := []byte{50, 200, 50, 200}
	makeStriped(t, "yuv422p", 8, "bff", 50, 200, 50, 200, 50, 200, 50, 200)
	succeed(t, "--layout yuv420p in.mkv out.yuv")
	assert.Equal(t, want, cbRows(kit.Load(t, "out.yuv"), 8, 4))
	assert.Equal(t, decodeAs(t, "in.mkv", "-vf scale=interl=1 -pix_fmt yuv420p"), kit.Load(t, "out.yuv"))

	// On a ramp, any filter gives the value at the place where it takes the chroma to be.
	var ramp []byte
	for y := range 32 {
		ramp = append(ramp, byte(16+6*y))
	}
	makeStriped(t, "yuv422p", 32, "prog", ramp...)
	succeed(t, "-y --fields top-first --layout yuv420p in.mkv out.yuv")
	ours := cbRows(kit.Load(t, "out.yuv"), 8, 16)
	theirs := cbRows(decodeAs(t, "in.mkv", "-vf scale=interl=1:flags=bilinear -pix_fmt yuv420p"), 8, 16)
	for y := 4; y < 12; y++ {
		// Row y of chroma lies halfway between rows 2y and 2y+1 of the frame.
		assert.Equal(t, ramp[2*y]+3, ours[y], y)
		assert.InDelta(t, theirs[y], ours[y], 1, y)
	}
}

func TestRowsThatTheStandardLacksAreRepeatedWithinEachField(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		format, fields, flags string
		height, width         int
	}{
		{"yuv440p", "tff", "", 6, 16},
		{"yuv440p", "prog", "--fields top-first", 6, 16},
		{"yuv410p", "tff", "", 12, 8},
	} {
		frame := makeStriped(t, c.format, c.height, c.fields, 50, 200, 60)
		succeed(t, "-y --verify "+c.flags+" in.mkv master.mp4")
		succeed(t, "-y master.mp4 stored.yuv")
		assert.Equal(t, []byte{50, 200, 50, 200, 60, 200}, cbRows(kit.Load(t, "stored.yuv"), c.width, 6), c)
		succeed(t, "-y --codec ffv1 --layout "+c.format+" master.mp4 back.mkv")
		assert.Equal(t, frame, decodeAs(t, "back.mkv", ""), c)
	}
}

func TestFramesThatChangeSizeAreScaledAFieldAtATime(t *testing.T) {
	t.Chdir(t.TempDir())
	const stripes = `,geq=lum=50+150*mod(Y\,2):cb=128:cr=128,setfield=tff ` +
		"-frames 2 -c:v mpeg2video -q 1 -flags +ildct+ilme "
	kit.FFmpeg(t, "-f lavfi -i color=s=64x32 -vf null"+stripes+"small.m2v")
	kit.FFmpeg(t, "-f lavfi -i color=s=64x96 -vf null"+stripes+"large.m2v")
	put(t, "both.m2v", append(kit.Load(t, "small.m2v"), kit.Load(t, "large.m2v")...))
	assert.Contains(t, succeed(t, "both.m2v out.mkv").stderr, "are scaled")
	frames := kit.FFmpeg(t, "-i out.mkv -fps_mode passthrough -f rawvideo -")
	last := frames[len(frames)-64*32*3/2:]
	assert.InDelta(t, 50, last[64*10], 4)
	assert.InDelta(t, 200, last[64*11], 4)
}
