//go:build cgo && linux

package main

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

// This file has stock programs open our files through exec.

const ffmpeg = "ffmpeg -v error -nostdin "

func digest(data []byte) string { return fmt.Sprintf("%x", md5.Sum(data)) }

func TestFFmpegLandsOnTheRightFrame(t *testing.T) {
	workplace(t)
	// The first frame that starts at these times or later is frame 30, and frame 49.
	o := succeed(t, ffmpeg+"-ss 0.5 -i counting.mp4 -ss 0.81 -ignore_editlist 1 -f mp4 -i file:counting.mp4 "+
		"-map 0:v -frames:v 1 -f rawvideo first -map 1:v -f rawvideo second "+
		"-filter_complex movie=counting.mp4:seek_point=0.34[out] -map [out] -frames:v 1 -f rawvideo third")
	assert.Empty(t, o.stderr)
	assert.Equal(t, digest(countingFrame(30)), digest(kit.Load(t, "first")))
	assert.Equal(t, digest(countingFrame(49)), digest(kit.Load(t, "second")))
	// That filter takes the frame that is under way.
	assert.Equal(t, digest(countingFrame(20)), digest(kit.Load(t, "third")))
}

func TestASeekIsExactAfterThreeHours(t *testing.T) {
	program := compile(t, "examples/c/packets.c")
	t.Chdir(t.TempDir())
	const frames = 3 * 3600 * 30
	put(t, "long.mp4", kit.Movie(kit.Track{
		Entry:     kit.Visual("uncv", 1, 1, kit.Grey()),
		Samples:   slices.Collect(slices.Chunk(make([]byte, frames), 1)),
		Timescale: 30,
	}))
	assert.Equal(t, "29 frames, 0 other packets\n", kit.Run(t, program, "long.mp4", "10799.04"))
}

// withSpeakers returns a movie of one frame, and a track of silence for each list of speakers.
func withSpeakers(t *testing.T, picture *media.Picture, lists ...[]media.Speaker) []byte {
	t.Helper()
	var file kit.Memory
	w := mux.NewWriter(&file, mux.Options{})
	add := func(track media.Track, sample media.Sample, count int64) {
		track.Descriptions = []*media.Description{sample.Description}
		added, err := w.AddTrack(track)
		require.NoError(t, err)
		data := media.DataOf(make([]byte, sample.Size*count))
		require.NoError(t, added.WritePacket(media.Packet{Sample: sample, Count: count, Data: data}))
	}
	frame := media.Sample{Description: &media.Description{Picture: picture}, Duration: 1001, Size: 8}
	add(media.Track{Handler: media.HandlerVideo, Timescale: 60000}, frame, 3)
	for _, list := range lists {
		sound := &media.Sound{Rate: 48000, Channels: len(list), Bits: 16, Speakers: list}
		instant := media.Sample{Description: &media.Description{Sound: sound}, Duration: 1, Size: int64(2 * len(list))}
		add(media.Track{Handler: media.HandlerSound, Timescale: 48000}, instant, 2400)
	}
	require.NoError(t, w.Close())
	return file.Bytes
}

func TestFFprobeShowsWhatTheContainerCannotSay(t *testing.T) {
	t.Chdir(t.TempDir())
	picture := media.NewPicture(pixfmt.MustParse("gray"), 4, 2)
	picture.Colour = &media.Colour{Primaries: 9, Transfer: 16, Matrix: 9}
	picture.Fields = media.Fields{Scan: media.Interlaced, BottomFirst: true}
	picture.ICCProfile = kit.Noise(1, 200)
	picture.Orientation = media.Orientation{Turns: 1}
	const left, right, centre, leftWide, rightWide = 0, 1, 2, 15, 16
	put(t, "in.mp4", withSpeakers(t, picture,
		[]media.Speaker{left, right, centre},
		[]media.Speaker{left, right, leftWide, rightWide},
		[]media.Speaker{left, centre, right},
	))
	o := succeed(t, "ffprobe -v warning -show_streams in.mp4")
	for _, line := range []string{
		"r_frame_rate=60000/1001", "avg_frame_rate=60000/1001", "nb_frames=3", "duration=0.050050",
		"color_primaries=bt2020", "color_transfer=smpte2084", "field_order=bt",
		"side_data_type=ICC Profile", "rotation=90",
		"sample_rate=48000", "channel_layout=3.0", "channel_layout=4 channels (FL+FR+WL+WR)",
	} {
		assert.Contains(t, o.stdout, "\n"+line+"\n")
	}
	if strings.HasPrefix(kit.Run(t, "pkg-config", "--modversion", "libavformat"), "59.") {
		assert.Contains(t, o.stderr, "in.mp4: this FFmpeg cannot be told the speakers of track 4")
	} else {
		assert.Contains(t, o.stdout, "\nchannel_layout=3 channels (FL+FC+FR)\n")
	}
	succeed(t, ffmpeg+"-i in.mp4 -map 0 -c:a pcm_f32le -f null -")
}

