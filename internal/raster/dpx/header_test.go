package dpx

import (
	"encoding/binary"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

func scan() *made { return build(binary.LittleEndian, 4, 2, rgbValue.in(10, 1)) }

func (m *made) codes(transfer, colorimetry byte) *made {
	m.bytes[801] = transfer
	m.bytes[802] = colorimetry
	return m
}

func TestEveryOrientation(t *testing.T) {
	right, left := image.Pt(1, 0), image.Pt(-1, 0)
	down, up := image.Pt(0, 1), image.Pt(0, -1)
	// The standard gives the direction along a line, and that from one line to the next.
	for code, want := range [][2]image.Point{
		{right, down}, {left, down}, {right, up}, {left, up}, {down, right}, {down, left}, {up, right}, {up, left},
	} {
		m := scan().u16(768, code)
		_, frame := open(t, m.bytes)
		o := frame.Picture.Orientation
		assert.Equal(t, want, [2]image.Point{o.Apply(right), o.Apply(down)}, code)
		assert.Equal(t, m.bytes[768:770], rewrite(t, m.bytes)[768:770])
	}
}

func TestRatesAndTimecodes(t *testing.T) {
	for _, c := range []struct {
		at       int
		stated   float32
		word     uint32
		rate     string
		timecode string
	}{
		{1724, 24, 0x01020323, "24", "01:02:03:23"},
		{1724, 23.98, 0, "24000/1001", "00:00:00:00"},
		{1724, 16.5, 0xFFFFFFFF, "33/2", ""},
		{1940, 29.97, 0x23595969, "30000/1001", "23:59:59;29"},
		{1940, 50, 0x90000024, "50", "10:00:00:49"},
		{1940, 59.94, 0x10008069, "60000/1001", "10:00:00;59"},
	} {
		m := scan().real(c.at, c.stated)
		m.order.PutUint32(m.bytes[1920:], c.word)
		for _, data := range [][]byte{m.bytes, rewrite(t, m.bytes)} {
			file, _ := open(t, data)
			assert.Equal(t, c.rate, file.Rate.String())
			assert.Equal(t, c.timecode, file.Timecode)
			assert.Equal(t, c.word, binary.LittleEndian.Uint32(data[1920:]))
		}
	}
	file, _ := open(t, scan().real(1724, 25).u32(1920, 0x0102034A).bytes)
	assert.Empty(t, file.Timecode)
	assert.Len(t, file.Extras, 1)
	for _, text := range []string{"-01:00:00:00", "40:00:00:00", "noon"} {
		assert.Equal(t, uint32(undefined32), encodeTimecode(text, media.Rational{Num: 25, Den: 1}), text)
	}
}

func TestColourBothWays(t *testing.T) {
	video := func() *made { return build(binary.BigEndian, 4, 2, kinds[4].in(10, 1)) }
	for _, c := range []struct {
		file *made
		want *media.Colour
	}{
		{scan().codes(0, 0).u32(784, 0).u32(792, 1023), nil},
		{scan().codes(2, 2), &media.Colour{Primaries: 2, Transfer: 8, FullRange: true}},
		{scan().codes(6, 6).u32(784, 64).u32(792, 940), &media.Colour{Primaries: 1, Transfer: 1}},
		{scan().codes(17, 14).real(1952, 64).real(1964, 940), &media.Colour{Primaries: 9, Transfer: 16}},
		{video().codes(7, 7), &media.Colour{Primaries: 5, Transfer: 6, Matrix: 5}},
		{video().codes(8, 8).u32(792, 1023), &media.Colour{Primaries: 6, Transfer: 6, Matrix: 6, FullRange: true}},
	} {
		again := rewrite(t, c.file.bytes)
		assert.Equal(t, c.file.bytes[801], again[801])
		for _, data := range [][]byte{c.file.bytes, again} {
			file, frame := open(t, data)
			assert.Equal(t, c.want, frame.Picture.Colour)
			assert.Empty(t, file.Extras)
		}
	}
}

func TestAspectAndInterlace(t *testing.T) {
	m := build(binary.BigEndian, 1, 486, grey.in(8, 0)).u32(1628, 20).u32(1632, 22)
	m.bytes[1928] = 1
	for _, data := range [][]byte{m.bytes, rewrite(t, m.bytes)} {
		file, frame := open(t, data)
		assert.Equal(t, media.Rational{Num: 10, Den: 11}, frame.Picture.Aspect)
		assert.Equal(t, media.Fields{Scan: media.Interlaced, BottomFirst: true}, frame.Picture.Fields)
		assert.Len(t, file.Warnings, 1, "the order is a guess")
	}
}

func TestFilmCodesSurviveWithoutALabel(t *testing.T) {
	for code, name := range map[byte]string{1: "printing density", 3: "logarithmic", 13: "ADX", 77: "code 77"} {
		m := scan().codes(code, code).u32(784, 95).u32(792, 685)
		file, frame := open(t, m.bytes)
		assert.Nil(t, frame.Picture.Colour)
		assert.Equal(t, []media.Extra{
			raster.Property("the DPX transfer characteristic ("+name+")", name),
			raster.Property("the DPX colorimetry ("+name+")", name),
			raster.Property("the DPX reference codes", "95 to 685 in 10 bits"),
		}, file.Extras)
		assert.Equal(t, m.bytes[780:808], rewrite(t, m.bytes)[780:808])
	}
}

func TestStampsAndBlanksAreNotContent(t *testing.T) {
	zeroed := scan()
	clear(zeroed.bytes[1408:2048])
	clear(zeroed.bytes[20:768])
	stamped := scan().text(36, "a.dpx").text(1432, "a.dpx").text(136, "2020:01:01").text(160, "DaVinci Resolve")
	stamped.u32(1712, 86400).u32(1716, 100).u32(1720, 1).u32(1424, 4).u32(1428, 2).text(1664, "0000000000000000")
	stamped.real(788, 1<<32).u32(32, 100)
	converted := scan().text(160, "GraphicsMagick 1.3").text(820, "RGB / Linear").text(1432, "in.tif")
	for _, m := range []*made{zeroed, stamped, converted} {
		file, _ := open(t, m.bytes)
		assert.Equal(t, raster.Header{}, file.Header)
	}
}

func TestDescriptionsAreKeptOrListed(t *testing.T) {
	m := scan().text(160, "US, Library of Congress").text(460, "Public domain").text(1556, "Scanner")
	m.real(1728, 172.8).text(1664, "0279031234560042").u32(1924, 7).u32(4, 2112).u32(808, 2112).u32(32, 64)
	userData := slices.Concat([]byte("history"), make([]byte, 25), []byte("scanned"), make([]byte, 25))
	m.bytes = slices.Insert(m.bytes, 2048, userData...)
	shutter := raster.Property("the DPX shutter angle", "172.8")
	want := raster.Header{
		Tags: []media.Tag{
			{Key: "Creator", Value: "US, Library of Congress"},
			{Key: "copyright", Value: "Public domain"},
			{Key: "Input Device", Value: "Scanner"},
		},
		Metadata: []raster.Metadata{{Type: media.ItemMIME, ContentType: userDataType, Data: userData}},
		Extras: []media.Extra{
			raster.Property("the DPX keycode", "02 79 03 123456 0042"), shutter,
			raster.Property("the DPX timecode's user bits", "7"),
		},
	}
	file := assertRead(t, m, "after user data")
	require.Equal(t, want, file.Header)

	// What is true of one frame is not written, because every frame of a sequence would get it.
	want.Extras = []media.Extra{shutter}
	file, _ = open(t, rewrite(t, m.bytes))
	assert.Equal(t, want, file.Header)
}
