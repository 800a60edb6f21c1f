package dpx

import (
	"slices"

	"github.com/uncv-go/uncv/pixfmt"
)

// This file finds the elements in which a layout's planes are written.

// Layout returns the layout in which a [Writer] takes the planes of another, or false if DPX cannot hold them.
// It keeps the byte order. It keeps the packing, the order of the components and rows that are
// padded to four bytes, where DPX has just those.
func Layout(l pixfmt.Layout) (pixfmt.Layout, bool) {
	a, isHeld := arrange(l)
	if !isHeld {
		return l, false
	}
	written := a.layout()
	if l.RowAlign == wordSize {
		written.RowAlign = wordSize
	}
	if a[0].bits == 8 && l.LittleEndian {
		// Only the header has a byte order then.
		written = asLittleEndianBytes(written)
	}
	return written, true
}

func asLittleEndianBytes(l pixfmt.Layout) pixfmt.Layout {
	for i, c := range l.Components {
		l.Components[i].AlignSize = c.ValueSize()
	}
	l.LittleEndian = true
	return l
}

// arrange returns the elements for a layout, but for where their rows are.
func arrange(l pixfmt.Layout) (arrangement, bool) {
	littleEndian := l.LittleEndian || l.BlockLittleEndian
	var a arrangement
	for rest := l.Planes(); len(rest) > 0; {
		e, taken := firstElement(rest, littleEndian)
		if taken == 0 || len(a) == mostElements || !a.takes(e) {
			return nil, false
		}
		a = append(a, e)
		rest = rest[taken:]
	}
	if len(a) == 1 {
		a[0] = a[0].asNamedBy(l)
	}
	return a, len(a) > 0 && slices.Equal(a.layout().Planes(), l.Planes())
}

// firstElement returns the element that holds as many as it can of the first planes, and their number.
func firstElement(planes []pixfmt.Plane, littleEndian bool) (best element, taken int) {
	value := planes[0].Component
	isFloat := value.Format == pixfmt.Float
	if !slices.Contains(depths, value.Bits) || isFloat != (value.Bits >= 32) || value.Format == pixfmt.Complex {
		return best, 0
	}
	for _, code := range writtenDescriptors() {
		e, _ := newElement(code, value, littleEndian)
		held := arrangement{e}.layout().Planes()
		if len(held) > taken && len(held) <= len(planes) && slices.Equal(held, planes[:len(held)]) {
			best = e
			taken = len(held)
		}
	}
	return best, taken
}

// writtenDescriptors leaves out those that other programs do not know, or that say less than another.
func writtenDescriptors() []descriptor {
	var codes []descriptor
	for _, d := range descriptors {
		if d.code == chromaAlone {
			break
		}
		codes = append(codes, d.code)
	}
	for code := twoBands; code <= eightBands; code++ {
		codes = append(codes, code)
	}
	return codes
}

// asNamedBy returns the element in the order of components and the packing that a layout stands for, if any.
func (e element) asNamedBy(l pixfmt.Layout) element {
	packings := []packing{packed}
	if e.canBeFilled() {
		packings = []packing{filledA, filledB, packed}
	}
	for _, code := range writtenDescriptors() {
		for _, p := range packings {
			other, _ := newElement(code, e.component(0), e.littleEndian)
			other.packing = p
			if other.isNamedBy(l) {
				return other
			}
		}
	}
	return e
}

func (e element) isNamedBy(l pixfmt.Layout) bool {
	own := arrangement{e}.layout()
	// Only packed rows are known by their padding.
	if own.RowAlign == 0 {
		l.RowAlign = 0
	}
	// Words of one component have their own direction, whatever is asked.
	if e.isInThrees() && len(e.types) == 1 {
		l.BlockReversed = own.BlockReversed
	}
	return own.SameBytes(l)
}

// ForAllReaders returns the layout of a DPX file without the two things that one common reader or
// another fails on: padding after rows of whole bytes, and values of 10 bits that are packed.
func ForAllReaders(l pixfmt.Layout) pixfmt.Layout {
	a, isHeld := arrange(l)
	if !isHeld {
		return l
	}
	if a[0].bits == 10 && a[0].packing == packed {
		a[0].packing = filledA
	}
	return a.layout()
}

// UsualFormats returns grey, RGB and RGBA in the usual packing, for a picture in some layout.
// They are floats or signed if all its components are, and have its byte order if it has their very bytes.
func UsualFormats(l pixfmt.Layout) []pixfmt.PixelFormat {
	planes := l.Planes()
	format := planes[0].Format
	isMixed := slices.ContainsFunc(planes, func(p pixfmt.Plane) bool { return p.Format != format })
	if isMixed || format == pixfmt.Complex {
		format = pixfmt.Unsigned
	}
	usualDepths := []int{8, 10, 12, 16}
	if format == pixfmt.Float {
		usualDepths = []int{32, 64}
	}
	var formats []pixfmt.PixelFormat
	for _, code := range []descriptor{lumaAlone, rgb, rgba} {
		for _, bits := range usualDepths {
			e, _ := newElement(code, pixfmt.Component{Bits: bits, Format: format}, true)
			e.littleEndian = arrangement{e}.layout().SameBytes(l)
			formats = append(formats, pixfmt.PixelFormat{Layout: arrangement{e}.layout(), Direct: true})
		}
	}
	return formats
}
