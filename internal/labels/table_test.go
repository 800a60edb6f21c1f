package labels

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func labelled(layout string, l media.Labels) *media.Picture {
	p := media.NewPicture(pixfmt.MustParse(layout), 16, 8)
	p.Labels = l
	return p
}

func whole(n int64) media.Rational { return media.Rational{Num: n, Den: 1} }

// everyLabel has a value that says something in each field.
var everyLabel = media.Labels{
	Colour:         &media.Colour{Primaries: 9, Transfer: 16, Matrix: 9},
	ICCProfile:     []byte("profile"),
	ICCRestricted:  true,
	ChromaLocation: media.ChromaTopLeft,
	Mastering:      &media.MasteringDisplay{MaxLuminance: 10000000},
	ContentLight:   &media.ContentLight{Max: 1000, MaxAverage: 400},
	Aspect:         media.Rational{Num: 10, Den: 11},
	Aperture:       &media.Aperture{Width: whole(8), Height: whole(8), OffsetX: whole(0), OffsetY: whole(0)},
	Orientation:    media.Orientation{Turns: 1},
	Fields:         media.Fields{Scan: media.Interlaced},
	Stereo:         &media.Stereo{Packing: 3},
}

// A field of media.Labels without a row in the table would be lost, and verified, in silence.
func TestEveryFieldOfLabelsHasARow(t *testing.T) {
	for field, value := range reflect.ValueOf(everyLabel).Fields() {
		require.False(t, value.IsZero(), "give %s a value in everyLabel", field.Name)
		// This one only says in which box the profile is stored.
		if field.Name == "ICCRestricted" {
			continue
		}
		var only media.Labels
		reflect.ValueOf(&only).Elem().FieldByIndex(field.Index).Set(value)
		assert.Len(t, Compare(labelled("yuv420p", only), labelled("yuv420p", media.Labels{})), 1, field.Name)
	}
}

func TestLabelsAreComparedByMeaning(t *testing.T) {
	woven := media.Fields{Scan: media.Interlaced}
	separate := media.Fields{Scan: media.Interlaced, Separate: true}
	bottomFirst := media.Fields{Scan: media.Interlaced, BottomFirst: true}
	unspecified := media.UnspecifiedColour()
	for name, c := range map[string]struct {
		layout string
		a, b   media.Labels
		want   []Mismatch
	}{
		"unspecified colour": {layout: "yuv420p", a: media.Labels{Colour: &unspecified}},
		"square pixels":      {layout: "yuv420p", a: media.Labels{Aspect: media.Rational{Num: 4, Den: 4}}},
		"progressive":        {layout: "yuv420p", a: media.Labels{Fields: media.Fields{Scan: media.Progressive}}},
		"field storage":      {layout: "yuv420p", a: media.Labels{Fields: woven}, b: media.Labels{Fields: separate}},
		"chroma of 4:4:4":    {layout: "yuv444p", a: media.Labels{ChromaLocation: media.ChromaTopLeft}},
		"height of 4:2:2":    {layout: "yuv422p", a: media.Labels{ChromaLocation: media.ChromaTopLeft}},
		"reduced aspect": {
			layout: "yuv420p",
			a:      media.Labels{Aspect: media.Rational{Num: 20, Den: 22}},
			want:   []Mismatch{{NameAspect, "10:11", Absent}},
		},
		"field order": {
			layout: "yuv420p",
			a:      media.Labels{Fields: woven},
			b:      media.Labels{Fields: bottomFirst},
			want:   []Mismatch{{NameFieldOrder, "top field first", "bottom field first"}},
		},
	} {
		assert.Equal(t, c.want, Compare(labelled(c.layout, c.a), labelled(c.layout, c.b)), name)
	}
}

func TestAGridInheritsColourButNotGeometry(t *testing.T) {
	own := &media.ContentLight{Max: 1}
	grid := media.Labels{ContentLight: own}
	Inherit(&grid, &everyLabel)

	want := everyLabel
	want.ContentLight = own
	want.Aperture = nil
	want.Orientation = media.Orientation{}
	want.Fields = media.Fields{}
	want.Stereo = nil
	assert.Equal(t, want, grid)
}
