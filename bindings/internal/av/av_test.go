//go:build cgo

package av

import (
	"fmt"
	"math"
	"testing"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
)

func newFrame(t *testing.T) *astiav.Frame {
	frame := astiav.AllocFrame()
	t.Cleanup(frame.Free)
	return frame
}

func newParameters(t *testing.T) *astiav.CodecParameters {
	parameters := astiav.AllocCodecParameters()
	t.Cleanup(parameters.Free)
	return parameters
}

func newOutput(t *testing.T, muxer string) *astiav.FormatContext {
	output, err := astiav.AllocOutputFormatContext(nil, muxer, "")
	require.NoError(t, err)
	t.Cleanup(output.Free)
	return output
}

func ratio(num, den int64) media.Rational { return media.Rational{Num: num, Den: den} }

func TestRatio(t *testing.T) {
	for from, want := range map[media.Rational]string{
		ratio(30000, 1001):  "30000/1001",
		ratio(50, 2):        "25/1",
		ratio(-1, 2):        "-1/2",
		ratio(1<<40, 3<<39): "2/3",
		ratio(1<<40, 1):     "2147483647/1",
		{}:                  "0/1",
	} {
		r := Ratio(from)
		assert.Equal(t, want, fmt.Sprintf("%d/%d", r.Num(), r.Den()), from)
	}
}

func TestFractionIsPositiveOrZero(t *testing.T) {
	for _, c := range []struct {
		num, den int
		want     media.Rational
	}{
		{1001, 30000, ratio(1001, 30000)},
		{math.MaxInt32, 1, ratio(math.MaxInt32, 1)},
		{0, 1, media.Rational{}},
		{1, 0, media.Rational{}},
		{-1, 2, media.Rational{}},
		{-1, -2, media.Rational{}},
	} {
		assert.Equal(t, c.want, Fraction(astiav.NewRational(c.num, c.den)), "%d/%d", c.num, c.den)
	}
}

func TestListedStopsBeforeTheEnd(t *testing.T) {
	assert.Empty(t, listed(nil, isNoFormat))
	assert.Empty(t, listed(&[]int32{-1}[0], isNoFormat))
	assert.Equal(t, []int32{4, 0}, listed(&[]int32{4, 0, -1, 7}[0], isNoFormat))
}

func TestTheLogKeepsItsFirstErrorUntilItIsTaken(t *testing.T) {
	CaptureLog()
	TakeLog()
	for _, name := range []string{"first", "second"} {
		_, err := astiav.AllocOutputFormatContext(nil, name, "")
		require.Error(t, err)
	}
	said := TakeLog()
	assert.Contains(t, said, "'first'")
	assert.NotContains(t, said, "second")
	assert.NotContains(t, said, "\n")
	assert.Empty(t, TakeLog())
}

func TestFindEncoder(t *testing.T) {
	for name, want := range map[string]string{
		"ffv1":      "ffv1",
		"prores_ks": "prores_ks",
		// This is only the codec's name.
		"dts": "dca",
	} {
		assert.Equal(t, want, FindEncoder(name).Name())
	}
	// Bink has a decoder only.
	for _, name := range []string{"", "nonsense", "binkvideo"} {
		assert.Nil(t, FindEncoder(name), name)
	}
}

func TestWhatIsKnownOfACodec(t *testing.T) {
	for _, c := range []struct {
		id              astiav.CodecID
		lossy, lossless bool
		bits            int
	}{
		{id: astiav.CodecIDFfv1, lossless: true},
		{id: astiav.CodecIDH264, lossy: true, lossless: true},
		{id: astiav.CodecIDAac, lossy: true},
		{id: astiav.CodecIDFlac, lossless: true},
		{id: astiav.CodecIDPcmS24Le, lossless: true, bits: 24},
		{id: astiav.CodecIDNone, lossy: true},
	} {
		lossy, lossless := Fidelity(c.id)
		assert.Equal(t, c.lossy, lossy, c.id)
		assert.Equal(t, c.lossless, lossless, c.id)
		assert.Equal(t, c.bits, CodedBits(c.id), c.id)
	}
}

func TestPixelFormatsOfEncoders(t *testing.T) {
	assert.ElementsMatch(t, []string{"yuv422p10le", "yuv422p"}, PixelFormats(FindEncoder("v210")))
	assert.Empty(t, PixelFormats(FindEncoder("rawvideo")))
	assert.EqualValues(t, 'I'|'4'<<8|'2'<<16|'0'<<24, RawTag(astiav.PixelFormatYuv420P))
	assert.Zero(t, RawTag(astiav.PixelFormatNone))
}
