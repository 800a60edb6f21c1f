//go:build cgo

package main

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

const twoFrames = "-f lavfi -i testsrc2=size=128x64:duration=0.08 "

// patch replaces the first occurrence of some bytes in a file by as many others.
func patch(t *testing.T, path string, old, replacement []byte) {
	t.Helper()
	content := kit.Load(t, path)
	require.True(t, bytes.Contains(content, old), "%s has no %x", path, old)
	require.Len(t, replacement, len(old))
	put(t, path, bytes.Replace(content, old, replacement, 1))
}

func nclc(codes ...int) []byte { return slices.Concat([]byte("nclc"), kit.U16(codes...)) }

func TestTheContainersColourCountsUnlessItSaysNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	const labelled = "-vf setparams=color_primaries=bt709:color_trc=bt709:colorspace=bt709 " +
		"-color_primaries bt709 -color_trc bt709 -colorspace bt709 -c:v prores_ks "
	kit.FFmpeg(t, twoFrames+labelled+"both.mov")
	kit.FFmpeg(t, "-i both.mov -c copy -bsf:v prores_metadata=color_primaries=0:color_trc=0:colorspace=0 silent.mov")
	for _, c := range []struct {
		from      string
		container []int
		want      []int
		conflict  bool
	}{
		{"silent.mov", []int{9, 16, 9}, []int{9, 16, 9}, false},
		// FFmpeg has no name for these primaries.
		{"silent.mov", []int{99, 1, 1}, []int{99, 1, 1}, false},
		{"both.mov", []int{2, 2, 2}, []int{1, 1, 1}, false},
		{"both.mov", []int{0, 0, 0}, []int{1, 1, 1}, false},
		{"both.mov", []int{9, 2, 9}, []int{9, 1, 9}, true},
	} {
		put(t, "in.mov", kit.Load(t, c.from))
		patch(t, "in.mov", nclc(1, 1, 1), nclc(c.container...))
		said := succeed(t, "-y --strict in.mov out.mp4").stderr
		assert.Contains(t, string(kit.Load(t, "out.mp4")), "nclx"+string(kit.U16(c.want...)), "%v", c)
		assert.Equal(t, c.conflict, bytes.Contains([]byte(said), []byte("disagree on the colour primaries")), said)
	}
}

func TestACorrectedFieldOrderWins(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, twoFrames+"-vf setfield=bff -pix_fmt yuv422p -c:v ffv1 -level 3 -write_crc32 0 coded.mkv")
	assert.NotContains(t, succeed(t, "coded.mkv agreed.mov").stderr, "warning")
	const interlaced, bottomFirst = "9a8101", "9d810e"
	for correction, fiel := range map[string]string{interlaced + "9d8109": "0209", "9a8102ec8100": "0100"} {
		put(t, "in.mkv", kit.Load(t, "coded.mkv"))
		patch(t, "in.mkv", kit.Hex(interlaced+bottomFirst), kit.Hex(correction))
		assert.Contains(t, succeed(t, "-y --strict in.mkv out.mov").stderr, "disagree on the field order")
		assert.True(t, bytes.Contains(kit.Load(t, "out.mov"), kit.Box("fiel", kit.Hex(fiel))), fiel)
	}
}

func TestBottomFieldFirstReachesOutputsAndComesBack(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, twoFrames+"-vf setfield=bff -pix_fmt yuv420p -c:v ffv1 -level 3 in.mkv")
	for _, output := range []string{"--codec mpeg2video out.mxf", "--codec libx264 out.ts"} {
		said := succeed(t, "-y in.mkv "+output).stderr
		assert.NotContains(t, said, "field order")
	}
	for _, name := range []string{"out.mxf", "out.ts"} {
		assert.Contains(t, kit.Run(t, "mediainfo", name), "Bottom Field First", name)
		assert.NotContains(t, succeed(t, "-y "+name+" back.mp4").stderr, "field order")
		assert.True(t, storedPicture(t, "back.mp4").Fields.BottomFirst, name)
	}
}

