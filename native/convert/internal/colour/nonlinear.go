package colour

import (
	"fmt"
	"math"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// scaledModel is a model whose two functions work on signals, not code values.
func scaledModel(s [3]Scale, encode, decode func(triple) triple) Model {
	return Model{
		encode: func(rgb triple) triple {
			v := encode(rgb)
			return triple{s[0].Code(v[0]), s[1].Code(v[1]), s[2].Code(v[2])}
		},
		decode: func(v triple) triple {
			return decode(triple{s[0].Signal(v[0]), s[1].Signal(v[1]), s[2].Signal(v[2])})
		},
	}
}

// constantLuminance is a model whose luma is weighed in linear light, as BT.2020 allows.
func constantLuminance(curve Curve, kr, kb float64, scales [3]Scale) Model {
	kg := 1 - kr - kb
	// reach returns the divisor of a colour difference, which depends on its sign.
	reach := func(k float64) func(float64) float64 {
		negative, positive := 2*curve.Encode(1-k), 2*(1-curve.Encode(k))
		return func(difference float64) float64 {
			if difference <= 0 {
				return negative
			}
			return positive
		}
	}
	blue, red := reach(kb), reach(kr)
	return scaledModel(scales,
		func(rgb triple) triple {
			light := each(rgb, curve.Decode)
			y := curve.Encode(kr*light[0] + kg*light[1] + kb*light[2])
			return triple{y, (rgb[2] - y) / blue(rgb[2]-y), (rgb[0] - y) / red(rgb[0]-y)}
		},
		func(v triple) triple {
			r, b := v[0]+v[2]*red(v[2]), v[0]+v[1]*blue(v[1])
			return triple{r, curve.Encode((curve.Decode(v[0]) - kr*curve.Decode(r) - kb*curve.Decode(b)) / kg), b}
		})
}

// ictcp is the model of BT.2100, which applies the curve to the responses of the eye's cones (LMS).
func ictcp(c media.Colour, scales [3]Scale) Model {
	over4096 := func(m matrix) matrix {
		for i := range m {
			m[i] = each(m[i], func(v float64) float64 { return v / 4096 })
		}
		return m
	}
	toLMS := over4096(matrix{{1688, 2146, 262}, {683, 2951, 462}, {99, 309, 3688}})
	toICtCp := over4096(matrix{{2048, 2048, 0}, {6610, -13613, 7003}, {17933, -17390, -543}})
	if c.Transfer == media.TransferHLG {
		toICtCp = over4096(matrix{{2048, 2048, 0}, {3625, -7465, 3840}, {9500, -9212, -288}})
	}
	curve := curveOr(c.Transfer, media.TransferPQ)
	fromLMS := toLMS.inverse()
	fromICtCp := toICtCp.inverse()
	return scaledModel(scales,
		func(rgb triple) triple {
			return toICtCp.times(each(toLMS.times(each(rgb, curve.Decode)), curve.Encode))
		},
		func(v triple) triple {
			return each(fromLMS.times(each(fromICtCp.times(v), curve.Decode)), curve.Encode)
		})
}

// Reversible reports whether a matrix gives back the very RGB code values.
func Reversible(m media.Matrix) bool { return m == media.MatrixYCgCoRe || m == media.MatrixYCgCoRo }

// RGBBits returns the depth of the RGB that luma of some depth stands for.
func RGBBits(m media.Matrix, lumaBits int) int {
	switch m {
	case media.MatrixYCgCoRe:
		return lumaBits - 2
	case media.MatrixYCgCoRo:
		return lumaBits - 1
	default:
		return lumaBits
	}
}

// ycgco works on RGB code values. Chroma deeper than that RGB selects the
// reversible lifting steps.
func ycgco(c media.Colour, components [3]pixfmt.Component) (Model, error) {
	bits := RGBBits(c.Matrix, components[0].Bits)
	if bits < 1 || components[0].Format != pixfmt.Unsigned {
		return Model{}, fmt.Errorf("%w: matrix %v with %v", media.ErrUnsupported, c.Matrix, components[0])
	}
	rgb := ScaleOf(pixfmt.Component{Bits: bits}, c.FullRange)
	centre := math.Ldexp(1, components[1].Bits-1)
	code := func(signal float64) float64 { return min(max(rgb.Code(signal), 0), math.Ldexp(1, bits)-1) }
	if components[1].Bits == bits {
		return Model{
			encode: func(signals triple) triple {
				v := each(signals, code)
				// Halves round away from zero before the centre is added; the nudge keeps that through float error.
				round := func(x float64) float64 { return math.Round(x * (1 + 1e-12)) }
				y := round(v[1]/2 + (v[0]+v[2])/4)
				cg := round(v[1]/2 - (v[0]+v[2])/4)
				co := round((v[0] - v[2]) / 2)
				return triple{y, cg + centre, co + centre}
			},
			decode: func(v triple) triple {
				cg, co := v[1]-centre, v[2]-centre
				return each(triple{v[0] - cg + co, v[0] + cg, v[0] - cg - co}, rgb.Signal)
			},
		}, nil
	}
	return Model{
		encode: func(signals triple) triple {
			v := each(each(signals, code), math.Round)
			co := v[0] - v[2]
			t := v[2] + math.Floor(co/2)
			cg := v[1] - t
			return triple{t + math.Floor(cg/2), cg + centre, co + centre}
		},
		decode: func(v triple) triple {
			cg, co := math.Round(v[1])-centre, math.Round(v[2])-centre
			t := v[0] - math.Floor(cg/2)
			b := t - math.Floor(co/2)
			return each(triple{b + co, t + cg, b}, rgb.Signal)
		},
	}, nil
}