func TestAnUnsteadyTrackHasItsAverageRate(t *testing.T) {
	t.Chdir(t.TempDir())
	track := kit.Track{Entry: kit.Visual("uncv", 1, 1, kit.Grey()), Samples: [][]byte{{1}, {2}, {3}}}
	// The first frame lasts five ticks, and the others one.
	steady := kit.Full("stts", kit.U32(1, 3, 1))
	unsteady := kit.Full("stts", kit.U32(2, 1, 5, 2, 1))
	// The longer table takes the room of this box.
	track.Tables = kit.Box("free")
	put(t, "in.mp4", bytes.Replace(bytes.Replace(kit.Movie(track), track.Tables, nil, 1), steady, unsteady, 1))
	o := succeed(t, "ffprobe -v error -show_entries stream=avg_frame_rate,duration -of csv in.mp4")
	assert.Equal(t, "stream,75/7,0.280000\n", o.stdout)
}

func TestQuickTimeThatFFmpegMisreadsGetsItsValues(t *testing.T) {
	t.Chdir(t.TempDir())
	v210 := func(width, rowSize int, boxes ...[]byte) []byte {
		return kit.Clip(kit.Visual("v210", width, 4, boxes...), kit.ClearSpareBits(kit.Noise(1, 4*rowSize)))
	}
	var inputs, outputs string
	files := [][]byte{
		kit.Clip(kit.Visual("v216", 4, 4, kit.Box("sgbt", []byte{16})), kit.Noise(1, 64)),
		v210(48, 128, kit.Box("fiel", kit.Hex("0201"))),
		v210(50, 256), v210(50, 192), v210(50, 160), v210(50, 144),
	}
	for i, file := range files {
		put(t, fmt.Sprint(i, ".mov"), file)
		inputs += fmt.Sprintf(" -i %d.mov", i)
		outputs += fmt.Sprintf(" -map %d -f rawvideo %[1]d.raw", i)
	}
	succeed(t, ffmpeg+inputs+outputs)
	for i := range files {
		want := kit.Digests(kit.Run(t, product(t, "uncv-transcode"), "hash", fmt.Sprint(i, ".mov")))
		assert.Equal(t, want, []string{digest(kit.Load(t, fmt.Sprint(i, ".raw")))}, "file %d", i)
	}
}

func TestAFrameThatCannotBeReadIsAnError(t *testing.T) {
	t.Chdir(t.TempDir())
	deflated := kit.Full("cmpC", []byte("zlib"), []byte{0})
	put(t, "in.heif", kit.Image(256, 256, kit.Noise(1, 999), kit.Grey(), deflated))
	o := through(t, strings.Fields(ffmpeg+"-xerror -i in.heif -f null -")...)
	assert.NotZero(t, o.status)
	assert.Contains(t, o.stderr, "uncv: in.heif: ")
}

func TestFlagsOfExecReachTheLibrary(t *testing.T) {
	workplace(t)
	o := through(t, "--max-pixels", "5", "ffprobe", "-v", "error", "counting.mp4")
	assert.Equal(t, 1, o.status)
	assert.Regexp(t, "uncv: counting.mp4: .*limit", o.stderr)
}

func TestTheRunInOfAACDoesNotMoveTheStart(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i testsrc2=s=48x16:r=50:d=0.5 -f lavfi -i sine=d=0.5 -c:v v210 -c:a aac in.mov")
	kit.Run(t, product(t, "uncv-transcode"), "in.mov", "in.mp4")
	o := succeed(t, "ffprobe -v error -show_entries format=start_time -of csv in.mp4")
	assert.Equal(t, "format,0.000000\n", o.stdout)
	seeking := "-ss 0.2 -i in.%s -an -f framemd5 -"
	wanted := kit.Digests(kit.FFmpeg(t, fmt.Sprintf(seeking, "mov")))
	assert.Equal(t, wanted, kit.Digests(succeed(t, ffmpeg+fmt.Sprintf(seeking, "mp4")).stdout))
}

func TestAFileThatStartsLateLastsFromItsStart(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i testsrc2=s=48x16:r=10:d=1 -c:v v210 -output_ts_offset 10 in.mov")
	kit.Run(t, product(t, "uncv-transcode"), "in.mov", "in.mp4")
	// mpv too does not have FFmpeg look at any packets first.
	o := succeed(t, "ffprobe -v error -nofind_stream_info -show_entries format=start_time,duration -of csv in.mp4")
	assert.Equal(t, "format,10.000000,1.000000\n", o.stdout)
	all := kit.Digests(kit.FFmpeg(t, "-i in.mov -f framemd5 -"))
	assert.Equal(t, all[7:], kit.Digests(succeed(t, ffmpeg+"-sseof -0.3 -i in.mp4 -f framemd5 -").stdout))
}
