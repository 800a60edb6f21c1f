package picturebox

import (
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// layoutFlags lists the flags of uncC from the highest bit down.
func layoutFlags(l *pixfmt.Layout) []*bool {
	return []*bool{&l.LittleEndian, &l.BlockPadLSB, &l.BlockLittleEndian, &l.BlockReversed, &l.PadUnknown}
}

// readLayout sets the picture's layout and unstored components from cmpd and uncC.
func readLayout(boxes *box.List, p *media.Picture) definitions {
	cmpd := boxes.Take("cmpd")
	uncC := boxes.Take("uncC")
	if !uncC.Exist() {
		boxes.Parent().Breaks(rule.RequiredBoxes, "there is no uncC box")
		boxes.Need("uncC")
	}
	kinds := restoreBands(boxes, p, readKinds(cmpd))
	r := uncC.ReadFull(1)
	profile := pixfmt.Profile(r.Code())
	named, known := profile.Layout()
	named.NamedAs = ""

	var indices []int
	switch {
	// Version 1 has nothing but the profile.
	case r.Version == 1 && !known:
		r.Unsupported("profile %v", media.FourCC(profile))
	case r.Version == 1:
		p.Layout = named
	case !cmpd.Exist():
		boxes.Parent().Breaks(rule.RequiredBoxes, "there is no cmpd box")
		boxes.Need("cmpd")
	default:
		p.Layout, indices = readFields(r, kinds)
	}
	if r.Err() != nil {
		return nil
	}
	fieldsStand := !known || settleProfile(r.Node, p, profile, named)
	if !fieldsStand || indices == nil {
		// A profile has no indices into cmpd, so its components are found by type.
		kinds, indices = matchKinds(kinds, p.Layout)
	}
	return resolve(p, kinds, indices)
}

// readKinds reads cmpd, which may be missing.
func readKinds(cmpd box.Node) []media.ComponentKind {
	if !cmpd.Exist() {
		return nil
	}
	r := cmpd.Read()
	count := r.Count(4, 2)
	if !r.Allows(media.LimitComponents, int64(count)) {
		return nil
	}
	kinds := make([]media.ComponentKind, count)
	for i := range kinds {
		kinds[i].Type = pixfmt.ComponentType(r.U16())
		if kinds[i].Type >= pixfmt.UserDefined {
			kinds[i].URI = r.Text()
		}
	}
	return kinds
}

// readFields reads what follows the profile in a uncC of version 0. It also returns each component's index in cmpd.
func readFields(r *box.Reader, kinds []media.ComponentKind) (l pixfmt.Layout, indices []int) {
	count := r.Count(4, 5)
	if !r.Allows(media.LimitComponents, int64(count)) {
		return l, nil
	}
	for range count {
		index := int(r.U16())
		if index >= len(kinds) {
			r.Breaks(rule.ComponentIndex, "component index %d is not in cmpd", index)
			r.Malformed("component index %d is not in cmpd", index)
			return l, nil
		}
		c := pixfmt.Component{Type: kinds[index].Type, URI: kinds[index].URI}
		c.Bits = int(r.U8()) + 1
		c.Format = pixfmt.ComponentFormat(r.U8())
		c.AlignSize = int(r.U8())
		l.Components = append(l.Components, c)
		indices = append(indices, index)
	}
	l.Sampling = pixfmt.Sampling(r.U8())
	l.Interleave = pixfmt.Interleave(r.U8())
	l.BlockSize = int(r.U8())
	flags := r.U8()
	for i, flag := range layoutFlags(&l) {
		*flag = flags&(0x80>>i) != 0
	}
	repairByteOrder(r.Node, &l)
	l.PixelSize = r.Int()
	l.RowAlign = r.Int()
	l.TileAlign = r.Int()
	columns := int64(r.U32()) + 1
	rows := int64(r.U32()) + 1
	if !r.Allows(media.LimitTiles, max(columns, rows)) {
		return l, nil
	}
	l.TileColumns = int(columns)
	l.TileRows = int(rows)

	// With one tile, neither tile alignment nor tile-component interleave moves any
	// value. Together they do, since each component is then padded.
	padsComponents := l.TileAlign != 0 && l.Interleave == pixfmt.InterleaveTileComponent
	if columns*rows == 1 && !padsComponents {
		untiled := l.Untiled()
		if !untiled.Equal(l) {
			r.Repairs(rule.Layout, "uncC has tile options but only one tile; they are ignored")
		}
		l = untiled
	}
	return l, indices
}

// settleProfile decides between a known profile and the fields, and reports
// whether the fields stand.
func settleProfile(uncC box.Node, p *media.Picture, profile pixfmt.Profile, named pixfmt.Layout) bool {
	if p.Layout.Profile(p.Width) == profile {
		if p.Layout.PadUnknown {
			uncC.Breaks(rule.ProfilePadUnknown, "pad_unknown is set with profile %s", profile)
		}
		return true
	}
	if err := p.Layout.Validate(); err != nil {
		const format = "the fields of uncC are invalid: %v; its profile %s is used instead"
		uncC.Repairs(rule.ProfileFields, format, err, profile)
		named.NamedAs = profile
		p.Layout = named.ForWidth(p.Width)
		return false
	}
	const format = "uncC names profile %s, but at a width of %d its fields (%v) are not that profile; " +
		"the fields are used"
	// libheif names a profile for the layout of each tile, and GStreamer for pixels and rows without their padding.
	bare := p.Layout.Untiled()
	bare.PixelSize = 0
	bare.RowAlign = 0
	if bare.Profile(p.Width) == profile {
		uncC.Breaks(rule.ProfileFields, format, profile, p.Width, p.Layout)
	} else {
		uncC.Repairs(rule.ProfileFields, format, profile, p.Width, p.Layout)
	}
	return true
}

// matchKinds finds a profile's components in cmpd, adding those that it lacks.
func matchKinds(kinds []media.ComponentKind, l pixfmt.Layout) ([]media.ComponentKind, []int) {
	var indices []int
	for _, c := range l.Components {
		index := unusedKind(kinds, c.Type, indices)
		if index < 0 {
			index = len(kinds)
			kinds = append(kinds, media.ComponentKind{Type: c.Type})
		}
		indices = append(indices, index)
	}
	return kinds, indices
}

// unusedKind returns the first entry of cmpd that has a type and is not among those used, or -1.
func unusedKind(kinds []media.ComponentKind, t pixfmt.ComponentType, used []int) int {
	for i, kind := range kinds {
		if kind.Type == t && !slices.Contains(used, i) {
			return i
		}
	}
	return -1
}

// writeLayout returns cmpd, uncC and any box that corrects them.
func writeLayout(p *media.Picture, d definitions) []media.Box {
	if p.BandsAsRGB && IsThreeBands(p) && len(d) == len(rgbKinds) {
		cmpd, mark := writeBandsAsRGB()
		return []media.Box{cmpd, writeFields(p, d), mark}
	}
	return []media.Box{writeKinds(p, d), writeFields(p, d)}
}

func writeKinds(p *media.Picture, d definitions) media.Box {
	kinds := p.Components()
	return box.Build("cmpd", func(w *box.Writer) {
		w.Int(len(d))
		for _, components := range d {
			kind := media.ComponentKind{Type: pixfmt.Padding}
			if len(components) > 0 {
				kind = kinds[components[0]]
			}
			w.U16(uint16(kind.Type))
			if kind.Type >= pixfmt.UserDefined {
				w.Text(kind.URI)
			}
		}
	})
}

func writeFields(p *media.Picture, d definitions) media.Box {
	l := p.Layout
	return box.BuildFull("uncC", func(w *box.Writer) {
		if l.PadUnknown {
			w.Code("") // no profile has that flag
		} else {
			w.Code(media.FourCC(l.Profile(p.Width)))
		}
		w.Int(len(l.Components))
		for i, index := range d.storedIndices(l) {
			c := l.Components[i]
			w.U16(uint16(index))
			w.U8(uint8(c.Bits-1), uint8(c.Format), uint8(c.AlignSize))
		}
		var flags uint8
		for i, flag := range layoutFlags(&l) {
			flags |= box.Flag(*flag, uint8(0x80)>>i)
		}
		w.U8(uint8(l.Sampling), uint8(l.Interleave), uint8(l.BlockSize), flags)
		columns, rows := l.Tiles()
		w.Int(l.PixelSize, l.RowAlign, l.TileAlign, columns-1, rows-1)
	})
}
