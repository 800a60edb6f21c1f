package sink

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"image"
	"image/color"
	"image/png"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

const trialWidth, trialHeight = 12, 4

// trialSource is so many frames of noise in a layout.
func trialSource(t *testing.T, text string, frames int) (src *source.Source, frame []byte) {
	t.Helper()
	layout := pixfmt.MustParse(text).ForWidth(trialWidth)
	layout.PadUnknown = layout.BlockSize != 0
	frame = kit.NoiseFrame(1, layout, trialWidth, trialHeight)
	in := &source.Input{Name: "in", Data: media.DataOf(bytes.Repeat(frame, frames))}
	options := source.Options{Headerless: &media.Picture{Width: trialWidth, Height: trialHeight, Layout: layout}}
	src, err := source.New(t.Context(), in, options, source.Request{}, account.Unheard())
	require.NoError(t, err)
	t.Cleanup(src.Close)
	return src, frame
}

func writtenLayout(t *testing.T, src *source.Source, options Options) (layout pixfmt.Layout, path string) {
	t.Helper()
	r, err := write(t, src, 0, options)
	require.NoError(t, err)
	file, err := demux.Open(r.path, demux.Options{})
	require.NoError(t, err)
	defer func() { require.NoError(t, file.Close()) }()
	video, err := file.Video()
	require.NoError(t, err)
	return video.Picture.Layout, r.path
}

func assertLayout(t *testing.T, want string, got pixfmt.Layout) {
	t.Helper()
	got.PadUnknown = false
	assert.Equal(t, pixfmt.MustParse(want).ForWidth(trialWidth).String(), got.String())
}

func TestAForeignPictureGetsALayoutThatLibheifOpens(t *testing.T) {
	for _, c := range []struct {
		from, want  string
		compression media.Compression
	}{
		// These are opened as they are.
		{from: "rgb3:tiles=3x2"},
		{from: "R16,G16,B16,A16"},
		{from: "M16@2:le"},
		{from: "M1"},
		{from: "nv12"},
		{from: "R8,G8,B8:interleave=tile-component:tiles=2x2"},
		// No layout of these is opened.
		{from: "R32f@4,G32f@4,B32f@4:le"},
		{from: "M16@2,M16@2:le"},
		{from: "M32f,M32f,M32f"},
		{from: "yuva420p10le"},
		{from: "yuv411p"},

		{from: "rgb48le:tiles=3x2", want: "R16,G16,B16:tiles=3x2"},
		{from: "M16@2:interleave=pixel:le", want: "M16@2:le"},
		{from: "M8@1,A8@1:le", want: "M8@1,A8@1"},
		{from: "gray12le", want: "M12@2"},
		{from: "yuv420p10le", want: "Y10@2,Cb10@2,Cr10@2:sampling=420"},
		{from: "2vuy", want: "Y8,Cb8,Cr8:sampling=422"},
		{from: "R10,G10,B10:block=4:block-pad-lsb", want: "R10@2,G10@2,B10@2"},
		{from: "R16s,G16s,B16s", want: "R16s,G16s,B16s:interleave=component"},
		{
			from:        "R8,G8,B8:interleave=tile-component:tiles=2x2",
			want:        "R8,G8,B8:interleave=component:tiles=2x2",
			compression: "defl",
		},
	} {
		t.Run(c.from, func(t *testing.T) {
			src, _ := trialSource(t, c.from, 1)
			src.Main.ForeignLayout = true
			got, path := writtenLayout(t, src, Options{Path: "out.heif", Compression: c.compression})
			assertLayout(t, cmp.Or(c.want, c.from), got)
			if c.want != "" {
				decodedByLibheif(t, path)
			}
		})
	}
}

func TestOnlyAFreeChoiceOfLayoutIsMadeForLibheif(t *testing.T) {
	const own, opened = "rgb48le", "R16,G16,B16"
	corner := plan.Request{Region: image.Rect(0, 0, 2, 2)}
	for name, c := range map[string]struct {
		path    string
		frames  int
		foreign bool
		request plan.Request
		want    string
	}{
		"sequence":     {path: "o.heif", frames: 2, foreign: true, want: opened},
		"region":       {path: "o.heif", frames: 1, request: corner, want: opened},
		"rewrap":       {path: "o.heif", frames: 1, want: own},
		"MP4":          {path: "o.mp4", frames: 1, foreign: true, want: own},
		"layout given": {"o.heif", 1, true, plan.Request{Layout: new(pixfmt.MustParse(own))}, own},
	} {
		t.Run(name, func(t *testing.T) {
			src, _ := trialSource(t, own, c.frames)
			src.Main.ForeignLayout = c.foreign
			got, _ := writtenLayout(t, src, Options{Path: c.path, Picture: c.request})
			assertLayout(t, c.want, got)
		})
	}
}

func TestLibheifGetsTheValuesOfLittleEndianPixels(t *testing.T) {
	// Three bands are RGB only to other readers.
	for from, want := range map[string]string{"rgb48le": "R16,G16,B16", "M16@2,M16@2,M16@2:le": "M16,M16,M16"} {
		t.Run(from, func(t *testing.T) {
			src, frame := trialSource(t, from, 1)
			src.Main.ForeignLayout = true
			layout, path := writtenLayout(t, src, Options{Path: "out.heif"})
			assertLayout(t, want, layout)
			assert.Contains(t, string(kit.Load(t, path)), string(kit.Cmpd(4, 5, 6)))
			assert.Empty(t, sourceOf(t, kit.Load(t, path)).Main.Picture().Boxes)

			got := decodedByLibheif(t, path)
			value := func(n int) uint16 { return binary.LittleEndian.Uint16(frame[2*n:]) }
			for n := range trialWidth * trialHeight {
				pixel := color.RGBA64{R: value(3 * n), G: value(3*n + 1), B: value(3*n + 2), A: 0xffff}
				require.Equal(t, pixel, got.At(n%trialWidth, n/trialWidth))
			}
			// GDAL gives a checksum of -1 for a band that it cannot decode.
			assert.Regexp(t, `(?s)(Checksum=\d.*){3}`, kit.Run(t, "gdalinfo", "-checksum", path))
		})
	}
}

// decodedByLibheif skips the rest of a test if there is no heif-dec.
func decodedByLibheif(t *testing.T, path string) image.Image {
	t.Helper()
	kit.Run(t, "heif-dec", path, path+".png")
	decoded, err := png.Decode(bytes.NewReader(kit.Load(t, path+".png")))
	require.NoError(t, err)
	return decoded
}
