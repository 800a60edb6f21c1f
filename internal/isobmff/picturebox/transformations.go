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
var paddingUUID = []byte{
	0x7c, 0x1e, 0x5a, 0x0b, 0x93, 0x44, 0x4f, 0x6d,
	0xa1, 0x58, 0x75, 0x6e, 0x63, 0x76, 0x70, 0x64,
}

// readTransformations folds clap, irot and imir, in any order and number, into
// one aperture followed by one orientation.
func readTransformations(boxes *box.List, p *media.Picture, place Place) {
	types := []media.FourCC{"clap"}
	if place == InItem {
		types = append(types, "irot", "imir")
	}
	for _, n := range boxes.TakeAll(types...) {
		r := n.Read()
		switch n.Type {
		case "irot":
			p.Orientation = p.Orientation.Then(media.Orientation{Turns: int(r.U8() & 3)})
		case "imir":
			mirror := media.Orientation{Mirror: true}
			if r.U8()&1 == 0 {
				// Mode 0 exchanges top and bottom: a half turn and a mirror.
				mirror.Turns = 2
			}
			p.Orientation = p.Orientation.Then(mirror)
		default:
			readAperture(r, p)
		}
	}
	if p.Aperture != nil {
		separatePadding(boxes, p)
	}
}

// readAperture reads a clap, which applies to the picture as the boxes before it have left it.
func readAperture(r *box.Reader, p *media.Picture) {
	var parts [4]media.Rational
	for i := range parts {
		parts[i] = media.Rational{Num: int64(int32(r.U32())), Den: int64(r.U32())}
		isSize := i < 2
		if parts[i].Den == 0 || (isSize && parts[i].Num <= 0) {
			r.Repairs(rule.Fractions, "the clean aperture is ignored: its sizes and denominators must be positive")
			return
		}
	}
	a := media.Aperture{Width: parts[0], Height: parts[1], OffsetX: parts[2], OffsetY: parts[3]}
	a = a.Turned(p.Orientation.Inverse())
	if outer := p.Aperture; outer != nil {
		a.OffsetX = sum(r, a.OffsetX, outer.OffsetX)
		a.OffsetY = sum(r, a.OffsetY, outer.OffsetY)
	}
	p.Aperture = &a
}

// sum adds two fractions, whose total must still fit clap.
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
		padding, ok := readPadding(n)
		if !ok {
			boxes.Nodes = append(boxes.Nodes, n)
			continue
		}
		if padding.In(p.Bounds()) {
			p.Padding = padding
			p.Aperture = new(p.Aperture.Reframed(size, p.Unpadded()))
		}
	}
	if p.Padding != (image.Point{}) {
		return
	}
	shown := p.Aperture.Rectangle(size)
	inCorner := shown.Min == image.Point{} && shown.Max != size
	wholePixels := p.Aperture.Equal(media.NewAperture(shown, size))
	if inCorner && wholePixels {
		p.Padding = size.Sub(shown.Max)
		p.Aperture = nil
	}
}

// readPadding returns the counts in a uuid box, if it is the private one.
func readPadding(uuid box.Node) (padding image.Point, ok bool) {
	const size = 16 + 4 + 4
	r := uuid.ReadHead(size)
	if r.Len() != size || !bytes.Equal(r.Bytes(len(paddingUUID)), paddingUUID) {
		return image.Point{}, false
	}
	return image.Pt(r.Int(), r.Int()), true
}

// storedAperture returns the content of clap, or nil if there is nothing to say.
func storedAperture(p *media.Picture) *media.Aperture {
	stored := image.Rect(0, 0, p.Width, FrameHeight(p))
	unpadded := p.Unpadded()
	// The boxes of a single field count the rows of the frame.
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

// apertureParts lists the fractions of clap in order. The first two are sizes.
func apertureParts(a *media.Aperture) []media.Rational {
	return []media.Rational{a.Width, a.Height, a.OffsetX, a.OffsetY}
}

// fitsBox reports whether clap can hold a fraction.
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
		// TN2162 requires clap, even where it shows everything.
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
