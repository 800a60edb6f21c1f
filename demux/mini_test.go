package demux_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// bitFields packs a text of ones and zeros, and fills the last byte with zeros.
func bitFields(text string) []byte {
	digits := strings.Join(strings.Fields(text), "")
	packed := make([]byte, (len(digits)+7)/8)
	for i, digit := range []byte(digits) {
		packed[i/8] |= (digit - '0') << (7 - i%8)
	}
	return packed
}

func minimized(brand string, parts ...[]byte) []byte {
	return slices.Concat(kit.Box("ftyp", []byte("mif3"+brand)), kit.Box("mini", parts...))
}

// plainMini is a 4:2:0 image of 38x22 with 4 bytes of configuration and 5 of data.
const plainMini = "00 0 0 1 0 0 0 0 0 0  01 000 0 0100101 0010101 00 0  0 0 100 000000000000100"

// fullMini has all that is optional, but for a gain map and the names of its coding.
func fullMini(exif string) []byte {
	const header = `00 0 0 0 1 1 1 1 1 1
		11 101 1 000000100101011 000000000000001 1 001 1
		00001001 00010000 00001001
		0 100001 0000000001100100 0000000000110010 00000000000000000000000011001011
		0 1 0 0000000010 000000000011 000000000000011 000000000000101 000000000010 0 0000000111 0000000010`
	return minimized("heic", bitFields(header), []byte("cfg"+"ac"+"icc"+"alpha"+"main"+exif+"xmp"))
}

func TestAMinimizedImageIsReadAsItems(t *testing.T) {
	ispe := media.Box{Type: "ispe", Payload: kit.U32(0, 300, 2)}
	irot := media.Box{Type: "irot", Payload: []byte{3}, Essential: true}
	toMain := func(kind media.FourCC) []media.ItemReference {
		return []media.ItemReference{{Type: kind, Items: []media.ItemID{1}}}
	}
	f := open(t, fullMini("\x00\x00\x00\x00II*\x00"))
	require.Len(t, f.Items, 4)
	for id, want := range map[media.ItemID]string{1: "main", 2: "alpha", 6: "\x00\x00\x00\x00II*\x00", 7: "xmp"} {
		assert.Equal(t, want, itemBytes(t, f.Item(id).Data))
	}
	main := f.Item(1)
	assert.True(t, main.Primary)
	assert.Equal(t, media.FourCC("hvc1"), main.Type)
	assert.Equal(t, []media.ItemReference{{Type: "prem", Items: []media.ItemID{2}}}, main.References)
	assert.Equal(t, []media.Box{
		ispe,
		{Type: "colr", Payload: []byte("nclx\x00\x09\x00\x10\x00\x09\x00")},
		{Type: "clli", Payload: kit.U16(100, 50)},
		{Type: "ndwt", Payload: kit.U32(0, 203)},
		{Type: "colr", Payload: []byte("proficc")},
		{Type: "hvcC", Payload: []byte("cfg"), Essential: true},
		irot,
	}, main.Properties)
	assert.Equal(t, toMain("auxl"), f.Item(2).References)
	ofAlpha := media.Box{Type: "hvcC", Payload: []byte("ac"), Essential: true}
	assert.Subset(t, f.Item(2).Properties, []media.Box{ispe, ofAlpha, irot})
	assert.Equal(t, toMain("cdsc"), f.Item(7).References)

	// libavif leaves out the offset of the TIFF header.
	assert.Equal(t, "\x00\x00\x00\x00II*\x00more", itemBytes(t, open(t, fullMini("II*\x00more")).Item(6).Data))
}

func itemBytes(t *testing.T, data func() (media.Data, error)) string {
	t.Helper()
	d, err := data()
	require.NoError(t, err)
	content, err := d.Bytes()
	require.NoError(t, err)
	return string(content)
}

func TestAMinimizedImageIsSRGBUnlessItSaysOtherwise(t *testing.T) {
	main := open(t, minimized("avif", bitFields(plainMini), []byte("confimage"))).Item(1)
	assert.Equal(t, []media.Box{
		{Type: "ispe", Payload: kit.U32(0, 38, 22)},
		{Type: "colr", Payload: []byte("nclx\x00\x01\x00\x0d\x00\x06\x80")},
		{Type: "av1C", Payload: []byte("conf"), Essential: true},
	}, main.Properties)
}

func TestMinimizedImagesThatAreNotRead(t *testing.T) {
	const withGainMap = "00 0 0 1 0 0 1 0 0 0  01 000 0 0100101 0010101 00 0  1"
	for want, file := range map[string][]byte{
		"another draft":   minimized("avif", bitFields(plainMini), []byte("confimage+")),
		`coded as "what"`: minimized("what", bitFields(plainMini), []byte("confimage")),
		"gain map":        minimized("avif", bitFields(withGainMap)),
		"version 1":       minimized("avif", bitFields("01")),
	} {
		_, err := read(file)
		require.ErrorIs(t, err, media.ErrUnsupported, want)
		assert.ErrorContains(t, err, want)
	}
	whole := minimized("avif", bitFields(plainMini), []byte("confimage"))
	_, err := read(whole[:len(whole)-1])
	assert.ErrorIs(t, err, media.ErrTruncated)
}

func FuzzMini(f *testing.F) {
	f.Add(minimized("avif", bitFields(plainMini), []byte("confimage")))
	f.Add(fullMini("II*\x00more"))
	f.Fuzz(exercise)
}
