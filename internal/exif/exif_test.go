package exif_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

var littleEndian, bigEndian = ifd.Form{}, ifd.Form{BigEndian: true}

func meaningOf(t *testing.T, form ifd.Form, fields ...ifd.Field) exif.Meaning {
	t.Helper()
	meaning, isKnown := exif.MeaningOf(exif.Block(form.File(fields)).Metadata())
	require.True(t, isKnown)
	return meaning
}

func position(degrees, over int64) ifd.Field {
	return ifd.Field{Tag: 34853, Child: ifd.Directory{ifd.Ints(2, ifd.Rational, degrees, over)}}
}

func TestMeaningIsOfTagsAndValuesOnly(t *testing.T) {
	rating := ifd.Ints(18246, ifd.Short, 5)
	want := meaningOf(t, littleEndian, position(48, 1), rating)
	assert.False(t, want.IsBlank)
	assert.Equal(t, want, meaningOf(t, bigEndian, position(96, 2), ifd.Ints(18246, ifd.Long, 5),
		ifd.Ints(274, ifd.Short, 6), ifd.Text(305, "a program"), ifd.Ints(256, ifd.Short, 640)))
	assert.NotEqual(t, want, meaningOf(t, littleEndian, position(49, 1), rating))
	assert.NotEqual(t, want, meaningOf(t, littleEndian, position(48, 1)))
	assert.NotEqual(t, want, meaningOf(t, littleEndian, position(48, 1), rating, ifd.Doubles(33550, 1, 1, 0)))
}

func TestExifThatCannotBeReadInFullHasNoMeaning(t *testing.T) {
	whole := littleEndian.File(ifd.Directory{position(48, 1)})
	for size := range whole {
		_, isKnown := exif.MeaningOf(exif.Block(whole[:size]).Metadata())
		assert.False(t, isKnown, size)
	}
}

func TestDefaultsAreBlank(t *testing.T) {
	dpi := func(n int64) ifd.Directory {
		return ifd.Directory{ifd.Ints(282, ifd.Rational, n, 1), ifd.Ints(283, ifd.Rational, n, 1)}
	}
	version := ifd.Field{Tag: 34665, Child: ifd.Directory{{Tag: 36864, Type: ifd.Undefined, Value: []byte("0232")}}}
	assert.True(t, meaningOf(t, littleEndian, append(dpi(72), version)...).IsBlank)
	assert.False(t, meaningOf(t, littleEndian, dpi(300)...).IsBlank)
	for description, isBlank := range map[string]bool{
		`{"shape": [2, 3], "axes": "YX"}`:    true,
		`{"shape": [2, 3], "dye": "DAPI"}`:   false,
		"ImageJ=1.11a\nimages=2\nslices=2\n": true,
		"ImageJ=1.11a\nunit=micron\n":        false,
		"ImageJ=1\nslices=2\nframes=2\n":     false,
		"A view of the harbour":              false,
	} {
		assert.Equal(t, isBlank, meaningOf(t, littleEndian, ifd.Text(270, description)).IsBlank, description)
	}
}

func TestADateIsAStampOnlyBesideAProgramsName(t *testing.T) {
	date := ifd.Text(306, "2026:01:02 03:04:05")
	assert.True(t, meaningOf(t, littleEndian, date, ifd.Text(305, "A converter")).IsBlank)
	assert.False(t, meaningOf(t, littleEndian, date).IsBlank)
}

// noteAt has a signature and one field of text, whose offset counts from some place.
func noteAt(signature string, offset int64) []byte {
	return slices.Concat([]byte(signature), kit.Hex("0100 0600 0200"),
		kit.Little32(8, int(offset)+len(signature)+18, 0), []byte("Example\x00"))
}

func blockWithNote(at func(offset int64) []byte) exif.Block {
	note := ifd.Field{Tag: 37500, Type: ifd.Undefined, Value: at(0), At: at}
	return littleEndian.File(ifd.Directory{{Tag: 34665, Child: ifd.Directory{note}}})
}

