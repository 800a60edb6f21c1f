package transcode

import (
	"bytes"
	"crypto/md5"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/reference"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestACaptureGoesToISOAndBackUnchanged(t *testing.T) {
	c := newCapture()
	original := c.save(t)
	for _, fragment := range []time.Duration{0, 50 * time.Millisecond} {
		master := exactly(t, original, "master.mp4", Options{Fragment: fragment})
		back := exactly(t, master, "back.mov", Options{})
		for coding, path := range map[string]string{"uncv ipcm tmcd c608": master, "v210 twos tmcd c608": back} {
			tracks := opened(t, path).Tracks
			require.Len(t, tracks, 4)
			var codings []string
			for _, track := range tracks {
				codings = append(codings, track.Coding().String())
			}
			assert.Equal(t, coding, strings.Join(codings, " "))
			assert.Equal(t, slices.Concat(c.frames...), samplesOf(t, tracks[0]))
			assert.Equal(t, slices.Concat(c.sound...), samplesOf(t, tracks[1]))
			assert.Equal(t, kit.Box("cdat", []byte("hi")), samplesOf(t, tracks[3]))
			assert.Equal(t, []media.TrackReference{{Type: "tmcd", Tracks: []media.TrackID{3}}}, tracks[0].References)
			p := tracks[0].Picture()
			assert.Equal(t, "bottom field first 10/11 2592/59 by 4", fmt.Sprint(p.Fields, p.Aspect, p.Aperture))
			assert.Equal(t, []media.Box{{Type: "odd!", Payload: []byte("kept")}}, p.Boxes)
		}
		frames, err := Verify(t.Context(), original, back, Input{})
		require.NoError(t, err)
		assert.EqualValues(t, 5, frames)
	}
}

func TestACutTakesTheSoundAndMovesTheTimecode(t *testing.T) {
	c := newCapture()
	tracks := opened(t, exactly(t, c.save(t), "cut.mp4", Options{Start: 1, Frames: 3})).Tracks
	assert.Equal(t, slices.Concat(c.frames[1:4]...), samplesOf(t, tracks[0]))
	assert.Equal(t, slices.Concat(c.sound[2:8]...), samplesOf(t, tracks[1]))
	format, frame, err := tracks[2].StartTimecode()
	require.NoError(t, err)
	assert.Equal(t, "01:00:00;03", format.Format(frame))
	_, err = Convert(t.Context(), c.save(t), filepath.Join(t.TempDir(), "none.mp4"), Options{Start: 5})
	require.ErrorContains(t, err, "no frame 5")
}

func TestAnyLayoutKeepsItsValuesThroughEveryContainer(t *testing.T) {
	for seed := range uint64(120) {
		l := kit.Layout(kit.Seeded(seed), 64)
		width, height := l.PaddedSize(21, 5)
		g, err := l.Geometry(width, height)
		require.NoError(t, err)
		values := reference.Unpack(l, width, height, kit.Noise(seed, int(g.Size)))
		frame := reference.Pack(l, width, height, values)
		planes := slices.Concat(values...)
		want := []string{fmt.Sprintf("%x", md5.Sum(planes))}

		options := Options{Input: Input{Headerless: media.NewPicture(l, width, height)}}
		options.Compression = []media.Compression{"", media.Zlib, media.Brotli}[seed%3]
		still := exactly(t, kit.Save(t, "in.raw", frame), "still.heif", options)
		require.Equal(t, want, hashes(t, still, Input{}), "%v", l)
		planar := exactly(t, still, "planar.mp4", Options{Layout: new(pixfmt.Planar(l.Planes()))})
		require.Equal(t, want, hashes(t, planar, Input{}), "%v", l)
		require.Equal(t, planes, kit.Load(t, exactly(t, planar, "planes.yuv", Options{})), "%v", l)
		again := kit.Load(t, exactly(t, planar, "again.raw", Options{Layout: &l}))
		require.Equal(t, frame, again, "%v", l)
	}
}

func TestPaddingIsAddedAndComesOffAgain(t *testing.T) {
	pixels := kit.Noise(1, 5*3)
	options := Options{Input: headerlessInput("M8", 5, 3), Layout: layout("M8:tiles=2x2")}
	tiled := exactly(t, kit.Save(t, "in.raw", pixels), "tiled.heif", options)
	p := opened(t, tiled).Items[0].Picture
	assert.Equal(t, image.Rect(0, 0, 6, 4), p.Bounds())
	assert.True(t, bytes.Contains(kit.Load(t, tiled), kit.Box("clap", kit.U32(5, 1, 3, 1, -1, 2, -1, 2))))
	assert.Equal(t, pixels, kit.Load(t, exactly(t, tiled, "out.raw", Options{Crop: true})))
	part := exactly(t, tiled, "part.raw", Options{Region: image.Rect(1, 1, 3, 3)})
	assert.Equal(t, []byte{pixels[6], pixels[7], pixels[11], pixels[12]}, kit.Load(t, part))
}

