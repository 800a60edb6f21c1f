package describe

import (
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/media"
)

// EntityGroup describes items or tracks that belong together.
type EntityGroup struct {
	Type     string         `json:"type"`
	ID       uint32         `json:"id"`
	Entities []media.ItemID `json:"entities"`
	// The rest is for a pyramid.
	TileWidth  int     `json:"tile_width,omitempty"`
	TileHeight int     `json:"tile_height,omitempty"`
	Layers     []Layer `json:"layers,omitempty"`
}

// Layer is one size of a pyramid's picture.
type Layer struct {
	Item        media.ItemID `json:"item"`
	Binning     int          `json:"binning"`
	TileColumns int          `json:"tile_columns"`
	TileRows    int          `json:"tile_rows"`
}

func newEntityGroups(itemBoxes []media.Box) []EntityGroup {
	var all []EntityGroup
	for _, b := range itemBoxes {
		groups := itembox.ReadGroups(b)
		all = append(all, each(groups, newEntityGroup)...)
	}
	return all
}

func newEntityGroup(g itembox.Group) EntityGroup {
	out := EntityGroup{Type: g.Box.Type.String(), ID: g.ID, Entities: append([]media.ItemID{}, g.Entities...)}
	if g.Pyramid == nil {
		return out
	}
	out.TileWidth = g.Pyramid.TileSize.X
	out.TileHeight = g.Pyramid.TileSize.Y
	for i, layer := range g.Pyramid.Layers {
		out.Layers = append(out.Layers, Layer{
			Item:        g.Entities[i],
			Binning:     layer.Binning,
			TileColumns: layer.Tiles.X,
			TileRows:    layer.Tiles.Y,
		})
	}
	return out
}

func (g *EntityGroup) write(p *page) {
	p.heading("Entity group %d: %s", g.ID, g.Type)
	p.row("members", joined(g.Entities))
	if len(g.Layers) > 0 {
		p.rowf("tile size", "%dx%d", g.TileWidth, g.TileHeight)
	}
	for _, l := range g.Layers {
		p.rowf("layer", "item %d, binning %d, %dx%d tiles", l.Item, l.Binning, l.TileColumns, l.TileRows)
	}
}
