package dpx

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// characteristic is a code of the transfer field or of the colorimetry field.
type characteristic struct {
	code uint8
	// transfer is what it means in the first, and primaries and matrix in the second. Zero means nothing.
	transfer  media.Transfer
	primaries media.Primaries
	matrix    media.Matrix
	// Where no label stands for it, it has a name.
	transferName, colorimetryName string
}

// The codes that say nothing.
const (
	userDefinedColour = 0
	unspecifiedVideo  = 4
)

// characteristics has the code that a writer takes before others of the same meaning. From 14 on they are ST 268-2's.
var characteristics = []characteristic{
	{code: userDefinedColour},
	{code: unspecifiedVideo},
	{code: undefined8},
	{code: 1, transferName: "printing density", colorimetryName: "printing density"},
	{code: 2, transfer: media.TransferLinear},
	{code: 3, transferName: "logarithmic", colorimetryName: "logarithmic"},
	{code: 6, transfer: media.TransferBT709, primaries: media.PrimariesBT709, matrix: media.MatrixBT709},
	{code: 5, transfer: media.TransferBT709, primaries: media.PrimariesBT709, matrix: media.MatrixBT709},
	{code: 8, transfer: media.TransferSMPTE170M, primaries: media.PrimariesSMPTE170M, matrix: media.MatrixSMPTE170M},
	{code: 7, transfer: media.TransferSMPTE170M, primaries: media.PrimariesBT470BG, matrix: media.MatrixBT470BG},
	{code: 9, transfer: media.TransferSMPTE170M, primaries: media.PrimariesSMPTE170M, matrix: media.MatrixSMPTE170M},
	{code: 10, transfer: media.TransferGamma28, primaries: media.PrimariesBT470BG, matrix: media.MatrixBT470BG},
	{code: 11, transferName: "linear depth", colorimetryName: "linear depth"},
	{code: 12, transferName: "homogeneous depth", colorimetryName: "homogeneous depth"},
	{code: 13, transferName: "ADX", colorimetryName: "ADX"},
	{code: 14, transfer: media.TransferBT2020Ten, primaries: media.PrimariesBT2020, matrix: media.MatrixBT2020NCL},
	{code: 15, transferName: "BT.2020 with constant luminance", primaries: media.PrimariesDisplayP3},
	{code: 16, transfer: media.TransferXVYCC, primaries: media.PrimariesDCIP3},
	{code: 17, transfer: media.TransferPQ, colorimetryName: "P3 with white D60"},
	{code: 18, transferName: "PQ with constant intensity", colorimetryName: "ACES"},
	{code: 19, transfer: media.TransferHLG, colorimetryName: "code 19"},
	{code: 20, transferName: "HLG with constant intensity", colorimetryName: "code 20"},
	{code: 21, transferName: "gamma 2.6", colorimetryName: "code 21"},
	{code: 22, transfer: media.TransferSRGB, colorimetryName: "code 22"},
}

func characteristicOf(code uint8) characteristic {
	if c, isKnown := findCharacteristic(func(c characteristic) bool { return c.code == code }); isKnown {
		return c
	}
	name := fmt.Sprintf("code %d", code)
	return characteristic{code: code, transferName: name, colorimetryName: name}
}

// findCharacteristic returns the first that matches, or else the one that says nothing.
func findCharacteristic(matches func(characteristic) bool) (characteristic, bool) {
	i := slices.IndexFunc(characteristics, matches)
	return characteristics[max(i, 0)], i >= 0
}

func (c characteristic) asTransfer() media.Extra {
	return raster.Property(fmt.Sprintf("the DPX transfer characteristic (%s)", c.transferName), c.transferName)
}

func (c characteristic) asColorimetry() media.Extra {
	return raster.Property(fmt.Sprintf("the DPX colorimetry (%s)", c.colorimetryName), c.colorimetryName)
}