func TestSensorDataAndSideItemsSurviveAChangeOfLayout(t *testing.T) {
	picture := kit.Item{Width: 2, Height: 2, Data: kit.Noise(1, 12), Optional: kit.Box("odd!")}
	picture.Essential = slices.Concat(
		kit.Cmpd(8, 4, 11, 6),
		kit.Full("uncC", kit.Hex("00000000 00000002 0002 0f 00 00 0000 07 00 00"), make([]byte, 24)),
		kit.Full("cpat", kit.Hex("0002 0001 00000003 3f800000 00000001 40000000")),
		kit.Full("depi", kit.U32(1, 0), []byte{1, 2}),
		kit.Full("sbpm", kit.U32(1, 2), []byte{0}, kit.U32(1, 0, 0, 1)),
	)
	describes := kit.Full("iref", kit.Box("cdsc", kit.U16(2, 1, 1)))
	in := kit.Save(t, "in.heif", kit.HEIF(describes, picture, kit.Item{Type: "Exif", Data: []byte("camera")}))
	before := opened(t, in)
	after := opened(t, exactly(t, in, "out.heif", Options{Layout: layout("D8,FA16:tiles=1x2")}))
	assert.Equal(t, before.Item(1).Picture.Pattern, after.Item(1).Picture.Pattern)
	assert.Equal(t, before.Item(1).Picture.Depth, after.Item(1).Picture.Depth)
	assert.Equal(t, before.Item(1).Picture.BadPixels, after.Item(1).Picture.BadPixels)
	exif, err := after.Item(2).Data()
	require.NoError(t, err)
	assert.EqualValues(t, len("camera"), exif.Size)
	assert.Equal(t, []media.ItemID{1}, after.Item(2).Refers("cdsc"))
}

func TestQuickTimeTakesTheTypeThatFits(t *testing.T) {
	for from, want := range map[string]media.FourCC{
		"yuv422p10le": "v210",
		"yuyv422":     "2vuy",
		"yuv422p12le": "v216",
		"yuv444p":     "v308",
		"yuva444p":    "v408",
		"yuv444p10be": "v410",
	} {
		in := headerlessInput(from, 6, 2)
		frame := kit.NoiseFrame(1, in.Headerless.Layout, 6, 2)
		out := exactly(t, kit.Save(t, "in.raw", frame), "out.mov", Options{Input: in})
		assert.Equal(t, want, opened(t, out).Tracks[0].Coding())
	}
	rgb := kit.Save(t, "in.raw", make([]byte, 12))
	_, err := Convert(t.Context(), rgb, rgb+".mov", Options{Input: headerlessInput("rgb3", 2, 2)})
	require.ErrorContains(t, err, "v210")
}

func TestLossesAreNamedAndStrictRefusesThem(t *testing.T) {
	in := newCapture().save(t)
	for name, c := range map[string]struct {
		options Options
		named   string
	}{
		"a.mp4":  {Options{Layout: layout("2vuy")}, "reduced to 8-bit"},
		"a.yuv":  {Options{}, "sound track 2"},
		"a.heif": {Options{Frames: 1}, "timecode track 3"},
	} {
		_, losses := convertTo(t, in, name, c.options)
		assert.Contains(t, strings.Join(losses, "\n"), c.named)
		folder := t.TempDir()
		c.options.Strict = true
		_, err := Convert(t.Context(), in, filepath.Join(folder, name), c.options)
		require.ErrorIs(t, err, ErrStrict)
		assert.Empty(t, namesIn(t, folder))
	}
}

func TestRelabellingChangesNoValue(t *testing.T) {
	c := newCapture()
	relabel := Relabel{
		Transfer: new(media.TransferHLG),
		Range:    convert.RangeFull,
		Fields:   &media.Fields{Scan: media.Interlaced},
		Aspect:   &media.Rational{Num: 4, Den: 3},
	}
	track := opened(t, exactly(t, c.save(t), "out.mp4", Options{Relabel: relabel})).Tracks[0]
	assert.Equal(t, slices.Concat(c.frames...), samplesOf(t, track))
	assert.Equal(t, &media.Colour{Primaries: 6, Transfer: 18, Matrix: 6, FullRange: true}, track.Picture().Colour)
	assert.Equal(t, "top field first 4/3", fmt.Sprint(track.Picture().Fields, track.Picture().Aspect))
}

