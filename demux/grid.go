package demux

import (
	"cmp"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/media"
)

// describeTiles reads a grid's tiles and reports whether they are all uncompressed.
func (i *Item) describeTiles(depth int) bool {
	for _, id := range i.Refers("dimg") {
		tile := i.file.Item(id)
		if tile == nil {
			i.node.Malformed("tile item %d does not exist", id)
			return false
		}
		if tile.describe(depth + 1); tile.Err() != nil {
			i.node.Fail(tile.Err())
		}
		if tile.Picture == nil {
			return false
		}
	}
	return i.Err() == nil
}

func (i *Item) describeGrid(boxes *box.List) {
	payload, err := i.data.Slice(0, min(i.data.Size, 12)).Bytes()
	r := box.Parse(media.Box{Type: media.ItemGrid, Payload: payload}).Read()
	grid, ids := itembox.ReadGrid(r), i.Refers("dimg")
	if i.node.Fail(cmp.Or(err, r.Err())); len(ids) != grid.Columns*grid.Rows {
		i.node.Malformed("a grid of %dx%d has %d tiles", grid.Columns, grid.Rows, len(ids))
	}
	if i.Err() != nil {
		return
	}
	itembox.ReadImageProperties(boxes, &i.Item)
	model := i.file.Item(ids[0]).Picture
	size := model.Unpadded().Size()
	if int64(size.X)*int64(grid.Columns) < int64(grid.Width) || int64(size.Y)*int64(grid.Rows) < int64(grid.Height) {
		i.node.Malformed("the tiles do not cover the grid's %dx%d", grid.Width, grid.Height)
	}
	p := &media.Picture{Width: grid.Width, Height: grid.Height, Layout: model.Layout.Untiled()}
	picturebox.ReadLabels(boxes, p, picturebox.InItem)
	p.Boxes = boxes.Rest()
	inherit(i.node, p, model)
	padToLayout(p)
	if !picturebox.CheckSize(i.node, p) {
		return
	}
	composite := &composite{planes: p.Layout.Planes(), bounds: p.Bounds(), holes: p.Padding != image.Point{}}
	for n, id := range ids {
		tile := i.file.Item(id)
		if tile.Picture.Unpadded().Size() != size || !slices.Equal(tile.Picture.Layout.Planes(), composite.planes) || tile.Picture.Orientation != (media.Orientation{}) {
			i.node.Unsupported("the tiles of grid %d differ in size, components or orientation", i.ID)
			return
		}
		corner := image.Pt(n%grid.Columns*size.X, n/grid.Columns*size.Y)
		composite.parts = append(composite.parts, newPart(tile.Picture, image.Rectangle{Min: corner, Max: corner.Add(size)}, nil))
		i.frame.members = append(i.frame.members, tile.frame)
		// Grids of grids could name more tiles than there are atoms.
		i.tiles += max(tile.tiles, 1)
	}
	if i.node.Allows(media.LimitTiles, i.tiles) {
		i.Picture, i.frame.composite = p, composite
	}
}

// inherit gives a composed picture what its parts say and it does not.
func inherit(n box.Node, p, part *media.Picture) {
	p.Colour, p.ChromaLocation, p.Aspect = cmp.Or(p.Colour, part.Colour), cmp.Or(p.ChromaLocation, part.ChromaLocation), cmp.Or(p.Aspect, part.Aspect)
	p.Mastering, p.ContentLight = cmp.Or(p.Mastering, part.Mastering), cmp.Or(p.ContentLight, part.ContentLight)
	if p.ICCProfile == nil {
		p.ICCProfile, p.ICCRestricted = part.ICCProfile, part.ICCRestricted
	}
	p.Extensions = part.Extensions
	if p.Corrections, p.BadPixels = nil, nil; len(part.Corrections)+len(part.BadPixels) > 0 {
		n.Note("the corrections and bad pixel maps of single tiles do not apply to the composed picture")
	}
}

func padToLayout(p *media.Picture) {
	width, height := p.Layout.PaddedSize(p.Width, p.Height)
	p.Width, p.Height, p.Padding = width, height, p.Padding.Add(image.Pt(width-p.Width, height-p.Height))
}
