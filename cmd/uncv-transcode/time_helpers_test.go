//go:build cgo

package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// clapper returns ffmpeg's inputs for 25 dark frames a second and silence, with
// a flash and a beep together at some seconds.
func clapper(soundRate int, length float64, moments ...float64) string {
	var flashes, beeps []string
	for _, at := range moments {
		flashes = append(flashes, fmt.Sprintf(`between(T\,%g\,%g)`, at-0.001, at+0.019))
		beeps = append(beeps, fmt.Sprintf(`between(t\,%g\,%g)`, at-1e-6, at+0.05))
	}
	picture := fmt.Sprintf("color=s=64x48:r=25:d=%g,geq=lum=16+200*(%s):cb=128:cr=128",
		length, strings.Join(flashes, "+"))
	sound := fmt.Sprintf("aevalsrc=0.8*cos(2*PI*1000*t)*(%s):s=%d:d=%g", strings.Join(beeps, "+"), soundRate, length)
	return fmt.Sprintf("-f lavfi -i %s -f lavfi -i %s", picture, sound)
}

// viewing is what FFmpeg sees and hears of a file. Its times are in seconds.
type viewing struct {
	frames         []float64
	flashes, beeps []float64
	// sound is the length of all its samples, laid end to end.
	sound float64
}

// view takes the sound as a player with a steady clock does: from its first timestamp on, without a gap.
func view(t *testing.T, path string) (v viewing) {
	t.Helper()
	const pixels, soundRate = 64 * 48, 48000
	luma := kit.FFmpeg(t, "-i "+path+" -map 0:v:0 -fps_mode passthrough -pix_fmt gray -f rawvideo -")
	v.frames = frameTimes(t, path, "v:0")
	require.Len(t, luma, len(v.frames)*pixels, path)
	for i, at := range v.frames {
		if luma[i*pixels] > 128 {
			v.flashes = append(v.flashes, at)
		}
	}
	samples := []byte(kit.FFmpeg(t, fmt.Sprintf("-i %s -map 0:a:0 -ac 1 -ar %d -f f32le -", path, soundRate)))
	start := frameTimes(t, path, "a:0")[0]
	lastLoud := math.Inf(-1)
	for sample := range slices.Chunk(samples, 4) {
		if math.Abs(float64(math.Float32frombits(binary.LittleEndian.Uint32(sample)))) > 0.35 {
			if v.sound-lastLoud > 0.02 {
				v.beeps = append(v.beeps, start+v.sound)
			}
			lastLoud = v.sound
		}
		v.sound += 1.0 / soundRate
	}
	return v
}

func frameTimes(t *testing.T, path, stream string) (times []float64) {
	t.Helper()
	listing := kit.Run(t, "ffprobe", "-v", "error", "-select_streams", stream,
		"-show_entries", "frame=best_effort_timestamp_time", "-of", "default=nw=1:nk=1", path)
	for field := range strings.FieldsSeq(listing) {
		at, err := strconv.ParseFloat(field, 64)
		require.NoError(t, err, path)
		times = append(times, at)
	}
	return times
}

// The tolerances of sync, in seconds. Lossy sound blurs the start of a beep.
const (
	toASample      = 1.5 / 48000
	toAMillisecond = 0.0012
	toABlur        = 0.0018
)

// requireSync checks that a file has so many flashes, each with its beep.
func requireSync(t *testing.T, path string, flashes int, tolerance float64) viewing {
	t.Helper()
	v := view(t, path)
	require.Len(t, v.flashes, flashes, path)
	require.Len(t, v.beeps, flashes, path)
	require.InDeltaSlice(t, v.flashes, v.beeps, tolerance, path)
	return v
}

// editedMovie returns three seconds at 25 frames a second, with a flash and a beep at 0.4 s, 2 s and 2.6 s,
// and a timecode from 01:00:00:00. Its picture is coded if its type is "raw ".
// Each edit is a duration and a start in milliseconds, or -1 for a pause.
func editedMovie(kind string, pictureEdits, soundEdits []int) []byte {
	const frames, instantsInFrame = 75, 1920
	var pictures, instants [][]byte
	for n := range frames {
		pixel, value := []byte{128, 16}, 0
		if n == 10 || n == 50 || n == 65 {
			pixel, value = []byte{128, 235}, 25000
		}
		if kind == "raw " {
			pixel = slices.Repeat(pixel[1:], 3)
		}
		pictures = append(pictures, slices.Repeat(pixel, 64*48))
		instants = append(instants, slices.Repeat([][]byte{kit.U16(value)}, instantsInFrame)...)
	}
	edits := func(list []int, ticksInMillisecond int) []byte {
		if list == nil {
			return nil
		}
		list = slices.Clone(list)
		for i := 1; i < len(list); i += 2 {
			list[i] = max(list[i]*ticksInMillisecond, -1)
		}
		return kit.Edits(list...)
	}
	video := kit.Track{Entry: kit.Visual(kind, 64, 48), Samples: pictures, Timescale: 1000, Duration: 40}
	video.Boxes = slices.Concat(edits(pictureEdits, 1), kit.Box("tref", kit.Box("tmcd", kit.U32(3))))
	sound := kit.Track{Handler: "soun", Entry: kit.Sound("twos", 1, 16, 48000), Samples: instants, Timescale: 48000}
	sound.Boxes = edits(soundEdits, 48)
	timecode := kit.Track{
		Handler:   "tmcd",
		Entry:     kit.Box("tmcd", kit.U32(0, 1, 0, 0, 25, 1, 25<<24)),
		Samples:   [][]byte{kit.U32(25 * 3600)},
		Timescale: 1000,
		Duration:  3000,
		Boxes:     edits(pictureEdits, 1),
	}
	return kit.Movie(video, sound, timecode)
}

// shownTimecode returns the first timecode that ffprobe finds.
func shownTimecode(t *testing.T, path string) string {
	t.Helper()
	listing := kit.Run(t, "ffprobe", "-v", "error",
		"-show_entries", "format_tags=timecode:stream_tags=timecode", "-of", "default=nw=1:nk=1", path)
	first, _, _ := strings.Cut(listing, "\n")
	return first
}

func lastWord(line string) string { return line[strings.LastIndex(line, " ")+1:] }
