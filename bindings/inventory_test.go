//go:build cgo

package bindings

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// Sources for the ffmpeg command: a second of 25 small frames, and of sound.
const (
	smallFrames = "-f lavfi -i testsrc=s=64x48:r=25:d=1,format=yuv420p "
	secondOfHum = "-f lavfi -i sine=d=1:r=48000 "
)

// stock is all that came of reading an input to its end.
type stock struct {
	extras   []media.Extra
	warnings []media.Warning
	tags     []media.Tag
	rate     media.Rational
	// pictures has that of each frame.
	pictures []*media.Picture
	err      error
}

// takeStock reads a file, or a pattern of files. The request may be adjusted first.
func takeStock(t *testing.T, name string, adjust ...func(*transcode.DecodeRequest)) (s stock) {
	t.Helper()
	CaptureLog()
	request := transcode.DecodeRequest{
		Name: name,
		Hold: func(e media.Extra) { s.extras = append(s.extras, e) },
		Warn: func(w media.Warning) { s.warnings = append(s.warnings, w) },
	}
	if !strings.Contains(name, "%") {
		content := kit.Load(t, name)
		request.Reader = io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content)))
	}
	for _, change := range adjust {
		change(&request)
	}
	d, err := Codecs{}.Decode(t.Context(), request)
	if err != nil {
		s.err = err
		return s
	}
	defer func() { require.NoError(t, d.Close()) }()
	s.tags = d.Movie().Tags
	s.rate = d.Streams()[0].Rate
	for {
		_, p, err := d.Next()
		switch {
		case errors.Is(err, io.EOF):
			return s
		case err != nil:
			s.err = err
			return s
		case p.Description != nil && p.Description.Picture != nil:
			s.pictures = append(s.pictures, p.Description.Picture)
		}
	}
}

// extrasOf returns those of an input that can be read, each as its name and any value.
func extrasOf(t *testing.T, name string) []string {
	t.Helper()
	s := takeStock(t, name)
	require.NoError(t, s.err, name)
	return s.listed()
}

func (s stock) listed() []string {
	var list []string
	for _, e := range s.extras {
		list = append(list, strings.TrimSuffix(e.Name+" = "+e.Value, " = "))
	}
	return list
}

func (s stock) tag(key string) string {
	tags := slices.Clone(s.tags)
	return takeTag(&tags, key)
}

func save(t *testing.T, name string, parts ...[]byte) {
	t.Helper()
	require.NoError(t, os.WriteFile(name, slices.Concat(parts...), 0o600))
}

func digestOfText(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%d bytes, SHA-256 %x", len(text), sum[:16])
}

func TestOrdinaryFilesHoldNoExtras(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, options := range map[string]string{
		"x264.mp4":   "-c:v libx264 -c:a aac",
		"x265.mkv":   "-c:v libx265 -x265-params log-level=0 -c:a eac3 -ac 6",
		"mpeg2.ts":   "-c:v mpeg2video -bf 2 -color_primaries bt709 -c:a ac3 -ac 6",
		"mpeg2.vob":  "-c:v mpeg2video -c:a ac3 -ac 2",
		"mpeg2.mxf":  "-c:v mpeg2video -timecode 10:00:00:00",
		"prores.mov": "-c:v prores -timecode 10:00:00:00",
		"mono.mkv":   "-c:v ffv1 -c:a dca -strict -2 -metadata:s:v stereo_mode=mono",
		"pal.dv":     "-s 720x576 -ac 2 -t 0.2",
		"srgb.png":   "-frames:v 1 -vf setparams=color_primaries=bt709",
		"tagged.ogv": "-metadata title=Hum",
		"plain.dpx":  "-frames:v 1",
		"plain.tif":  "-frames:v 1",
		"intra.h264": "-frames:v 1 -s 1440x1080 -pix_fmt yuv420p10le -avcintra-class 50 -flags +ildct",
	} {
		kit.FFmpeg(t, smallFrames+secondOfHum+options+" "+name)
		s := takeStock(t, name)
		require.NoError(t, s.err, name)
		assert.Empty(t, s.extras, name)
		assert.Empty(t, s.warnings, name)
		assert.Empty(t, s.tag("service_name"), name)
	}
}

// inSampleEntry adds a box to the avc1 entry of a file whose index comes last.
func inSampleEntry(file, box []byte) []byte {
	at := bytes.LastIndex(file, []byte("moov"))
	for _, kind := range []string{"moov", "trak", "mdia", "minf", "stbl", "stsd", "avc1"} {
		at += bytes.Index(file[at:], []byte(kind))
		size := file[at-4:]
		binary.BigEndian.PutUint32(size, binary.BigEndian.Uint32(size)+uint32(len(box)))
	}
	end := at - 4 + int(binary.BigEndian.Uint32(file[at-4:])) - len(box)
	return slices.Insert(file, end, box...)
}

