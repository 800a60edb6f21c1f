package native_test

import (
	"bytes"
	"image"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// valuesOf reads a column of two values, with a stray byte after each so that the second is not aligned.
func valuesOf[T native.Number](format pixfmt.ComponentFormat, bits int, first, second string) ([]T, error) {
	kind := pixfmt.Plane{Component: pixfmt.Component{Format: format, Bits: bits}, StepX: 1, StepY: 1}
	plane := native.Plane{Data: testkit.Hex(first + "ee" + second + "ee"), Stride: kind.ValueSize() + 1}
	return native.AppendValues([]T{9}, plane, kind, image.Rect(5, 5, 6, 7))
}

func assertValues[T native.Number](
	t *testing.T, format pixfmt.ComponentFormat, bits int, first, second string, want ...T,
) {
	t.Helper()
	got, err := valuesOf[T](format, bits, first, second)
	require.NoError(t, err)
	assert.Equal(t, append([]T{9}, want...), got)
}

func TestValuesComeInAnyTypeThatHoldsThem(t *testing.T) {
	assertValues[uint8](t, pixfmt.Unsigned, 8, "01", "ff", 1, 255)
	assertValues[uint16](t, pixfmt.Unsigned, 8, "01", "ff", 1, 255)
	assertValues[uint16](t, pixfmt.Unsigned, 16, "3412", "ffff", 0x1234, 65535)
	assertValues[int16](t, pixfmt.Unsigned, 15, "3412", "ff7f", 0x1234, 32767)
	assertValues[float32](t, pixfmt.Unsigned, 24, "01000000", "ffffff00", 1, 1<<24-1)
	assertValues[uint64](t, pixfmt.Unsigned, 64, "0100000000000000", "ffffffffffffffff", 1, math.MaxUint64)
	assertValues[int8](t, pixfmt.Signed, 8, "80", "7f", -128, 127)
	assertValues[int32](t, pixfmt.Signed, 12, "00f8", "ff07", -2048, 2047)
	assertValues[float32](t, pixfmt.Signed, 16, "feff", "0200", -2, 2)
	assertValues[float32](t, pixfmt.Float, 16, "003c", "ff7b", 1, 65504)
	assertValues[float32](t, pixfmt.Float, 16, "0180", "00fc", -0x1p-24, float32(math.Inf(-1)))
	assertValues[float32](t, pixfmt.Float, 32, "0000c03f", "000000c0", 1.5, -2)
	assertValues[float64](t, pixfmt.Float, 64, "000000000000f83f", "00000000000000c0", 1.5, -2)
	assertValues[float32](t, pixfmt.Complex, 64, "0000803f00000040", "0000404000008040", 1, 2, 3, 4)

	notANumber, err := valuesOf[float64](pixfmt.Float, 16, "007e", "007c")
	require.NoError(t, err)
	assert.True(t, math.IsNaN(notANumber[1]) && math.IsInf(notANumber[2], 1))
}

func assertRefused[T native.Number](t *testing.T, format pixfmt.ComponentFormat, bits int) {
	t.Helper()
	got, err := valuesOf[T](format, bits, "", "")
	require.ErrorIs(t, err, media.ErrUnsupported)
	assert.Equal(t, []T{9}, got)
}

func TestATypeThatWouldLoseValuesIsRefused(t *testing.T) {
	assertRefused[uint8](t, pixfmt.Unsigned, 9)
	assertRefused[int16](t, pixfmt.Unsigned, 16)
	assertRefused[float32](t, pixfmt.Unsigned, 25)
	assertRefused[uint64](t, pixfmt.Unsigned, 65)
	assertRefused[uint16](t, pixfmt.Signed, 8)
	assertRefused[uint16](t, pixfmt.Float, 16)
	assertRefused[float32](t, pixfmt.Float, 64)
	assertRefused[float64](t, pixfmt.Float, 128)
}

// setColumn writes a column of values to a plane that has a stray byte after each.
func setColumn[T native.Number](format pixfmt.ComponentFormat, bits, rows int, values ...T) ([]byte, error) {
	kind := pixfmt.Plane{Component: pixfmt.Component{Format: format, Bits: bits}, StepX: 1, StepY: 1}
	plane := native.Plane{Stride: kind.ValueSize() + 1}
	plane.Data = bytes.Repeat([]byte{0xee}, rows*plane.Stride)
	return plane.Data, native.SetValues(plane, kind, image.Rect(5, 5, 6, 5+rows), values)
}

func TestValuesAreWrittenToAPlane(t *testing.T) {
	gives := func(want string) func([]byte, error) {
		return func(got []byte, err error) {
			require.NoError(t, err)
			assert.Equal(t, testkit.Hex(want), got)
		}
	}
	gives("01ee ffee")(setColumn[uint8](pixfmt.Unsigned, 8, 2, 1, 255))
	gives("0100ee ff03ee")(setColumn[uint16](pixfmt.Unsigned, 10, 2, 1, 1023))
	gives("00f8ee ff07ee")(setColumn[int16](pixfmt.Signed, 12, 2, -2048, 2047))
	gives("0000c03fee")(setColumn[float32](pixfmt.Float, 32, 1, 1.5))
	gives("0000803f00000040ee")(setColumn[float32](pixfmt.Complex, 64, 1, 1, 2))
}

func TestValuesThatDoNotSuitAPlaneAreNotWritten(t *testing.T) {
	refused := func(words string) func([]byte, error) {
		return func(got []byte, err error) {
			require.ErrorContains(t, err, words)
			assert.Equal(t, bytes.Repeat([]byte{0xee}, len(got)), got)
		}
	}
	refused("float32 is not the type")(setColumn[float32](pixfmt.Unsigned, 32, 1, 1))
	refused("uint16 is not the type")(setColumn[uint16](pixfmt.Unsigned, 8, 1, 1))
	refused("int16 is not the type")(setColumn[int16](pixfmt.Unsigned, 10, 1, 1))
	refused("takes 2 numbers, not 1")(setColumn[uint8](pixfmt.Unsigned, 8, 2, 1))
	refused("value 1 is 1024")(setColumn[uint16](pixfmt.Unsigned, 10, 2, 1, 1024))
	refused("value 0 is 2048")(setColumn[int16](pixfmt.Signed, 12, 1, 2048))
	refused("value 0 is -2049")(setColumn[int16](pixfmt.Signed, 12, 1, -2049))
}
