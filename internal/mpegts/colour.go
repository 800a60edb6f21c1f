package mpegts

import (
	"slices"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
)

// The values of HDR_WCG_idc.
const (
	standardRange = iota
	wideGamut
	highRange
	noIndication
)

// leastWideBits is the depth below which a descriptor must not indicate a wide gamut or a high range.
const leastWideBits = 10

// taggedColours lists primaries, transfer, matrix and full range, by HDR_WCG_idc and tag.
var taggedColours = [][][4]uint16{
	{{1, 1, 1, 0}, {1, 1, 0, 0}, {6, 6, 6, 0}, {5, 6, 5, 0}, {1, 1, 0, 1}},
	{{9, 14, 9, 0}, {9, 14, 0, 0}, {9, 14, 0, 1}, {12, 1, 6, 1}},
	{{9, 16, 9, 0}, {9, 18, 9, 0}, {9, 16, 14, 0}, {9, 16, 0, 0}, {9, 18, 0, 0}},
}

// Colour returns the colour that the descriptor's tag stands for, or nil.
func (d *Descriptor) Colour() *media.Colour {
	if d == nil || int(d.HDRWCG) >= len(taggedColours) {
		return nil
	}
	colours := taggedColours[d.HDRWCG]
	if d.PropertiesTag < 1 || int(d.PropertiesTag) > len(colours) {
		return nil
	}
	c := colours[d.PropertiesTag-1]
	return &media.Colour{
		Primaries: media.Primaries(c[0]),
		Transfer:  media.Transfer(c[1]),
		Matrix:    media.Matrix(c[2]),
		FullRange: c[3] == 1,
	}
}

// setColour states as much of a colour as a descriptor can, for video of some depth.
func (d *Descriptor) setColour(c media.Colour, bits int) {
	d.HDRWCG = indicationOf(c)
	d.PropertiesTag = 0
	row := [4]uint16{uint16(c.Primaries), uint16(c.Transfer), uint16(c.Matrix), uint16(flag(c.FullRange, 1))}
	for indication, colours := range taggedColours {
		if i := slices.Index(colours, row); i >= 0 {
			d.HDRWCG = uint8(indication)
			d.PropertiesTag = uint8(i + 1)
		}
	}
	if !d.suitsDepth(bits) {
		d.HDRWCG = noIndication
		d.PropertiesTag = 0
	}
}

func (d *Descriptor) suitsDepth(bits int) bool {
	return bits >= leastWideBits || d.HDRWCG == standardRange || d.HDRWCG == noIndication
}

// indicationOf returns the HDR_WCG_idc of a colour that has no tag.
func indicationOf(c media.Colour) uint8 {
	isWide := c.Primaries == media.PrimariesBT2020
	switch {
	case isWide && isHighRange(c.Transfer):
		return highRange
	case isWide && isLikeBT709(c.Transfer):
		return wideGamut
	case c.Primaries == media.PrimariesBT709 && isLikeBT709(c.Transfer):
		return standardRange
	default:
		return noIndication
	}
}

func isHighRange(t media.Transfer) bool { return t == media.TransferPQ || t == media.TransferHLG }

// isLikeBT709 is true of the four code points of one curve.
func isLikeBT709(t media.Transfer) bool { return slices.Contains([]media.Transfer{1, 6, 14, 15}, t) }

// contradictsColour reports whether a bitstream that states a colour cannot have this descriptor.
func (d *Descriptor) contradictsColour(stated media.Colour) bool {
	// Broadcasts of HLG state the older curve for older sets, and the true one in an SEI message.
	mayBeHLG := stated.Primaries == media.PrimariesBT2020 && isLikeBT709(stated.Transfer)
	tagged := d.Colour()
	if tagged == nil {
		own := indicationOf(stated)
		agrees := own == d.HDRWCG || mayBeHLG && d.HDRWCG == highRange
		return !agrees && d.HDRWCG != noIndication && own != noIndication
	}
	isSameCurve := isLikeBT709(tagged.Transfer) && isLikeBT709(stated.Transfer)
	if isSameCurve || mayBeHLG && tagged.Transfer == media.TransferHLG {
		stated.Transfer = tagged.Transfer
	}
	return labels.Contradicts(stated, *tagged)
}