func TestAProjectionIsTheSameExtraInEveryContainer(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+"flat.mp4")
	sphere := kit.Box("sv3d",
		kit.Full("svhd", []byte("test\x00")),
		kit.Box("proj", kit.Full("prhd", kit.U32(90<<16, 0, 0)), kit.Full("equi", kit.U32(0, 0, 0, 0))))
	save(t, "sphere.mp4", inSampleEntry(kit.Load(t, "flat.mp4"), sphere))
	kit.FFmpeg(t, "-i sphere.mp4 -c copy sphere.mkv")

	want := []string{"the spherical projection = equirectangular, yaw 90, pitch 0, roll 0"}
	assert.Equal(t, want, extrasOf(t, "sphere.mp4"))
	assert.Equal(t, want, extrasOf(t, "sphere.mkv"))

	unheld := takeStock(t, "sphere.mp4", func(r *transcode.DecodeRequest) { r.Hold = nil })
	assert.Equal(t, []media.Warning{{Loss: true, Message: "the spherical projection of track 1 is dropped"}},
		unheld.warnings)
	assert.Empty(t, takeStock(t, "sphere.mp4", func(r *transcode.DecodeRequest) { r.PictureOnly = true }).extras)
}

func TestChaptersAreTheSameExtrasInEveryContainer(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "chapters.txt", []byte(";FFMETADATA1\n"+
		"[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=441\ntitle=Dawn\n"+
		"[CHAPTER]\nTIMEBASE=1/1000\nSTART=441\nEND=1000\ntitle=Dusk\n"))
	for _, name := range []string{"a.mkv", "a.nut", "a.mov"} {
		kit.FFmpeg(t, smallFrames+"-i chapters.txt -c:v mpeg4 "+name)
		assert.Subset(t, extrasOf(t, name), []string{
			`chapter 1 = 0.000 s to 0.441 s: title "Dawn"`,
			`chapter 2 = 0.441 s to 1.000 s: title "Dusk"`,
		}, name)
	}
	readsTheTrack := func(r *transcode.DecodeRequest) { r.Skip = []media.TrackID{2} }
	assert.Empty(t, takeStock(t, "a.mov", readsTheTrack).extras)
}

func TestAttachmentsAndCoversAreExtras(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "log.txt", []byte("reel 4"))
	kit.FFmpeg(t, smallFrames+"-frames:v 1 cover.png")
	cover := "the cover picture = " + digestOfText(string(kit.Load(t, "cover.png")))
	kit.FFmpeg(t, smallFrames+"-c:v ffv1 -attach log.txt -metadata:s:1 mimetype=text/plain "+
		"-attach cover.png -metadata:s:2 mimetype=image/png a.mkv")
	assert.Equal(t, []string{`the attachment "log.txt" = ` + digestOfText("reel 4"), cover}, extrasOf(t, "a.mkv"))

	kit.FFmpeg(t, smallFrames+"-i cover.png -map 0 -map 1 -c:v:1 copy -disposition:v:1 attached_pic a.mp4")
	assert.Equal(t, []string{cover}, extrasOf(t, "a.mp4"))
}

func TestPropertiesOfTracks(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		name, options string
		want          []string
	}{
		{
			"roles.mkv", "-disposition:a default+comment+hearing_impaired",
			[]string{`the role "comment" = comment`, `the role "hearing impaired" = hearing impaired`},
		},
		{"service.mkv", "-c:a ac3 -audio_service_type em", []string{"the type of service = 6"}},
		{
			"surround.mkv", "-c:a ac3 -ac 2 -dsur_mode on",
			[]string{"the mark of matrix-encoded surround sound = 1"},
		},
		{
			"downmix.mkv", "-c:a ac3 -ac 6 -surround_mixlev 0",
			[]string{"the advice on downmixing = type 0, centre 0.595 and 0.707, surround 0.000 and 0.707, LFE 0.000"},
		},
		{
			"two.ts", "-map 0 -map 1 -program title=One:st=0 -program title=Two:st=1",
			[]string{
				`the grouping of tracks as programme 1 = streams [0] service_name "One"`,
				`the grouping of tracks as programme 2 = streams [1] service_name "Two"`,
			},
		},
	} {
		kit.FFmpeg(t, smallFrames+secondOfHum+"-c:v mpeg4 "+c.options+" "+c.name)
		assert.Equal(t, c.want, extrasOf(t, c.name), c.name)
	}
}

func TestAnAnaglyphIsAnExtraButAPackingIsALabel(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+"-c:v mpeg4 -write_crc32 0 -metadata:s:v stereo_mode=left_right packed.mkv")
	assert.Empty(t, extrasOf(t, "packed.mkv"))
	save(t, "anaglyph.mkv", bytes.Replace(kit.Load(t, "packed.mkv"), kit.Hex("53b8 81 01"), kit.Hex("53b8 81 0a"), 1))
	assert.Equal(t, []string{"the stereoscopic arrangement = anaglyph_cyan_red"}, extrasOf(t, "anaglyph.mkv"))
}

