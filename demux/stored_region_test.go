package demux_test

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestARegionOfManyBandsIsFetchedAtOnce(t *testing.T) {
	for _, layout := range []string{"rgb3", "2vuy"} {
		for turns := range 4 {
			p := media.NewPicture(pixfmt.MustParse(layout), 1000, 1000)
			p.Orientation.Turns = turns
			p.Aperture = new(media.NewAperture(image.Rect(10, 20, 990, 1000), p.Bounds().Size()))
			g, err := p.Layout.Geometry(p.Width, p.Height)
			require.NoError(t, err)
			file := writeImage(t, media.Item{Picture: p}, kit.Noise(1, int(g.Size)))
			options := convert.ImageOptions{Region: image.Rect(101, 103, 851, 853)}
			local, err := video(t, file).Frame(0)
			require.NoError(t, err)
			want, err := local.ImageWith(options)
			require.NoError(t, err)

			frame, store := storedFrame(t, file)
			got, err := frame.ImageWith(options)
			require.NoError(t, err)
			assert.True(t, assert.ObjectsAreEqual(want, got), "%s, %d turns", layout, turns)
			reads := store.Take()
			assert.EqualValues(t, 1, reads.Count, "%s, %d turns", layout, turns)
			assert.Less(t, reads.Bytes, g.Size*85/100, "%s, %d turns", layout, turns)

			_, err = frame.ImageWith(convert.ImageOptions{Region: image.Rect(0, 0, 981, 10)})
			require.ErrorContains(t, err, "not within")
			assert.Zero(t, store.Take())
		}
	}
}
