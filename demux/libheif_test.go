package demux_test

import (
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// libheifPlanes returns cmpd and uncC as libheif writes them for planes: no component has an align size.
func libheifPlanes(text string, littleEndian bool) []byte {
	l := pixfmt.MustParse(text)
	var types []int
	components := kit.U32(0, len(l.Components))
	for i, c := range l.Components {
		types = append(types, int(c.Type))
		components = slices.Concat(components, kit.U16(i), []byte{byte(c.Bits - 1), byte(c.Format), 0})
	}
	fields := []byte{byte(l.Sampling), 0, 0, 0}
	if littleEndian {
		fields[3] = 0x80
	}
	columns, rows := l.Tiles()
	return slices.Concat(kit.Cmpd(types...), kit.Full("uncC", components, fields, kit.U32(0, 0, 0, columns-1, rows-1)))
}

// inEveryForm returns a frame as an image and as a sequence, each plain and compressed.
func inEveryForm(t *testing.T, width, height int, frame, boxes []byte) map[string][]byte {
	t.Helper()
	compressed := slices.Concat(boxes, kit.Full("cmpC", []byte("zlib\x00")))
	return map[string][]byte{
		"image":               kit.Image(width, height, frame, boxes),
		"compressed image":    kit.Image(width, height, deflated(t, frame), compressed),
		"sequence":            kit.Clip(kit.Visual("uncv", width, height, boxes), frame),
		"compressed sequence": kit.Clip(kit.Visual("uncv", width, height, compressed), deflated(t, frame)),
	}
}

// assertRepaired checks that a file is read with a note, and that checking it finds its layout broken.
func assertRepaired(t *testing.T, file []byte, note string) {
	t.Helper()
	f := open(t, file)
	require.NotEmpty(t, f.Warnings)
	assert.Contains(t, f.Warnings[0].Message, note)
	assert.False(t, f.Warnings[0].Loss)
	findings, err := f.Check(t.Context())
	require.NoError(t, err)
	assert.True(t, slices.ContainsFunc(findings, func(f media.Finding) bool { return f.Rule == "layout" && !f.Advice }))
}

func TestLittleEndianWithoutAnAlignSizeIsRead(t *testing.T) {
	for _, text := range []string{
		"Y8", "Y8,A8", "M8s", "Y8,Cb8,Cr8:sampling=420", "Y8,Cb8,Cr8,A8:sampling=422", "Y8:tiles=1x2",
		"Y16", "M16s", "M32", "M32s", "M32f", "M64f", "M64c", "M128c", "FA16", "Y16,A8", "G16,B16,R16",
		"Y16,Cb16,Cr16:sampling=420",
	} {
		// Planes are little-endian too, so their bytes are those of the file.
		frame := kit.NoiseFrame(1, pixfmt.Planar(pixfmt.MustParse(text).Planes()), 2, 2)
		for form, file := range inEveryForm(t, 2, 2, frame, libheifPlanes(text, true)) {
			t.Run(text+" "+form, func(t *testing.T) {
				assert.Equal(t, [][]byte{frame}, frames(t, file))
				assertRepaired(t, file, "no align size")
			})
		}
	}
}

func TestLittleEndianDoesNotApplyToPackedValues(t *testing.T) {
	file := kit.Image(2, 1, kit.Hex("0102 abcdef"), libheifPlanes("Y8,A12", true))
	assert.Equal(t, [][]byte{kit.Hex("0102 bc0a ef0d")}, frames(t, file))

	// libheif never sets the flag for the first of these, and no layout describes the second.
	for _, text := range []string{"Y12", "Y16,A12"} {
		_, err := open(t, kit.Image(2, 1, make([]byte, 7), libheifPlanes(text, true))).Video()
		assert.ErrorIs(t, err, media.ErrMalformed, text)
	}
}

func TestChromaOfAnOddSizeIsRoundedUp(t *testing.T) {
	for _, c := range []struct {
		layout       string
		size         image.Point
		stored, want string
	}{
		{
			"Y8,Cb8,Cr8:sampling=420", image.Pt(3, 3),
			"010203 040506 070809  11121314 21222324",
			"01020303 04050606 07080909 07080909  11121314 21222324",
		},
		{"Y8,Cb8,Cr8,A8:sampling=420", image.Pt(2, 1), "0102 11 21 3132", "0102 0102 11 21 3132 3132"},
		{"Y16,Cb16,Cr16:sampling=422", image.Pt(1, 1), "0102 0304 0506", "0201 0201 0403 0605"},
		{"Y12,Cb12,Cr12:sampling=422", image.Pt(1, 1), "1230 4560 7890", "2301 0000 5604 8907"},
	} {
		for form, file := range inEveryForm(t, c.size.X, c.size.Y, kit.Hex(c.stored), libheifPlanes(c.layout, false)) {
			t.Run(c.layout+" "+form, func(t *testing.T) {
				v := video(t, file)
				assert.Equal(t, c.size, v.Picture.Unpadded().Size())
				assert.True(t, v.PaddingIsAdded())
				frame, err := v.Frame(0)
				require.NoError(t, err)
				planes, err := planesOf(&frame, v.Picture.Bounds())
				require.NoError(t, err)
				assert.Equal(t, kit.Hex(c.want), planes)
				assertRepaired(t, file, "rounded up")
			})
		}
	}
}

func TestAnOddSizeWithChromaRoundedDownIsRefused(t *testing.T) {
	_, err := open(t, kit.Image(3, 3, make([]byte, 9+2), libheifPlanes("Y8,Cb8,Cr8:sampling=420", false))).Video()
	assert.ErrorIs(t, err, media.ErrMalformed)
}
