package plan

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestAnApertureIsCroppedToWholeChroma(t *testing.T) {
	for _, c := range []struct {
		scan     media.Scan
		to       pixfmt.Sampling
		aperture image.Rectangle
		want     image.Point
	}{
		{media.Progressive, pixfmt.Sampling444, image.Rect(2, 1, 9, 6), image.Pt(7, 5)},
		{media.Progressive, pixfmt.Sampling422, image.Rect(2, 1, 9, 6), image.Pt(8, 5)},
		{media.Progressive, pixfmt.Sampling420, image.Rect(2, 1, 9, 6), image.Pt(8, 6)},
		{media.Interlaced, pixfmt.Sampling420, image.Rect(2, 1, 10, 7), image.Pt(8, 8)},
		// There is no room to grow.
		{media.Interlaced, pixfmt.Sampling420, image.Rect(0, 1, 12, 10), image.Pt(12, 8)},
	} {
		p := media.NewPicture(pixfmt.MustParse("2vuy"), 12, 10)
		p.Fields.Scan = c.scan
		p.Aperture = new(media.NewAperture(c.aperture, p.Bounds().Size()))
		d, err := NewDraft(p, Request{Crop: true}, Target{CropsTo: c.to})
		require.NoError(t, err)
		assert.Equal(t, c.want, d.Picture.Unpadded().Size())
		assert.Equal(t, c.want != c.aperture.Size(), len(d.Warnings) == 1, "%v", d.Warnings)
	}
}
