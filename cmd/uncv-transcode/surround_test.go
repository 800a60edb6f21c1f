//go:build cgo

package main

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// ffmpegReadsISOPCM tells the versions that have ipcm, and channels in any order, from the older ones.
func ffmpegReadsISOPCM(t *testing.T) bool {
	t.Helper()
	return !strings.Contains(kit.FFmpeg(t, "-version"), "libavformat    59.")
}

// assertHeard checks that each track has its layout, and every tone in its own channel.
func assertHeard(t *testing.T, path string, layouts []string) {
	t.Helper()
	_, speakers := standardLayouts(t)
	var want []heardTrack
	for _, layout := range layouts {
		want = append(want, heardTrack{layout, speakers[layout]})
	}
	assert.Equal(t, want, hear(t, path), path)
}

func TestFFmpegReadsBackEveryLayoutThatItWrote(t *testing.T) {
	t.Chdir(t.TempDir())
	layouts, _ := standardLayouts(t)
	// FFmpeg cannot write this one to QuickTime.
	layouts = slices.DeleteFunc(layouts, func(name string) bool { return name == "22.2" })
	makeSurround(t, layouts, "-c:v v210 -c:a pcm_s16le in.mov")
	for _, job := range []string{
		"in.mov master.mp4", "master.mp4 from-mp4.mov",
		"master.mp4 archive.mkv", "archive.mkv from-mkv.mov", "archive.mkv from-mkv.mp4",
	} {
		succeed(t, "--no-sync --strict --verify "+job)
	}
	assertHeard(t, "from-mp4.mov", layouts)
	assertHeard(t, "from-mkv.mov", layouts)
	if ffmpegReadsISOPCM(t) {
		assertHeard(t, "master.mp4", layouts)
		assertHeard(t, "from-mkv.mp4", layouts)
	}
	said := succeed(t, "--codec prores_ks master.mp4 coded.mov").stderr
	assert.NotContains(t, said, "sound")
	assertHeard(t, "coded.mov", layouts)
	succeed(t, "coded.mov decoded.mov")
	assertHeard(t, "decoded.mov", layouts)
}

func TestFLACKeepsEveryLayoutInMatroska(t *testing.T) {
	t.Chdir(t.TempDir())
	layouts := []string{"2.1", "quad", "quad(side)", "5.1", "5.1(side)", "6.1", "6.1(back)", "7.1", "7.1(wide)"}
	makeSurround(t, layouts, "-c:v ffv1 -pix_fmt yuv422p10le -c:a flac -sample_fmt s16 in.mkv")
	succeed(t, "--strict --verify in.mkv master.mov")
	assertHeard(t, "master.mov", layouts)
	succeed(t, "--strict --verify --audio-codec flac master.mov out.mkv")
	assertHeard(t, "out.mkv", layouts)
}

func TestOrdinarySurroundGoesToEveryCodec(t *testing.T) {
	t.Chdir(t.TempDir())
	layouts := []string{"5.1", "5.1(side)", "5.0(side)", "quad(side)", "6.1", "7.1"}
	makeSurround(t, layouts, "-c:v v210 -c:a pcm_s16le in.mov")
	_, speakers := standardLayouts(t)
	atTheBack := []string{"5.1", "5.1", "5.0", "quad", "6.1", "7.1"}
	for job, want := range map[string][]string{
		"--audio-codec libopus in.mov opus.mkv":          atTheBack,
		"--audio-codec libvorbis in.mov vorbis.mkv":      atTheBack,
		"--audio-codec flac in.mov flac.mkv":             layouts,
		"--audio-codec ac3 in.mov ac3.mkv":               {"5.1(side)", "5.1(side)", "5.0(side)", "quad(side)"},
		"--codec mpeg4 --audio-codec aac in.mov aac.mp4": {"5.1", "5.1", "5.0", "quad"},
	} {
		said := succeed(t, job).stderr
		if len(want) == len(layouts) {
			assert.NotContains(t, said, "speaker", job)
		}
		heard := hear(t, job[strings.LastIndex(job, " ")+1:])
		for i, layout := range want {
			assert.Equal(t, heardTrack{layout, speakers[layouts[i]]}, heard[i], job)
		}
	}
	// What a codec has no layout for is mixed into the nearest, so that nothing sounds from a wrong place.
	aac := hear(t, "aac.mp4")
	assert.Equal(t, heardTrack{"7.1", strings.Fields("FL FR FC LFE BC BC SL SR")}, aac[4])
	assert.Equal(t, heardTrack{"7.1", speakers["7.1"]}, aac[5])
	said := succeed(t, "-y --audio-codec ac3 in.mov ac3.mkv").stderr
	assert.Contains(t, said, "8 channels of sound track 7 are mixed")
	assert.Equal(t, heardTrack{"5.1(side)", speakers["5.1(side)"]}, hear(t, "ac3.mkv")[5])
}

