//go:build cgo

package bindings

import (
	"bytes"
	"context"
	"encoding/hex"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

var noTemporaryStorage = media.Limits{media.LimitTemporaryBytes: 1}

// reported runs a job, and returns what it says of itself.
func reported(
	t *testing.T, from transcode.Source, to transcode.Destination, options transcode.Options,
) (report transcode.Report) {
	t.Helper()
	CaptureLog()
	options.Codecs = Codecs{}
	options.NoSync = true
	options.Overwrite = true
	options.Report = func(r transcode.Report) { report = r }
	_, err := transcode.ConvertSource(t.Context(), from, to, options)
	require.NoError(t, err)
	return report
}

func TestFFmpegSeeksInAWriterAt(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+secondOfHum+withBFrames+"-c:a aac -metadata title=hum in.mp4")
	from := transcode.FromPath("in.mp4")
	fastStart := map[string]string{"movflags": "+faststart"}
	exactly := map[string]string{"fflags": "+bitexact"}
	for name, options := range map[string]transcode.Options{
		"copy.mp4": {Codec: "copy"},
		"fast.mp4": {Codec: "copy", FormatOptions: fastStart},
		"ffv1.mkv": {FormatOptions: exactly},
		"ffv1.avi": {Codec: "ffv1"},
		"one.png":  {Frames: 1},
	} {
		want := reported(t, from, transcode.ToPath(name), options)
		var readable, writeOnly kit.CallersFile
		if name == "fast.mp4" {
			assert.Equal(t, want, reported(t, from, transcode.ToWriterAt(name, kit.WriteOnly(&writeOnly)), options))
		}
		options.Limits = noTemporaryStorage
		if name != "fast.mp4" {
			assert.Equal(t, want, reported(t, from, transcode.ToWriterAt(name, kit.WriteOnly(&writeOnly)), options))
		}
		assert.Equal(t, want, reported(t, from, transcode.ToWriterAt(name, &readable), options), name)
		assert.True(t, bytes.Equal(kit.Load(t, name), readable.Bytes), name)
		assert.True(t, bytes.Equal(kit.Load(t, name), writeOnly.Bytes), name)
	}
	assert.Equal(t, []string{"ftyp", "moov", "mdat"}, firstBoxes(kit.Load(t, "fast.mp4")))
	assert.Equal(t, shownFrames(t, "in.mp4"), shownFrames(t, "fast.mp4"))

	var stream bytes.Buffer
	report := reported(t, from, transcode.ToWriter("a.mkv", &stream), transcode.Options{Verify: true, Strict: true})
	assert.EqualValues(t, len(shownFrames(t, "in.mp4")), report.Verified.Frames)
	assert.Equal(t, kit.FrameMD5(t, "in.mp4", "-an"), kit.FrameMD5(t, kit.Save(t, "a.mkv", stream.Bytes()), "-an"))

	options := transcode.Options{Codec: "copy", FormatOptions: fastStart}
	options.Input = transcode.Input{Codecs: Codecs{}, Limits: noTemporaryStorage}
	_, err := transcode.ConvertSource(t.Context(), from, transcode.ToWriter("a.mp4", io.Discard), options)
	require.ErrorIs(t, err, media.ErrLimit)
}

func TestALargeOutputThatCannotBeReadIsReviewedByItsEnds(t *testing.T) {
	const side, frames = 1024, 50
	from := transcode.FromReaderAt("a.raw", &kit.Sparse{Size: side * side * frames}, side*side*frames)
	options := transcode.Options{Input: headerless("gray", side, side), Codec: "rawvideo", Strict: true}
	options.Limits = noTemporaryStorage
	options.Relabel.Transfer = new(media.TransferSRGB)
	file, err := os.OpenFile(filepath.Join(t.TempDir(), "a.mkv"), os.O_WRONLY|os.O_CREATE, 0o600)
	require.NoError(t, err)
	assert.Empty(t, reported(t, from, transcode.ToWriterAt("a.mkv", file), options).Warnings)
	require.NoError(t, file.Close())
}

func TestFragmentsOnAPipeAreEncodedAsTheyArrive(t *testing.T) {
	t.Chdir(t.TempDir())
	const fragmented = smallFrames + secondOfHum + "-c:v v210 -frag_duration 200000 -movflags +delay_moov "
	kit.FFmpeg(t, fragmented+"-c:a aac aac.mov")
	kit.FFmpeg(t, fragmented+"-c:a pcm_s16le pcm.mov")
	for _, input := range []string{"aac.mov", "pcm.mov"} {
		for name, codec := range map[string]string{"out.mkv": "", "out.mov": "prores", "out.mp4": ""} {
			options := transcode.Options{Codec: codec}
			want := reported(t, transcode.FromPath(input), transcode.ToPath("file"+name), options)
			options.Limits = noTemporaryStorage
			from := transcode.FromReader(input, kit.Pipe(kit.Load(t, input)))
			assert.Equal(t, want, reported(t, from, transcode.ToPath(name), options), input+name)
			_, err := transcode.Compare(t.Context(), "file"+name, name, transcode.Input{Codecs: Codecs{}})
			require.NoError(t, err, input+name)
		}
	}
}

