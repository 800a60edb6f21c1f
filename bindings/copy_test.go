//go:build cgo

package bindings

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// withBFrames codes groups of 12 frames, each stored as I P B B B P B B B P B B.
const withBFrames = "-c:v libx264 -x264-params keyint=12:scenecut=0:b-adapt=0:bframes=3:" +
	"colorprim=bt709:transfer=bt709:colormatrix=bt709 "

// copied is what came of a job that copies.
type copied struct {
	losses, notes string
	stream        []byte
	err           error
}

// copyVideo runs a job with the codec "copy", and verifies any file.
func copyVideo(t *testing.T, input, output string, options transcode.Options) (c copied) {
	t.Helper()
	CaptureLog()
	var stream bytes.Buffer
	options.Codec = "copy"
	options.Stdout = &stream
	options.Verify = output != transcode.StandardStream
	options.Overwrite = true
	options.NoSync = true
	if options.Codecs == nil {
		options.Codecs = Codecs{}
	}
	options.Warn = func(w media.Warning) {
		if w.Loss {
			c.losses += w.Message + "\n"
		} else {
			c.notes += w.Message + "\n"
		}
	}
	_, c.err = transcode.Convert(t.Context(), input, output, options)
	c.stream = stream.Bytes()
	return c
}

// mustCopy is [copyVideo] for a job that must succeed.
func mustCopy(t *testing.T, input, output string, options transcode.Options) copied {
	t.Helper()
	c := copyVideo(t, input, output, options)
	require.NoError(t, c.err, "%s to %s", input, output)
	return c
}

// shownFrames returns FFmpeg's digest of each frame, after the millisecond at which it is shown.
func shownFrames(t *testing.T, path string) (frames []string) {
	t.Helper()
	listing := kit.FFmpeg(t, "-i "+path+" -map v:0 -vf setpts=PTS-STARTPTS -fps_mode passthrough "+
		"-enc_time_base 1/1000 -f framemd5 -")
	for line := range strings.Lines(listing) {
		if fields := strings.Fields(line); line[0] != '#' {
			frames = append(frames, fields[2]+fields[5])
		}
	}
	return frames
}

// pictureDelay returns how many seconds after its sound a file's picture starts, by ffprobe.
func pictureDelay(t *testing.T, path string) float64 {
	t.Helper()
	var probed struct {
		Streams []struct {
			Start string `json:"start_time"`
		} `json:"streams"`
	}
	text := kit.Run(t, "ffprobe", "-v", "error", "-show_entries", "stream=start_time", "-of", "json", path)
	require.NoError(t, json.Unmarshal([]byte(text), &probed))
	picture, _ := strconv.ParseFloat(probed.Streams[0].Start, 64)
	sound, _ := strconv.ParseFloat(probed.Streams[1].Start, 64)
	return picture - sound
}

func TestACopyGoesThroughEveryContainer(t *testing.T) {
	t.Chdir(t.TempDir())
	const hevc = "-c:v libx265 -x265-params log-level=none:pools=none:frame-threads=1:keyint=12 "
	kit.FFmpeg(t, "-f lavfi -i testsrc=s=64x64:r=25:d=2,format=yuv420p "+withBFrames+"h264.mp4 "+
		hevc+"-tag:v hvc1 hevc.mp4 -c:v mpeg4 -bf 2 m4v.mp4 -c:v mpeg2video -bf 2 m2v.mp4")
	for _, bare := range []string{"h264", "hevc", "m4v", "m2v"} {
		from := bare + ".mp4"
		want := shownFrames(t, from)
		for _, to := range []string{"1.ts", "2.mkv", "3." + bare, "4.mov", "5.ts"} {
			mustCopy(t, from, to, transcode.Options{Strict: true})
			from = to
		}
		assert.Equal(t, want, shownFrames(t, from), bare)
	}
	// Between two MP4 files, not even the framing changes.
	mustCopy(t, "hevc.mp4", "same.mp4", transcode.Options{Strict: true})
	packets := func(path string) []string { return kit.Digests(kit.FFmpeg(t, "-i "+path+" -c copy -f framemd5 -")) }
	assert.Equal(t, packets("hevc.mp4"), packets("same.mp4"))
	assert.Contains(t, string(kit.Load(t, "same.mp4")), "hvc1")
}

func TestACopyKeepsSoundInSyncAndTimecodeAndTags(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-itsoffset 0.2 "+smallFrames+secondOfHum+withBFrames+"-c:a mp2 -fps_mode passthrough in.ts")
	for _, to := range []string{"out.mp4", "out.mkv", "out.ts"} {
		mustCopy(t, "in.ts", to, transcode.Options{Strict: true})
		assert.InDelta(t, pictureDelay(t, "in.ts"), pictureDelay(t, to), 0.001, to)
	}
	piped := transcode.Options{Input: transcode.Input{Stdin: bytes.NewReader(kit.Load(t, "in.ts"))}, Format: "mpegts"}
	assert.Equal(t, kit.Load(t, "out.ts"), mustCopy(t, "-", "-", piped).stream)

	kit.FFmpeg(t, smallFrames+"-c:v prores -timecode 01:00:00:00 -metadata title=Reel in.mov")
	mustCopy(t, "in.mov", "out.mkv", transcode.Options{Strict: true, Start: 5})
	mustCopy(t, "out.mkv", "out.mov", transcode.Options{Strict: true})
	probed := kit.Run(t, "ffprobe", "-v", "error", "-show_streams", "-show_format", "out.mov")
	for _, want := range []string{"timecode=01:00:00:05", "title=Reel", "codec_tag_string=apcn", "nb_frames=20"} {
		assert.Contains(t, probed, want)
	}
}

