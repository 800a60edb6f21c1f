package demux

import (
	"cmp"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/labels"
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
		tile.describe(depth + 1)
		if tile.Err() != nil {
			i.node.Fail(tile.Err())
		}
		if tile.Picture == nil {
			return false
		}
	}
	return i.Err() == nil
}

func (i *Item) describeGrid(boxes *box.List) {
	grid := i.readGrid(i.node)
	if i.Err() != nil {
		return
	}
	itembox.ReadImageProperties(boxes, &i.Item)
	// All tiles are like the first.
	model := i.file.Item(i.Refers("dimg")[0]).Picture
	size := model.Unpadded().Size()
	checkCover(i.node, grid, size)
	p := &media.Picture{Width: grid.Width, Height: grid.Height, Layout: model.Layout.Untiled()}
	picturebox.ReadLabels(boxes, p, picturebox.InItem)
	p.Boxes = boxes.Rest()
	inherit(i.node, p, model)
	padToLayout(p)
	if picturebox.CheckSize(i.node, p) {
		i.placeTiles(p, size, grid.Columns)
	}
}

// checkCover records on n if tiles of a size are too small for their grid.
func checkCover(n box.Node, grid itembox.Grid, size image.Point) {
	coveredWidth := int64(size.X) * int64(grid.Columns)
	coveredHeight := int64(size.Y) * int64(grid.Rows)
	if coveredWidth < int64(grid.Width) || coveredHeight < int64(grid.Height) {
		n.Malformed("the tiles do not cover the grid's %dx%d", grid.Width, grid.Height)
	}
}

// tilePlace returns where tile n of a grid lies. Tiles go row by row.
func tilePlace(n, columns int, size image.Point) image.Rectangle {
	corner := image.Pt(n%columns*size.X, n/columns*size.Y)
	return image.Rectangle{Min: corner, Max: corner.Add(size)}
}

// gridData returns as much of the item's data as the description of a grid can take.
func (i *Item) gridData() media.Data {
	const longest = 12
	return i.data.Slice(0, min(i.data.Size, longest))
}

// holdGrids reads the descriptions of all grids together.
func (f *File) holdGrids() (release func(), err error) {
	var b fetch.Batch
	for _, item := range f.Items {
		if item.Type == media.ItemGrid && item.Err() == nil {
			b.AddData(item.gridData())
		}
	}
	return b.Hold()
}

// readGrid reads the item's data, which says how many tiles there are and how large
// the picture is. It records any error on n.
func (i *Item) readGrid(n box.Node) itembox.Grid {
	payload, err := i.gridData().Bytes()
	r := box.Parse(media.Box{Type: media.ItemGrid, Payload: payload}).Read()
	grid := itembox.ReadGrid(r)
	n.Fail(cmp.Or(err, r.Err()))
	if tiles := len(i.Refers("dimg")); tiles != grid.Columns*grid.Rows {
		n.Malformed("a grid of %dx%d has %d tiles", grid.Columns, grid.Rows, tiles)
	}
	return grid
}

// placeTiles makes the item a picture of its tiles.
func (i *Item) placeTiles(p *media.Picture, size image.Point, columns int) {
	composite := &composite{planes: p.Layout.Planes(), bounds: p.Bounds(), holes: p.Padding != image.Point{}}
	for n, id := range i.Refers("dimg") {
		tile := i.file.Item(id)
		isUpright := tile.Picture.Orientation == media.Orientation{}
		samePlanes := slices.Equal(tile.Picture.Layout.Planes(), composite.planes)
		if tile.Picture.Unpadded().Size() != size || !samePlanes || !isUpright {
			i.node.Unsupported("the tiles of grid %d differ in size, components or orientation", i.ID)
			return
		}
		composite.parts = append(composite.parts, newPart(tile.Picture, tilePlace(n, columns, size), nil))
		i.frame.members = append(i.frame.members, tile.frame)
		// Grids of grids could name more tiles than there are atoms.
		i.tiles += max(tile.tiles, 1)
	}
	if i.node.Allows(media.LimitTiles, i.tiles) {
		i.Picture = p
		i.frame.composite = composite
	}
}

// inherit gives a composed picture what its parts say and it does not.
func inherit(n box.Node, p, part *media.Picture) {
	labels.Inherit(&p.Labels, &part.Labels)
	p.Extensions = part.Extensions
	// These name pixels of the one part.
	p.Corrections = nil
	p.BadPixels = nil
	if len(part.Corrections)+len(part.BadPixels) > 0 {
		n.Note("the corrections and bad pixel maps of single tiles do not apply to the composed picture")
	}
}

func padToLayout(p *media.Picture) {
	width, height := p.Layout.PaddedSize(p.Width, p.Height)
	p.Padding = p.Padding.Add(image.Pt(width-p.Width, height-p.Height))
	p.Width, p.Height = width, height
}