func TestCodedFragmentsOnAPipeAreDecodedAsTheyArrive(t *testing.T) {
	t.Chdir(t.TempDir())
	const coded = smallFrames + secondOfHum + withBFrames + "-c:a aac -movflags +frag_keyframe"
	kit.FFmpeg(t, coded+"+delay_moov edits.mp4")
	kit.FFmpeg(t, coded+"+empty_moov+default_base_moof -output_ts_offset 3 bare.mp4")
	reading := transcode.Input{Codecs: Codecs{}, Limits: noTemporaryStorage}
	for _, input := range []string{"edits.mp4", "bare.mp4"} {
		content := kit.Load(t, input)
		for name, codec := range map[string]string{"out.mkv": "", "out.ts": "copy", "out.mov": "copy", "out.mp4": ""} {
			options := transcode.Options{Input: reading, Codec: codec}
			want := reported(t, transcode.FromPath(input), transcode.ToPath("file"+name), options)
			got := reported(t, transcode.FromReader(input, kit.Pipe(content)), transcode.ToPath(name), options)
			assert.Equal(t, want, got, input+name)
			_, err := transcode.Compare(t.Context(), "file"+name, name, reading)
			require.NoError(t, err, input+name)
		}
		var digests []string
		add := func(_ int64, d transcode.Digest) error {
			digests = append(digests, hex.EncodeToString(d[:]))
			return nil
		}
		whole := transcode.FromReader("a", kit.Pipe(content))
		require.NoError(t, transcode.HashSource(t.Context(), whole, reading, add))
		assert.Equal(t, kit.FrameMD5(t, input, "-an"), digests)
		cut := kit.Pipe(content[:bytes.LastIndex(content, []byte("moof"))+20])
		err := transcode.HashSource(t.Context(), transcode.FromReader("a", cut), reading, add)
		require.ErrorIs(t, err, media.ErrTruncated)
	}
}

func TestACancelledJobLeavesALongCallAndFreesAfterIt(t *testing.T) {
	noLeaks := kit.WatchLeaks(t)
	ctx, cancel := context.WithCancel(t.Context())
	calls := longCalls{ctx: ctx}
	release := make(chan struct{})
	var order []string
	err := calls.run(func() error {
		cancel()
		<-release
		order = append(order, "returned")
		return nil
	})
	require.ErrorIs(t, err, context.Canceled)
	require.ErrorIs(t, calls.run(func() error { panic("a call was made beside the first") }), context.Canceled)
	freed := make(chan struct{})
	calls.free(func() {
		order = append(order, "freed")
		close(freed)
	})
	close(release)
	<-freed
	assert.Equal(t, []string{"returned", "freed"}, order)
	noLeaks()
}

// countdown is a context that ends once it has been asked so many times whether it has.
type countdown struct {
	context.Context //nolint:containedctx // it is a context
	cancel          func()
	left            chan struct{}
}

func (c countdown) Err() error {
	select {
	case <-c.left:
	default:
		c.cancel()
	}
	return c.Context.Err()
}

func TestAJobWithCodecsCanBeCancelledAtAnyStep(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+secondOfHum+withBFrames+"-c:a aac in.ts")
	require.NoError(t, os.Mkdir("out", 0o700))
	CaptureLog()
	for name, options := range map[string]transcode.Options{
		"a.mkv": {Verify: true},
		"a.mp4": {Codec: "copy", FormatOptions: map[string]string{"movflags": "+faststart"}},
		"a.mov": {Codec: "libx264"},
	} {
		options.Input = transcode.Input{Codecs: Codecs{}, Threads: 2}
		options.NoSync = true
		for steps := 0; ; steps += 1 + steps/3 {
			noLeaks := kit.WatchLeaks(t)
			ctx, cancel := context.WithCancel(t.Context())
			left := make(chan struct{}, steps)
			for range steps {
				left <- struct{}{}
			}
			_, err := transcode.Convert(countdown{ctx, cancel, left}, "in.ts", "out/"+name, options)
			cancel()
			noLeaks()
			if err == nil {
				require.NoError(t, os.Remove("out/"+name))
				break
			}
			require.ErrorIs(t, err, context.Canceled, "%s after %d steps", name, steps)
			files, _ := os.ReadDir("out")
			require.Empty(t, files)
		}
	}
}

func TestTheEditListOfCopiedOpusHidesItsFiller(t *testing.T) {
	t.Chdir(t.TempDir())
	// The last packet of 960 instants has 336 of sound, since the encoder puts 312 first.
	const instants = 50*960 + 24
	kit.FFmpeg(t, smallFrames+"-f lavfi -i sine=r=48000,atrim=end_sample="+strconv.Itoa(instants)+
		" -c:v libvpx-vp9 -c:a libopus in.webm")
	require.Contains(t, kit.Run(t, "ffprobe", "-v", "error", "-show_packets", "in.webm"), "discard_padding=624")
	mustCopy(t, "in.webm", "out.mp4", transcode.Options{})

	file, err := demux.Open("out.mp4", demux.Options{})
	require.NoError(t, err)
	defer func() { assert.NoError(t, file.Close()) }()
	sound := file.Tracks[1]
	shown := sound.Edits[len(sound.Edits)-1]
	assert.EqualValues(t, 312, shown.MediaTime)
	assert.EqualValues(t, instants, media.Rescale(shown.Duration, file.Timescale, 48000))
}