func TestACutOfACopyIsExactOrAnnounced(t *testing.T) {
	t.Chdir(t.TempDir())
	open := strings.Replace(withBFrames, "keyint", "open-gop=1:keyint", 1)
	kit.FFmpeg(t, "-f lavfi -i testsrc=s=64x48:r=25:d=2,format=yuv420p "+withBFrames+"closed.mp4 "+open+"open.ts")
	for _, c := range []struct {
		input            string
		start, end       int64
		first, following int
		loss             string
	}{
		{"closed.mp4", 12, 24, 12, 24, ""},
		{"closed.mp4", 15, 17, 12, 17, "starts 3 frames earlier"},
		{"closed.mp4", 12, 14, 12, 17, "has 3 frames more"},
		{"open.ts", 12, 25, 12, 25, ""},
		// This frame is stored after the third key frame, and decoded from frames before it.
		{"open.ts", 23, 25, 12, 25, "starts 11 frames earlier"},
	} {
		options := transcode.Options{Start: c.start, Until: transcode.Position{Frame: c.end}}
		assert.Contains(t, mustCopy(t, c.input, "cut.mkv", options).losses, c.loss)
		assert.Equal(t, kit.FrameMD5(t, c.input, "")[c.first:c.following], kit.FrameMD5(t, "cut.mkv", ""), c)
		options.Strict = true
		assert.Equal(t, c.loss != "", errors.Is(copyVideo(t, c.input, "cut.mkv", options).err, transcode.ErrStrict), c)
	}
}

func TestFramesThatAnEditHidesStayHiddenOrAreAnnounced(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+withBFrames+"whole.mp4")
	kit.FFmpeg(t, "-ss 0.6 -i whole.mp4 -c copy in.mp4")
	all := kit.FrameMD5(t, "whole.mp4", "")
	mustCopy(t, "in.mp4", "out.mp4", transcode.Options{Strict: true})
	assert.Equal(t, all[15:], kit.FrameMD5(t, "out.mp4", ""))
	assert.Contains(t, mustCopy(t, "in.mp4", "out.ts", transcode.Options{}).losses, "which its edit list hides")
	assert.Equal(t, all[12:], kit.FrameMD5(t, "out.ts", ""))
}

func TestABareBitstreamHasOnlyItsOwnRate(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+withBFrames+"in.h264")
	faster := transcode.Options{Input: transcode.Input{Rate: ratio(50, 1)}}
	assert.Contains(t, mustCopy(t, "in.h264", "out.mp4", faster).notes, "only the container gets 50")
	assert.True(t, strings.HasPrefix(shownFrames(t, "out.mp4")[24], "480,"))
	assert.Contains(t, mustCopy(t, "out.mp4", "out.h264", transcode.Options{}).losses, "50 becomes 25")
}

func TestRelabellingACopyChangesOnlyItsContainer(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+withBFrames+"in.ts")
	options := transcode.Options{Relabel: transcode.Relabel{Transfer: new(media.TransferPQ)}}
	c := mustCopy(t, "in.ts", "out.mp4", options)
	assert.Empty(t, c.losses)
	assert.Contains(t, c.notes, "the bitstream disagrees")
	assert.Contains(t, string(kit.Load(t, "out.mp4")), "nclx\x00\x01\x00\x10\x00\x01")
	assert.Contains(t, mustCopy(t, "in.ts", "out.ts", options).losses, "does not keep: colour")
	options.Format = "mpegts"
	assert.Contains(t, mustCopy(t, "in.ts", "-", options).losses, "does not keep: colour")
}

func TestWhatCannotBeCopiedIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+"-c:v ffv1 in.mkv -c:v rawvideo raw.nut -c:v v210 master.mov")
	for _, c := range []struct {
		input, output string
		options       transcode.Options
		want          string
	}{
		{"in.mkv", "out.mkv", transcode.Options{Layout: new(pixfmt.MustParse("v210"))}, "a layout needs the pixels"},
		{"in.mkv", "out.mkv", transcode.Options{Components: []int{0}}, "components needs the pixels"},
		{"in.mkv", "out.heif", transcode.Options{}, "is uncompressed"},
		{"in.mkv", "out.png", transcode.Options{}, "takes pixels"},
		{"in.mkv", "out.ts", transcode.Options{}, "mpegts cannot hold ffv1"},
		{"in.mkv", "out.h264", transcode.Options{}, "h264 cannot hold ffv1"},
		{"raw.nut", "out.mkv", transcode.Options{}, "no bitstream to copy"},
		{"master.mov", "out.mp4", transcode.Options{}, "no bitstream to copy"},
		{"in.mkv", "out.mkv", withMovieFlags("faststart"), `no option "movflags"`},
		{"in.mkv", "out.mov", withMovieFlags("quick"), `does not take "quick"`},
	} {
		err := copyVideo(t, c.input, c.output, c.options).err
		require.ErrorIs(t, err, transcode.ErrOptions, c.want)
		require.ErrorContains(t, err, c.want)
		assert.NoFileExists(t, c.output)
	}
	options := withMovieFlags("faststart")
	options.Codecs = Codecs{}
	for _, output := range []string{"out.mp4", "out.png"} {
		_, err := transcode.Convert(t.Context(), "in.mkv", output, options)
		assert.ErrorIs(t, err, transcode.ErrOptions, output)
	}
}

