//go:build cgo

package bindings

import (
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// declarationOf returns the labels of an item as those of a container. Whoever reads the items crops and turns.
func declarationOf(stated *media.Picture) declaration {
	c := undeclared()
	c.Labels = stated.Labels
	c.Aperture = nil
	c.Orientation = media.Orientation{}
	if stated.Colour != nil {
		c.Code = *stated.Colour
		c.Code.FullRange = false
		c.Range = convert.RangeLimited
		if stated.Colour.FullRange {
			c.Range = convert.RangeFull
		}
	}
	return c
}

// forgetSquarePixels takes away an aspect that decoders also report of bitstreams that state none.
func forgetSquarePixels(frame *astiav.Frame) {
	if aspect := frame.SampleAspectRatio(); aspect.Num() == aspect.Den() {
		frame.SetSampleAspectRatio(astiav.NewRational(0, 1))
	}
}

// takeRangeOfItem gives grey the item's range, which for anything but Y'CbCr would be the bitstream's.
func (v *itemIn) takeRangeOfItem(frame *astiav.Frame) {
	format, _ := pixfmt.LookupPixelFormat(frame.PixelFormat().Name()) // describing it refuses any other
	colour := v.item.Picture.Colour
	switch {
	case colour == nil || !format.Layout.Has(pixfmt.Monochrome):
	case colour.FullRange:
		frame.SetColorRange(astiav.ColorRangeJpeg)
	default:
		frame.SetColorRange(astiav.ColorRangeMpeg)
	}
}

// correctLayout makes a decoded picture say what the frame's bytes are, where FFmpeg has had to guess.
func (v *itemIn) correctLayout(p *media.Picture) {
	p.Layout = p.Layout.Clone()
	v.takeMatrixOfItem(p)
	v.takeDepthOfBitstream(p)
	v.checkDepth(p)
}

// takeMatrixOfItem makes Y'CbCr of three components that only the item calls so.
func (v *itemIn) takeMatrixOfItem(p *media.Picture) {
	stated := v.item.Picture.Colour
	isYCbCr := stated != nil && stated.Matrix != media.MatrixIdentity && stated.Matrix != media.MatrixUnspecified
	// JPEG says for itself when it has RGB.
	if !isYCbCr || !p.Layout.Has(pixfmt.Red) || v.info.Coding == codecJPEG {
		return
	}
	// A JPEG 2000 codestream never says, and FFmpeg takes it for red, green and blue.
	order := []pixfmt.ComponentType{pixfmt.Red, pixfmt.Green, pixfmt.Blue}
	if v.info.Coding != codecJPEG2000 {
		order = []pixfmt.ComponentType{pixfmt.Green, pixfmt.Blue, pixfmt.Red}
		var r reconciliation
		r.conflict("matrix", stated.Matrix.String(), media.MatrixIdentity.String(), "container")
		v.note("%s", r.conflicts[0])
	}
	ycbcr := []pixfmt.ComponentType{pixfmt.Luma, pixfmt.Cb, pixfmt.Cr}
	for i, c := range p.Layout.Components {
		if place := slices.Index(order, c.Type); place >= 0 {
			p.Layout.Components[i].Type = ycbcr[place]
		}
	}
	colour := v.describer.latest.Code
	colour.Matrix = stated.Matrix
	colour.FullRange = stated.FullRange
	p.Colour = &colour
}

// takeDepthOfBitstream finds the values that the decoders of JPEG and JPEG 2000 shift up to fill their bytes.
func (v *itemIn) takeDepthOfBitstream(p *media.Picture) {
	bits := av.SampleBits(v.codec)
	filled := p.Layout.Components[0].Bits
	shifts := v.info.Coding == codecJPEG || v.info.Coding == codecJPEG2000
	if !shifts || bits == 0 || bits >= filled || filled%8 != 0 || p.Palette != nil {
		return
	}
	l := &p.Layout
	if 2*bits <= filled {
		// No layout leaves a block half empty.
		v.alters("FFmpeg's decoder scales the image's values up to its full depth")
		return
	}
	for i := range l.Components {
		l.Components[i].Bits = bits
		l.Components[i].AlignSize = 0
	}
	l.BlockSize = filled / 8
	l.BlockPadLSB = true
	l.BlockLittleEndian = l.LittleEndian
	l.LittleEndian = false
}

// checkDepth tells of an item that states another depth than its bitstream has.
func (v *itemIn) checkDepth(p *media.Picture) {
	stated, _ := itembox.ReadImage(*v.item) // only its depths are wanted
	bits := p.Layout.Components[0].Bits
	if len(stated.Depths) > 0 && int(stated.Depths[0]) != bits {
		v.note("the item says that it has %d bits, and its bitstream has %d, which are taken", stated.Depths[0], bits)
	}
}
