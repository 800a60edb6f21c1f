package stamps

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// dvFrame returns one sequence with a pack in its subcode and some among its video packs.
func dvFrame(fiftyHertz bool, subcode, video string) []byte {
	frame := slices.Repeat([]byte{0xFF}, 12000)
	if !fiftyHertz {
		frame[3] = 0x3F
	}
	copy(frame[80+6:], kit.Hex(subcode))
	copy(frame[240+3:], kit.Hex(video))
	return frame
}

func TestReadDV(t *testing.T) {
	assert.Equal(t, DV{}, ReadDV(nil))
	assert.Equal(t, "12:34:56;07", ReadDV(dvFrame(false, "13 47 56 34 12", "")).Timecode)
	assert.Equal(t, "12:34:56:07", ReadDV(dvFrame(true, "13 47 d6 b4 d2", "")).Timecode)
	assert.Equal(t, DV{}, ReadDV(dvFrame(true, "13 ffffffff", "62 ffffffff 63 ffffffff 65 80808080 70 ffffffff")))
	assert.Equal(t, DV{}, ReadDV(dvFrame(true, "", "62 ff c1 01 70 63 ff 80 80 c0")), "the start of Unix time")
	assert.Equal(t,
		DV{Recorded: time.Date(1999, 12, 31, 23, 59, 58, 0, time.UTC), HasTime: true, Camera: kit.Hex("01020304")},
		ReadDV(dvFrame(true, "", "62 ff f1 12 99 63 ff d8 d9 e3 70 01020304")))
}

func TestReadMPEG(t *testing.T) {
	// The bits of the group are 1 00001 000010 1 000011 000100, and those of the picture start with 0000000010.
	m, found := ReadMPEG(kit.Hex("000001b3 040030 000001b8 84286200 00000100 008ffff8"))
	assert.True(t, found)
	assert.Equal(t, MPEG{Timecode: "01:02:03;04", Place: 2}, m)
	_, found = ReadMPEG(kit.Hex("000001b8 8428"))
	assert.False(t, found)
}

func TestImageRate(t *testing.T) {
	exr := slices.Concat(kit.Hex("762f3101 02000000"), []byte("framesPerSecond\x00rational\x00"),
		kit.Hex("08000000 c05d0000 e9030000"))
	for name, c := range map[string]struct {
		head []byte
		want media.Rational
	}{
		"cut off":        {exr[:len(exr)-1], media.Rational{}},
		"OpenEXR":        {exr, media.Rational{Num: 24000, Den: 1001}},
		"another format": {[]byte("\x89PNG"), media.Rational{}},
	} {
		assert.Equal(t, c.want, ImageRate(c.head), name)
	}
}
