package tiff

import (
	"encoding/binary"
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// This file has the values that TIFF stores in a way that ISO/IEC 23001-17 does not have.

// invert is for a page on which zero is white.
func (p *page) invert() {
	grey := p.picture.Layout.Components[0]
	if grey.Format != pixfmt.Unsigned || grey.Bits > 64 {
		p.hold("that low values are white", "yes")
		return
	}
	p.note("zero is white in this file: the values are inverted, so that zero is black")
	white := binary.LittleEndian.AppendUint64(nil, math.MaxUint64>>(64-grey.Bits))[:grey.ValueSize()]
	p.translate = func(stored native.Raster) native.Raster { return &inverted{stored, white} }
}

// inverted is a picture whose first plane is turned round.
type inverted struct {
	stored native.Raster
	// white is the largest value, as a plane has it.
	white []byte
}

func (v *inverted) ReadRegion(planes []native.Plane, r image.Rectangle) error {
	if err := v.stored.ReadRegion(planes, r); err != nil {
		return err
	}
	whiteRow := slices.Repeat(v.white, r.Dx())
	for y := range r.Dy() {
		row := planes[0].Row(y, len(whiteRow))
		for i, bits := range whiteRow {
			row[i] ^= bits
		}
	}
	return nil
}

// widenComplex is for complex integers, as radar has them. Floats of twice the bits hold each one exactly.
func (p *page) widenComplex() error {
	stored := p.picture.Layout.Components
	bits := stored[0].Bits
	isOther := func(c pixfmt.Component) bool { return c.Bits != bits }
	if bits != 32 && bits != 64 || slices.ContainsFunc(stored, isOther) {
		return unsupported("complex integers of %d bits", bits)
	}
	p.note("complex integers become complex floats of the same value")
	p.picture.Layout = p.picture.Layout.Clone()
	for i := range p.picture.Layout.Components {
		wide := &p.picture.Layout.Components[i]
		wide.Format = pixfmt.Complex
		wide.Bits *= 2
		wide.AlignSize *= 2
	}
	p.translate = func(stored native.Raster) native.Raster {
		return &complexIntegers{stored: stored, partSize: bits / 16, isBigEndian: p.file.BigEndian}
	}
	return nil
}

// complexIntegers is a picture of complex floats whose stored values are each two integers, read as one.
type complexIntegers struct {
	stored      native.Raster
	partSize    int
	isBigEndian bool
}

func (c *complexIntegers) ReadRegion(planes []native.Plane, r image.Rectangle) error {
	// The stored values fill the first half of each row.
	if err := c.stored.ReadRegion(planes, r); err != nil {
		return err
	}
	narrow := make([]byte, r.Dx()*2*c.partSize)
	for _, plane := range planes {
		for y := range r.Dy() {
			copy(narrow, plane.Row(y, len(narrow)))
			wide := plane.Row(y, 2*len(narrow))[:0]
			for value := range slices.Chunk(narrow, 2*c.partSize) {
				first, second := value[:c.partSize], value[c.partSize:]
				// Reversing the bytes of the whole has put the imaginary part first.
				if c.isBigEndian {
					first, second = second, first
				}
				wide = appendAsFloat(appendAsFloat(wide, first), second)
			}
		}
	}
	return nil
}

// appendAsFloat appends a signed integer of 2 or 4 bytes as a float of twice as many.
func appendAsFloat(to, integer []byte) []byte {
	order := binary.LittleEndian
	if len(integer) == 2 {
		return order.AppendUint32(to, math.Float32bits(float32(int16(order.Uint16(integer)))))
	}
	return order.AppendUint64(to, math.Float64bits(float64(int32(order.Uint32(integer)))))
}
