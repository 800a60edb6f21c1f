// Package testkit makes the inputs that tests and benchmarks share.
package testkit

import (
	"math/rand/v2"

	"github.com/uncv-go/uncv/internal/reference"
	"github.com/uncv-go/uncv/pixfmt"
)

// Chooser returns a number from 0 to n-1. A seeded generator, a property test
// or a fuzzer's bytes can each be one.
type Chooser func(n int) int

// Seeded returns a repeatable Chooser.
func Seeded(seed uint64) Chooser { return rand.New(rand.NewPCG(seed, 1)).IntN }

func oneOf[T any](choose Chooser, values ...T) T { return values[choose(len(values))] }

// Layout draws a valid layout whose components have at most maxBits.
func Layout(choose Chooser, maxBits int) pixfmt.Layout {
	l := pixfmt.Layout{Sampling: pixfmt.Sampling(oneOf(choose, 0, 0, 0, 1, 2, 3))}
	if choose(3) == 1 {
		l.TileColumns, l.TileRows = oneOf(choose, 2, 1, 3, 4), oneOf(choose, 2, 3, 4)
		l.TileAlign = oneOf(choose, 0, 4, 20, 256)
	}
	l.RowAlign = oneOf(choose, 0, 0, 0, 4, 12, 32, 128)
	l.LittleEndian = choose(4) == 1
	drawComponents(choose, &l, maxBits)
	widest := 0
	for _, c := range l.Components {
		widest = max(widest, (c.Bits+7)/8, c.AlignSize)
	}
	if choose(3) == 1 {
		l.BlockSize = max(widest, oneOf(choose, 4, 1, 2, 3, 5, 8, widest*3+1))
		l.BlockPadLSB = choose(2) == 1
		l.BlockLittleEndian = !l.LittleEndian && choose(2) == 1
		l.BlockReversed = l.BlockLittleEndian && choose(2) == 1
	}
	byPixels := l.Interleave == pixfmt.InterleavePixel || l.Interleave == pixfmt.InterleaveMultiY
	if byPixels && choose(4) == 1 {
		// The least size that is valid, and a little more.
		for l.PixelSize = 1; l.Validate() != nil; {
			l.PixelSize++
		}
		l.PixelSize += choose(4)
	}
	return l
}

// drawComponents gives the layout its components and its interleave.
func drawComponents(choose Chooser, l *pixfmt.Layout, maxBits int) {
	value := drawValue(choose, maxBits)
	mixedDepths := choose(3) == 1
	aligned := oneOf(choose, 0, 0, 0, 2, 1) // out of two
	var luma *pixfmt.Component
	for _, t := range drawTypes(choose, l) {
		if mixedDepths {
			value = drawValue(choose, maxBits)
		}
		c := value
		c.Type = t
		// All Y components must be alike.
		if t == pixfmt.Luma && luma != nil {
			c = *luma
		} else if t == pixfmt.Luma {
			luma = new(c)
		}
		if l.LittleEndian || choose(2) < aligned {
			c.AlignSize = (c.Bits+7)/8 + oneOf(choose, 0, 0, 0, 1)
		}
		l.Components = append(l.Components, c)
	}
}

// drawValue draws a depth and a format, with the usual depths more often.
func drawValue(choose Chooser, maxBits int) pixfmt.Component {
	c := pixfmt.Component{Bits: 1 + choose(oneOf(choose, min(maxBits, 16), maxBits))}
	format := choose(12)
	switch {
	case format == 1:
		c.Format = pixfmt.Signed
	case format == 2 && maxBits >= 16:
		c.Format = pixfmt.Float
		c.Bits = min(16<<choose(5), maxBits)
	case format == 3 && maxBits >= 32:
		c.Format = pixfmt.Complex
		c.Bits = min(32<<choose(4), maxBits)
	case format > 7:
		c.Bits = min(oneOf(choose, 8, 10, 12, 16), maxBits)
	}
	return c
}

// drawTypes also picks an interleave that suits the types.
func drawTypes(choose Chooser, l *pixfmt.Layout) []pixfmt.ComponentType {
	const (
		m  = pixfmt.Monochrome
		y  = pixfmt.Luma
		cb = pixfmt.Cb
		cr = pixfmt.Cr
		r  = pixfmt.Red
		g  = pixfmt.Green
		b  = pixfmt.Blue
		a  = pixfmt.Alpha
		x  = pixfmt.Padding
	)
	type types = []pixfmt.ComponentType
	if l.Sampling == pixfmt.Sampling444 {
		l.Interleave = oneOf(choose,
			pixfmt.InterleavePixel,
			pixfmt.InterleaveComponent,
			pixfmt.InterleavePixel,
			pixfmt.InterleaveRow,
		)
		if l.TileRows > 1 && choose(4) == 1 {
			l.Interleave = pixfmt.InterleaveTileComponent
		}
		return oneOf(choose,
			types{m},
			types{r, g, b},
			types{a, b, g, r},
			types{a, m},
			types{cr, y, cb},
			types{r, x, g, b},
			types{m, m, m, m, m, m},
		)
	}
	l.Interleave = oneOf(choose, pixfmt.InterleaveComponent, pixfmt.InterleaveMixed, pixfmt.InterleaveMultiY)
	switch {
	case l.Interleave == pixfmt.InterleaveMultiY && l.Sampling == pixfmt.Sampling422:
		return oneOf(choose, types{cb, y, cr, y}, types{y, cr, y, cb}, types{y, y, x, cb, cr})
	case l.Interleave == pixfmt.InterleaveMultiY && l.Sampling == pixfmt.Sampling411:
		return oneOf(choose, types{y, y, cb, y, y, cr}, types{cr, y, y, y, y, cb})
	case l.Interleave == pixfmt.InterleaveMultiY:
		// 4:2:0 has no multi-Y form.
		l.Interleave = pixfmt.InterleaveMixed
	}
	return oneOf(choose, types{y, cb, cr}, types{cr, cb, y}, types{y, cr, cb, a})
}

// Noise returns repeatable random bytes.
func Noise(seed uint64, size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8), byte(seed >> 16)}).Read(data) // never fails
	return data
}

// NoiseFrame returns a frame of repeatable random values, whose spare bits are zero.
func NoiseFrame(seed uint64, l pixfmt.Layout, width, height int) []byte {
	g, err := l.Geometry(width, height)
	if err != nil {
		panic(err)
	}
	return reference.Pack(l, width, height, reference.Unpack(l, width, height, Noise(seed, int(g.Size))))
}

// ClearSpareBits zeroes the two bits that each word of v210 leaves unused, and returns the frame.
func ClearSpareBits(v210 []byte) []byte {
	for i := 3; i < len(v210); i += 4 {
		v210[i] &= 0x3F
	}
	return v210
}
