package picturebox_test

import (
	"bytes"
	"image"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func ratio(num, den int64) media.Rational { return media.Rational{Num: num, Den: den} }

func colr(colourType, digits string) []byte {
	return kit.Box("colr", []byte(colourType), kit.Hex(digits))
}

func clap(fractions ...int) []byte { return kit.Box("clap", kit.U32(fractions...)) }

func TestReadingLabels(t *testing.T) {
	hd := &media.Colour{Primaries: 1, Transfer: 1, Matrix: 1}
	nclc := colr("nclc", "0006 0001 0006")
	nclx := colr("nclx", "0001 0001 0001 00")
	for _, c := range []struct {
		name   string
		boxes  [][]byte
		want   media.Labels
		kept   int
		breaks rule.Rule
	}{
		{name: "nclx after nclc", boxes: [][]byte{nclc, nclx}, want: media.Labels{Colour: hd}},
		{name: "nclx before nclc", boxes: [][]byte{nclx, nclc}, want: media.Labels{Colour: hd}},
		{name: "nclx without range", boxes: [][]byte{colr("nclx", "0001 0001 0001")}, want: media.Labels{Colour: hd}},
		{
			name:  "a second profile and an unknown type",
			boxes: [][]byte{colr("prof", "01"), colr("rICC", "02"), colr("what", "")},
			want:  media.Labels{ICCProfile: []byte{1}},
			kept:  2,
		},
		{name: "stale boxes", boxes: [][]byte{kit.Full("pixi"), kit.Box("btrt")}},
		{name: "zero spacing", boxes: [][]byte{kit.Box("pasp", kit.U32(0, 1))}, breaks: rule.Fractions},
		{name: "negative aperture", boxes: [][]byte{clap(-1, 1, 1, 1, 0, 1, 0, 1)}, breaks: rule.Fractions},
		{name: "zero denominator", boxes: [][]byte{clap(1, 1, 1, 1, 0, 1, 0, 0)}, breaks: rule.Fractions},
		{name: "reserved location", boxes: [][]byte{hexBox("cloc", "00000000 07")}, breaks: rule.ChromaLocation},
		{name: "meaningless fiel", boxes: [][]byte{hexBox("fiel", "0200")}, breaks: rule.FieldDetail},
		{
			name:  "top and bottom exchanged",
			boxes: [][]byte{hexBox("imir", "00")},
			want:  media.Labels{Orientation: media.Orientation{Turns: 2, Mirror: true}},
		},
		{
			name:  "an aperture within an aperture",
			boxes: [][]byte{clap(3, 1, 2, 1, 1, 2, 0, 1), clap(1, 1, 2, 1, 1, 1, 0, 1)},
			want: media.Labels{Aperture: &media.Aperture{
				Width:   ratio(1, 1),
				Height:  ratio(2, 1),
				OffsetX: ratio(3, 2),
				OffsetY: ratio(0, 1),
			}},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, report, err := read(picturebox.InItem, version1("i420"), slices.Concat(c.boxes...))
			require.NoError(t, err)
			assert.Equal(t, c.want, p.Labels)
			assert.Len(t, p.Boxes, c.kept)
			assert.Equal(t, c.breaks.Name, strings.Join(boxtest.Broken(report), " "))
		})
	}
}

func TestShortLabelsAreMalformed(t *testing.T) {
	for _, kind := range []string{"colr", "pasp", "cloc", "mdcv", "clli", "fpac", "ilcp", "fiel", "clap", "irot"} {
		_, _, err := read(picturebox.InItem, kit.Grey(), kit.Box(kind))
		require.ErrorIs(t, err, media.ErrMalformed, kind)
	}
}

func TestEachPlaceHasItsOwnLabels(t *testing.T) {
	p := picture("2vuy")
	p.Colour = &media.Colour{Primaries: 9, Transfer: 16, Matrix: 9, FullRange: true}
	p.Fields = media.Fields{Scan: media.Interlaced, BottomFirst: true}
	p.Orientation = media.Orientation{Turns: 1, Mirror: true}
	nclx := colr("nclx", "0009 0010 0009 80")
	for place, want := range map[picturebox.Place][][]byte{
		picturebox.InTrack: {nclx},
		picturebox.InItem:  {nclx, hexBox("ilcp", "68"), hexBox("irot", "01"), hexBox("imir", "01")},
		picturebox.InQuickTime: {
			colr("nclc", "0009 0010 0009"),
			nclx,
			hexBox("fiel", "02 0e"),
			clap(4, 1, 2, 1, 0, 1, 0, 1),
		},
	} {
		assert.Equal(t, slices.Concat(want...), boxtest.Join(picturebox.WriteLabels(p, place)...))
	}
}

