package picturebox

import (
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// ReadLabels takes the boxes that say how to show a picture whose size and
// layout are known.
func ReadLabels(boxes *box.List, p *media.Picture, place Place) {
	readColour(boxes, &p.Labels)
	if pasp := boxes.Take("pasp"); pasp.Exist() {
		p.Aspect = readAspect(pasp.Read())
	}
	readChromaLocation(boxes.Take("cloc"), p)
	if mdcv := boxes.Take("mdcv"); mdcv.Exist() {
		p.Mastering = readMastering(mdcv.Read())
	}
	if clli := boxes.Take("clli"); clli.Exist() {
		r := clli.Read()
		p.ContentLight = &media.ContentLight{Max: r.U16(), MaxAverage: r.U16()}
	}
	if fpac := boxes.Take("fpac"); fpac.Exist() {
		p.Stereo = readStereo(fpac.ReadFull(0))
	}
	readInterlace(boxes, p)
	readTransformations(boxes, p, place)
	// These repeat what the layout says, and would go stale.
	boxes.TakeAll("pixi", "btrt")
}

// WriteLabels returns the boxes of a picture's labels, and its unknown boxes.
func WriteLabels(p *media.Picture, place Place) []media.Box {
	boxes := writeColour(&p.Labels, place)
	if place == InQuickTime {
		boxes = append(boxes, WriteFiel(p.Fields))
	}
	if p.Aspect.Num != 0 {
		boxes = append(boxes, writeAspect(p.Aspect))
	}
	if location, ok := storedChromaLocation(p.ChromaLocation, p.Layout.Sampling); ok {
		boxes = append(boxes, box.BuildFull("cloc", func(w *box.Writer) { w.U8(uint8(location - 1)) }))
	}
	if p.Mastering != nil {
		boxes = append(boxes, writeMastering(p.Mastering))
	}
	if c := p.ContentLight; c != nil {
		boxes = append(boxes, box.Build("clli", func(w *box.Writer) { w.U16(c.Max, c.MaxAverage) }))
	}
	if p.Stereo != nil {
		boxes = append(boxes, writeStereo(p.Stereo))
	}
	// A track says this in a sample group instead.
	if place == InItem && p.Fields.Scan > media.Progressive {
		boxes = append(boxes, media.Box{Type: "ilcp", Payload: []byte{InterlaceByte(p.Fields)}})
	}
	order := extension.Order
	if place == InQuickTime {
		// There is no cmpd, and the type gives the order.
		order = extension.StoredOrder
	}
	// Transformations must follow every property that describes.
	return slices.Concat(boxes, extension.BoxesInOrder(p, order), writeTransformations(p, place))
}

func readAspect(r *box.Reader) media.Rational {
	hSpacing := int64(r.U32())
	vSpacing := int64(r.U32())
	if hSpacing == 0 || vSpacing == 0 {
		r.Repairs(rule.Fractions, "the pixel aspect ratio %d:%d is ignored", hSpacing, vSpacing)
		return media.Rational{}
	}
	return media.Rational{Num: hSpacing, Den: vSpacing}
}

func writeAspect(aspect media.Rational) media.Box {
	return box.Build("pasp", func(w *box.Writer) { w.U32(uint32(aspect.Num), uint32(aspect.Den)) })
}

// masteringOrder lists the chromaticities as mdcv stores them.
func masteringOrder(m *media.MasteringDisplay) []*media.Chromaticity {
	return []*media.Chromaticity{&m.Green, &m.Blue, &m.Red, &m.White}
}

func readMastering(r *box.Reader) *media.MasteringDisplay {
	m := &media.MasteringDisplay{}
	for _, c := range masteringOrder(m) {
		c.X = r.U16()
		c.Y = r.U16()
	}
	m.MaxLuminance = r.U32()
	m.MinLuminance = r.U32()
	return m
}

func writeMastering(m *media.MasteringDisplay) media.Box {
	return box.Build("mdcv", func(w *box.Writer) {
		for _, c := range masteringOrder(m) {
			w.U16(c.X, c.Y)
		}
		w.U32(m.MaxLuminance, m.MinLuminance)
	})
}

const quincunxFlag = 0x80

func readStereo(r *box.Reader) *media.Stereo {
	packingAndViews := r.U8()
	return &media.Stereo{
		Packing:  media.FramePacking(packingAndViews >> 4),
		Views:    media.StereoViews(packingAndViews & 15),
		Quincunx: r.U8()&quincunxFlag != 0,
	}
}

func writeStereo(s *media.Stereo) media.Box {
	return box.BuildFull("fpac", func(w *box.Writer) {
		w.U8(uint8(s.Packing)<<4 | uint8(s.Views))
		w.U8(box.Flag[uint8](s.Quincunx, quincunxFlag))
	})
}

func readChromaLocation(cloc box.Node, p *media.Picture) {
	if !cloc.Exist() {
		return
	}
	code := cloc.ReadFull(0).U8()
	if code > uint8(media.ChromaPALDV-1) {
		cloc.Repairs(rule.ChromaLocation, "the reserved chroma location %d is ignored", code)
		return
	}
	p.ChromaLocation = media.ChromaLocation(code + 1)
	stored, ok := storedChromaLocation(p.ChromaLocation, p.Layout.Sampling)
	if !ok || stored != p.ChromaLocation {
		cloc.Breaks(rule.ChromaLocation, "chroma location %d is not allowed with sampling %v", code, p.Layout.Sampling)
	}
}

// storedChromaLocation returns what cloc says for a location, if it is to be
// there. Without vertical subsampling only the top row of locations is allowed,
// and left is what a missing box means.
func storedChromaLocation(location media.ChromaLocation, sampling pixfmt.Sampling) (media.ChromaLocation, bool) {
	switch {
	case location == media.ChromaUnstated || sampling == pixfmt.Sampling444:
		return 0, false
	case sampling == pixfmt.Sampling420 || location == media.ChromaPALDV:
		return location, true
	default:
		// Locations alternate between the left column and the centre.
		return media.ChromaTopLeft + (location-1)%2, location != media.ChromaLeft
	}
}
