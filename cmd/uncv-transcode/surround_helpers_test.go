//go:build cgo

package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// tonedSpeakers are FFmpeg's names of the speakers that the tests give a tone each.
var tonedSpeakers = strings.Fields(
	"LFE FL FR FC BL BR FLC FRC BC SL SR TC TFL TFC TFR TBL TBC TBR DL DR WL WR LFE2 TSL TSR BFC BFL BFR")

// pitchOf returns a speaker's tone in Hz. That of the LFE is low enough for any codec to keep it.
func pitchOf(name string) float64 { return 60 + 120*float64(slices.Index(tonedSpeakers, name)) }

// layoutList is what FFmpeg prints of its layouts, once it has been asked.
var layoutList string

// standardLayouts returns the names of this FFmpeg's layouts, and the speakers of each.
func standardLayouts(t *testing.T) (names []string, speakers map[string][]string) {
	t.Helper()
	if layoutList == "" {
		layoutList = kit.FFmpeg(t, "-layouts")
	}
	_, table, _ := strings.Cut(layoutList, "DECOMPOSITION\n")
	speakers = map[string][]string{}
	for line := range strings.Lines(table) {
		name, list, _ := strings.Cut(line, " ")
		names = append(names, name)
		speakers[name] = strings.Split(strings.TrimSpace(list), "+")
	}
	require.Contains(t, names, "7.1")
	return names, speakers
}

// makeSurround has FFmpeg write a small film with a track of each layout, and each speaker's tone in its channel.
func makeSurround(t *testing.T, layouts []string, output string) {
	t.Helper()
	_, speakers := standardLayouts(t)
	inputs := "-f lavfi -i color=s=48x16:r=25:d=0.24"
	maps := " -map 0"
	for i, layout := range layouts {
		var tones []string
		for _, name := range speakers[layout] {
			tones = append(tones, fmt.Sprintf("0.1*sin(2*PI*%g*t)", pitchOf(name)))
		}
		inputs += fmt.Sprintf(" -f lavfi -i aevalsrc=%s:c=%s:s=48000:d=0.24", strings.Join(tones, "|"), layout)
		maps += fmt.Sprint(" -map ", i+1)
	}
	kit.FFmpeg(t, inputs+maps+" "+output)
}

// heardTrack is what FFmpeg makes of a sound track.
type heardTrack struct {
	layout string
	// tones names, for each channel, the speaker whose tone is the loudest in it.
	tones []string
}

// hear decodes every sound track of a file with FFmpeg.
func hear(t *testing.T, path string) []heardTrack {
	t.Helper()
	said := kit.Run(t, "ffprobe", "-v", "error", "-select_streams", "a",
		"-show_entries", "stream=channels,channel_layout", "-of", "default=nw=1:nk=1", path)
	var tracks []heardTrack
	var counts []int
	outputs := ""
	for fields := range slices.Chunk(strings.Split(strings.TrimSpace(said), "\n"), 2) {
		var count int
		_, err := fmt.Sscan(fields[0], &count)
		require.NoError(t, err)
		outputs += fmt.Sprintf(" -map 0:a:%d -f s16le heard-%[1]d.raw", len(tracks))
		tracks = append(tracks, heardTrack{layout: fields[1]})
		counts = append(counts, count)
	}
	kit.FFmpeg(t, "-i "+path+outputs)
	for i, count := range counts {
		pcm := kit.Load(t, fmt.Sprintf("heard-%d.raw", i))
		for channel := range count {
			tracks[i].tones = append(tracks[i].tones, loudestTone(pcm, channel, count))
		}
	}
	return tracks
}

// loudestTone looks at a tenth of a second of one channel, after any encoder's start. It is "-" for silence.
func loudestTone(pcm []byte, channel, channels int) string {
	const rate, first, length, step = 48000, 4800, 4800, 6
	loudest := "-"
	greatest := 100.0 * length / step
	for _, name := range tonedSpeakers {
		var sum complex128
		for i := first; i < first+length; i += step {
			value := int16(binary.LittleEndian.Uint16(pcm[2*(i*channels+channel):]))
			sum += cmplx.Rect(float64(value), 2*math.Pi*pitchOf(name)*float64(i)/rate)
		}
		if cmplx.Abs(sum) > greatest {
			greatest = cmplx.Abs(sum)
			loudest = name
		}
	}
	return loudest
}
