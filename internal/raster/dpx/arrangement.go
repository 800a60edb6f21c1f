package dpx

import (
	"slices"

	"github.com/uncv-go/uncv/pixfmt"
)

// arrangement is the elements that make one picture together.
type arrangement []element

// takes reports whether an element adds to the picture, and is not another one such as a second view.
func (a arrangement) takes(e element) bool {
	has := func(types ...pixfmt.ComponentType) bool {
		return slices.ContainsFunc(a, func(earlier element) bool { return earlier.hasAny(types...) })
	}
	colours := typeList{pixfmt.Red, pixfmt.Green, pixfmt.Blue}
	luma := typeList{pixfmt.Monochrome, pixfmt.Luma}
	switch {
	case has(e.types...):
		return false
	case e.hasAny(colours...):
		return !has(luma...) && !has(pixfmt.Cb)
	case e.hasAny(luma...):
		return !has(colours...) && !has(luma...)
	default:
		return !e.hasAny(pixfmt.Cb) || !has(colours...)
	}
}

func (e element) hasAny(types ...pixfmt.ComponentType) bool {
	return slices.ContainsFunc(e.types, func(t pixfmt.ComponentType) bool { return slices.Contains(types, t) })
}

// channel is where the values of one plane are in the rows of an element.
type channel struct {
	plane int
	// Value x of the plane is value first + x*step of the row.
	first, step int
}

// planar returns a layout with the picture's planes, and the channels of each element.
func (a arrangement) planar() (pixfmt.Layout, [][]channel) {
	var l pixfmt.Layout
	hasChroma := slices.ContainsFunc(a, func(e element) bool { return e.hasAny(pixfmt.Cb) })
	channels := make([][]channel, len(a))
	for n, e := range a {
		for first, t := range e.types {
			c := channel{plane: len(l.Components), first: first, step: len(e.types)}
			if e.is422 && t != pixfmt.Cb && t != pixfmt.Cr {
				// Such a component comes twice in a group, once for each pixel.
				c.step /= 2
			}
			if first >= c.step {
				continue
			}
			if e.descriptor == lumaAlone && hasChroma {
				t = pixfmt.Luma
			}
			channels[n] = append(channels[n], c)
			l.Components = append(l.Components, e.component(t))
		}
		if e.is422 {
			l.Sampling = pixfmt.Sampling422
		}
	}
	// So far the channels count components, which are in another order than planes.
	planes := l.PlaneIndices()
	for _, list := range channels {
		for i := range list {
			list[i].plane = planes[list[i].plane]
		}
	}
	return pixfmt.Planar(l.Planes()), channels
}

// layout returns the layout that stands for the arrangement. It has the same planes, and where it
// can the same byte order and packing, but only [arrangement.exactLayout] promises the same bytes.
func (a arrangement) layout() pixfmt.Layout {
	e := a[0]
	// Multi-Y interleave has no place for alpha.
	if len(a) > 1 || e.is422 && (e.hasAny(pixfmt.Alpha) || !e.hasAny(pixfmt.Luma)) {
		l, _ := a.planar()
		l.LittleEndian = l.LittleEndian && e.littleEndian
		return l
	}
	var l pixfmt.Layout
	for _, t := range e.types {
		l.Components = append(l.Components, e.component(t))
	}
	switch {
	case e.is422:
		l.Sampling = pixfmt.Sampling422
		l.Interleave = pixfmt.InterleaveMultiY
	case len(e.types) > 1:
		l.Interleave = pixfmt.InterleavePixel
	}
	e.setPacking(&l)
	return l
}

// packedBlocks has, for each depth, the fewest bytes that packed values fill without a rest.
var packedBlocks = map[int]int{1: 1, 10: 5, 12: 3}

// setPacking gives a layout the element's words.
func (e element) setPacking(l *pixfmt.Layout) {
	switch {
	case e.bits == 8:
	case e.isInThrees():
		l.BlockSize = wordSize
		l.BlockPadLSB = e.packing == filledA
		l.BlockLittleEndian = e.littleEndian
		l.BlockReversed = e.littleEndian && e.lowFirst
	case e.packing == filledA:
		l.BlockSize = e.unitSize()
		l.BlockPadLSB = true
		l.BlockLittleEndian = e.littleEndian
	case e.unitSize() > 0:
		for i := range l.Components {
			l.Components[i].AlignSize = e.unitSize()
		}
		l.LittleEndian = e.littleEndian
	case e.littleEndian:
		l.BlockSize = packedBlocks[e.bits]
		l.BlockLittleEndian = true
		l.BlockReversed = true
		l.RowAlign = wordSize
	default:
		l.RowAlign = wordSize
	}
}

// exactLayout returns the layout that describes the very bytes of a picture of some width, if there is one.
func (a arrangement) exactLayout(width int) (pixfmt.Layout, bool) {
	l := a.layout()
	e := a[0]
	isPlanar := l.Interleave == pixfmt.InterleaveComponent && len(l.Components) > 1
	if isPlanar || e.stride == 0 || !e.hasWordsOfALayout(width) {
		return l, false
	}
	for _, align := range []int64{0, wordSize, e.stride} {
		aligned := l
		aligned.RowAlign = max(l.RowAlign, int(align))
		g, err := aligned.Geometry(width, 1)
		if err == nil && g.Size == e.stride {
			return aligned, true
		}
	}
	return l, false
}

// hasWordsOfALayout reports whether blocks can say where the values of a row are.
func (e element) hasWordsOfALayout(width int) bool {
	switch {
	case e.unitSize() > 0:
		return true
	case !e.isInThrees():
		return e.littleEndian
	case e.lowFirst && !e.littleEndian:
		return false
	default:
		// In a last block that is not full, a layout moves the values away from the padding.
		startsAtFullEnd := e.lowFirst == (e.packing == filledB)
		return startsAtFullEnd || !e.endsWithinWord(width)
	}
}