// relabel replaces the layout tag and the bitmap of the chan box of in.mov.
func relabel(t *testing.T, tag, channels, bitmap int) {
	t.Helper()
	file := kit.Load(t, "in.mov")
	at := bytes.LastIndex(file, []byte("chan\x00\x00\x00\x00"))
	require.Positive(t, at)
	copy(file[at+8:], slices.Concat(kit.U16(tag, channels), kit.U32(bitmap)))
	put(t, "in.mov", file)
}

func speakersIn(t *testing.T, path string) string {
	t.Helper()
	return strings.Join(info(t, path).Tracks[1].Sound.Speakers, " ")
}

func TestABitmapIsAWaveMask(t *testing.T) {
	t.Chdir(t.TempDir())
	makeSurround(t, []string{"7.1"}, "-c:v v210 -c:a pcm_s16le in.mov")
	relabel(t, 1, 0, 0x63F)
	succeed(t, "--codec mpeg4 in.mov out.mp4")
	assertHeard(t, "out.mp4", []string{"7.1"})
}

func TestChannelsInAnotherOrderFindTheirPlaces(t *testing.T) {
	t.Chdir(t.TempDir())
	makeSurround(t, []string{"5.1(side)"}, "-c:v v210 -c:a pcm_s16le in.mov")
	const filmOrder = 123
	relabel(t, filmOrder, 6, 0)
	assert.Contains(t, succeed(t, "--strict --verify --audio-codec flac in.mov flac.mkv").stderr, "in the order")
	assert.Equal(t, []heardTrack{{"5.1(side)", strings.Fields("FL FC FR SR LFE SL")}}, hear(t, "flac.mkv"))

	// PCM stays as it is stored.
	for _, job := range []string{"in.mov pcm.mkv", "--codec prores_ks in.mov pcm.mov"} {
		assert.NotContains(t, succeed(t, job).stderr, "dropped")
	}
	for _, path := range []string{"pcm.mkv", "pcm.mov"} {
		succeed(t, "-y "+path+" back.mov")
		assert.Equal(t, "L C R Ls Rs LFE", speakersIn(t, "back.mov"), path)
		assert.Equal(t, sound(t, "in.mov", 0), sound(t, "back.mov", 0), path)
	}
	assert.Contains(t, refuse(t, statusFailed, "--strict --codec ffv1 in.mov out.avi"), "speaker positions")
}

func TestLabelsThatACodecInventsAreReported(t *testing.T) {
	t.Chdir(t.TempDir())
	// Matroska has no place for the layout of PCM.
	makeSurround(t, []string{"mono", "stereo", "quad", "7.1"}, "-c:v ffv1 -c:a pcm_s16le in.mkv")
	said := succeed(t, "--audio-codec flac in.mkv out.mkv").stderr
	assert.Contains(t, said, "the 4 channels of sound track 4 have no speaker positions, but flac labels them")
	assert.Contains(t, said, "the 8 channels of sound track 5 have no speaker positions, but flac labels them")
	assert.Equal(t, 2, strings.Count(said, "speaker"))
	assert.Equal(t, sound(t, "in.mkv", 3), sound(t, "out.mkv", 3))
	for _, output := range []string{"out.mov", "out.avi", "out.mp4"} {
		said = succeed(t, "--codec mpeg4 in.mkv "+output).stderr
		labelled := hear(t, output)[2].layout != "unknown"
		assert.Equal(t, labelled, strings.Contains(said, "track 4 have no speaker positions"), output)
	}
}

