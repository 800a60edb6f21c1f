// Package picturebox turns the boxes that describe a picture, in a sample entry
// or among an item's properties, into a [media.Picture] and back.
package picturebox

import (
	"cmp"
	"fmt"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Place is where a picture's boxes live.
type Place uint8

// The places.
const (
	InTrack Place = iota
	InItem
	InQuickTime
)

// single lists the boxes that a picture has at most one of.
var single = []media.FourCC{"cmpd", "uncC", "cpal", "cpat", "clev", "cloc", "fpac", "disi", "depi", "ilcp"}

// essential lists the item properties that 23001-17 requires to be marked so.
var essential = []media.FourCC{"cmpd", "uncC", "cloc", "fpac", "disi", "depi", "ilcp"}

// Read decodes an uncompressed picture. It takes the boxes that it knows and
// keeps the rest, so the caller first takes its own. The frames may need [FindShortPlanes].
func Read(boxes *box.List, width, height int, place Place) *media.Picture {
	checkBoxes(boxes, place)
	p := &media.Picture{Width: width, Height: height}
	definitions := readLayout(boxes, p)
	stored := image.Pt(width, height)
	padded := paddedSize(p.Layout, stored)
	if !CheckSize(boxes.Parent(), &media.Picture{Width: padded.X, Height: padded.Y, Layout: p.Layout}) {
		return p
	}
	// An aperture counts from the stored size, so the padding comes after it.
	ReadLabels(boxes, p, place)
	if padded != stored {
		const format = "sampling %v does not divide %dx%d; the chroma planes are taken to be rounded up"
		boxes.Parent().Repairs(rule.Layout, format, p.Layout.Sampling, width, height)
		p.Width, p.Height = padded.X, padded.Y
		p.Padding = p.Padding.Add(padded.Sub(stored))
	}
	readExtensions(boxes, p, definitions)
	p.Boxes = boxes.Rest()
	if len(p.Boxes) > 0 {
		// An unknown box may hold indices into cmpd, so cmpd must keep its order.
		p.DefinitionOrder = definitions.order()
	}
	for _, v := range violations(p) {
		boxes.Parent().Breaks(v.rule, "%s", v.message)
	}
	return p
}

// checkBoxes records faults in the order, number and marking of the boxes.
func checkBoxes(boxes *box.List, place Place) {
	if place == InTrack && boxes.Has("uncC") && boxes.Index("cmpd") > boxes.Index("uncC") {
		boxes.Parent().Breaks(rule.BoxOrder, "cmpd comes after uncC")
	}
	seen := map[media.FourCC]bool{}
	for _, n := range boxes.Nodes {
		if seen[n.Type] && slices.Contains(single, n.Type) {
			n.Breaks(rule.BoxCount, "there is more than one %v box", n.Type)
		}
		seen[n.Type] = true
		if place == InItem && !n.Essential && slices.Contains(essential, n.Type) {
			n.Breaks(rule.Essential, "%v is not marked essential", n.Type)
		}
	}
}

// CheckSize reports whether a picture's layout suits its size and the limits,
// and records the error on n if not.
func CheckSize(n box.Node, p *media.Picture) bool {
	columns, rows := p.Layout.Tiles()
	pixels := int64(p.Width) * int64(p.Height)
	tiles := int64(columns) * int64(rows)
	if !n.Allows(media.LimitPixels, pixels) || !n.Allows(media.LimitTiles, tiles) {
		return false
	}
	g, err := p.Layout.Geometry(p.Width, p.Height)
	if err != nil {
		n.Breaks(rule.Layout, "%v", err)
		n.Fail(fmt.Errorf("%w: %w", media.ErrMalformed, err))
		return false
	}
	// A row is the least that has to be in memory at once.
	return n.Allows(media.LimitMemoryBytes, slices.MaxFunc(g.RowGroups, byRowSize).RowSize)
}

// Write returns the boxes of an uncompressed picture, or why it cannot be written.
func Write(p *media.Picture, place Place) ([]media.Box, error) {
	if err := Validate(p); err != nil {
		return nil, err
	}
	definitions := define(p)
	boxes := slices.Concat(writeLayout(p, definitions), writeExtensions(p, definitions), WriteLabels(p, place))
	for i, b := range boxes {
		// The values mean nothing without their palette or pattern.
		givesMeaning := b.Type == "cpal" || b.Type == "cpat"
		boxes[i].Essential = b.Essential || slices.Contains(essential, b.Type) || givesMeaning
	}
	return boxes, nil
}

// NonVisual reports whether a picture has nothing but data: no light, ink or index.
func NonVisual(p *media.Picture) bool { return !slices.ContainsFunc(p.Layout.Components, isVisual) }

func isVisual(c pixfmt.Component) bool {
	switch c.Type {
	case pixfmt.Alpha, pixfmt.Depth, pixfmt.Disparity, pixfmt.Padding:
		return false
	default:
		// The types after Key are reserved or user-defined.
		return c.Type <= pixfmt.Key
	}
}

func byRowSize(a, b pixfmt.RowGroup) int { return cmp.Compare(a.RowSize, b.RowSize) }
