// Package colour has the formulas of ISO/IEC 23091-2 between R'G'B' and Y'CbCr.
package colour

import (
	"fmt"
	"math"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Scale ties a signal to its code values: code = Offset + Span*signal.
type Scale struct{ Offset, Span float64 }

// ScaleOf returns the scale of a component. Chroma signals are centred on zero.
func ScaleOf(c pixfmt.Component, fullRange bool) Scale {
	chroma := c.Type == pixfmt.Cb || c.Type == pixfmt.Cr
	// unit is one step of 8-bit video, whose limited range is 16 to 235, and 16 to 240 for chroma.
	unit := math.Ldexp(1, c.Bits-8)
	half := math.Ldexp(1, c.Bits-1)
	s := Scale{Span: 2*half - 1}
	switch {
	case c.Format == pixfmt.Float || c.Format == pixfmt.Complex:
		return Scale{Span: 1}
	case chroma && fullRange:
		s.Offset = half
	case chroma:
		s = Scale{Offset: half, Span: 224 * unit}
	case !fullRange:
		s = Scale{Offset: 16 * unit, Span: 219 * unit}
	}
	if c.Format == pixfmt.Signed {
		s.Offset -= half
	}
	return s
}

// Code returns the code value of a signal, not yet rounded.
func (s Scale) Code(signal float64) float64 { return s.Offset + s.Span*signal }

// Signal returns the signal of a code value.
func (s Scale) Signal(code float64) float64 { return (code - s.Offset) / s.Span }

// triple is R', G' and B', or Y', Cb and Cr.
type triple = [3]float64

// Model converts between R'G'B' signals and the code values of Y', Cb and Cr.
type Model struct {
	// Either the two matrices are set, or the two functions.
	forward, inverse *affine
	encode, decode   func(triple) triple
}

// Encode turns rows of R', G' and B' into Y', Cb and Cr, in place.
func (m Model) Encode(a, b, c []float64) { convert(m.forward, m.encode, a, b, c) }

// Decode turns rows of Y', Cb and Cr into R', G' and B', in place.
func (m Model) Decode(a, b, c []float64) { convert(m.inverse, m.decode, a, b, c) }

// convert applies m to three rows, or f if there is no m.
func convert(m *affine, f func(triple) triple, a, b, c []float64) {
	// Equal lengths spare the loops their bounds checks.
	b, c = b[:len(a)], c[:len(a)]
	if m == nil {
		for i := range a {
			v := f(triple{a[i], b[i], c[i]})
			a[i] = v[0]
			b[i] = v[1]
			c[i] = v[2]
		}
		return
	}
	for i, x := range a {
		y, z := b[i], c[i]
		a[i] = m.linear[0][0]*x + m.linear[0][1]*y + m.linear[0][2]*z + m.offset[0]
		b[i] = m.linear[1][0]*x + m.linear[1][1]*y + m.linear[1][2]*z + m.offset[1]
		c[i] = m.linear[2][0]*x + m.linear[2][1]*y + m.linear[2][2]*z + m.offset[2]
	}
}

// NewModel returns the model of a colour label for the components Y, Cb and Cr.
func NewModel(c media.Colour, components [3]pixfmt.Component) (Model, error) {
	var scales [3]Scale
	for i, component := range components {
		scales[i] = ScaleOf(component, c.FullRange)
	}
	switch c.Matrix {
	case media.MatrixIdentity:
		// G', B' and R' take the places of Y', Cb and Cr, and are all scaled as luma.
		return linearModel(matrix{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}, [3]Scale{scales[0], scales[0], scales[0]}), nil
	case media.MatrixYCgCo, media.MatrixYCgCoRe, media.MatrixYCgCoRo:
		return ycgco(c, components)
	case media.MatrixSMPTE2085:
		return linearModel(matrix{{0, 1, 0}, {0, -0.5, 0.986566 / 2}, {0.5, -0.991902 / 2, 0}}, scales), nil
	case media.MatrixICtCp:
		return ictcp(c, scales), nil
	}
	kr, kb, err := lumaWeights(c)
	if err != nil {
		return Model{}, err
	}
	if c.Matrix == media.MatrixBT2020CL || c.Matrix == media.MatrixDerivedCL {
		return constantLuminance(curveOr(c.Transfer, media.TransferBT709), kr, kb, scales), nil
	}
	kg := 1 - kr - kb
	return linearModel(matrix{
		{kr, kg, kb},
		{-kr / 2 / (1 - kb), -kg / 2 / (1 - kb), 0.5},
		{0.5, -kg / 2 / (1 - kr), -kb / 2 / (1 - kr)},
	}, scales), nil
}

// curveOr returns the curve of t, or of fallback if t has none.
func curveOr(t, fallback media.Transfer) Curve {
	c, ok := CurveOf(t)
	if !ok {
		c, _ = CurveOf(fallback)
	}
	return c
}

// lumaWeights returns the shares of red and blue in luma.
func lumaWeights(c media.Colour) (kr, kb float64, err error) {
	switch c.Matrix {
	case media.MatrixBT709:
		return 0.2126, 0.0722, nil
	case media.MatrixFCC:
		return 0.30, 0.11, nil
	case media.MatrixBT470BG, media.MatrixSMPTE170M:
		return 0.299, 0.114, nil
	case media.MatrixSMPTE240M:
		return 0.212, 0.087, nil
	case media.MatrixBT2020NCL, media.MatrixBT2020CL:
		return 0.2627, 0.0593, nil
	case media.MatrixDerivedNCL, media.MatrixDerivedCL:
		return derivedWeights(c.Primaries)
	default:
		return 0, 0, fmt.Errorf("%w: there is no formula for matrix %d (%v)", media.ErrUnsupported, c.Matrix, c.Matrix)
	}
}

// chromaticities gives x and y of red, green, blue and white.
var chromaticities = map[media.Primaries][4][2]float64{
	media.PrimariesBT709:     {{0.640, 0.330}, {0.300, 0.600}, {0.150, 0.060}, {0.3127, 0.3290}},
	media.PrimariesBT470M:    {{0.67, 0.33}, {0.21, 0.71}, {0.14, 0.08}, {0.310, 0.316}},
	media.PrimariesBT470BG:   {{0.64, 0.33}, {0.29, 0.60}, {0.15, 0.06}, {0.3127, 0.3290}},
	media.PrimariesSMPTE170M: {{0.630, 0.340}, {0.310, 0.595}, {0.155, 0.070}, {0.3127, 0.3290}},
	media.PrimariesSMPTE240M: {{0.630, 0.340}, {0.310, 0.595}, {0.155, 0.070}, {0.3127, 0.3290}},
	media.PrimariesFilm:      {{0.681, 0.319}, {0.243, 0.692}, {0.145, 0.049}, {0.310, 0.316}},
	media.PrimariesBT2020:    {{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}, {0.3127, 0.3290}},
	media.PrimariesXYZ:       {{1, 0}, {0, 1}, {0, 0}, {1.0 / 3, 1.0 / 3}},
	media.PrimariesDCIP3:     {{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, {0.314, 0.351}},
	media.PrimariesDisplayP3: {{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, {0.3127, 0.3290}},
	media.PrimariesEBU3213:   {{0.630, 0.340}, {0.295, 0.605}, {0.155, 0.077}, {0.3127, 0.3290}},
}

// derivedWeights returns the luminances of red and blue in the primaries' white.
func derivedWeights(p media.Primaries) (kr, kb float64, err error) {
	points, ok := chromaticities[p]
	if !ok {
		err = fmt.Errorf("%w: a chromaticity-derived matrix needs known primaries, not %v", media.ErrUnsupported, p)
		return 0, 0, err
	}
	var toXYZ matrix
	for i, point := range points[:3] {
		toXYZ[0][i] = point[0]
		toXYZ[1][i] = point[1]
		toXYZ[2][i] = 1 - point[0] - point[1]
	}
	x, y := points[3][0], points[3][1]
	// How much of each primary mixes to a white of luminance 1.
	amounts := toXYZ.inverse().times(triple{x / y, 1, (1 - x - y) / y})
	return amounts[0] * points[0][1], amounts[2] * points[2][1], nil
}

type matrix [3]triple

func (m matrix) times(v triple) (out triple) {
	for i, row := range m {
		out[i] = row[0]*v[0] + row[1]*v[1] + row[2]*v[2]
	}
	return out
}

// inverse divides the transposed cofactors by the determinant.
func (m matrix) inverse() (out matrix) {
	for i := range 3 {
		for j := range 3 {
			out[j][i] = m[(i+1)%3][(j+1)%3]*m[(i+2)%3][(j+2)%3] - m[(i+1)%3][(j+2)%3]*m[(i+2)%3][(j+1)%3]
		}
	}
	determinant := m[0][0]*out[0][0] + m[0][1]*out[1][0] + m[0][2]*out[2][0]
	for i := range out {
		out[i] = each(out[i], func(v float64) float64 { return v / determinant })
	}
	return out
}

func each(v triple, f func(float64) float64) triple { return triple{f(v[0]), f(v[1]), f(v[2])} }

// affine is the map from v to linear*v + offset.
type affine struct {
	linear matrix
	offset triple
}

// linearModel folds the scales into a matrix between signals, so that a pixel costs one multiplication by a matrix.
func linearModel(m matrix, scales [3]Scale) Model {
	var forward affine
	for i, s := range scales {
		forward.linear[i] = each(m[i], func(v float64) float64 { return v * s.Span })
		forward.offset[i] = s.Offset
	}
	inverse := affine{linear: forward.linear.inverse()}
	inverse.offset = each(inverse.linear.times(forward.offset), func(v float64) float64 { return -v })
	return Model{forward: &forward, inverse: &inverse}
}
