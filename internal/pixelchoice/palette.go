package pixelchoice

import (
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// PaletteShifts place the components in an entry of FFmpeg's palette.
var PaletteShifts = map[pixfmt.ComponentType]int{pixfmt.Red: 16, pixfmt.Green: 8, pixfmt.Blue: 0, pixfmt.Alpha: 24}

// OpaqueBlack is the least entry of FFmpeg's palette that is opaque.
const OpaqueBlack = 0xFF << 24

// FillPalette gives FFmpeg's palette the colours of a picture for which [Special] has chosen it.
func FillPalette(to *[256]uint32, p *media.Picture) {
	kinds := p.Components()
	for i := range to {
		to[i] = OpaqueBlack
		for _, column := range p.Palette.Columns {
			if i < len(column.Values) {
				shift := PaletteShifts[kinds[column.Component].Type]
				to[i] &^= 0xFF << shift
				to[i] |= uint32(column.Values[i]) << shift
			}
		}
	}
}