func TestAMakerNoteMovesWithItsOffsetsRightOrStays(t *testing.T) {
	withFooter := func(offset int64) []byte {
		return slices.Concat(noteAt("", offset), []byte("II*\x00"), kit.Little32(int(offset)))
	}
	for name, at := range map[string]func(offset int64) []byte{
		"offsets of the file": func(offset int64) []byte { return noteAt("SONY DSC \x00\x00\x00", offset) },
		"a footer":            withFooter,
		"offsets of its own":  func(int64) []byte { return noteAt("FUJIFILM\x0c\x00\x00\x00", 0) },
		"no directory":        func(int64) []byte { return []byte("just some words") },
	} {
		fields, err := blockWithNote(at).Fields()
		require.NoError(t, err)
		// The two directories before it have one entry each.
		const start, directoriesSize = 1000, 2 * 18
		moved := littleEndian.Chain(start, fields.For(littleEndian))
		assert.True(t, bytes.HasSuffix(moved, at(start+directoriesSize)), name)
	}
	fields, err := blockWithNote(func(int64) []byte { return noteAt("", 5000) }).Fields()
	require.NoError(t, err)
	assert.Empty(t, fields.Main)
	assert.Equal(t, "the maker note", fields.Left[0].Name)
}

func TestAddingFieldsMovesNothing(t *testing.T) {
	block := exif.Block(bigEndian.File(ifd.Directory{position(48, 1)}, ifd.Directory{ifd.Ints(259, ifd.Short, 6)}))
	longer, err := block.With(exif.IPTC([]byte("record")))
	require.NoError(t, err)
	assert.Equal(t, block[8:], longer[8:len(block)])
	assert.True(t, longer.HasThumbnail())
	fields, err := longer.Fields()
	require.NoError(t, err)
	assert.Equal(t, "record", fields.Main.Get(33723).Text())
	assert.Equal(t, []float64{48}, fields.Main.Get(34853).Child.Get(2).Floats())
	_, err = longer.With(exif.IPTC([]byte("another")))
	require.Error(t, err)
}

func TestUprightChangesOnlyTheOrientation(t *testing.T) {
	const before, after = "4d4d002a 00000008 0001 0112 0003 00000001", "0000 00000000"
	upright, was, isStated := exif.Block(kit.Hex(before + "0008" + after)).Upright()
	assert.True(t, isStated)
	assert.Equal(t, media.Orientation{Turns: 1}, was)
	assert.Equal(t, kit.Hex(before+"0001"+after), []byte(upright))

	turned, was := exif.XMP(`<a tiff:Orientation='3'/><tiff:Orientation>3</tiff:Orientation>`).Turned(was)
	assert.Equal(t, media.Orientation{Turns: 2}, was)
	assert.Equal(t, `<a tiff:Orientation='8'/><tiff:Orientation>8</tiff:Orientation>`, string(turned))
}

func FuzzExif(f *testing.F) {
	f.Add([]byte(blockWithNote(func(offset int64) []byte { return noteAt("", offset) })))
	f.Add(bigEndian.File(ifd.Directory{position(48, 1), ifd.Ints(274, ifd.Short, 6), ifd.Text(270, "ImageJ=1\na=b")}))
	f.Add(slices.Concat([]byte("8BIM"), kit.U16(1005, 0), kit.U32(16, 300<<16, 0, 300<<16, 0)))
	f.Fuzz(func(_ *testing.T, data []byte) {
		exif.MeaningOf(raster.Metadata{Type: media.ItemExif, Data: data})
		exif.Resources(data).Resolution()
		block, _, _ := exif.Block(data).Upright()
		block, _ = block.With(exif.Resources(data).Fields())
		fields, _ := block.Fields()
		exif.MeaningOf(fields.Block(true).Metadata())
	})
}
