package media_test

import (
	"fmt"
	"image"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
)

func TestTimecodesCountAsSMPTEDoes(t *testing.T) {
	ntsc := media.Rational{Num: 30000, Den: 1001}
	for _, c := range []struct {
		text  string
		rate  media.Rational
		frame int64
	}{
		{"00:00:59;29", ntsc, 1799},
		{"00:01:00;02", ntsc, 1800},
		{"00:10:00;00", ntsc, 17982},
		{"01:00:00;02", ntsc, 107894},
		{"00:01:00:00", ntsc, 1800},
		{"00:01:00;04", media.Rational{Num: 60000, Den: 1001}, 3600},
		{"10:00:00:00", media.Rational{Num: 25, Den: 1}, 900000},
	} {
		format, frame, err := media.ParseTimecode(c.text, c.rate)
		require.NoError(t, err)
		assert.Equal(t, c.frame, frame, c.text)
		assert.Equal(t, c.text, format.Format(c.frame))
	}
	_, _, err := media.ParseTimecode("noon", ntsc)
	assert.ErrorIs(t, err, media.ErrMalformed)
}

func TestCodePointsHaveNames(t *testing.T) {
	for _, code := range []uint16{0, 1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17} {
		back, err := media.ParseMatrix(strings.ToUpper(media.Matrix(code).String()))
		require.NoError(t, err)
		assert.EqualValues(t, code, back)
	}
	for text, code := range map[string]media.Transfer{
		"PQ":           16,
		"smpte2084":    16,
		" BT.709 ":     1,
		"arib_std_b67": 18,
		"200":          200,
	} {
		got, err := media.ParseTransfer(text)
		require.NoError(t, err)
		assert.Equal(t, code, got)
	}
	assert.Equal(t, "ycgco-re ebu3213", fmt.Sprint(media.Matrix(16), media.Primaries(22)))
	_, err := media.ParsePrimaries("purple")
	assert.ErrorContains(t, err, "bt709")
}

func TestOrientationsComposeAndSurviveAMatrix(t *testing.T) {
	point := image.Pt(1, 2)
	assert.Equal(t, image.Pt(2, -1), media.Orientation{Turns: 1}.Apply(point))
	for i := range 64 {
		a := media.Orientation{Turns: i & 3, Mirror: i&4 != 0}
		b := media.Orientation{Turns: i >> 3 & 3, Mirror: i&32 != 0}
		assert.Equal(t, b.Apply(a.Apply(point)), a.Then(b).Apply(point))
		assert.Equal(t, point, a.Inverse().Apply(a.Apply(point)))
		back, exact := a.Transform(image.Pt(4, 3)).Orientation()
		assert.True(t, exact)
		assert.Equal(t, a, back)
	}
}

func TestDataThatEndsEarlyIsCutOff(t *testing.T) {
	_, err := media.Data{Source: strings.NewReader("abc"), Offset: 1, Size: 5}.Bytes()
	require.ErrorIs(t, err, media.ErrTruncated)
	require.ErrorIs(t, err, media.ErrMalformed)
}
