package dpx

import (
	"encoding/binary"
	"fmt"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

// everyStorage lists each kind of element in each depth and packing.
func everyStorage() (list []stored) {
	for _, kind := range kinds {
		for _, bits := range []int{1, 8, 16, 32, 64} {
			list = append(list, kind.in(bits, 0))
		}
		for packing := range 3 {
			list = append(list, kind.in(10, packing), kind.in(12, packing))
		}
	}
	return list
}

func assertRead(t *testing.T, m *made, what string) *raster.File {
	t.Helper()
	file, frame := open(t, m.bytes)
	assert.Equal(t, m.planes, valuesOf(t, frame, frame.Picture.Bounds()), what)
	return file
}

func TestEveryPackingAndPadding(t *testing.T) {
	for _, e := range everyStorage() {
		unpadded := e
		unpadded.unpadded = true
		runOn := e
		runOn.runOn = e.bits == 10 && e.packing != 0
		extra := e
		extra.linePadding = 8
		extra.imagePadding = 100
		for _, variant := range []stored{e, unpadded, runOn, extra} {
			for _, order := range orders {
				for _, groups := range []int{1, 5, 6, 7} {
					what := fmt.Sprintf("%+v, %v, %d groups", variant, order, groups)
					file := assertRead(t, build(order, groups*e.pixels, 5, variant), what)
					assert.Empty(t, file.Warnings, what)
					assert.Equal(t, raster.Header{}, file.Header, what)
				}
			}
		}
	}
}

func TestTheUsualFilesNeedNoUnpacking(t *testing.T) {
	padded := rgbValue.in(16, 0)
	padded.linePadding = 100
	for _, c := range []struct {
		file *made
		want string
	}{
		{build(binary.BigEndian, 5, 2, rgbValue.in(10, 1)), "R10,G10,B10:block=4:block-pad-lsb"},
		{build(binary.LittleEndian, 4, 2, rgbValue.in(12, 1)), "R12,G12,B12:block=2:block-pad-lsb:block-le"},
		{build(binary.LittleEndian, 8, 2, grey.in(12, 0)), "M12:block=3:block-le:block-reversed:row-align=4"},
		{build(binary.BigEndian, 5, 2, rgbValue.in(8, 0)), "R8,G8,B8:row-align=4"},
		{build(binary.BigEndian, 5, 2, padded), "R16@2,G16@2,B16@2:row-align=132"},
		{build(binary.BigEndian, 4, 2, kinds[4].in(10, 1)), "Cb10,Y10,Cr10,Y10:block=4:block-pad-lsb"},
	} {
		_, frame := open(t, c.file.bytes)
		assert.Nil(t, frame.Values, c.want)
		assert.Equal(t, layoutOf(c.want).String(), frame.Picture.Layout.String())
	}
}

func TestARegionOfRowsThatRunOn(t *testing.T) {
	e := kinds[4].in(10, 1)
	e.runOn = true
	m := build(binary.BigEndian, 8, 5, e)
	_, frame := open(t, m.bytes)
	got := valuesOf(t, frame, image.Rect(3, 2, 6, 3))
	assert.Equal(t, m.planes["Y"][19:22], got["Y"])
	assert.Equal(t, m.planes["Cr"][9:11], got["Cr"])
}

func TestAnOddWidthOf422(t *testing.T) {
	m := build(binary.BigEndian, 3, 1, kinds[4].in(8, 0))
	_, frame := open(t, m.bytes)
	assert.Equal(t, image.Pt(1, 0), frame.Picture.Padding)
	got := valuesOf(t, frame, frame.Picture.Unpadded())
	assert.Equal(t, m.planes["Y"], got["Y"])
	assert.Equal(t, m.planes["Cb"], got["Cb"])
	assert.Equal(t, slices.Repeat(m.planes["Cr"], 2), got["Cr"])
}

func TestSignedValuesKeepTheirSign(t *testing.T) {
	m := build(binary.BigEndian, 1, 1, grey.in(12, 0)).u32(780, 1).u32(2048, 0xFFE)
	_, frame := open(t, m.bytes)
	assert.Equal(t, map[string][]uint64{"M": {0xFFFE}}, valuesOf(t, frame, frame.Picture.Bounds()))
}

func alone(descriptor int, names ...string) stored {
	return stored{descriptor: descriptor, names: names, pixels: len(names)}
}

func TestElementsMakeOnePicture(t *testing.T) {
	for what, elements := range map[string][]stored{
		"planes":     {alone(1, "R").in(10, 1), alone(2, "G").in(10, 1), alone(3, "B").in(10, 1)},
		"with alpha": {rgbValue.in(10, 1), alone(4, "A").in(8, 0), alone(8, "D").in(32, 0)},
		"4:2:2":      {alone(6, "Y").in(12, 0), alone(7, "Cb", "Cr").in(12, 0)},
	} {
		file := assertRead(t, build(binary.BigEndian, 10, 3, elements...), what)
		assert.Empty(t, file.Images, what)
	}
}

func TestASecondViewIsAnItem(t *testing.T) {
	m := build(binary.BigEndian, 2, 2, grey.in(16, 0), grey.in(16, 0))
	for item, want := range map[media.ItemID][]uint64{0: m.planes["M"][:4], 2: m.planes["M"][4:]} {
		file, err := Format.Read(media.DataOf(m.bytes), raster.Options{Item: item})
		require.NoError(t, err)
		require.Len(t, file.Images, 2)
		assert.Equal(t, item == 2, file.Images[1].IsFrame)
		frame, err := file.Frame(0)
		require.NoError(t, err)
		assert.Equal(t, want, valuesOf(t, frame, frame.Picture.Bounds())["M"])
	}
	_, err := Format.Read(media.DataOf(m.bytes), raster.Options{Item: 3})
	require.ErrorContains(t, err, "no item 3")
}

func TestFilesThatAreFilledUp(t *testing.T) {
	runOn := grey.in(10, 1)
	runOn.runOn = true
	fill := func(m *made) *made {
		m.bytes = append(m.bytes, make([]byte, 4096-len(m.bytes))...)
		return m
	}
	file := assertRead(t, fill(build(binary.BigEndian, 4, 6, runOn)), "the header has the size without the filler")
	assert.Empty(t, file.Warnings)
	assert.Empty(t, file.Extras)

	assertRead(t, fill(build(binary.BigEndian, 4, 6, runOn)).u32(16, 4096).text(1556, "Scanity"), "by the scanner")
	file = assertRead(t, fill(build(binary.BigEndian, 4, 6, grey.in(10, 1))).u32(16, 4096), "by the standard")
	require.Len(t, file.Warnings, 1)
	assert.Contains(t, file.Warnings[0].Message, "a row of 8 bytes is assumed")

	miscounted := build(binary.BigEndian, 4, 6, grey.in(10, 1)).u32(16, 2048+32)
	assertRead(t, fill(miscounted), "the header has the size of rows that run on")

	m := fill(build(binary.BigEndian, 4, 6, grey.in(16, 0))).text(4000, "notes")
	file = assertRead(t, m, "with something in the filler")
	require.Len(t, file.Extras, 1)
	assert.Equal(t, "the data after the DPX image", file.Extras[0].Name)
}

func TestCarelessHeaders(t *testing.T) {
	scan := func() *made { return build(binary.BigEndian, 32, 2, rgbValue.in(10, 1)) }
	assertRead(t, scan().u32(808, 0).u16(770, 0), "no offset or count of elements")
	assertRead(t, scan().u32(4, 1664), "the general offset is that of the header's end")
	assertRead(t, scan().u32(808, 8192), "the element's offset is past the end")
	assertRead(t, scan().u32(812, 128), "padding that is not there")
	file := assertRead(t, scan().u16(804, 0), "filled, and called packed")
	assert.Len(t, file.Warnings, 1)
}

func TestTheDirectionOfHDRFiles(t *testing.T) {
	m := build(binary.BigEndian, 1, 1, rgbValue.in(10, 1)).text(8, "V2.0HDR").u32(2048, 3<<22|2<<12|1<<2)
	for direction, red := range []uint64{1, 3} {
		m.bytes[668] = byte(direction)
		_, frame := open(t, m.bytes)
		assert.Equal(t, []uint64{red}, valuesOf(t, frame, frame.Picture.Bounds())["R"])
	}
}

func TestSpareBitsAreNoticed(t *testing.T) {
	for spare, want := range map[int]bool{0: false, 1: true, 1 << 22: true} {
		_, frame := open(t, build(binary.BigEndian, 2, 1, grey.in(10, 1)).u32(2048, 0x3FFFFC|spare).bytes)
		assert.Equal(t, []uint64{1023, 1023}, valuesOf(t, frame, frame.Picture.Bounds())["M"])
		finder, isValues := frame.Values.(*values)
		require.True(t, isValues)
		assert.Equal(t, want, finder.MetSpareBits())
	}
}

func TestJoinedFilesAreFrames(t *testing.T) {
	frame := func(bits, timecode int) *made {
		return build(binary.BigEndian, 3, 2, grey.in(bits, 0)).real(1724, 24).u32(1920, timecode)
	}
	second := frame(16, 0x01000100)
	joined := slices.Concat(frame(8, 0x01000023).bytes, second.bytes)
	file, _ := open(t, joined)
	require.EqualValues(t, 2, file.Frames)
	assert.Empty(t, file.Extras)
	got, err := file.Frame(1)
	require.NoError(t, err)
	assert.Equal(t, second.planes, valuesOf(t, got, got.Picture.Bounds()))

	file, _ = open(t, slices.Concat(joined, second.bytes))
	assert.Len(t, file.Extras, 1, "the timecode stands still")

	cut := media.DataOf(joined[:len(joined)-1])
	_, err = Format.Read(cut, raster.Options{})
	require.ErrorIs(t, err, media.ErrTruncated)
	file, err = Format.Read(cut, raster.Options{Salvage: true})
	require.NoError(t, err)
	assert.EqualValues(t, 1, file.Frames)
}

func TestEveryCutIsRefused(t *testing.T) {
	// Rows without their padding would fit some of these.
	for _, e := range []stored{rgbValue.in(8, 0), grey.in(10, 1)} {
		file := build(binary.BigEndian, 7, 9, e).bytes
		for size := range file {
			_, err := Format.Read(media.DataOf(file[:size]), raster.Options{})
			require.ErrorIs(t, err, media.ErrTruncated, size)
		}
		unsized := build(binary.BigEndian, 7, 9, e).u32(16, 0).bytes
		_, err := Format.Read(media.DataOf(unsized[:len(unsized)-1]), raster.Options{})
		require.ErrorIs(t, err, media.ErrTruncated)
	}
}

func TestRefusals(t *testing.T) {
	scan := func() *made { return build(binary.BigEndian, 4, 2, rgbValue.in(12, 1)) }
	for _, c := range []struct {
		file *made
		kind error
		want string
	}{
		{scan().u16(806, 1), media.ErrUnsupported, "run-length"},
		{scan().u16(804, 5), media.ErrUnsupported, "packing 5"},
		{scan().u16(800, 104<<8), media.ErrUnsupported, "descriptor 104"},
		{scan().u16(800, 7<<8), media.ErrUnsupported, "chroma without luma"},
		{scan().text(8, "V2.0HDR").u16(668, 0), media.ErrUnsupported, "datum mapping direction"},
		{scan().u16(802, 9), media.ErrMalformed, "9 bits"},
		{scan().u16(770, 9), media.ErrMalformed, "9 image elements"},
		{scan().u32(772, 0), media.ErrMalformed, "0x2"},
		{scan().u32(4, 0).u32(808, 0), media.ErrMalformed, "where the pixels start"},
		{scan().u32(772, 1<<30).u32(776, 1<<30), media.ErrLimit, "pixels"},
	} {
		_, err := Format.Read(media.DataOf(c.file.bytes), raster.Options{})
		require.ErrorIs(t, err, c.kind, c.want)
		require.ErrorContains(t, err, c.want)
	}
}

func FuzzRead(f *testing.F) {
	for i, e := range everyStorage() {
		if i%5 == 0 {
			f.Add(build(orders[i%2], 4, 2, e).real(1724, 50).u32(1920, 0x01020304).bytes)
		}
	}
	several := build(binary.BigEndian, 2, 2, alone(6, "Y").in(10, 1), alone(7, "Cb", "Cr").in(8, 0), grey.in(1, 0))
	f.Add(slices.Repeat(several.bytes, 2))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Format.Read(media.DataOf(data), raster.Options{})
		if err != nil {
			return
		}
		frame, err := file.Frame(file.Frames - 1)
		require.NoError(t, err)
		_, err = readPlanes(frame, frame.Picture.Bounds())
		require.NoError(t, err, "what is opened can be read")
	})
}
