package dpx

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// descriptor says which components an element has.
type descriptor uint8

// The descriptors that code has to name.
const (
	userDefined descriptor = 0
	lumaAlone   descriptor = 6
	chromaAlone descriptor = 7
	composite   descriptor = 9
	rgb         descriptor = 50
	rgba        descriptor = 51
	// The seven from twoBands on have two to eight components of no stated kind.
	twoBands   descriptor = 150
	eightBands descriptor = 156
)

type typeList = []pixfmt.ComponentType

// descriptors lists the values that repeat along a row. With 4:2:2 they are those of two pixels.
// Of those for the same components, a writer takes the first.
var descriptors = []struct {
	code  descriptor
	types typeList
	is422 bool
}{
	{rgb, typeList{pixfmt.Red, pixfmt.Green, pixfmt.Blue}, false},
	{rgba, typeList{pixfmt.Red, pixfmt.Green, pixfmt.Blue, pixfmt.Alpha}, false},
	{52, typeList{pixfmt.Alpha, pixfmt.Blue, pixfmt.Green, pixfmt.Red}, false},
	{100, typeList{pixfmt.Cb, pixfmt.Luma, pixfmt.Cr, pixfmt.Luma}, true},
	{101, typeList{pixfmt.Cb, pixfmt.Luma, pixfmt.Alpha, pixfmt.Cr, pixfmt.Luma, pixfmt.Alpha}, true},
	{102, typeList{pixfmt.Cb, pixfmt.Luma, pixfmt.Cr}, false},
	{103, typeList{pixfmt.Cb, pixfmt.Luma, pixfmt.Cr, pixfmt.Alpha}, false},
	{lumaAlone, typeList{pixfmt.Monochrome}, false},
	{1, typeList{pixfmt.Red}, false},
	{2, typeList{pixfmt.Green}, false},
	{3, typeList{pixfmt.Blue}, false},
	{4, typeList{pixfmt.Alpha}, false},
	{8, typeList{pixfmt.Depth}, false},
	{chromaAlone, typeList{pixfmt.Cb, pixfmt.Cr}, true},
	{userDefined, typeList{pixfmt.Monochrome}, false},
	{composite, typeList{pixfmt.Monochrome}, false},
	// These came with ST 268-2, and few programs know them.
	{53, typeList{pixfmt.Blue, pixfmt.Green, pixfmt.Red}, false},
	{54, typeList{pixfmt.Blue, pixfmt.Green, pixfmt.Red, pixfmt.Alpha}, false},
	{55, typeList{pixfmt.Alpha, pixfmt.Red, pixfmt.Green, pixfmt.Blue}, false},
	{56, typeList{pixfmt.Red, pixfmt.Green, pixfmt.Blue}, false},
	{57, typeList{pixfmt.Red, pixfmt.Green, pixfmt.Blue, pixfmt.Alpha}, false},
	{58, typeList{pixfmt.Alpha, pixfmt.Blue, pixfmt.Green, pixfmt.Red}, false},
}

// packing says how values of 10 or 12 bits fill words. Other depths are always packed.
type packing uint16

const (
	// packed values follow each other through words of 32 bits, from the lowest bit up.
	packed packing = iota
	// filledA and filledB have three values of 10 bits in 32, or one of 12 in 16.
	// The bits left over are the lowest in method A, and the highest in method B.
	filledA
	filledB
)

var depths = []int{1, 8, 10, 12, 16, 32, 64}

// wordSize is the bytes of the words that rows are made of.
const wordSize = 4

// element is how one image element stores its values.
type element struct {
	descriptor descriptor
	types      typeList
	is422      bool

	bits         int
	format       pixfmt.ComponentFormat
	packing      packing
	littleEndian bool
	// lowFirst means that the first of the three values of a word is its lowest.
	lowFirst bool

	// The rows start at offset, one every stride bytes. A stride of zero means that
	// they run on, each starting in the word in which the last has ended.
	offset, stride int64
}

// newElement returns an element in the usual packing, or false if the descriptor is unknown.
func newElement(code descriptor, value pixfmt.Component, littleEndian bool) (element, bool) {
	e := element{descriptor: code, bits: value.Bits, format: value.Format, littleEndian: littleEndian}
	for _, d := range descriptors {
		if d.code == code {
			e.types = d.types
			e.is422 = d.is422
		}
	}
	if code >= twoBands && code <= eightBands {
		e.types = slices.Repeat(typeList{pixfmt.Monochrome}, 2+int(code-twoBands))
	}
	if e.canBeFilled() {
		e.packing = filledA
	}
	// The standard can be read either way. This is what writers have settled on.
	e.lowFirst = e.valuesInRow(1) == 1
	return e, e.types != nil
}