func withMovieFlags(flags string) transcode.Options {
	return transcode.Options{FormatOptions: map[string]string{"movflags": flags}}
}

// firstBoxes returns the types of the first three at the top of a file, apart from free space.
func firstBoxes(file []byte) (types []string) {
	for ; len(file) > 0 && len(types) < 3; file = file[binary.BigEndian.Uint32(file):] {
		if kind := string(file[4:8]); kind != "free" {
			types = append(types, kind)
		}
	}
	return types
}

func TestFaststartAndFragmentsInAFileAndOnAWriter(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+secondOfHum+withBFrames+"-c:a aac -metadata:s:a language=fra in.ts")
	want := shownFrames(t, "in.ts")
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	for _, c := range []struct{ flags, output, boxes string }{
		{"+faststart", "out.mp4", "ftyp moov mdat"},
		{"+faststart", "-", "ftyp moov mdat"},
		{"frag_keyframe+empty_moov", "out.mp4", "ftyp moov moof"},
		{"frag_keyframe+empty_moov", "-", "ftyp moov moof"},
		{"0", "-", "ftyp moov moof"},
	} {
		options := withMovieFlags(c.flags)
		options.Format = "mp4"
		options.Strict = true
		if stream := mustCopy(t, "in.ts", c.output, options).stream; c.output == "-" {
			save(t, "out.mp4", stream)
		}
		assert.Equal(t, strings.Fields(c.boxes), firstBoxes(kit.Load(t, "out.mp4")), c)
		assert.Equal(t, want, shownFrames(t, "out.mp4"), c)
		_, err := transcode.Verify(t.Context(), "in.ts", "out.mp4", transcode.Input{Codecs: Codecs{}})
		require.NoError(t, err, c)
	}
	left, err := os.ReadDir(temporary)
	require.NoError(t, err)
	assert.Empty(t, left)

	var encoded bytes.Buffer
	options := withMovieFlags("+faststart")
	options.Codecs = Codecs{}
	options.Codec = "libx264"
	options.Format = "mp4"
	options.Stdout = &encoded
	_, err = transcode.Convert(t.Context(), "in.ts", "-", options)
	require.NoError(t, err)
	assert.Equal(t, []string{"ftyp", "moov", "mdat"}, firstBoxes(encoded.Bytes()))
}

// meddling changes the frames of the first stream on their way to the muxer.
type meddling struct {
	Codecs
	change func(n int, p *media.Packet)
}

type meddlingEncoder struct {
	transcode.Encoder
	change func(n int, p *media.Packet)
	frames int
}

func (m meddling) Encode(ctx context.Context, request transcode.EncodeRequest) (transcode.Encoder, error) {
	e, err := m.Codecs.Encode(ctx, request)
	return &meddlingEncoder{Encoder: e, change: m.change}, err
}

func (e *meddlingEncoder) WritePacket(stream int, p media.Packet) error {
	if stream == 0 {
		e.change(e.frames, &p)
		e.frames++
	}
	return e.Encoder.WritePacket(stream, p)
}

func TestVerifyingACopyFindsEveryChange(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+withBFrames+"in.mp4")
	const frame = 512 // in the ticks of that file
	appended := func(p *media.Packet, unit string) {
		data, err := p.Data.Bytes()
		require.NoError(t, err)
		p.Data = media.DataOf(slices.Concat(data, kit.U32(len(unit)), []byte(unit)))
	}
	for want, change := range map[string]func(*media.Packet){
		"coded frame 20 differs":                  func(p *media.Packet) { appended(p, "\x0c\xff\x80") },
		"coded frame 20 has other parameter sets": func(p *media.Packet) { appended(p, "\x68\xce\x3c\x80") },
		" s against ":                             func(p *media.Packet) { p.CompositionOffset += frame / 2 },
	} {
		codecs := meddling{change: func(n int, p *media.Packet) {
			if n == 20 {
				change(p)
			}
		}}
		err := copyVideo(t, "in.mp4", "out.mkv", transcode.Options{Input: transcode.Input{Codecs: codecs}}).err
		require.ErrorContains(t, err, want)
		require.ErrorAs(t, err, new(*transcode.Difference), want)
		assert.NoFileExists(t, "out.mkv")
	}
}
