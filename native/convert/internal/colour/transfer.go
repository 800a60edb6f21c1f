package colour

import (
	"math"

	"github.com/uncv-go/uncv/media"
)

// Curve is a transfer characteristic: Encode takes linear light to a signal, and Decode back.
type Curve struct{ Encode, Decode func(float64) float64 }

// CurveOf returns the curve of a code point, or false if it has none.
func CurveOf(t media.Transfer) (Curve, bool) {
	bt709 := toed(1.099296826809442, 0.018053968510807, 0.45, 4.5)
	c, ok := map[media.Transfer]Curve{
		media.TransferBT709:        bt709,
		media.TransferSMPTE170M:    bt709,
		media.TransferBT2020Ten:    bt709,
		media.TransferBT2020Twelve: bt709,
		media.TransferXVYCC:        bt709,
		media.TransferBT1361:       quartered(bt709),
		media.TransferGamma22:      power(1, 2.2),
		media.TransferGamma28:      power(1, 2.8),
		media.TransferSMPTE240M:    toed(1.111572195921731, 0.022821585529445, 0.45, 4),
		media.TransferLinear:       power(1, 1),
		media.TransferLog100:       logarithmic(2),
		media.TransferLog316:       logarithmic(2.5),
		media.TransferSRGB:         toed(1.055010718947587, 0.003041282560128, 1/2.4, 12.92),
		media.TransferPQ:           {encodePQ, decodePQ},
		media.TransferSMPTE428:     power(48/52.37, 2.6),
		media.TransferHLG:          {encodeHLG, decodeHLG},
	}[t]
	return c, ok
}

// toed is a power law with a straight start, mirrored for negative values.
func toed(alpha, beta, exponent, slope float64) Curve {
	return Curve{
		func(l float64) float64 {
			if math.Abs(l) < beta {
				return slope * l
			}
			return math.Copysign(alpha*math.Pow(math.Abs(l), exponent)-(alpha-1), l)
		},
		func(v float64) float64 {
			if math.Abs(v) < slope*beta {
				return v / slope
			}
			return math.Copysign(math.Pow((math.Abs(v)+alpha-1)/alpha, 1/exponent), v)
		},
	}
}

// quartered shrinks the negative half of a curve to a quarter, as BT.1361 does.
func quartered(c Curve) Curve {
	shrink := func(f func(float64) float64) func(float64) float64 {
		return func(x float64) float64 {
			if x < 0 {
				return f(4*x) / 4
			}
			return f(x)
		}
	}
	return Curve{shrink(c.Encode), shrink(c.Decode)}
}

// power is a plain power law of light that is first multiplied by scale.
func power(scale, gamma float64) Curve {
	return Curve{
		func(l float64) float64 { return math.Pow(max(l, 0)*scale, 1/gamma) },
		func(v float64) float64 { return math.Pow(max(v, 0), gamma) / scale },
	}
}

// logarithmic spreads so many powers of ten below white over the signal.
func logarithmic(decades float64) Curve {
	return Curve{
		func(l float64) float64 { return max(1+math.Log10(max(l, 0))/decades, 0) },
		func(v float64) float64 { return math.Pow(10, (v-1)*decades) },
	}
}

const (
	// The constants of the perceptual quantiser.
	pqC1 = 107.0 / 128
	pqC2 = 2413.0 / 128
	pqC3 = 2392.0 / 128
	pqM  = 2523.0 / 32
	pqN  = 1305.0 / 8192

	// The constants of hybrid log-gamma.
	hlgA = 0.17883277
	hlgB = 0.28466892
	hlgC = 0.55991073
)

func encodePQ(l float64) float64 {
	p := math.Pow(max(l, 0), pqN)
	return math.Pow((pqC1+pqC2*p)/(1+pqC3*p), pqM)
}

func decodePQ(v float64) float64 {
	p := math.Pow(min(max(v, 0), 1), 1/pqM)
	return math.Pow(max(p-pqC1, 0)/(pqC2-pqC3*p), 1/pqN)
}

func encodeHLG(l float64) float64 {
	if l <= 1.0/12 {
		return math.Sqrt(3 * max(l, 0))
	}
	return hlgA*math.Log(12*l-hlgB) + hlgC
}

func decodeHLG(v float64) float64 {
	if v <= 0.5 {
		return max(v, 0) * max(v, 0) / 3
	}
	return (math.Exp((v-hlgC)/hlgA) + hlgB) / 12
}
