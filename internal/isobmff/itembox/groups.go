package itembox

import (
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// groupList is the type of the box that holds the entity groups.
const groupList media.FourCC = "grpl"

// Group is an entity group: items or tracks that belong together.
type Group struct {
	// Box is the group as it is stored.
	Box      media.Box
	ID       uint32
	Entities []media.ItemID
	// Pyramid is nil unless the group is a well-formed pymd.
	Pyramid *Pyramid
}

// IsPyramid reports whether the group is a pymd, well-formed or not.
func (g Group) IsPyramid() bool { return g.Box.Type == "pymd" }

// Pyramid is one picture in several sizes, all cut into tiles of one size.
type Pyramid struct {
	TileSize image.Point
	// Layers has an entry for each of the group's entities.
	Layers []Layer
}

// Layer is one size of a pyramid's picture.
type Layer struct {
	// Binning is how many pixels of the largest layer lie along one of this.
	Binning int
	// Tiles counts the columns and rows.
	Tiles image.Point
}

// ReadGroups returns the groups of a list. It returns none for any other box, and for a list that is malformed.
func ReadGroups(list media.Box) []Group {
	if list.Type != groupList {
		return nil
	}
	var groups []Group
	root := box.Parse(list)
	children := root.Children(0)
	for _, b := range children.Rest() {
		groups = append(groups, readGroup(b))
	}
	if root.Err() != nil {
		return nil
	}
	return groups
}

// readGroup leaves out what a malformed group does not say.
func readGroup(b media.Box) Group {
	r := box.Parse(b).Read().Full(math.MaxUint8)
	g := Group{Box: b, ID: r.U32()}
	for range r.Count(4, 4) {
		g.Entities = append(g.Entities, media.ItemID(r.U32()))
	}
	if !g.IsPyramid() || r.Version != 0 {
		return g
	}
	var p Pyramid
	p.TileSize.X = int(r.U16())
	p.TileSize.Y = int(r.U16())
	for range g.Entities {
		var layer Layer
		layer.Binning = int(r.U16())
		layer.Tiles.Y = int(r.U16()) + 1
		layer.Tiles.X = int(r.U16()) + 1
		p.Layers = append(p.Layers, layer)
	}
	if r.Err() == nil && r.Len() == 0 {
		g.Pyramid = &p
	}
	return g
}

// WithPyramid returns a pyramid's group with other tiles. It is false if the box has no room for their numbers.
func (g Group) WithPyramid(p *Pyramid) (changed Group, fits bool) {
	numbers := []int{p.TileSize.X, p.TileSize.Y}
	for _, layer := range p.Layers {
		numbers = append(numbers, layer.Binning, layer.Tiles.Y-1, layer.Tiles.X-1)
	}
	// The numbers come last, and take two bytes each.
	w := box.Writer{Data: slices.Clone(g.Box.Payload[:len(g.Box.Payload)-2*len(numbers)])}
	for _, n := range numbers {
		w.U16(uint16(n))
	}
	g.Box.Payload = w.Data
	g.Pyramid = p
	return g, slices.Max(numbers) <= math.MaxUint16
}

// WriteGroups returns the list of some groups.
func WriteGroups(groups []Group) media.Box {
	return box.Build(groupList, func(w *box.Writer) {
		for _, g := range groups {
			w.Boxes(g.Box)
		}
	})
}

// TilesOf returns the size and the number of an uncompressed picture's tiles.
func TilesOf(p *media.Picture) (size, count image.Point) {
	count = image.Pt(p.Layout.Tiles())
	return image.Pt(p.Width/count.X, p.Height/count.Y), count
}

// Describes reports whether a layer of the pyramid has the tiles of an uncompressed picture.
func (p *Pyramid) Describes(layer int, picture *media.Picture) bool {
	size, count := TilesOf(picture)
	// A layer that is too small for one tile need not be padded to it.
	fits := func(size, count, stated int) bool { return size == stated || count == 1 && size < stated }
	return count == p.Layers[layer].Tiles && fits(size.X, count.X, p.TileSize.X) && fits(size.Y, count.Y, p.TileSize.Y)
}