// unlabelledColour returns what the codes of element n say and no label does.
func unlabelledColour(h header, n int) []media.Extra {
	extras := []media.Extra{
		characteristicOf(h.u8(atElement(n) + atTransfer)).asTransfer(),
		characteristicOf(h.u8(atElement(n) + atColorimetry)).asColorimetry(),
	}
	return slices.DeleteFunc(extras, func(e media.Extra) bool { return e.Value == "" })
}

// UnlabelledColour returns what a file says of its colour and no label does, such as printing density.
func UnlabelledColour(file []byte) []media.Extra {
	h, err := readHeader(media.DataOf(file))
	if err != nil {
		return nil
	}
	return unlabelledColour(h, 0)
}

// readColour returns nil if the header says nothing that the layout does not.
func readColour(h header, from part, p *media.Picture) *media.Colour {
	at := atElement(from.first)
	isYCbCr := p.Layout.Has(pixfmt.Luma)
	implied := labels.Colour(p)
	c := implied
	if transfer := characteristicOf(h.u8(at + atTransfer)).transfer; transfer != 0 {
		c.Transfer = transfer
	}
	if c.Transfer == media.TransferBT2020Ten && from.elements[0].bits > 10 {
		c.Transfer = media.TransferBT2020Twelve
	}
	colorimetry := characteristicOf(h.u8(at + atColorimetry))
	if colorimetry.primaries != 0 {
		c.Primaries = colorimetry.primaries
	}
	if isYCbCr && colorimetry.matrix != 0 {
		c.Matrix = colorimetry.matrix
	}
	stated := []levels{referenceCodes(h, from.first), televisionLevels(h)}
	switch e := from.elements[0]; {
	case e.hasRange() && slices.Contains(stated, e.limitedRange()):
		c.FullRange = false
	case e.hasRange() && slices.Contains(stated, e.fullRange()):
		c.FullRange = true
	}
	if c == implied {
		return nil
	}
	return &c
}

// colourCodes returns the transfer and the colorimetry that say a colour, or else nothing.
func colourCodes(colour media.Colour) (transfer, colorimetry uint8) {
	// For Y'CbCr the one code also names the matrix, which matters more.
	system, hasMatrix := findCharacteristic(func(c characteristic) bool {
		return c.matrix != 0 && c.matrix == colour.Matrix
	})
	if !hasMatrix {
		system, _ = findCharacteristic(func(c characteristic) bool { return c.primaries == colour.Primaries })
	}
	if colour.Transfer == media.TransferBT2020Twelve {
		colour.Transfer = media.TransferBT2020Ten
	}
	curve := system
	if curve.transfer != colour.Transfer {
		curve, _ = findCharacteristic(func(c characteristic) bool { return c.transfer == colour.Transfer })
	}
	return curve.code, system.code
}

// Label makes the header of a file from another writer state a colour, or else nothing.
func Label(file []byte, colour media.Colour) {
	if recognises(file) && len(file) >= imageHeaderEnd {
		file[atFirstElement+atTransfer], file[atFirstElement+atColorimetry] = colourCodes(colour)
	}
}

// writeColour labels element n. Where the picture says nothing, the codes that the extras name are taken.
func writeColour(h header, n int, e element, p *media.Picture, extras []media.Extra) {
	colour := labels.Colour(p)
	transfer, colorimetry := colourCodes(colour)
	for code := range uint8(undefined8) {
		c := characteristicOf(code)
		if colour.Transfer == media.TransferUnspecified && hasExtra(extras, c.asTransfer()) {
			transfer = code
		}
		if colour.Primaries == media.PrimariesUnspecified && hasExtra(extras, c.asColorimetry()) {
			colorimetry = code
		}
	}
	h.setU8(atElement(n)+atTransfer, transfer)
	h.setU8(atElement(n)+atColorimetry, colorimetry)
	writeLevels(h, n, e, colour.FullRange, extras)
}

func hasExtra(extras []media.Extra, wanted media.Extra) bool {
	return slices.ContainsFunc(extras, func(e media.Extra) bool { return e.Name == wanted.Name })
}
