package dpx

import (
	"fmt"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// levels are the values of black and of white. Both are zero if they are undefined.
type levels struct{ low, high float64 }

// A header has two such pairs. Those that are neither the full range nor video's are extras.
const (
	referenceCodesName   = "the DPX reference codes"
	televisionLevelsName = "the DPX black and white levels"
	levelsSyntax         = "%g to %g in %d bits"
)

func referenceCodes(h header, n int) levels {
	return levels{low: float64(h.count(atElement(n) + atLowCode)), high: float64(h.count(atElement(n) + atHighCode))}
}

func televisionLevels(h header) levels {
	return levels{low: h.real(atBlackLevel), high: h.real(atWhiteLevel)}
}

// hasRange reports whether the element's values are of a kind that may have video's range.
func (e element) hasRange() bool { return e.format == pixfmt.Unsigned && e.bits >= 8 }

func (e element) fullRange() levels { return levels{high: float64(uint64(1)<<e.bits - 1)} }

func (e element) limitedRange() levels {
	return levels{low: float64(int(16) << (e.bits - 8)), high: float64(int(235) << (e.bits - 8))}
}

// unusualLevels returns the levels of element n that no label stands for.
func unusualLevels(h header, n int, e element) []media.Extra {
	// Writers put anything in these fields for floats.
	if e.format == pixfmt.Float {
		return nil
	}
	var extras []media.Extra
	add := func(name string, l levels) {
		isUsual := l == levels{} || l == e.fullRange() || e.hasRange() && l == e.limitedRange()
		if !isUsual {
			extras = append(extras, raster.Property(name, fmt.Sprintf(levelsSyntax, l.low, l.high, e.bits)))
		}
	}
	add(referenceCodesName, referenceCodes(h, n))
	add(televisionLevelsName, televisionLevels(h))
	return extras
}

func writeLevels(h header, n int, e element, isFull bool, extras []media.Extra) {
	var codes, television levels
	switch {
	case !e.hasRange():
	case isFull:
		codes = e.fullRange()
	default:
		codes = e.limitedRange()
	}
	// FFmpeg looks only at the television levels.
	television = codes
	for _, extra := range extras {
		var l levels
		var bits int
		_, err := fmt.Sscanf(extra.Value, levelsSyntax, &l.low, &l.high, &bits)
		switch {
		case err != nil || bits != e.bits:
		case extra.Name == referenceCodesName:
			codes = l
		case extra.Name == televisionLevelsName:
			television = l
		}
	}
	if codes != (levels{}) {
		h.setU32(atElement(n)+atLowCode, uint32(codes.low))
		h.setU32(atElement(n)+atHighCode, uint32(codes.high))
	}
	if television != (levels{}) {
		h.setReal(atBlackLevel, television.low)
		h.setReal(atWhiteLevel, television.high)
	}
}
