package picturebox

import (
	"bytes"
	"image"
	"math"
	"math/big"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
)

// paddingUUID starts a private box with two 32-bit counts: the columns and rows
// of padding. It is written only where clap is busy with a real aperture.
var paddingUUID = []byte{0x7c, 0x1e, 0x5a, 0x0b, 0x93, 0x44, 0x4f, 0x6d, 0xa1, 0x58, 0x75, 0x6e, 0x63, 0x76, 0x70, 0x64}

// readTransformations folds clap, irot and imir, in any order and number, into
// one aperture followed by one orientation.
func readTransformations(boxes *box.List, p *media.Picture, place Place) {
	types := []media.FourCC{"clap"}
	if place == InItem {
		types = append(types, "irot", "imir")
	}
	for _, n := range boxes.TakeAll(types...) {
		switch r := n.Read(); n.Type {
		case "irot":
			p.Orientation = p.Orientation.Then(media.Orientation{Turns: int(r.U8() & 3)})
		case "imir":
			// Mode 0 exchanges top and bottom: a half turn and a mirror.
			p.Orientation = p.Orientation.Then(media.Orientation{Turns: 2 - 2*int(r.U8()&1), Mirror: true})
		default:
			readAperture(r, p)
		}
	}
	if p.Aperture != nil {
		separatePadding(boxes, p)
	}
}

func readAperture(r *box.Reader, p *media.Picture) {
	var parts [4]media.Rational
	for i := range parts {
		parts[i] = media.Rational{Num: int64(int32(r.U32())), Den: int64(r.U32())}
		if parts[i].Den == 0 || i < 2 && parts[i].Num <= 0 {
			r.Repairs(rule.Fractions, "the clean aperture is ignored: its sizes and denominators must be positive")
			return
		}
	}
	a := media.Aperture{Width: parts[0], Height: parts[1], OffsetX: parts[2], OffsetY: parts[3]}.Turned(p.Orientation.Inverse())
	if outer := p.Aperture; outer != nil {
		a.OffsetX, a.OffsetY = sum(r, a.OffsetX, outer.OffsetX), sum(r, a.OffsetY, outer.OffsetY)
	}
	p.Aperture = &a
}

func sum(r *box.Reader, a, b media.Rational) media.Rational {
	total := new(big.Rat).Add(big.NewRat(a.Num, a.Den), big.NewRat(b.Num, b.Den))
	if total.Num().BitLen() > 31 || total.Denom().BitLen() > 31 {
		r.Unsupported("the offsets of its apertures add up to too fine a fraction")
		return a
	}
	return media.Rational{Num: total.Num().Int64(), Den: total.Denom().Int64()}
}

// separatePadding tells padding from aperture: an aperture of whole pixels in
// the top-left corner is padding, unless the private box says otherwise.
func separatePadding(boxes *box.List, p *media.Picture) {
	size := p.Bounds().Size()
	for _, n := range boxes.TakeAll("uuid") {
		if r := n.ReadHead(24); r.Len() == 24 && bytes.Equal(r.Bytes(len(paddingUUID)), paddingUUID) {
			if padding := image.Pt(r.Int(), r.Int()); padding.In(p.Bounds()) {
				p.Padding = padding
				p.Aperture = new(p.Aperture.Reframed(size, p.Unpadded()))
			}
			continue
		}
		boxes.Nodes = append(boxes.Nodes, n)
	}
	shown := p.Aperture.Rectangle(size)
	if p.Padding == (image.Point{}) && shown.Min == (image.Point{}) && shown.Max != size && p.Aperture.Equal(media.NewAperture(shown, size)) {
		p.Padding, p.Aperture = size.Sub(shown.Max), nil
	}
}

// storedAperture returns the content of clap, or nil if there is nothing to say.
func storedAperture(p *media.Picture) *media.Aperture {
	stored, unpadded := image.Rect(0, 0, p.Width, FrameHeight(p)), p.Unpadded()
	unpadded.Max.Y *= FrameHeight(p) / p.Height
	switch {
	case p.Aperture != nil:
		return new(p.Aperture.Reframed(unpadded.Size(), stored))
	case unpadded != stored:
		return new(media.NewAperture(unpadded, stored.Size()))
	default:
		return nil
	}
}

func apertureParts(a *media.Aperture) []media.Rational {
	return []media.Rational{a.Width, a.Height, a.OffsetX, a.OffsetY}
}

func fitsBox(r media.Rational) bool {
	return r.Den > 0 && r.Den <= math.MaxUint32 && r.Num >= math.MinInt32 && r.Num <= math.MaxInt32
}

func writeTransformations(p *media.Picture, place Place) []media.Box {
	var boxes []media.Box
	if p.Aperture != nil && p.Padding != (image.Point{}) {
		boxes = append(boxes, box.Build("uuid", func(w *box.Writer) {
			w.Bytes(paddingUUID)
			w.Int(p.Padding.X, p.Padding.Y*FrameHeight(p)/p.Height)
		}))
	}
	a := storedAperture(p)
	if a == nil && place == InQuickTime {
		a = new(media.NewAperture(p.Bounds(), p.Bounds().Size()))
	}
	if a != nil {
		clap := box.Build("clap", func(w *box.Writer) {
			for _, part := range apertureParts(a) {
				w.U32(uint32(part.Num), uint32(max(part.Den, 1)))
			}
		})
		clap.Essential = true
		boxes = append(boxes, clap)
	}
	if turns := p.Orientation.Turns & 3; place == InItem && turns != 0 {
		boxes = append(boxes, media.Box{Type: "irot", Payload: []byte{byte(turns)}, Essential: true})
	}
	if place == InItem && p.Orientation.Mirror {
		boxes = append(boxes, media.Box{Type: "imir", Payload: []byte{1}, Essential: true})
	}
	return boxes
}
