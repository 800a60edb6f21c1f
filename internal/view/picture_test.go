package view

import (
	"bytes"
	"errors"
	"image"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/reference"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

// unpadded returns the planes of a frame as the reference reads them, without the picture's padding.
func unpadded(p *media.Picture, frame []byte) (planes [][]byte) {
	for i, values := range reference.Unpack(p.Layout, p.Width, p.Height, frame) {
		kind := p.Layout.Planes()[i]
		shown := kind.Bounds(p.Unpadded())
		stride := kind.Bounds(p.Bounds()).Dx() * kind.ValueSize()
		var plane []byte
		for y := range shown.Dy() {
			plane = append(plane, values[y*stride:][:shown.Dx()*kind.ValueSize()]...)
		}
		planes = append(planes, plane)
	}
	return planes
}

func TestFFmpegGetsEveryPixelFormatExactly(t *testing.T) {
	t.Parallel()
	// FFmpeg's decoder of raw video guesses at padding from a packet's size, so odd sizes matter.
	for _, size := range []image.Point{{8, 4}, {7, 5}, {1, 1}, {34, 3}} {
		var tracks []stored
		var names []string
		wanted := map[string][]string{}
		for _, f := range pixelFormats() {
			p := media.NewPicture(f.Layout, size.X, size.Y)
			// A palette has a test of its own, and FFmpeg takes no Bayer picture that ends inside the pattern.
			if f.Layout.Has(pixfmt.Palette) || f.Layout.Has(pixfmt.FilterArray) && size.Y%2 != 0 {
				continue
			}
			frames := [][]byte{noiseOf(p, 1), noiseOf(p, 2)}
			for _, frame := range frames {
				expected := digest(frame)
				if f.Layout.Interleave == pixfmt.InterleaveComponent && f.Name != "monob" {
					expected = digest(unpadded(p, frame)...)
				}
				stream := strconv.Itoa(len(tracks))
				wanted[stream] = append(wanted[stream], expected)
			}
			tracks = append(tracks, video(p, frames...))
			names = append(names, f.Name)
		}
		v := open(t, movie(t, tracks...), Options{})
		assert.Empty(t, v.losses())
		path := v.saved(t)
		got := digestsByStream(t, path)
		for i, s := range probe(t, path).Streams {
			s.has(t, "pix_fmt", names[i], "width", strconv.Itoa(size.X), "height", strconv.Itoa(size.Y))
			assert.Equal(t, wanted[strconv.Itoa(i)], got[strconv.Itoa(i)], "%s at %v", names[i], size)
		}
		require.Len(t, got, len(names))
	}
}

func TestAnyLayoutGivesTheHashOfItsPlanes(t *testing.T) {
	t.Parallel()
	layouts := []string{
		"v210", "2vuy", "v410", "nv21", "rgb24", "bgra", "rgb48be", "R12,G12,B12:tiles=2x2", "y210le", "x2rgb10le",
		"B10,G10,R10,A10:interleave=tile-component:tiles=4x1", "M12", "D16", "R32f,G32f,B32f", "Y8",
	}
	var tracks []stored
	wanted := map[string][]string{}
	for i, layout := range layouts {
		p := picture(layout, 48, 4)
		// Spare bits are set too, and must not reach FFmpeg.
		frame := testkit.Noise(uint64(i), len(noiseOf(p, 0)))
		tracks = append(tracks, video(p, frame))
		wanted[strconv.Itoa(i)] = []string{digest(unpadded(p, frame)...)}
	}
	v := open(t, movie(t, tracks...), Options{})
	assert.Equal(t, wanted, digestsByStream(t, v.saved(t)))
}

func TestAPaletteStaysOne(t *testing.T) {
	t.Parallel()
	p := picture("P8", 3, 1)
	p.Unstored = []media.ComponentKind{{Type: pixfmt.Red}, {Type: pixfmt.Green}, {Type: pixfmt.Blue}}
	p.Palette = &media.Palette{Columns: []media.PaletteColumn{
		{Component: 1, Bits: 8, Values: []byte{10, 11}},
		{Component: 2, Bits: 8, Values: []byte{20, 21}},
		{Component: 3, Bits: 8, Values: []byte{30, 31}},
	}}
	v := open(t, movie(t, video(p, []byte{1, 0, 1})), Options{})
	assert.Empty(t, v.losses())
	path := v.saved(t)
	probe(t, path).Streams[0].has(t, "pix_fmt", "pal8")
	colours := testkit.FFmpeg(t, "-i "+path+" -pix_fmt rgb24 -f rawvideo -")
	assert.Equal(t, []byte{11, 21, 31, 10, 20, 30, 11, 21, 31}, []byte(colours))
}

func TestWhatNoPixelFormatSaysIsInTheAccount(t *testing.T) {
	t.Parallel()
	levelled := picture("gray16le", 4, 2)
	levelled.Levels = []media.Level{{Clip: true, Black: 100, White: 4000}}
	gained := picture("bayer_rggb8", 4, 2)
	gained.Pattern.Cells[0].Gain = 2
	mosaic := picture("FA12", 4, 2)
	require.NoError(t, mosaic.SetPattern("RGGB"))
	for _, c := range []struct {
		picture     *media.Picture
		request     plan.Request
		pixelFormat string
		loss        string
		keepsValues bool
	}{
		{levelled, plan.Request{}, "gray16le", "levels", true},
		{gained, plan.Request{}, "bayer_rggb8", "component extensions", true},
		{mosaic, plan.Request{}, "gbrp16le", "demosaiced", false},
		{mosaic, plan.Request{Stored: true}, "gray12le", "filter", true},
		{picture("M16s", 4, 2), plan.Request{}, "gray16le", "rendered", false},
		{picture("M8,M8,M8,M8,M8", 4, 2), plan.Request{}, "gray", "components are dropped", false},
	} {
		frame := noiseOf(c.picture, 1)
		v := open(t, movie(t, video(c.picture, frame)), Options{Picture: c.request})
		assert.Contains(t, v.losses(), c.loss)
		path := v.saved(t)
		probe(t, path).Streams[0].has(t, "pix_fmt", c.pixelFormat)
		isExact := testkit.FrameMD5(t, path, "")[0] == digest(unpadded(c.picture, frame)...)
		assert.Equal(t, c.keepsValues, isExact, c.pixelFormat)
	}
}

func TestTheFirstFrameSetsTheRangeWhicheverIsReadFirst(t *testing.T) {
	file := movie(t, video(picture("M8s", 2, 1), []byte{0, 100}, []byte{25, 50}))
	whole := open(t, file, Options{}).bytes(t)
	last := bytes.LastIndex(whole, []byte{64, 128})
	require.Positive(t, last, "a quarter and a half of the first frame's range")

	alone := make([]byte, 2)
	_, err := open(t, file, Options{}).ReadAt(alone, int64(last))
	require.NoError(t, err)
	assert.Equal(t, []byte{64, 128}, alone)
}

func TestFramesThatChangeShareAFormatAndASize(t *testing.T) {
	t.Parallel()
	track := video(picture("gray", 2, 2), []byte{0, 255, 255, 0})
	deeper := &media.Description{Picture: picture("gray16le", 1, 3)}
	track.Descriptions = append(track.Descriptions, deeper)
	track.packets = append(track.packets, packet(deeper, 1001, 1, []byte{1, 2, 3, 4, 5, 6}))
	v := open(t, movie(t, track), Options{})
	assert.Contains(t, v.losses(), "each is extended to 2x3")
	wanted := slices.Concat(
		[]byte{0, 0, 255, 255, 255, 255, 0, 0, 255, 255, 0, 0},
		[]byte{1, 2, 1, 2, 3, 4, 3, 4, 5, 6, 5, 6})
	assert.Equal(t, wanted, []byte(testkit.FFmpeg(t, "-i "+v.saved(t)+" -f rawvideo -")))
}

func TestAnImageAndARegionOfIt(t *testing.T) {
	t.Parallel()
	file := testkit.Image(3, 2, []byte{1, 2, 3, 4, 5, 6}, testkit.Grey())
	whole := open(t, file, Options{})
	assert.Empty(t, whole.losses())
	assert.Equal(t, "\x01\x02\x03\x04\x05\x06", testkit.FFmpeg(t, "-i "+whole.saved(t)+" -f rawvideo -"))
	part := open(t, file, Options{Picture: plan.Request{Region: image.Rect(1, 0, 3, 2)}})
	assert.Equal(t, "\x02\x03\x05\x06", testkit.FFmpeg(t, "-i "+part.saved(t)+" -f rawvideo -"))
}

// blank returns the input of a black image whose pixels take no memory.
func blank(layout string, width, height int) (*source.Input, error) {
	p := picture(layout, width, height)
	geometry, err := p.Layout.Geometry(width, height)
	if err != nil {
		return nil, err
	}
	file := &testkit.Sparse{}
	w := mux.NewWriter(file, mux.Options{Format: mux.HEIF})
	_, slot, err := w.ReserveItem(media.Item{Picture: p, Primary: true}, geometry.Size)
	if err != nil {
		return nil, err
	}
	_, err = slot.WriteAt([]byte{0}, geometry.Size-1)
	err = errors.Join(err, w.Close())
	return source.OfReader("large.heif", file, file.Size), err
}

func TestTheSizeOfAFrameChoosesTheContainer(t *testing.T) {
	for _, c := range []struct {
		layout        string
		width, height int
		format        Format
		refusal       string
	}{
		{"rgba", 8192, 8191, Matroska, ""},
		{"rgba", 8192, 8192, NUT, ""},
		{"gray", 16400, 16400, "", "large.heif: unsupported: FFmpeg takes no picture of 16400x16400"},
		{"rgbaf32le", 12000, 12000, "", "FFmpeg takes no frame of"},
	} {
		in, err := blank(c.layout, c.width, c.height)
		require.NoError(t, err)
		v, err := New(t.Context(), in, Options{}, account.Unheard())
		if c.refusal != "" {
			assert.ErrorContains(t, err, c.refusal)
			continue
		}
		require.NoError(t, err)
		assert.Equal(t, c.format, v.Format())
		v.Close()
	}
}

func TestV210IsExactAtEverySizeAndCanBeCopied(t *testing.T) {
	t.Parallel()
	var tracks []stored
	wanted := map[string][]string{}
	for width := 2; width <= 100; width += 2 {
		p := picture("v210", width, 1+(width/2+10)%13)
		// The spare bits and the ends of the rows are set too.
		frame := testkit.Noise(uint64(width), len(noiseOf(p, 0)))
		wanted[strconv.Itoa(len(tracks))] = slices.Repeat([]string{digest(unpadded(p, frame)...)}, 2)
		tracks = append(tracks, video(p, frame, frame))
	}
	path := open(t, movie(t, tracks...), Options{}).saved(t)
	assert.Equal(t, wanted, digestsByStream(t, path))
	seen := probe(t, path, "-show_packets", "-select_streams", "0")
	seen.Streams[0].has(t, "codec_name", "v210", "pix_fmt", "yuv422p10le")
	seen.Packets[1].has(t, "pts_time", "0.033367")

	copied := testkit.Save(t, "copy.mov", nil)
	testkit.FFmpeg(t, "-i "+path+" -map 0:23 -c copy "+copied)
	assert.Equal(t, wanted["23"], testkit.FrameMD5(t, copied, ""))
}

func TestV210IsWovenOrCroppedWhereItMustBe(t *testing.T) {
	t.Parallel()
	p := picture("v210", 48, 4)
	p.Fields = media.Fields{Scan: media.Interlaced, Separate: true}
	frame := noiseOf(p, 1)
	rows := slices.Collect(slices.Chunk(frame, len(frame)/4))
	woven := slices.Concat(rows[0], rows[2], rows[1], rows[3])
	file := movie(t, video(p, frame))
	assert.Equal(t, []string{digest(unpadded(p, woven)...)}, testkit.FrameMD5(t, open(t, file, Options{}).saved(t), ""))

	part := open(t, file, Options{Picture: plan.Request{Region: image.Rect(0, 0, 47, 4)}})
	probe(t, part.saved(t)).Streams[0].has(t, "codec_name", "rawvideo", "width", "47")
}