func TestChromaLocationsSuitTheSampling(t *testing.T) {
	for _, c := range []struct {
		layout   string
		location media.ChromaLocation
		want     []byte
	}{
		{"i420", media.ChromaLeft, hexBox("cloc", "00000000 00")},
		{"i420", media.ChromaBottom, hexBox("cloc", "00000000 05")},
		{"2vuy", media.ChromaCentre, hexBox("cloc", "00000000 03")},
		{"2vuy", media.ChromaBottomLeft, hexBox("cloc", "00000000 02")},
		{"2vuy", media.ChromaLeft, nil},
		{"v308", media.ChromaCentre, nil},
	} {
		p := picture(c.layout)
		p.ChromaLocation = c.location
		assert.Equal(t, c.want, boxtest.Join(picturebox.WriteLabels(p, picturebox.InTrack)...), c)
	}
}

func TestInterlaceBytes(t *testing.T) {
	for b, want := range map[byte]media.Fields{
		0x00: {Scan: media.Progressive},
		0x60: {Scan: media.Interlaced},
		0x68: {Scan: media.Interlaced, BottomFirst: true},
		0x40: {Scan: media.Interlaced, Separate: true},
		0x58: {Scan: media.Interlaced, Separate: true, BottomStoredFirst: true, BottomFirst: true},
		0x90: {Scan: media.SingleField, BottomStoredFirst: true},
		0xE0: {Scan: media.Segmented},
	} {
		n, report := boxtest.Parse(kit.Box("ilcp"))
		assert.Equal(t, want, picturebox.ReadInterlaceByte(n, b))
		assert.Empty(t, report.Findings)
		assert.Equal(t, b, picturebox.InterlaceByte(want))
		assert.Equal(t, b < 0x80, picturebox.FitsFiel(want), "%#x", b)

		picturebox.ReadInterlaceByte(n, b|1)
		assert.Equal(t, []string{rule.Interlace.Name}, boxtest.Broken(report))
	}
}

func TestPaddingIsToldFromAnAperture(t *testing.T) {
	// The three left columns of four are centred half a pixel to the left.
	p, _, err := read(picturebox.InTrack, kit.Grey(), clap(3, 1, 2, 1, -1, 2, 0, 1))
	require.NoError(t, err)
	assert.Equal(t, image.Pt(1, 0), p.Padding)
	assert.Nil(t, p.Aperture)

	// With a real aperture as well, a private box holds the padding.
	middle := media.NewAperture(image.Rect(1, 0, 2, 2), image.Pt(3, 2))
	p.Aperture = &middle
	written := write(t, p)
	assert.True(t, bytes.Contains(written, hexBox("uuid", "7c1e5a0b 93444f6d a158756e 63767064 00000001 00000000")))
	p, _, err = read(picturebox.InTrack, written)
	require.NoError(t, err)
	assert.Equal(t, image.Pt(1, 0), p.Padding)
	assert.True(t, middle.Equal(*p.Aperture), p.Aperture)
}

func TestWhatCannotBeWritten(t *testing.T) {
	for want, change := range map[string]func(p *media.Picture){
		"padding":          func(p *media.Picture) { p.Padding.X = 4 },
		"aspect ratio":     func(p *media.Picture) { p.Aspect = ratio(1<<32, 1) },
		"scan type":        func(p *media.Picture) { p.Fields.Scan = media.Segmented + 1 },
		"frame packing":    func(p *media.Picture) { p.Stereo = &media.Stereo{Packing: 16} },
		"aperture":         func(p *media.Picture) { p.Aperture = &media.Aperture{Height: ratio(1, 1)} },
		"not above black":  func(p *media.Picture) { p.Levels = []media.Level{{Black: 9, White: 9}} },
		"need each other":  func(p *media.Picture) { p.Layout = pixfmt.MustParse("P8") },
		"two sbpm boxes":   func(p *media.Picture) { p.BadPixels = make([]media.BadPixels, 2) },
		"lies outside the": func(p *media.Picture) { p.BadPixels = []media.BadPixels{{Rows: []int{2}}} },
	} {
		p := picture("M8")
		change(p)
		_, err := picturebox.Write(p, picturebox.InItem)
		require.ErrorIs(t, err, media.ErrMalformed, want)
		require.ErrorContains(t, err, want)
	}
}
