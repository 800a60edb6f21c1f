package colour_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert/internal/colour"
	"github.com/uncv-go/uncv/pixfmt"
)

type values = []float64

func components(layout string) [3]pixfmt.Component {
	return [3]pixfmt.Component(pixfmt.MustParse(layout).Components)
}

func TestScaleOf(t *testing.T) {
	for _, c := range []struct {
		component    string
		fullRange    bool
		offset, span float64
	}{
		{"Y8", false, 16, 219},
		{"Y10", false, 64, 876},
		{"Y10", true, 0, 1023},
		{"Cb8", false, 128, 224},
		{"Cr10", false, 512, 896},
		{"Cr10", true, 512, 1023},
		{"M8s", true, -128, 255},
		{"Cb8s", false, 0, 224},
		{"Cb32f", false, 0, 1},
	} {
		got := colour.ScaleOf(pixfmt.MustParse(c.component).Components[0], c.fullRange)
		assert.Equal(t, colour.Scale{Offset: c.offset, Span: c.span}, got, c.component)
	}
	limited := colour.Scale{Offset: 16, Span: 219}
	assert.InDelta(t, 235, limited.Code(1), 0)
	assert.InDelta(t, 0.5, limited.Signal(125.5), 0)
}

func TestModelsInBothDirections(t *testing.T) {
	const (
		eight = "Y8,Cb8,Cr8"
		ten   = "Y10,Cb10,Cr10"
	)
	red := values{1, 0, 0}
	orange := values{200.0 / 255, 100.0 / 255, 40.0 / 255}
	for _, c := range []struct {
		label      media.Colour
		layout     string
		rgb, codes values
	}{
		// Red's luma is Kr, its Cb is -Kr/(2-2Kb), and its Cr is a half.
		{media.Colour{Matrix: media.MatrixBT709}, eight, red, values{62.56, 102.34, 240}},
		{media.Colour{Matrix: media.MatrixSMPTE170M}, eight, red, values{81.48, 90.20, 240}},
		{media.Colour{Matrix: media.MatrixBT470BG, FullRange: true}, eight, red, values{76.25, 84.97, 255.5}},
		{media.Colour{Matrix: media.MatrixBT2020NCL}, ten, red, values{294.13, 386.89, 960}},
		{
			media.Colour{Matrix: media.MatrixDerivedNCL, Primaries: media.PrimariesBT709},
			eight, red, values{62.56, 102.34, 240},
		},
		{media.Colour{Matrix: media.MatrixBT709}, ten, values{1, 1, 1}, values{940, 512, 512}},
		{media.Colour{Matrix: media.MatrixIdentity}, eight, values{1, 0, 0.5}, values{16, 125.5, 235}},

		// At constant luminance red's luma is 0.5031, and a negative Cb is divided by 1.9404.
		{media.Colour{Matrix: media.MatrixBT2020CL}, ten, red, values{504.7, 279.7, 960}},
		// Grey is its own intensity.
		{media.Colour{Matrix: media.MatrixICtCp}, ten, values{0.5, 0.5, 0.5}, values{502, 512, 512}},

		// Y = 110, Cg = -10 and Co = 80; lifting gives twice that chroma.
		{media.Colour{Matrix: media.MatrixYCgCo, FullRange: true}, eight, orange, values{110, 118, 208}},
		{media.Colour{Matrix: media.MatrixYCgCo, FullRange: true}, "Y8,Cb9,Cr9", orange, values{110, 236, 416}},
		{media.Colour{Matrix: media.MatrixYCgCoRo, FullRange: true}, "Y9,Cb9,Cr9", orange, values{110, 236, 416}},
		{media.Colour{Matrix: media.MatrixYCgCoRe, FullRange: true}, ten, orange, values{110, 492, 672}},
	} {
		m, err := colour.NewModel(c.label, components(c.layout))
		require.NoError(t, err)

		got := append(values{}, c.rgb...)
		m.Encode(got[:1], got[1:2], got[2:])
		assert.InDeltaSlice(t, c.codes, got, 0.05, c.label.String())

		copy(got, c.codes)
		m.Decode(got[:1], got[1:2], got[2:])
		assert.InDeltaSlice(t, c.rgb, got, 0.001, c.label.String())
	}
}

func TestModelsWithoutFormulasAreRefused(t *testing.T) {
	for _, c := range []struct {
		matrix media.Matrix
		layout string
	}{
		{media.MatrixUnspecified, "Y8,Cb8,Cr8"},
		{media.MatrixIPTC2, "Y8,Cb8,Cr8"},
		{media.MatrixDerivedNCL, "Y8,Cb8,Cr8"},
		{media.MatrixYCgCoRe, "Y2,Cb2,Cr2"},
		{media.MatrixYCgCo, "Y32f,Cb32f,Cr32f"},
	} {
		label := media.UnspecifiedColour()
		label.Matrix = c.matrix
		_, err := colour.NewModel(label, components(c.layout))
		assert.ErrorIs(t, err, media.ErrUnsupported, "%v of %s", c.matrix, c.layout)
	}
}

func TestReversibleMatricesTakeSpareBits(t *testing.T) {
	for matrix, bits := range map[media.Matrix]int{
		media.MatrixBT709:   10,
		media.MatrixYCgCo:   10,
		media.MatrixYCgCoRo: 9,
		media.MatrixYCgCoRe: 8,
	} {
		assert.Equal(t, bits, colour.RGBBits(matrix, 10), matrix)
		assert.Equal(t, bits < 10, colour.Reversible(matrix), matrix)
	}
}

func TestCurvesInBothDirections(t *testing.T) {
	for _, c := range []struct {
		transfer      media.Transfer
		light, signal float64
	}{
		{media.TransferLinear, 0.25, 0.25},
		{media.TransferBT709, 0.01, 0.045},
		{media.TransferBT709, 0.18, 0.4088},
		{media.TransferXVYCC, -0.18, -0.4088},
		{media.TransferBT1361, -0.045, -0.1022},
		{media.TransferSMPTE240M, 0.01, 0.04},
		{media.TransferSRGB, 0.001, 0.01292},
		{media.TransferSRGB, 0.5, 0.7354},
		{media.TransferGamma22, 0.5, 0.7297},
		{media.TransferGamma28, 0.5, 0.7807},
		{media.TransferLog100, 0.1, 0.5},
		{media.TransferLog316, 0.1, 0.6},
		{media.TransferSMPTE428, 52.37 / 48, 1},
		{media.TransferPQ, 0.01, 0.5081},
		{media.TransferPQ, 1, 1},
		{media.TransferHLG, 1.0 / 48, 0.25},
		{media.TransferHLG, 0.5, 0.8716},
	} {
		curve, ok := colour.CurveOf(c.transfer)
		require.True(t, ok, c.transfer)
		assert.InDelta(t, c.signal, curve.Encode(c.light), 2e-4, c.transfer)
		assert.InDelta(t, c.light, curve.Decode(c.signal), 2e-4, c.transfer)
	}
	_, ok := colour.CurveOf(media.TransferUnspecified)
	assert.False(t, ok)
}