func TestAmbisonicsAreKeptOrReported(t *testing.T) {
	t.Chdir(t.TempDir())
	makeSurround(t, []string{"quad"}, "-c:v v210 -c:a pcm_s16le in.mov")
	const bFormat = 107
	relabel(t, bFormat, 4, 0)
	succeed(t, "--strict in.mov master.mp4")
	succeed(t, "--strict master.mp4 back.mov")
	assert.Contains(t, string(kit.Load(t, "back.mov")), "chan\x00\x00\x00\x00\x00\x6b\x00\x04")
	assert.Contains(t, succeed(t, "master.mp4 out.mkv").stderr, "ambisonics")

	kit.FFmpeg(t, "-i in.mov -c:v ffv1 -c:a libopus -mapping_family 255 opus.mkv")
	file := kit.Load(t, "opus.mkv")
	const familyOffset, ambisonicFamily = 18, 2
	file[bytes.Index(file, []byte("OpusHead"))+familyOffset] = ambisonicFamily
	put(t, "opus.mkv", file)
	assert.Contains(t, succeed(t, "opus.mkv decoded.mp4").stderr, "ambisonics")
}

func TestTheContainerSpeaksWhereTheBitstreamCannot(t *testing.T) {
	t.Chdir(t.TempDir())
	// FFmpeg's AAC of this layout has a header in which its decoder finds no layout.
	makeSurround(t, []string{"5.1(side)"}, "-c:v prores_ks -c:a aac in.mov")
	succeed(t, "in.mov decoded.mov")
	assertHeard(t, "decoded.mov", []string{"5.1(side)"})
	succeed(t, "--audio-codec flac in.mov flac.mkv")
	assertHeard(t, "flac.mkv", []string{"5.1(side)"})
	succeed(t, "in.mov copied.mkv")
	succeed(t, "copied.mkv from-copy.mov")
	assertHeard(t, "from-copy.mov", []string{"5.1(side)"})

	// To AAC, any two channels are stereo.
	for _, video := range []string{"prores_ks", "v210"} {
		makeSurround(t, []string{"stereo"}, "-c:v "+video+" -c:a aac in.mov")
		const downmix = 103
		relabel(t, downmix, 2, 0)
		succeed(t, "-y in.mov copied.mkv")
		succeed(t, "-y copied.mkv back.mov")
		assert.Equal(t, "Lt Rt", speakersIn(t, "back.mov"), video)
	}
}

func TestSigned8BitSoundOpensInFFmpeg(t *testing.T) {
	t.Chdir(t.TempDir())
	makeSurround(t, []string{"stereo", "5.1"}, "-c:v v210 -c:a pcm_s8 in.mov")
	succeed(t, "--strict --verify in.mov master.mp4")
	succeed(t, "--strict --verify master.mp4 back.mov")
	for track := range 2 {
		assert.Equal(t, sound(t, "in.mov", track), sound(t, "master.mp4", track))
		assert.Equal(t, sound(t, "in.mov", track), sound(t, "back.mov", track))
	}
	assert.Equal(t, 2, strings.Count(probe(t, "back.mov", "stream=codec_name"), "pcm_s8"))
}

func TestAlteredSoundIsALoss(t *testing.T) {
	t.Chdir(t.TempDir())
	for from, codecs := range map[string][]string{
		"pcm_s16le": {"pcm_u8", "pcm_mulaw", "aac"},
		"pcm_s24le": {"pcm_s16le"},
		"pcm_s32le": {"flac", "pcm_f32le"},
		"pcm_f32le": {"flac", "pcm_s32le"},
	} {
		makeSurround(t, []string{"stereo"}, "-c:v v210 -c:a "+from+" in.mov")
		for _, codec := range codecs {
			said := refuse(t, statusFailed, "--strict --audio-codec "+codec+" in.mov out.mkv")
			assert.Contains(t, said, "sound track 2 changes", from+" to "+codec)
		}
	}
}
