package view

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// decoded returns what FFmpeg makes of each sound track of a file, in the raw formats that are given.
func decoded(t *testing.T, input string, formats ...string) (all [][]byte) {
	t.Helper()
	var paths []string
	for i, format := range formats {
		paths = append(paths, testkit.Save(t, "out", nil))
		input += fmt.Sprintf(" -map 0:a:%d -c:a pcm_%s -f data %s", i, format, paths[i])
	}
	testkit.FFmpeg(t, input)
	for _, path := range paths {
		all = append(all, testkit.Load(t, path))
	}
	return all
}

func TestEveryKindOfPCMIsExact(t *testing.T) {
	t.Parallel()
	tracks := []stored{counting(4)}
	var names []string
	var wanted [][]byte
	for name, format := range map[string]media.Sound{
		"s8": {Bits: 8}, "s16be": {Bits: 16}, "s16le": {Bits: 16, LittleEndian: true},
		"s24be": {Bits: 24}, "s24le": {Bits: 24, LittleEndian: true}, "s32be": {Bits: 32}, "s64be": {Bits: 64},
		"f32be": {Bits: 32, Float: true}, "f64le": {Bits: 64, Float: true, LittleEndian: true},
	} {
		format.Rate = 44100
		format.Channels = 3
		data := testkit.Noise(1, 7001*format.FrameSize())
		tracks = append(tracks, pcm(format, data))
		names = append(names, name)
		wanted = append(wanted, data)
	}
	v := open(t, movie(t, tracks...), Options{})
	assert.Empty(t, v.account.Warnings())
	for i, got := range decoded(t, "-i "+v.saved(t), names...) {
		assert.Equal(t, digest(wanted[i]), digest(got), names[i])
	}
}

func TestSpeakersArriveOrAreInTheAccount(t *testing.T) {
	t.Parallel()
	surround := func(speakers ...media.Speaker) []byte {
		format := media.Sound{Rate: 48000, Channels: len(speakers), Bits: 24, Speakers: speakers}
		return movie(t, counting(1), pcm(format, make([]byte, 100*format.FrameSize())))
	}
	for layout, speakers := range map[string][]media.Speaker{
		"5.1(side)": {0, 1, 2, 3, 4, 5}, "7.1": {0, 1, 2, 3, 8, 9, 4, 5}, "2.1": {0, 1, 3}, "stereo": {0, 1},
	} {
		v := open(t, surround(speakers...), Options{})
		assert.Empty(t, v.losses())
		probe(t, v.saved(t)).Streams[1].has(t, "channel_layout", layout, "codec_name", "pcm_s24le")
	}
	filmOrder := surround(0, 2, 1, 4, 5, 3)
	assert.Contains(t, open(t, filmOrder, Options{}).losses(), "speaker positions")
	assert.Empty(t, open(t, filmOrder, Options{Amended: true}).losses())
}

func TestCodedSoundIsDecodedAsItIsFromTheSource(t *testing.T) {
	t.Parallel()
	for container, codecs := range map[string][]string{
		"mov": {"aac", "alac", "ac3", "eac3", "libmp3lame"},
		"mp4": {"aac", "alac", "flac", "libopus", "libmp3lame"},
	} {
		// An MP4 from FFmpeg has no picture that we could view, so the sound is moved to one of ours.
		path := testkit.Save(t, "in."+container, nil)
		command := "-f lavfi -i anoisesrc=d=0.4:r=48000:seed=1 -strict -2"
		for i, codec := range codecs {
			command += fmt.Sprintf(" -map 0:a -c:a:%d %s", i, codec)
		}
		testkit.FFmpeg(t, command+" "+path)
		v := open(t, movie(t, append([]stored{counting(12)}, tracksOf(t, path)...)...), Options{})
		assert.NotContains(t, v.losses(), "sound track")

		formats := slices.Repeat([]string{"s16le"}, len(codecs))
		view := v.saved(t)
		wanted := decoded(t, "-i "+path, formats...)
		for i, got := range decoded(t, "-i "+view, formats...) {
			const heard = 2 * 48000 * 4 / 10
			start := bytes.Index(got, wanted[i][:heard])
			// FFmpeg 5.1 does not skip the first 256 samples of AC-3, but gives them times before zero.
			mayBeEarly := strings.HasSuffix(codecs[i], "ac3") && start == 2*256
			assert.True(t, start == 0 || mayBeEarly, "%s in %s starts at %d", codecs[i], container, start)
		}
	}
}

func TestCodedSoundStartsAtTheSampleThatItsEditNames(t *testing.T) {
	t.Parallel()
	path := testkit.Save(t, "in.mp4", nil)
	testkit.FFmpeg(t, "-f lavfi -i anoisesrc=d=1:r=48000:seed=1 -c:a alac "+path)
	cut := edited(tracksOf(t, path)[0], pause(20), show(20000, 250))
	v := open(t, movie(t, counting(12), cut), Options{})
	assert.Contains(t, v.losses(), "goes on for 0.016000 s after its edit ends")
	view := v.saved(t)
	whole := decoded(t, "-i "+path, "s16le")[0]
	got := decoded(t, "-i "+view, "s16le")[0]
	assert.Equal(t, 2*20000, bytes.Index(whole, got))
	assert.Len(t, got, 2*(12000+768))
	options := strings.Fields("-v error -select_streams a -show_entries frame=pts -of csv")
	frames := testkit.Run(t, "ffprobe", append(options, view)...)
	first, err := strconv.Atoi(regexp.MustCompile(`\d+`).FindString(frames))
	require.NoError(t, err)
	assert.InDelta(t, 20000, first, 1, "microseconds")
}

