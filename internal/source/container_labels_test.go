package source

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
)

// statedWith returns the picture of a sample entry with a centred aperture.
func statedWith(size, shown image.Point) *media.Picture {
	p := &media.Picture{Width: size.X, Height: size.Y}
	p.Aperture = new(media.NewAperture(image.Rectangle{Max: shown}.Add(size.Sub(shown).Div(2)), size))
	return p
}

func TestAnEntrysApertureFollowsTheDecodedSize(t *testing.T) {
	stated := statedWith(image.Pt(1920, 1080), image.Pt(1888, 1062))
	assert.Equal(t, "1888 by 1062", scaledAperture(stated, image.Pt(1920, 1080)).String())
	assert.Equal(t, "1416 by 1062", scaledAperture(stated, image.Pt(1440, 1080)).String())
	assert.Nil(t, scaledAperture(stated, image.Pt(1888, 1062)))
}

func TestADisplaySizeIsThatOfTheAperture(t *testing.T) {
	stated := statedWith(image.Pt(720, 486), image.Pt(704, 480))
	track := &demux.Track{Track: media.Track{DisplayWidth: 640 << 16, DisplayHeight: 480 << 16}}
	assert.Equal(t, media.Rational{Num: 10, Den: 11}, aspectOfDisplaySize(track, stated))
	stated.Aspect = media.Rational{Num: 1, Den: 1}
	assert.Zero(t, aspectOfDisplaySize(track, stated))
}