func TestAReferenceLeavesTheSamplesWhereTheyAre(t *testing.T) {
	in := kit.Save(t, "frames 100%.raw", kit.Noise(1, 3*64*64))
	out := filepath.Join(filepath.Dir(in), "small.mp4")
	input := headerlessInput("M8", 64, 64)
	done, err := Convert(t.Context(), in, out, Options{Input: input, Reference: true, Verify: true})
	require.NoError(t, err)
	assert.Less(t, done.Bytes, int64(1024))
	assert.Equal(t, hashes(t, in, input), hashes(t, out, Input{}))
	_, err = Convert(t.Context(), out, in, Options{Overwrite: true})
	require.ErrorIs(t, err, ErrSameFile)
}

func TestStandardStreams(t *testing.T) {
	c := newCapture()
	for _, format := range []string{"mp4", "mov"} {
		var out bytes.Buffer
		options := Options{Input: Input{Stdin: bytes.NewBuffer(c.bytes())}, Format: format, Stdout: &out}
		_, err := Convert(t.Context(), StandardStream, StandardStream, options)
		require.NoError(t, err)
		_, err = Verify(t.Context(), c.save(t), StandardStream, Input{Stdin: &out})
		require.NoError(t, err)
	}
}

func TestHeaderlessInputMustBeWholeFrames(t *testing.T) {
	in := headerlessInput("M8", 4, 4)
	in.Stdin = bytes.NewBuffer(make([]byte, 40))
	for _, path := range []string{kit.Save(t, "in.raw", make([]byte, 40)), StandardStream} {
		_, err := Convert(t.Context(), path, filepath.Join(t.TempDir(), "out.mp4"), Options{Input: in})
		require.ErrorContains(t, err, "40 bytes are not a whole number of frames of 16 bytes")
	}
}

func TestAFrameCostsNoAllocation(t *testing.T) {
	if kit.Race {
		t.Skip("the race detector empties pools")
	}
	input := headerlessInput("v210", 96, 8)
	for name, options := range map[string]Options{"out.mov": {}, "out.yuv": {}, "out.mp4": {Layout: layout("y210")}} {
		allocations := func(frames int) float64 {
			in, _ := convertTo(t, kit.Save(t, "in.raw", make([]byte, frames*256*8)), "in.mp4", Options{Input: input})
			return testing.AllocsPerRun(2, func() { convertTo(t, in, name, options) })
		}
		assert.Less(t, allocations(2100)-allocations(100), 200.0, name)
	}
}

// holes leaves out what is zero, so that a huge file takes no room.
type holes struct{ io.WriterAt }

var zeros = make([]byte, 1<<20)

func (h holes) WriteAt(p []byte, offset int64) (int, error) {
	if len(p) > 4096 && bytes.HasPrefix(zeros, p) {
		return len(p), nil
	}
	return h.WriterAt.WriteAt(p, offset)
}

func TestACaptureOverFourGibibytesMakesTheRoundTrip(t *testing.T) {
	if kit.Race {
		t.Skip("it takes too long under the race detector")
	}
	const frames, frameSize int64 = 800, 5120 * 1080
	path := kit.Save(t, "in.raw", nil)
	raw, err := os.OpenFile(path, os.O_WRONLY, 0)
	require.NoError(t, err)
	_, err = raw.WriteAt([]byte("the end"), frames*frameSize-7)
	require.NoError(t, errors.Join(err, raw.Close()))
	options := Options{Input: headerlessInput("v210", 1920, 1080)}
	for _, name := range []string{".mov", ".mp4", ".mov"} {
		j := newJob(t.Context(), FromPath(path), ToPath(path+name), options)
		j.wrapOutput = func(w io.WriterAt) io.WriterAt { return holes{w} }
		done, err := j.run()
		require.NoError(t, err)
		require.Greater(t, done.Bytes, int64(4<<30))
		path += name
		options = Options{}
	}
	last, err := opened(t, path).Tracks[0].Packet(frames - 1)
	require.NoError(t, err)
	end, err := last.Data.Slice(frameSize-7, 7).Bytes()
	require.NoError(t, err)
	assert.Equal(t, "the end", string(end))
}
