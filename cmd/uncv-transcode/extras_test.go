//go:build cgo

package main

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestWhatComesWithSingleFramesReachesTheAccount(t *testing.T) {
	t.Chdir(t.TempDir())
	const frames = "-f lavfi -i color=s=720x576:r=25:d=0.08,format=yuv420p "
	kit.FFmpeg(t, frames+"-timecode 00:05:00:00 first.dv")
	kit.FFmpeg(t, frames+"-timecode 00:10:00:00 second.dv")
	put(t, "tape.dv", slices.Concat(kit.Load(t, "first.dv"), kit.Load(t, "second.dv")))

	succeed(t, "--strict first.dv first.mp4")
	assert.Contains(t, succeed(t, "tape.dv tape.mp4").stderr, "a jump in the timecode")
	strict := call(t, nil, "--strict", "tape.dv", "strict.mp4")
	assert.Contains(t, strict.stderr, "refused")
	assert.NoFileExists(t, "strict.mp4")
}

func TestCoverArtThatIsKeptIsNoLoss(t *testing.T) {
	t.Chdir(t.TempDir())
	const frames = "-f lavfi -i color=s=16x16:r=25:d=0.08 "
	kit.FFmpeg(t, frames+"-frames:v 1 cover.png")
	kit.FFmpeg(t, frames+"-i cover.png -map 0 -map 1 -c:v:1 copy -disposition:v:1 attached_pic in.mp4")

	succeed(t, "--strict in.mp4 out.mp4")
	assert.Contains(t, string(kit.Load(t, "out.mp4")), string(kit.Load(t, "cover.png")))
	assert.Contains(t, succeed(t, "in.mp4 out.mkv").stderr, "covr")
}
