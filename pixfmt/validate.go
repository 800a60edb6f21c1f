package pixfmt

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// RuleError reports a layout, or a size for it, that ISO/IEC 23001-17 forbids
// or leaves undefined.
type RuleError struct {
	// Clause is the place of the rule in the standard, such as "5.2.1.3".
	Clause string
	Reason string
}

func (e *RuleError) Error() string {
	return fmt.Sprintf("%s (ISO/IEC 23001-17, %s)", e.Reason, e.Clause)
}

const (
	clauseTypes      = "5.1.1"
	clauseComponents = "5.2.1.2"
	clauseFormats    = "5.2.1.3"
	clauseTiling     = "5.2.1.4"
	clauseSampling   = "5.2.1.5"
	clauseInterleave = "5.2.1.6"
	clauseAlignment  = "5.2.1.7"
)

// rule is the outcome of one test, and what to say if it is broken.
type rule struct {
	broken bool
	reason string
}

func firstBroken(clause string, rules ...rule) error {
	for _, r := range rules {
		if r.broken {
			return &RuleError{Clause: clause, Reason: r.reason}
		}
	}
	return nil
}

// Validate returns a [*RuleError] for the first rule that l breaks. Rules that
// depend on the picture's size are checked by [Layout.Geometry].
func (l Layout) Validate() error {
	for _, check := range []func() error{l.checkComponents, l.checkSampling, l.checkInterleave, l.checkAlignment} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (l Layout) checkComponents() error {
	for i, c := range l.Components {
		if err := l.checkComponent(c); err != nil {
			return fmt.Errorf("component %d (%s): %w", i, c, err)
		}
	}
	return firstBroken(clauseComponents,
		rule{l.count(Padding) == len(l.Components), "a layout needs a component other than padding"},
		rule{l.count(FilterArray) > 1, "only one filter array component is allowed"},
		rule{l.count(Palette) > 1, "only one palette component is allowed"})
}

func (l Layout) checkComponent(c Component) error {
	err := firstBroken(clauseTypes,
		rule{c.Type < UserDefined && c.URI != "", "only user-defined types have a URI"},
		rule{strings.ContainsRune(c.URI, 0), "a URI cannot hold a zero byte"},
		rule{c.Type == Palette && c.Format != Unsigned, "palette indices must be unsigned"})
	if err != nil {
		return err
	}
	powerOfTwo := c.Bits&(c.Bits-1) == 0
	return firstBroken(clauseFormats,
		rule{c.Bits < 1 || c.Bits > 256, "bit depth must be 1 to 256"},
		rule{c.Format > Signed, "the component format is reserved"},
		rule{c.Format == Float && (c.Bits < 16 || !powerOfTwo), "a float has 16, 32, 64, 128 or 256 bits"},
		rule{c.Format == Complex && (c.Bits < 32 || !powerOfTwo), "a complex value has 32, 64, 128 or 256 bits"},
		rule{c.AlignSize < 0 || c.AlignSize > math.MaxUint8, "align size must be 0 to 255"},
		rule{c.storedBits() < c.Bits, "align size is too small for the bit depth"},
		rule{l.LittleEndian && c.AlignSize == 0, "little-endian components need an align size, such as @2"})
}

func (l Layout) checkSampling() error {
	if l.Sampling == Sampling444 {
		return nil
	}
	across, down := l.Sampling.Factors()
	byRows := l.Interleave == InterleaveComponent || l.Interleave == InterleaveMixed
	return firstBroken(clauseSampling,
		rule{l.Sampling > Sampling411, "the sampling type is reserved"},
		rule{!l.Has(Luma) || !l.Has(Cb) || !l.Has(Cr), "subsampling needs Y, Cb and Cr components"},
		rule{down > 1 && !byRows, "4:2:0 needs component or mixed interleave"},
		rule{!byRows && l.Interleave != InterleaveMultiY, "subsampling needs component, mixed or multi-y interleave"},
		rule{l.Interleave == InterleaveComponent && l.RowAlign%across != 0,
			fmt.Sprintf("row-align must be a multiple of %d with this sampling", across)},
		rule{l.TileAlign%(across*down) != 0,
			fmt.Sprintf("tile-align must be a multiple of %d with this sampling", across*down)})
}

func (l Layout) checkInterleave() error {
	mixed := l.Interleave == InterleaveMixed
	multiY := l.Interleave == InterleaveMultiY
	oneOfEachChroma := l.count(Cb) == 1 && l.count(Cr) == 1
	across, _ := l.Sampling.Factors()
	return firstBroken(clauseInterleave,
		rule{l.Interleave > InterleaveMultiY, "the interleave type is reserved"},
		rule{(mixed || multiY) && l.Sampling == Sampling444, "mixed and multi-y interleave need subsampling"},
		rule{(mixed || multiY) && !oneOfEachChroma, "mixed and multi-y interleave need one Cb and one Cr"},
		rule{mixed && !l.chromaIsAdjacent(), "mixed interleave needs Cb and Cr next to each other"},
		rule{multiY && l.count(Luma) != across,
			fmt.Sprintf("multi-y interleave needs %d Y components with this sampling", across)},
		rule{multiY && !l.lumaIsUniform(), "the Y components of multi-y interleave must have one depth and format"},
		rule{multiY && l.count(Luma)+l.count(Padding)+2 != len(l.Components),
			"multi-y interleave has a place for Y, Cb, Cr and padding components only"},
		rule{l.Interleave == InterleaveTileComponent && !l.tiled(), "tile-component interleave needs several tiles"})
}

func (l Layout) checkAlignment() error {
	if l.LittleEndian && l.BlockLittleEndian {
		return &RuleError{Clause: clauseFormats, Reason: "le and block-le exclude each other"}
	}
	tooWide := slices.ContainsFunc(l.Components, func(c Component) bool { return c.storedBits() > l.BlockSize*8 })
	hasBlockOptions := l.BlockPadLSB || l.BlockLittleEndian || l.BlockReversed
	byPixels := l.Interleave == InterleavePixel || l.Interleave == InterleaveMultiY
	err := firstBroken(clauseAlignment,
		rule{l.BlockSize < 0 || l.BlockSize > math.MaxUint8, "block size must be 0 to 255"},
		rule{!fitsUint32(l.PixelSize, l.RowAlign, l.TileAlign, l.TileColumns, l.TileRows),
			"pixel-size, row-align, tile-align and tile counts must be 0 to 4294967295"},
		rule{l.BlockSize == 0 && hasBlockOptions, "block options need a block size"},
		rule{l.BlockSize != 0 && tooWide, "every component must fit in one block"},
		rule{l.BlockReversed && !l.BlockLittleEndian, "block-reversed needs block-le"},
		rule{l.PixelSize != 0 && !byPixels, "pixel-size needs pixel or multi-y interleave"},
		rule{l.TileAlign != 0 && !l.tiled(), "tile-align needs several tiles"})
	if err != nil || l.PixelSize == 0 {
		return err
	}
	// A pixel can be measured only once its blocks are known to be sound.
	need := l.packedSize(l.allComponents(), 1)
	return firstBroken(clauseAlignment,
		rule{int64(l.PixelSize) < need,
			fmt.Sprintf("pixel-size must be at least the %d bytes that a pixel takes", need)})
}

func fitsUint32(values ...int) bool {
	return slices.Min(values) >= 0 && int64(slices.Max(values)) <= math.MaxUint32
}

func (l Layout) tiled() bool { return l.TileColumns > 1 || l.TileRows > 1 }

func (l Layout) chromaIsAdjacent() bool {
	i := slices.IndexFunc(l.Components, func(c Component) bool { return c.Type.isChroma() })
	return i >= 0 && i+1 < len(l.Components) && l.Components[i+1].Type.isChroma()
}

// lumaIsUniform reports whether all Y components have one depth and format.
func (l Layout) lumaIsUniform() bool {
	var first *Component
	for i, c := range l.Components {
		switch {
		case c.Type != Luma:
		case first == nil:
			first = &l.Components[i]
		case c.Bits != first.Bits || c.Format != first.Format:
			return false
		}
	}
	return true
}
