package frame

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

func valuesOf(t *testing.T, f Frame) []byte {
	t.Helper()
	var buffer native.Buffer
	require.NoError(t, f.ReadRegion(buffer.Planes(f.Picture.Layout.Planes(), f.Picture.Bounds()), f.Picture.Bounds()))
	return buffer.Bytes()
}

func TestAFrameGivesItsValuesAsTheyAreShown(t *testing.T) {
	// One unpacker serves them all, so a stale layout would show.
	var unpacker Unpacker
	for _, c := range []struct {
		layout       string
		fields       media.Fields
		stored, want []byte
		trailing     int64
	}{
		{layout: "gray", stored: []byte{1, 2, 3, 4}, want: []byte{1, 2, 3, 4}},
		{layout: "gray", stored: []byte{1, 2, 3, 4, 9, 9}, want: []byte{1, 2, 3, 4}, trailing: 2},
		{layout: "gray16be", stored: []byte{0, 1, 0, 2, 0, 3, 0, 4}, want: []byte{1, 0, 2, 0, 3, 0, 4, 0}},
		{
			layout: "gray",
			fields: media.Fields{Scan: media.Interlaced, Separate: true},
			stored: []byte{1, 3, 2, 4},
			want:   []byte{1, 2, 3, 4},
		},
	} {
		p := media.NewPicture(pixfmt.MustParse(c.layout), 1, 4)
		p.Fields = c.fields
		f, err := unpacker.Frame(p, media.DataOf(c.stored))
		require.NoError(t, err)
		assert.True(t, f.HasBytes())
		assert.Equal(t, c.want, valuesOf(t, f))
		assert.Equal(t, c.trailing, f.TrailingBytes())

		ofValues := OfValues(p, &f)
		assert.False(t, ofValues.HasBytes())
		assert.Equal(t, c.want, valuesOf(t, ofValues))
		assert.Zero(t, ofValues.TrailingBytes())
	}
}

func TestALayoutThatDoesNotSuitTheSizeIsAnError(t *testing.T) {
	_, err := new(Unpacker).Frame(&media.Picture{Layout: pixfmt.MustParse("2vuy"), Width: 3, Height: 1}, media.Data{})
	assert.Error(t, err)
}