// tracksOf returns those of a file of sound, with edits in milliseconds.
func tracksOf(t *testing.T, path string) (tracks []stored) {
	t.Helper()
	file, err := demux.Open(path, demux.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, file.Close()) })
	require.EqualValues(t, 1000, file.Timescale)
	for _, track := range file.Tracks {
		s := stored{Track: track.Track}
		s.ID = 0
		for n := int64(0); n < track.Len(); n += s.packets[len(s.packets)-1].Count {
			p, err := track.Packet(n)
			require.NoError(t, err)
			s.packets = append(s.packets, p)
		}
		tracks = append(tracks, s)
	}
	return tracks
}

func TestASeekLandsOnTheFrameAndItsSound(t *testing.T) {
	t.Parallel()
	sound := testkit.Noise(1, 4*48000*4)
	path := open(t, movie(t, counting(120), pcm(stereo, sound)), Options{}).saved(t)
	// Frame 50 starts on an instant, frame 101 between two, and the last time is within frame 59.
	for time, wanted := range map[string]struct{ frame, instant int }{
		"1.668333": {50, 80080}, "3.370033": {101, 161762}, "2": {60, 96000},
	} {
		input := "-ss " + time + " -i " + path
		frames := testkit.FFmpeg(t, input+" -fps_mode passthrough -f rawvideo -")
		assert.Equal(t, wanted.frame, int(frames[0]), time)
		assert.Len(t, frames, 120-wanted.frame)
		assert.Equal(t, digest(sound[4*wanted.instant:]), digest(decoded(t, input, "s16le")...), time)
	}
}

func TestASeekFindsThePacketOfCodedSoundThatIsUnderWay(t *testing.T) {
	t.Parallel()
	path := testkit.Save(t, "in.mp4", nil)
	testkit.FFmpeg(t, "-f lavfi -i anoisesrc=d=2:r=48000:seed=1 -c:a alac "+path)
	whole := decoded(t, "-i "+path, "s16le")[0]
	view := open(t, movie(t, counting(60), tracksOf(t, path)[0]), Options{}).saved(t)
	// Frame 30 starts at instant 48048, within a packet of 4096. FFmpeg drops all that is early until it reads a frame.
	got := decoded(t, "-ss 1.001 -i "+view+" -map 0:v -f null -", "s16le")[0]
	assert.Equal(t, 2*48048, bytes.Index(whole, got))
}

func TestEditsAreApplied(t *testing.T) {
	t.Parallel()
	sound := testkit.Noise(1, 4*48000)
	file := movie(t,
		edited(counting(30), show(20*1001, 100), show(5*1001, 100)),
		edited(pcm(stereo, sound), pause(50), show(4800, 50), pause(25), show(0, 25)))
	path := open(t, file, Options{}).saved(t)
	frames := testkit.FFmpeg(t, "-i "+path+" -fps_mode passthrough -f rawvideo -")
	assert.Equal(t, []byte{20, 21, 22, 5, 6, 7}, []byte(frames))
	heard := slices.Concat(sound[4*4800:4*7200], make([]byte, 4*1200), sound[:4*1200])
	assert.True(t, bytes.Equal(heard, decoded(t, "-i "+path, "s16le")[0]))
	probe(t, path).Streams[1].has(t, "start_time", "0.050000")

	all := open(t, file, Options{IgnoreEdits: true}).saved(t)
	assert.Len(t, testkit.FFmpeg(t, "-i "+all+" -fps_mode passthrough -f rawvideo -"), 30)
}

func TestUnevenFramesKeepTheirTimesAndPacketsOfSoundStayShort(t *testing.T) {
	t.Parallel()
	track := counting(5)
	track.Timescale = 90000
	// The second is shorter than an instant, and the fourth lasts nine seconds.
	for i, duration := range []uint32{3001, 1, 2998, 810000, 3000} {
		track.packets[i].Duration = duration
	}
	low := media.Sound{Rate: 8000, Channels: 1, Bits: 16, LittleEndian: true}
	sound := testkit.Noise(1, 2*8000*14)
	path := open(t, movie(t, track, pcm(low, sound)), Options{}).saved(t)
	var times []string
	for _, p := range probe(t, path, "-show_packets").Packets {
		if p["codec_type"] == "video" {
			times = append(times, p["pts_time"])
		} else {
			assert.Regexp(t, `^[01]\.`, p["duration_time"])
		}
	}
	assert.Equal(t, "0.000000 0.033344 0.033356 0.066667 9.066667", strings.Join(times, " "))
	assert.Equal(t, digest(sound), digest(decoded(t, "-i "+path, "s16le")...))
}
