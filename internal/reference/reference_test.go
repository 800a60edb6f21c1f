package reference_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/internal/reference"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/pixfmt"
)

// planes decodes one string of digits per plane. Their order is that of
// [pixfmt.Layout.Planes]: green, blue, red.
func planes(digits ...string) (all [][]byte) {
	for _, plane := range digits {
		all = append(all, testkit.Hex(plane))
	}
	return all
}

func TestBothDirectionsFollowTheStandard(t *testing.T) {
	for _, c := range []struct {
		layout        string
		width, height int
		sample        string
		planes        [][]byte
	}{
		// Interleave and sampling.
		{"R8,G8", 2, 1, "01 0a 02 0b", planes("0a0b", "0102")},
		{"R8,G8:interleave=component", 1, 2, "01 02 0a 0b", planes("0a0b", "0102")},
		{"R8,G8:interleave=row", 2, 2, "0102 0a0b 0304 0c0d", planes("0a0b0c0d", "01020304")},
		{"nv21", 4, 2, "01020304 05060708 c0b0 c1b1", planes("0102030405060708", "b0b1", "c0c1")},
		{"yuv1", 4, 1, "01 02 b0 03 04 c0", planes("01020304", "b0", "c0")},

		// Values that are not bytes.
		{"M3", 3, 2, "2980 fa80", planes("010203 070605")},
		{"M12s", 2, 1, "800 7ff", planes("00f8 ff07")},
		{"M12@2", 1, 1, "0abc", planes("bc0a")},
		{"M12@2:le", 1, 1, "bc0a", planes("bc0a")},
		{"R4,G8@1", 1, 1, "a0 5c", planes("5c", "0a")},
		{"X4,M4", 2, 1, "0a 0b", planes("0a0b")},
		{"M24", 1, 1, "abcdef", planes("efcdab00")},
		{"M32c", 1, 1, "3c00 c000", planes("003c 00c0")},

		// Blocks: three values of five bits leave one over.
		{"M5:block=2", 3, 1, "0443", planes("010203")},
		{"M5:block=2:block-pad-lsb", 3, 1, "0886", planes("010203")},
		{"M5:block=2:block-le", 3, 1, "4304", planes("010203")},
		{"M5:block=2:block-le:block-reversed", 3, 1, "410c", planes("010203")},
		{"M5:block=2", 4, 1, "0443 0004", planes("01020304")},

		// Alignment and tiles.
		{"R8,G8:pixel-size=3", 2, 1, "010a00 020b00", planes("0a0b", "0102")},
		{"M8:row-align=4", 1, 2, "01000000 02000000", planes("0102")},
		{"yu22:row-align=4", 2, 1, "01020000 b000 c000", planes("0102", "b0", "c0")},
		{"M8:tiles=2x2", 4, 2, "0102 0304 0506 0708", planes("0102030405060708")},
		{"M8:tiles=2x1:tile-align=3", 2, 2, "010300 020400", planes("01020304")},
		{"R8,G8:interleave=component:tiles=2x1", 2, 1, "01 0a 02 0b", planes("0a0b", "0102")},
		{"R8,G8:interleave=tile-component:tiles=2x1", 2, 1, "01 02 0a 0b", planes("0a0b", "0102")},
	} {
		l := pixfmt.MustParse(c.layout)
		sample := testkit.Hex(c.sample)
		assert.Equal(t, c.planes, reference.Unpack(l, c.width, c.height, sample), c.layout)
		assert.Equal(t, sample, reference.Pack(l, c.width, c.height, c.planes), c.layout)
	}
}

func TestSpareBitsAreIgnored(t *testing.T) {
	l := pixfmt.MustParse("M4@1:row-align=2")
	assert.Equal(t, planes("05"), reference.Unpack(l, 1, 1, testkit.Hex("f5ff")))
	assert.Equal(t, testkit.Hex("0500"), reference.Pack(l, 1, 1, planes("f5")))
}
