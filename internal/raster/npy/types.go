package npy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// valueType is one of NumPy's types of number.
type valueType struct {
	// code is its kind and its size in bytes, without the byte order.
	code   string
	format pixfmt.ComponentFormat
	bits   int
}

// valueTypes come in the order in which an output prefers them.
var valueTypes = []valueType{
	{"b1", pixfmt.Unsigned, 1},
	{"u1", pixfmt.Unsigned, 8},
	{"u2", pixfmt.Unsigned, 16},
	{"u4", pixfmt.Unsigned, 32},
	{"u8", pixfmt.Unsigned, 64},
	{"i1", pixfmt.Signed, 8},
	{"i2", pixfmt.Signed, 16},
	{"i4", pixfmt.Signed, 32},
	{"i8", pixfmt.Signed, 64},
	{"f2", pixfmt.Float, 16},
	{"f4", pixfmt.Float, 32},
	{"f8", pixfmt.Float, 64},
	{"c8", pixfmt.Complex, 64},
	{"c16", pixfmt.Complex, 128},
}

// otherKinds names the kinds of type that are not among valueTypes, at least in some sizes.
var otherKinds = map[string]string{
	"O": "Python objects",
	"S": "strings",
	"U": "strings",
	"V": "raw bytes",
	"M": "dates",
	"m": "lengths of time",
	"f": "long doubles",
	"c": "complex long doubles",
}

// parseType reads a descr such as "<u2".
func parseType(descr string) (t valueType, littleEndian bool, err error) {
	code := strings.TrimLeft(descr, "<>|=")
	i := slices.IndexFunc(valueTypes, func(t valueType) bool { return t.code == code })
	if i < 0 {
		kind := cmp.Or(otherKinds[code[:min(len(code), 1)]], "values of an unknown type")
		return t, false, fmt.Errorf("%w: a NumPy array of %s (%q)", media.ErrUnsupported, kind, descr)
	}
	// A type without an order has that of the machine, which is nearly always little-endian.
	return valueTypes[i], !strings.HasPrefix(descr, ">"), nil
}

func (t valueType) size() int { return (t.bits + 7) / 8 }

func (t valueType) descr() string {
	if t.size() == 1 {
		return "|" + t.code
	}
	return "<" + t.code
}

// layout returns that of pixels whose bands are of this type.
func (t valueType) layout(bands []media.ComponentKind, littleEndian bool) pixfmt.Layout {
	l := pixfmt.Layout{LittleEndian: littleEndian && t.size() > 1}
	if len(bands) > 1 {
		l.Interleave = pixfmt.InterleavePixel
	}
	for _, band := range bands {
		c := pixfmt.Component{Type: band.Type, URI: band.URI, Bits: t.bits, Format: t.format}
		if l.LittleEndian || t.bits < 8 {
			c.AlignSize = t.size()
		}
		l.Components = append(l.Components, c)
	}
	return l
}

// significandBits gives the precision of a float of each width.
var significandBits = map[int]int{16: 11, 32: 24, 64: 53}

// holds reports whether every number of a component is one of the type.
func (t valueType) holds(c pixfmt.Component) bool {
	isInteger := c.Format == pixfmt.Unsigned || c.Format == pixfmt.Signed
	switch {
	case t.format == c.Format:
		return t.bits >= c.Bits
	case t.format == pixfmt.Signed && c.Format == pixfmt.Unsigned:
		return t.bits > c.Bits
	case t.format == pixfmt.Float && isInteger:
		return significandBits[t.bits] >= c.Bits
	default:
		return false
	}
}

// typeFor returns the smallest type that holds the numbers of all bands.
func typeFor(bands []pixfmt.Component) (valueType, error) {
	for _, t := range valueTypes {
		isTooLarge := func(c pixfmt.Component) bool { return !t.holds(c) }
		if !slices.ContainsFunc(bands, isTooLarge) {
			return t, nil
		}
	}
	return valueType{}, fmt.Errorf("%w: no type of NumPy holds the values of %v",
		media.ErrUnsupported, pixfmt.Layout{Components: bands})
}

// bandKinds returns what so many bands of a type are taken to be. An array does not say.
func bandKinds(t valueType, count int) []media.ComponentKind {
	isUsualForColour := t.format == pixfmt.Float || t.format == pixfmt.Unsigned && t.bits <= 16
	if isUsualForColour && (count == 3 || count == 4) {
		rgba := []media.ComponentKind{
			{Type: pixfmt.Red}, {Type: pixfmt.Green}, {Type: pixfmt.Blue}, {Type: pixfmt.Alpha},
		}
		return rgba[:count]
	}
	return slices.Repeat([]media.ComponentKind{{Type: pixfmt.Monochrome}}, count)
}
