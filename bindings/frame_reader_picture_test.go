//go:build cgo

package bindings

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

func firstFrameAs(t *testing.T, content []byte, name string) (frame *astiav.Frame, losses lossLog) {
	t.Helper()
	video, err := openBytes(t, content).Video()
	require.NoError(t, err)
	r, err := NewFrameReaderAs(video, name, losses.hear)
	require.NoError(t, err)
	defer r.Close()
	frame = astiav.AllocFrame()
	t.Cleanup(frame.Free)
	require.NoError(t, r.ReadFrame(frame))
	require.Equal(t, name, frame.PixelFormat().Name())

	p := astiav.AllocCodecParameters()
	defer p.Free()
	r.FillParameters(p)
	assert.Equal(t,
		fmt.Sprint(frame.PixelFormat(), frame.Width(), frame.Height(), frame.ColorRange()),
		fmt.Sprint(p.PixelFormat(), p.Width(), p.Height(), p.ColorRange()))
	return frame, losses
}

// oddClip returns the path of an uncv file of one frame of 33x7.
func oddClip(t *testing.T, pixelFormat string) (path, original string) {
	t.Helper()
	original = filepath.Join(t.TempDir(), "in.nut")
	kit.FFmpeg(t, "-f lavfi -i testsrc=s=33x7 -frames 1 -c:v rawvideo -pix_fmt "+pixelFormat+" "+original)
	path = filepath.Join(t.TempDir(), "in.mp4")
	options := transcode.Options{Input: transcode.Input{Codecs: Codecs{}}, NoSync: true}
	_, err := transcode.Convert(t.Context(), original, path, options)
	require.NoError(t, err)
	return path, original
}

func TestAskedPixelFormatsHaveTheValuesOfAConversion(t *testing.T) {
	turned := kit.Image(4, 2, kit.Noise(1, 8), kit.Grey(), kit.Box("irot", []byte{1}))
	inputs := []string{kit.Save(t, "turned.heif", turned)}
	for _, stored := range []string{"rgba", "yuv422p10le", "pal8"} {
		path, _ := oddClip(t, stored)
		inputs = append(inputs, path)
	}
	for _, input := range inputs {
		for _, name := range []string{"yuv420p", "nv12", "p010le", "rgb24", "rgba", "yuvj420p", "gray", "yuv410p"} {
			output := filepath.Join(t.TempDir(), "out")
			options := transcode.Options{Input: transcode.Input{Codecs: Codecs{}}, NoSync: true}
			options.Format = "rawvideo"
			options.Codec = "rawvideo"
			options.PixelFormat = name
			_, err := transcode.Convert(t.Context(), input, output, options)
			require.NoError(t, err)
			frame, _ := firstFrameAs(t, kit.Load(t, input), name)
			assert.Equal(t, kit.Load(t, output), pictureBytes(t, frame), "%s of %s", name, input)
		}
	}
}

func TestRepackedFramesAreFFmpegsAndLoseNothing(t *testing.T) {
	for stored, name := range map[string]string{"yuv420p": "nv12", "yuv420p10le": "p010le", "rgb24": "bgra"} {
		path, original := oddClip(t, stored)
		frame, losses := firstFrameAs(t, kit.Load(t, path), name)
		// FFmpeg unpacks ours, because in packing p010le it leaves out the last chroma of an odd width.
		ours := kit.Save(t, "ours.raw", pictureBytes(t, frame))
		back := kit.FFmpeg(t, "-f rawvideo -s 33x7 -pix_fmt "+name+" -i "+ours+" -pix_fmt "+stored+" -f framemd5 -")
		assert.Equal(t, kit.FrameMD5(t, original, ""), kit.Digests(back), name)
		assert.Empty(t, losses, name)
	}
}

func TestConvertedFramesAreLabelledAndTheirLossIsTold(t *testing.T) {
	path, _ := oddClip(t, "rgba")
	frame, losses := firstFrameAs(t, kit.Load(t, path), "yuv420p")
	assert.Equal(t, astiav.ColorRangeMpeg, frame.ColorRange())
	assert.Contains(t, fmt.Sprint(losses), "alpha")

	path, _ = oddClip(t, "yuv420p")
	frame, _ = firstFrameAs(t, kit.Load(t, path), "rgb24")
	assert.Equal(t, astiav.ColorRangeJpeg, frame.ColorRange())
}

func TestImpossiblePixelFormatsAreRefused(t *testing.T) {
	video := stored(t, FrameWriterOptions{TimeBase: perSecond(25)}, noiseFrame(t, "rgb24"))
	for name, words := range map[string]string{
		"vaapi": "hardware", "nonsense": "no pixel format",
		"pal8": "cannot be made", "bayer_rggb8": "cannot be made", "xyz12le": "cannot be made",
	} {
		_, err := NewFrameReaderAs(video, name, nil)
		require.ErrorIs(t, err, media.ErrUnsupported, name)
		require.ErrorContains(t, err, words)
		require.ErrorContains(t, err, name)
	}
}
