package picturebox

import (
	"bytes"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// bandsUUID is all of a private box, which says that the red, green and blue of cmpd are really monochrome bands.
var bandsUUID = []byte{
	0x7c, 0x1e, 0x5a, 0x0b, 0x93, 0x44, 0x4f, 0x6d,
	0xa1, 0x58, 0x75, 0x6e, 0x63, 0x76, 0x62, 0x64,
}

var (
	rgbKinds   = []media.ComponentKind{{Type: pixfmt.Red}, {Type: pixfmt.Green}, {Type: pixfmt.Blue}}
	threeBands = slices.Repeat([]media.ComponentKind{{Type: pixfmt.Monochrome}}, len(rgbKinds))
)

// IsThreeBands reports whether a picture has three monochrome components and no others.
func IsThreeBands(p *media.Picture) bool {
	return len(p.Layout.Components) == len(threeBands) && slices.Equal(p.Components(), threeBands)
}

// restoreBands takes the private box, and returns the entries of cmpd as they were meant.
func restoreBands(boxes *box.List, p *media.Picture, kinds []media.ComponentKind) []media.ComponentKind {
	isMark := func(n box.Node) bool {
		return n.Type == "uuid" && n.Payload.Size == int64(len(bandsUUID)) && bytes.Equal(n.Box().Payload, bandsUUID)
	}
	if !slices.Equal(kinds, rgbKinds) || !slices.ContainsFunc(boxes.Nodes, isMark) {
		return kinds
	}
	boxes.Nodes = slices.DeleteFunc(boxes.Nodes, isMark)
	p.BandsAsRGB = true
	return slices.Clone(threeBands)
}

// writeBandsAsRGB returns cmpd and the private box.
func writeBandsAsRGB() (cmpd, mark media.Box) {
	cmpd = box.Build("cmpd", func(w *box.Writer) {
		w.Int(len(rgbKinds))
		for _, kind := range rgbKinds {
			w.U16(uint16(kind.Type))
		}
	})
	return cmpd, media.Box{Type: "uuid", Payload: bandsUUID}
}