func TestProgressiveStaysKnownAndAGuessIsAnnounced(t *testing.T) {
	t.Chdir(t.TempDir())
	const guess = "it is labelled progressive"
	frame := kit.Noise(1, 16*16*2)
	colour := kit.Box("colr", nclc(1, 1, 1))
	put(t, "stated.mov", kit.Clip(kit.Visual("2vuy", 16, 16, colour, kit.Box("fiel", kit.Hex("0100"))), frame, frame))
	put(t, "unstated.mov", kit.Clip(kit.Visual("2vuy", 16, 16, colour), frame, frame))
	assert.Contains(t, succeed(t, "--strict unstated.mov out.mov").stderr, guess)
	for _, between := range []string{"a.mp4", "a.mkv", "a.heif"} {
		succeed(t, "-y stated.mov "+between)
		assert.NotContains(t, succeed(t, "-y "+between+" out.mov").stderr, guess, between)
		succeed(t, "-y unstated.mov "+between)
		assert.Contains(t, succeed(t, "-y "+between+" out.mov").stderr, guess, between)
	}
}

func TestAContainersRangeOutranksADecodersDefault(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, twoFrames+"-c:v mpeg2video -color_range tv -write_crc32 0 in.mkv")
	patch(t, "in.mkv", kit.Hex("55b98101"), kit.Hex("55b98102"))
	assert.NotContains(t, succeed(t, "in.mkv out.mp4").stderr, "disagree")
	assert.True(t, storedPicture(t, "out.mp4").Colour.FullRange)
}

func TestALabelThatTheCodecMakesUpIsReported(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, twoFrames+"-pix_fmt yuv420p -c:v libx264 left.mp4")
	said := succeed(t, "--codec mpeg1video left.mp4 out.avi").stderr
	assert.Contains(t, said, "cannot keep the chroma location, and says centre instead")
}

func TestAnAspectOfOneNumberIsACodePoint(t *testing.T) {
	for _, value := range []string{"17", "256", "65536"} {
		_, err := parseAspect(value)
		assert.Error(t, err, value)
	}
	aspect, err := parseAspect("256:1")
	require.NoError(t, err)
	assert.Equal(t, media.Rational{Num: 256, Den: 1}, aspect)
}

func TestTheAspectIsSettledBetweenContainerAndBitstream(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, twoFrames+"-vf setsar=10/11 -pix_fmt yuv420p -c:v libx264 coded.mp4")
	kit.FFmpeg(t, "-i coded.mp4 -c copy -aspect 4:1 corrected.mp4")
	// A Matroska file of square pixels has no display size.
	kit.FFmpeg(t, "-i coded.mp4 -c copy -aspect 2:1 silent.mkv")
	for name, want := range map[string]media.Rational{
		"corrected.mp4": {Num: 2, Den: 1},
		"silent.mkv":    {Num: 10, Den: 11},
	} {
		assert.Contains(t, succeed(t, "-y "+name+" out.mp4").stderr, "disagree on the pixel aspect ratio")
		assert.Equal(t, want, storedPicture(t, "out.mp4").Aspect, name)
	}
}

func TestCorrectedLightLevelsWin(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, twoFrames+"-c:v libx265 -x265-params log-level=error:max-cll=1000,400 coded.hevc")
	succeed(t, "coded.hevc master.mp4")
	succeed(t, "--codec libx265 --codec-opt x265-params=max-cll=1000,400 master.mp4 in.mp4")
	patch(t, "in.mp4", kit.Box("clli", kit.U16(1000, 400)), kit.Box("clli", kit.U16(800, 300)))
	assert.Contains(t, succeed(t, "in.mp4 out.mp4").stderr, "disagree on the content light level")
	assert.Equal(t, &media.ContentLight{Max: 800, MaxAverage: 300}, storedPicture(t, "out.mp4").ContentLight)
}
