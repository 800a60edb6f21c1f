package ifd_test

import (
	"image"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster/ifd"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

var example = ifd.Directory{
	ifd.Ints(256, ifd.Short, 640),
	ifd.Ints(282, ifd.Rational, 600, 2),
}

// files hold the example, worked out from TIFF 6.0 section 2 and the BigTIFF design.
var files = map[ifd.Form][]byte{
	{}: kit.Hex("49492a00 08000000 0200" +
		"0001 0300 01000000 80020000" +
		"1a01 0500 01000000 26000000" +
		"00000000 58020000 02000000"),
	{BigEndian: true}: kit.Hex("4d4d002a 00000008 0002" +
		"0100 0003 00000001 02800000" +
		"011a 0005 00000001 00000026" +
		"00000000 00000258 00000002"),
	{Big: true}: kit.Hex("49492b00 08000000 1000000000000000 0200000000000000" +
		"0001 0300 0100000000000000 8002000000000000" +
		"1a01 0500 0100000000000000 5802000002000000" +
		"0000000000000000"),
	{Big: true, BigEndian: true}: kit.Hex("4d4d002b 00080000 0000000000000010 0000000000000002" +
		"0100 0003 0000000000000001 0280000000000000" +
		"011a 0005 0000000000000001 0000025800000002" +
		"0000000000000000"),
}

func read(file []byte, limits media.Limits) ([]ifd.Directory, error) {
	r, err := ifd.NewReader(media.DataOf(file), limits)
	if err != nil {
		return nil, err
	}
	return r.Chain(r.First)
}

func TestEveryFormBothWays(t *testing.T) {
	for form, file := range files {
		require.Equal(t, file, form.File(ifd.Directory{example[1], example[0]}), "%+v", form)
		chain, err := read(file, nil)
		require.NoError(t, err)
		require.Equal(t, []ifd.Directory{example}, chain)
	}
}

func TestValues(t *testing.T) {
	require.Equal(t, []float64{300}, example.Get(282).Floats())
	require.Equal(t, []float64{-0.5}, ifd.Ints(1, ifd.SignedRational, -1, 2).Floats())
	require.Equal(t, []float64{1.5}, ifd.Field{Type: ifd.Float, Value: kit.Hex("0000c03f")}.Floats())
	require.Equal(t, []int64{2}, ifd.Doubles(1, 2.75).Ints())
	for _, signed := range []ifd.Type{ifd.SignedByte, ifd.SignedShort, ifd.SignedLong, ifd.SignedLong8} {
		require.Equal(t, []int64{-3, 4}, ifd.Ints(1, signed, -3, 4).Ints())
	}
	require.Equal(t, "abc", ifd.Text(1, "abc").Text())
	require.EqualValues(t, 7, example.Get(999).IntOr(7))
	require.False(t, example.Without(256).Has(256))
}

func TestChainsAndChildrenLieAtEvenOffsets(t *testing.T) {
	first := ifd.Directory{ifd.Text(270, "nine ones."), {Tag: 34665, Child: example}, ifd.Text(50000, "and then..")}
	for form := range files {
		r, err := ifd.NewReader(media.DataOf(form.File(first, example)), nil)
		require.NoError(t, err)
		d, next, err := r.Directory(r.First)
		require.NoError(t, err)
		for _, offset := range []int64{next, d.Get(34665).Int(0)} {
			require.Zero(t, offset%2)
			chain, err := r.Chain(offset)
			require.NoError(t, err)
			require.Equal(t, []ifd.Directory{example}, chain)
		}
	}
}

func TestDamage(t *testing.T) {
	whole := files[ifd.Form{}]
	for size := 4; size < len(whole)-8; size++ {
		_, err := read(whole[:size], nil)
		require.ErrorIs(t, err, media.ErrTruncated, size)
	}
	chain, err := read(whole[:len(whole)-1], nil)
	require.NoError(t, err)
	require.ErrorIs(t, chain[0].Get(282).Err, media.ErrTruncated, "only the field is lost")

	_, err = read(kit.Hex("49492a00 08000000 0000 08000000"), nil)
	require.ErrorContains(t, err, "circle")
	_, err = read(whole, media.Limits{media.LimitMetadataBytes: 10})
	require.ErrorIs(t, err, media.ErrLimit)
}

func FuzzDirectories(f *testing.F) {
	for _, file := range files {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		chain, _ := read(file, nil)
		for _, d := range chain {
			for _, field := range d {
				require.Len(t, field.Floats(), len(field.Ints()))
				require.LessOrEqual(t, len(field.Value), len(file))
			}
		}
	})
}

func TestOrientations(t *testing.T) {
	// Towards the first row is up in the stored picture, and towards the first column is left.
	top, bottom := image.Pt(0, -1), image.Pt(0, 1)
	left, right := image.Pt(-1, 0), image.Pt(1, 0)
	for value, shown := range map[int64][2]image.Point{
		1: {top, left}, 2: {top, right}, 3: {bottom, right}, 4: {bottom, left},
		5: {left, top}, 6: {right, top}, 7: {right, bottom}, 8: {left, bottom},
	} {
		o := ifd.OrientationOf(value)
		got := [2]image.Point{o.Apply(top), o.Apply(left)}
		require.Equal(t, shown, got, value)
		require.Equal(t, value, ifd.OrientationValue(o))
	}
	require.Zero(t, ifd.OrientationOf(9))
}
