package transcode

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"image"
	"image/png"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestWhatHeifEncWritesIsRead(t *testing.T) {
	var major, minor int
	_, err := fmt.Sscanf(kit.Run(t, "heif-dec", "--version"), "%d.%d", &major, &minor)
	require.NoError(t, err)
	if major == 1 && minor < 23 {
		t.Skipf("libheif %d.%d lacks some of the options", major, minor)
	}
	noise := kit.Noise(1, 64)
	var grey bytes.Buffer
	require.NoError(t, png.Encode(&grey, &image.Gray{Pix: noise, Stride: 8, Rect: image.Rect(0, 0, 8, 8)}))
	oddPlanes := noise[:3*3+2*2*2]
	odd := slices.Concat([]byte("YUV4MPEG2 W3 H3 F25:1 C420jpeg\nFRAME\n"), oddPlanes)

	for _, c := range []struct {
		name, flags     string
		content, planes []byte
	}{
		{"grey.png", "", grey.Bytes(), noise},
		{"tiles.png", "--cut-tiles 4 --tiling-method unci", grey.Bytes(), noise},
		{"grid.png", "--cut-tiles 4 --unci-compression brotli", grey.Bytes(), noise},
		{"panorama.png", "--omaf-image-projection equirectangular", grey.Bytes(), noise},
		{"odd.y4m", "", odd, oddPlanes},
		{"signed.raw", "--raw-width 2 --raw-type sint16", noise, noise},
		{"float.raw", "--raw-width 2 --raw-type float64", noise, noise},
	} {
		input := kit.Save(t, c.name, c.content)
		theirs := input + ".heif"
		kit.Run(t, "heif-enc", append(strings.Fields(c.flags), "-U", "-o", theirs, input)...)
		assert.Equal(t, []string{fmt.Sprintf("%x", md5.Sum(c.planes))}, hashes(t, theirs, Input{}), c.name)
		// What we make of it conforms.
		opened(t, exactly(t, theirs, "ours.heif", Options{}))
	}
}
