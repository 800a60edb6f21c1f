package fetch

import (
	"cmp"
	"math/bits"
	"slices"
)

// Span is a range of a file.
type Span struct{ Offset, Size int64 }

// End returns the offset that follows the span.
func (s Span) End() int64 { return s.Offset + s.Size }

func total(spans []Span) int64 {
	var sum int64
	for _, s := range spans {
		sum += s.Size
	}
	return sum
}

// join sorts spans, and makes one of any that have no more than a gap between them. It reuses the slice.
func join(spans []Span, gap int64) []Span {
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.Offset, b.Offset) })
	joined := spans[:0]
	for _, s := range spans {
		if len(joined) == 0 || s.Offset-joined[len(joined)-1].End() > gap {
			joined = append(joined, s)
			continue
		}
		last := &joined[len(joined)-1]
		last.Size = max(last.Size, s.End()-last.Offset)
	}
	return joined
}

// Merge joins spans that are in order and apart, across their smallest gaps first,
// until few enough are left or the gaps would add more than waste bytes. It reuses the slice.
func Merge(spans []Span, fewEnough int, waste int64) []Span {
	// Gaps of about one size go together. To bridge only some of those between
	// the rows of a region would cost many bytes and save few reads.
	var classes [64]struct {
		count int
		bytes int64
	}
	for i := 1; i < len(spans); i++ {
		gap := spans[i].Offset - spans[i-1].End()
		class := &classes[bits.Len64(uint64(gap))]
		class.count++
		class.bytes += gap
	}
	var widest int64
	left := len(spans)
	for gapBits, class := range classes {
		waste -= class.bytes
		if left <= fewEnough || waste < 0 {
			break
		}
		left -= class.count
		widest = 1<<gapBits - 1
	}
	return join(spans, widest)
}
