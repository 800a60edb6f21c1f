package demux

import (
	"cmp"
	"errors"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// gridFrame makes a grid whose tiles are not all uncompressed.
func (a *assembly) gridFrame(i *Item, outer media.Labels) (Frame, error) {
	// The file may be in use elsewhere, so the item's own error is left alone.
	node := i.node.Isolated()
	grid := i.readGrid(node)
	node.Allows(media.LimitPixels, int64(grid.Width)*int64(grid.Height))
	node.Allows(media.LimitTiles, int64(grid.Columns*grid.Rows))
	p, err := i.checked(itembox.ReadDerived(i.Item, &media.Picture{Width: grid.Width, Height: grid.Height}))
	if err := cmp.Or(node.Err(), err); err != nil {
		return Frame{}, err
	}
	tiles, err := a.inputs(i)
	if err != nil {
		return Frame{}, err
	}
	members, err := a.tileFrames(tiles, overridden(p.Labels, outer))
	if err != nil {
		return Frame{}, err
	}
	model := members[0].Picture
	checkCover(node, grid, model.Unpadded().Size())
	completeGrid(p, grid, model)
	picturebox.CheckSize(node, p)
	node.Allows(media.LimitDecompressedBytes, native.PlanesSize(p.Layout.Planes(), p.Bounds()))

	c := &composite{planes: p.Layout.Planes(), bounds: p.Bounds(), holes: p.Padding != image.Point{}}
	c.concurrent = !slices.ContainsFunc(tiles, (*Item).isDerived)
	for n, member := range members {
		if !isLikeTile(member.Picture, model) {
			node.Unsupported("the tiles of grid %d differ in size or components, or are cropped or turned", i.ID)
		}
		c.parts = append(c.parts, newPart(member.Picture, tilePlace(n, grid.Columns, model.Unpadded().Size()), nil))
	}
	// Bands of rows are read from the top down, and one may reach into the next row of tiles.
	a.cache.reserve(2 * int64(grid.Columns) * native.PlanesSize(model.Layout.Planes(), model.Bounds()))
	return Frame{Picture: p, composite: c, members: members}, cmp.Or(node.Err(), a.count(i, tiles))
}

// completeGrid gives a grid's picture a layout that holds every value of tiles that are like one.
func completeGrid(p *media.Picture, grid itembox.Grid, tile *media.Picture) {
	complete(p, tile)
	// These name pixels of the one tile.
	p.Corrections = nil
	p.BadPixels = nil
	if splitsChroma(grid, tile.Unpadded().Size(), p.Layout.Sampling) {
		p.Layout = withFullChroma(p.Layout)
		p.ChromaLocation = media.ChromaUnstated
	}
	padToLayout(p)
}

// tileFrames returns the frames of a grid's tiles. Only one coded tile is decoded now, to find their layout.
func (a *assembly) tileFrames(tiles []*Item, outer media.Labels) ([]Frame, error) {
	frames := make([]Frame, len(tiles))
	var coded []*codedImage
	var places []int
	for n, tile := range tiles {
		var err error
		if tile.isCoded() {
			var m *codedImage
			m, err = a.newCodedImage(tile, outer)
			coded = append(coded, m)
			places = append(places, n)
		} else {
			frames[n], err = a.frame(tile, outer)
		}
		if err != nil {
			return nil, err
		}
	}
	if coded == nil {
		return frames, nil
	}
	model, err := firstDecodable(coded)
	if err != nil {
		return nil, err
	}
	for n, m := range coded {
		frames[places[n]] = m.frameLike(model)
	}
	return frames, nil
}

// firstDecodable passes over damaged tiles. Those fail when they are read, which a region may never do.
func firstDecodable(tiles []*codedImage) (*media.Picture, error) {
	const mostTries = 64
	var first error
	for _, tile := range tiles[:min(len(tiles), mostTries)] {
		d, err := tile.decoded()
		if !errors.Is(err, media.ErrMalformed) {
			return d.picture, err
		}
		first = cmp.Or(first, err)
	}
	return nil, first
}

func isLikeTile(p, model *media.Picture) bool {
	size := p.Unpadded().Size()
	isWhole := p.Aperture == nil || p.Aperture.Rectangle(size) == p.Unpadded()
	isUpright := p.Orientation == media.Orientation{}
	samePlanes := slices.Equal(p.Layout.Planes(), model.Layout.Planes())
	return size == model.Unpadded().Size() && isWhole && isUpright && samePlanes
}

// splitsChroma reports whether some tile of a grid starts between two chroma samples of the whole.
func splitsChroma(grid itembox.Grid, tile image.Point, sampling pixfmt.Sampling) bool {
	across, down := sampling.Factors()
	return grid.Columns > 1 && tile.X%across != 0 || grid.Rows > 1 && tile.Y%down != 0
}

func withFullChroma(l pixfmt.Layout) pixfmt.Layout {
	l = pixfmt.Planar(l.Planes())
	l.Sampling = pixfmt.Sampling444
	return l
}
