package picturebox

import (
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// ReadLabels takes the boxes that say how to show a picture whose size and
// layout are known.
func ReadLabels(boxes *box.List, p *media.Picture, place Place) {
	readColour(boxes, &p.Labels)
	if n := boxes.Take("pasp"); n.Exist() {
		r := n.Read()
		if p.Aspect = (media.Rational{Num: int64(r.U32()), Den: int64(r.U32())}); p.Aspect.Num == 0 || p.Aspect.Den == 0 {
			n.Repairs(rule.Fractions, "the pixel aspect ratio %d:%d is ignored", p.Aspect.Num, p.Aspect.Den)
			p.Aspect = media.Rational{}
		}
	}
	readChromaLocation(boxes.Take("cloc"), p)
	if n := boxes.Take("mdcv"); n.Exist() {
		r, m := n.Read(), &media.MasteringDisplay{}
		for _, c := range masteringOrder(m) {
			c.X, c.Y = r.U16(), r.U16()
		}
		m.MaxLuminance, m.MinLuminance = r.U32(), r.U32()
		p.Mastering = m
	}
	if n := boxes.Take("clli"); n.Exist() {
		r := n.Read()
		p.ContentLight = &media.ContentLight{Max: r.U16(), MaxAverage: r.U16()}
	}
	if n := boxes.Take("fpac"); n.Exist() {
		r := n.ReadFull(0)
		kind := r.U8()
		p.Stereo = &media.Stereo{Packing: media.FramePacking(kind >> 4), Views: media.StereoViews(kind & 15), Quincunx: r.U8()&0x80 != 0}
	}
	readInterlace(boxes, p)
	readTransformations(boxes, p, place)
	// These repeat what the layout says, and would go stale.
	boxes.TakeAll("pixi", "btrt")
}

func masteringOrder(m *media.MasteringDisplay) []*media.Chromaticity {
	return []*media.Chromaticity{&m.Green, &m.Blue, &m.Red, &m.White}
}

const fullRangeFlag = 0x80

func readColour(boxes *box.List, l *media.Labels) {
	for _, n := range boxes.TakeAll("colr") {
		r := n.Read()
		switch kind := r.Code(); {
		case kind == "nclx" || kind == "nclc" && l.Colour == nil:
			l.Colour = &media.Colour{Primaries: media.Primaries(r.U16()), Transfer: media.Transfer(r.U16()), Matrix: media.Matrix(r.U16())}
			l.Colour.FullRange = kind == "nclx" && r.Len() > 0 && r.U8()&fullRangeFlag != 0
		case (kind == "prof" || kind == "rICC") && l.ICCProfile == nil:
			l.ICCProfile, l.ICCRestricted = r.Bytes(r.Len()), kind == "rICC"
		case kind != "nclc":
			boxes.Nodes = append(boxes.Nodes, n)
		}
	}
}

func readChromaLocation(n box.Node, p *media.Picture) {
	if !n.Exist() {
		return
	}
	code := n.ReadFull(0).U8()
	location := media.ChromaLocation(code + 1)
	switch stored, ok := storedChromaLocation(location, p.Layout.Sampling); {
	case code > uint8(media.ChromaPALDV-1):
		n.Repairs(rule.ChromaLocation, "the reserved chroma location %d is ignored", code)
	case !ok || stored != location:
		n.Breaks(rule.ChromaLocation, "chroma location %d is not allowed with sampling %v", code, p.Layout.Sampling)
		fallthrough
	default:
		p.ChromaLocation = location
	}
}

// storedChromaLocation returns what cloc says for a location, if it is to be
// there. Without vertical subsampling only the top row of locations is allowed,
// and left is what a missing box means.
func storedChromaLocation(location media.ChromaLocation, sampling pixfmt.Sampling) (stored media.ChromaLocation, ok bool) {
	switch {
	case location == media.ChromaUnstated || sampling == pixfmt.Sampling444:
		return 0, false
	case sampling == pixfmt.Sampling420 || location == media.ChromaPALDV:
		return location, true
	default:
		return media.ChromaTopLeft + (location-1)%2, location != media.ChromaLeft
	}
}

// WriteLabels returns the boxes of a picture's labels, and its unknown boxes.
func WriteLabels(p *media.Picture, place Place) []media.Box {
	boxes := writeColour(&p.Labels, place)
	if place == InQuickTime {
		boxes = append(boxes, writeFiel(p.Fields))
	}
	if p.Aspect.Num != 0 {
		boxes = append(boxes, box.Build("pasp", func(w *box.Writer) { w.U32(uint32(p.Aspect.Num), uint32(p.Aspect.Den)) }))
	}
	if location, ok := storedChromaLocation(p.ChromaLocation, p.Layout.Sampling); ok {
		boxes = append(boxes, box.BuildFull("cloc", func(w *box.Writer) { w.U8(uint8(location - 1)) }))
	}
	if m := p.Mastering; m != nil {
		boxes = append(boxes, box.Build("mdcv", func(w *box.Writer) {
			for _, c := range masteringOrder(m) {
				w.U16(c.X, c.Y)
			}
			w.U32(m.MaxLuminance, m.MinLuminance)
		}))
	}
	if c := p.ContentLight; c != nil {
		boxes = append(boxes, box.Build("clli", func(w *box.Writer) { w.U16(c.Max, c.MaxAverage) }))
	}
	if s := p.Stereo; s != nil {
		boxes = append(boxes, box.BuildFull("fpac", func(w *box.Writer) {
			w.U8(uint8(s.Packing)<<4|uint8(s.Views), box.Flag[uint8](s.Quincunx, 0x80))
		}))
	}
	if place == InItem && p.Fields.Scan > media.Progressive {
		boxes = append(boxes, media.Box{Type: "ilcp", Payload: []byte{InterlaceByte(p.Fields)}})
	}
	return slices.Concat(boxes, p.Boxes, writeTransformations(p, place))
}

func writeColour(l *media.Labels, place Place) []media.Box {
	var boxes []media.Box
	codes := func(kind media.FourCC, c media.Colour) {
		boxes = append(boxes, box.Build("colr", func(w *box.Writer) {
			w.Code(kind)
			if w.U16(uint16(c.Primaries), uint16(c.Transfer), uint16(c.Matrix)); kind == "nclx" {
				w.U8(box.Flag[uint8](c.FullRange, fullRangeFlag))
			}
		}))
	}
	switch {
	case place == InQuickTime && l.Colour == nil:
		codes("nclc", media.UnspecifiedColour())
	case place == InQuickTime:
		codes("nclc", *l.Colour)
	}
	// nclc cannot say full range, so there it is followed by nclx.
	if l.Colour != nil && (place != InQuickTime || l.Colour.FullRange) {
		codes("nclx", *l.Colour)
	}
	if len(l.ICCProfile) > 0 {
		kind := map[bool]media.FourCC{false: "prof", true: "rICC"}[l.ICCRestricted]
		boxes = append(boxes, media.Box{Type: "colr", Payload: append([]byte(kind), l.ICCProfile...)})
	}
	return boxes
}
