package native

import (
	"bytes"
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/internal/vector"
	"github.com/uncv-go/uncv/pixfmt"
)

// The bytes here are worked out by hand from the rules of ISO/IEC 23001-17.
func TestBytesFromTheStandard(t *testing.T) {
	for _, c := range []struct {
		layout        string
		width, height int
		frame, planes string
	}{
		{"2vuy", 2, 1, "80 10 90 11", "10 11  80  90"},
		{"nv21", 2, 2, "01 02 03 04 c0 b0", "01 02 03 04  b0  c0"},
		{"R12,G12,B12", 1, 1, "123 456 789 0", "5604 8907 2301"},
		{"M1", 9, 2, "a0 80 ff 00", "010001 0000000000 01  0101010101010101 00"},
		{"R5,G6,B5:block=2:block-le", 1, 1, "43 08", "02 03 01"},
		{"M10:block=2:block-pad-lsb", 1, 1, "ff c0", "ff03"},
		{"M10@2:le", 1, 1, "01 02", "0102"},
		{"M10:block=4:block-le:block-reversed", 4, 1, "01083000 04000000", "0100 0200 0300 0400"},
		{"v410", 1, 1, "04 20 c0 00", "0200 0100 0300"},
		{
			"v210", 6, 1,
			"01083000 04146000 07209000 0a2cc000",
			"0200 0400 0600 0800 0a00 0c00  0100 0500 0900  0300 0700 0b00",
		},
		{"R4,G8@1", 1, 1, "10 22", "22 01"},
		{"R8,G8:pixel-size=3:row-align=8", 2, 1, "010200 030400 0000", "0204 0103"},
		{"R8,G8:interleave=row", 2, 2, "0102 0a0b 0304 0c0d", "0a0b0c0d 01020304"},
		{"M8:tiles=2x1:tile-align=3", 2, 2, "0103 00 0204 00", "01020304"},
		{"R8,G8:interleave=tile-component:tiles=2x1", 2, 1, "01 02 0a 0b", "0a0b 0102"},
		{"M12s", 2, 1, "fff 7ff", "ffff ff07"},
		{"M64c", 1, 1, "3f800000 40000000", "0000803f 00000040"},
		{"M64c@8:le", 1, 1, "0000803f 00000040", "0000803f 00000040"},
		{"M24", 1, 1, "010203", "03020100"},
	} {
		l := pixfmt.MustParse(c.layout)
		for level := range vector.Best() + 1 {
			plan, err := newPlan(l, c.width, c.height, level)
			require.NoError(t, err)
			var buffer Buffer
			planes := buffer.Planes(l.Planes(), image.Rect(0, 0, c.width, c.height))
			packed := testkit.Noise(1, int(plan.Size()))
			require.NoError(t, plan.Unpack(planes, testkit.Hex(c.frame)))
			assert.Equal(t, testkit.Hex(c.planes), buffer.Bytes(), "%s, %v", c.layout, level)
			require.NoError(t, plan.Pack(packed, planes))
			assert.Equal(t, testkit.Hex(c.frame), packed, "%s, %v", c.layout, level)
		}
	}
}

func TestWrongBuffersAreErrors(t *testing.T) {
	l := pixfmt.MustParse("2vuy")
	plan, err := NewPlan(l, 4, 2)
	require.NoError(t, err)
	planes := new(Buffer).Planes(l.Planes(), image.Rect(0, 0, 4, 2))
	frame := make([]byte, 16)
	require.Error(t, plan.Unpack(planes, frame[:15]))
	require.Error(t, plan.Unpack(planes[:2], frame))
	require.Error(t, plan.ReadRegion(planes, bytes.NewReader(frame), image.Rect(0, 0, 6, 2)))
	require.ErrorIs(t, plan.ReadRegion(planes, bytes.NewReader(frame[:9]), image.Rect(0, 0, 4, 2)), media.ErrTruncated)
	planes[1].Data = planes[1].Data[:3]
	require.Error(t, plan.Pack(frame, planes))
}
