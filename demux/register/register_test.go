package register_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"log"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	_ "github.com/uncv-go/uncv/demux/register"
	kit "github.com/uncv-go/uncv/internal/testkit"
)

func Example() {
	file := bytes.NewReader(kit.Image(2, 1, []byte{10, 20}, kit.Grey()))
	img, format, err := image.Decode(file)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(format, img.Bounds(), img.At(1, 0))
	// Output: unci (0,0)-(2,1) {20}
}

func TestAMovieThatFFmpegWroteDecodes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "white.mov")
	kit.FFmpeg(t, "-f lavfi -i color=white:s=48x4 -frames:v 2 -c:v v210 "+path)
	img, format, err := image.Decode(bytes.NewReader(kit.Load(t, path)))
	require.NoError(t, err)
	assert.Equal(t, "uncv", format)
	assert.Equal(t, color.NRGBA64{R: 65535, G: 65535, B: 65535, A: 65535}, img.At(47, 3))
}

func TestCodedImagesAreLeftToOtherDecoders(t *testing.T) {
	for _, brand := range []string{"heic", "heix", "avif"} {
		_, _, err := image.DecodeConfig(bytes.NewReader(kit.Box("ftyp", []byte(brand), kit.U32(0))))
		require.ErrorIs(t, err, image.ErrFormat)
	}
}

func TestTheImagesOfLibheifDecode(t *testing.T) {
	paths, err := filepath.Glob(kit.Corpus(t, "libheif/uncompressed_comp_*.heif"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		file, err := os.ReadFile(path)
		require.NoError(t, err)
		config, _, err := image.DecodeConfig(bytes.NewReader(file))
		require.NoError(t, err, path)
		img, _, err := image.Decode(bytes.NewReader(file))
		require.NoError(t, err, path)
		assert.Equal(t, image.Rect(0, 0, config.Width, config.Height), img.Bounds())
	}
}