func TestTheNameOfTheOnlyProgrammeIsATag(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+"-metadata service_name=Four a.ts")
	assert.Equal(t, []media.Tag{{Key: "service_name", Value: "Four"}}, takeStock(t, "a.ts").tags)
}

func TestAnUnreadTrackIsDigested(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "telemetry.bin", []byte("height 120 m"))
	kit.FFmpeg(t, smallFrames+"-f data -i telemetry.bin -map 0 -map 1 -c:d copy a.ts")
	s := takeStock(t, "a.ts")
	require.Len(t, s.extras, 2)
	assert.Equal(t, media.ExtraTrack, s.extras[0].Kind)
	assert.Equal(t, media.TrackID(0x101), s.extras[0].Track)
	assert.Equal(t, digestOfText("height 120 m"), s.extras[1].Value)
}

func TestAStreamThatStartsLateIsAnExtra(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i color=s=16x16:r=25:d=20 first.ts")
	kit.FFmpeg(t, "-f lavfi -i color=s=16x16:r=25:d=1 "+secondOfHum+"-output_ts_offset 20.04 second.ts")
	// On a pipe, FFmpeg cannot look at the end first.
	both := slices.Concat(kit.Load(t, "first.ts"), kit.Load(t, "second.ts"))
	s := takeStock(t, "first.ts", func(r *transcode.DecodeRequest) { r.Reader = bytes.NewBuffer(both) })
	require.NotEmpty(t, s.extras, s.err)
	assert.Equal(t, "it starts only later in the file", s.extras[0].Reason)
	assert.Equal(t, media.TrackID(0x101), s.extras[0].Track)
}

// beforeEach puts something before each occurrence of a start code.
func beforeEach(stream, code []byte, insert func(n int) []byte) []byte {
	parts := bytes.Split(stream, code)
	result := slices.Clone(parts[0])
	for n, part := range parts[1:] {
		result = slices.Concat(result, insert(n), code, part)
	}
	return result
}

func TestCaptionsAreTheSameExtrasInEveryContainer(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+"-frames:v 3 plain.m2v")
	// ATSC A/53 user data with one triplet, before each picture's first slice. The second is only a null.
	triplets := []string{"fc c8e9", "fc 8080", "fc 942f"}
	save(t, "a.m2v", beforeEach(kit.Load(t, "plain.m2v"), kit.Hex("00000101"), func(n int) []byte {
		return kit.Hex("000001b2 47413934 03 41 ff" + triplets[n] + "ff")
	}))
	kit.FFmpeg(t, "-i a.m2v -c:v libx264 -a53cc 1 a.mkv")
	want := []string{"the closed caption data = frame 0: fcc8e9", "the closed caption data = frame 2: fc942f"}
	assert.Equal(t, want, extrasOf(t, "a.m2v"))
	assert.Equal(t, want, extrasOf(t, "a.mkv"))
}

func TestUserDataIsAnExtraUnlessItIsAnEncodersStamp(t *testing.T) {
	t.Chdir(t.TempDir())
	const uuid = "0123456789abcdef"
	kit.FFmpeg(t, smallFrames+fmt.Sprintf("-bsf:v h264_metadata=sei_user_data=%x+take4 a.mp4", uuid))
	want := "the user data in the bitstream = frame 0: " + digestOfText(uuid+"take4\x00")
	assert.Equal(t, []string{want}, extrasOf(t, "a.mp4"))
}

// withPNGChunk adds a chunk after a PNG file's header.
func withPNGChunk(file []byte, kind string, content []byte) []byte {
	const headerEnd = 33
	return slices.Insert(file, headerEnd, kit.Chunk(kind, content)...)
}

func TestThePrimariesOfAPNGAreALabelOrAnExtra(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+"-frames:v 1 -vf setparams=color_primaries=bt2020 a.png")
	s := takeStock(t, "a.png")
	assert.Equal(t, media.PrimariesBT2020, s.pictures[0].Colour.Primaries)
	assert.Empty(t, s.extras)

	kit.FFmpeg(t, smallFrames+"-frames:v 1 plain.png")
	points := kit.U32(31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000)
	save(t, "b.png", withPNGChunk(kit.Load(t, "plain.png"), "cHRM", points))
	want := "the set of chromaticities = 0.6400,0.3300 0.2100,0.7100 0.1500,0.0600 0.3127,0.3290"
	assert.Equal(t, []string{want}, extrasOf(t, "b.png"))
}

func TestTheTextsOfLaterImagesAreExtras(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+"-frames:v 1 plain.png")
	for i, take := range []string{"A", "A", "B"} {
		save(t, fmt.Sprintf("%d.png", i), withPNGChunk(kit.Load(t, "plain.png"), "tEXt", []byte("Take\x00"+take)))
	}
	s := takeStock(t, "%d.png")
	assert.Equal(t, "A", s.tag("Take"))
	assert.Equal(t, []string{`the text metadata of single frames = frame 2: Take "B"`}, s.listed())
}