// readElement returns element n, but for where its rows are.
func readElement(h header, n int) (element, error) {
	at := atElement(n)
	value := pixfmt.Component{Bits: int(h.u8(at + atBits))}
	switch {
	case value.Bits >= 32:
		value.Format = pixfmt.Float
	case h.u32(at+atSign) == 1 && value.Bits > 1:
		value.Format = pixfmt.Signed
	}
	e, isKnown := newElement(descriptor(h.u8(at+atDescriptor)), value, h.littleEndian)
	if e.canBeFilled() {
		e.packing = packing(h.u16(at + atPacking))
	}
	const runLength = 1
	switch encoding := h.u16(at + atEncoding); {
	case encoding == runLength:
		return e, fmt.Errorf("%w: DPX with run-length encoding", media.ErrUnsupported)
	case encoding != 0 && encoding != undefined16:
		return e, fmt.Errorf("%w: DPX with encoding %d", media.ErrUnsupported, encoding)
	case !isKnown:
		return e, fmt.Errorf("%w: DPX with descriptor %d", media.ErrUnsupported, e.descriptor)
	case !slices.Contains(depths, e.bits):
		return e, fmt.Errorf("%w: DPX has no values of %d bits", media.ErrMalformed, e.bits)
	case e.packing > filledB:
		return e, fmt.Errorf("%w: DPX with packing %d", media.ErrUnsupported, e.packing)
	case h.text(atVersion, versionSize) == versionHDR:
		return e.inDirection(h.u8(atDatumDirection) == 0)
	default:
		return e, nil
	}
}

const (
	versionSize = 8
	// versionHDR marks the files of ST 268-2, whose header says from which end the values fill a word.
	versionHDR = "V2.0HDR"
)

// inDirection returns the element with its values in a stated order within words.
func (e element) inDirection(lowFirst bool) (element, error) {
	isAsInOlderFiles := lowFirst
	switch {
	case e.isInThrees():
		e.lowFirst = lowFirst
		return e, nil
	case e.bits >= 32:
		return e, nil
	case e.unitSize() > 0:
		isAsInOlderFiles = lowFirst == e.littleEndian
	}
	if !isAsInOlderFiles {
		return e, fmt.Errorf("%w: DPX %s whose datum mapping direction reverses values of %d bits",
			media.ErrUnsupported, versionHDR, e.bits)
	}
	return e, nil
}

func (e element) canBeFilled() bool { return e.bits == 10 || e.bits == 12 }

// isInThrees reports whether each word holds three values.
func (e element) isInThrees() bool { return e.bits == 10 && e.packing != packed }

// unitSize returns the bytes that each value has to itself, or zero if values share words.
func (e element) unitSize() int {
	switch {
	case e.bits%8 == 0:
		return e.bits / 8
	case e.bits == 12 && e.packing != packed:
		return 2
	default:
		return 0
	}
}

// pixelsInGroup returns how many pixels one pass through the types covers.
func (e element) pixelsInGroup() int {
	if e.is422 {
		return 2
	}
	return 1
}

func (e element) valuesInRow(width int) int64 {
	return int64(width) * int64(len(e.types)/e.pixelsInGroup())
}

// sizeOf returns the bytes that so many values take.
func (e element) sizeOf(values int64) int64 {
	switch {
	case e.unitSize() > 0:
		return values * int64(e.unitSize())
	case e.isInThrees():
		return (values + 2) / 3 * wordSize
	default:
		return (values*int64(e.bits) + 31) / 32 * wordSize
	}
}

// rowSize returns the bytes of a row, before any padding.
func (e element) rowSize(width int) int64 { return e.sizeOf(e.valuesInRow(width)) }

// endsWithinWord reports whether a row leaves room for more values in its last word of three.
func (e element) endsWithinWord(width int) bool { return e.isInThrees() && e.valuesInRow(width)%3 != 0 }

func (e element) component(t pixfmt.ComponentType) pixfmt.Component {
	return pixfmt.Component{Type: t, Bits: e.bits, Format: e.format}
}

func roundUp(n, multiple int64) int64 { return (n + multiple - 1) / multiple * multiple }
