package sink

import (
	"errors"
	"fmt"
	"image"
	"maps"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

// followTiles keeps the pyramids true once the main picture is planned. All the layers of one have
// tiles of one size, so when the main picture gets new tiles the other layers get them too.
func (s *imageSink) followTiles(main *media.Picture) {
	s.retiled = map[media.ItemID]*plan.Plan{}
	var boxes []media.Box
	for _, b := range s.movie.ItemBoxes {
		groups := itembox.ReadGroups(b)
		if !slices.ContainsFunc(groups, s.isMainPyramid) || s.keepsTiles(main) {
			boxes = append(boxes, b)
		} else if kept := s.retileGroups(groups, main); len(kept) > 0 {
			boxes = append(boxes, itembox.WriteGroups(kept))
		}
	}
	s.movie.ItemBoxes = boxes
}

func (f *boxFile) isMainPyramid(g itembox.Group) bool {
	main := f.source.MainItem
	return g.IsPyramid() && main != nil && slices.Contains(g.Entities, main.ID)
}

// keepsTiles reports whether the main picture is cut up as it was.
func (s *imageSink) keepsTiles(main *media.Picture) bool {
	item := s.source.MainItem
	if item.Type == media.ItemGrid {
		return s.keepsGrid()
	}
	oldSize, oldCount := itembox.TilesOf(s.source.Main.Picture())
	size, count := itembox.TilesOf(main)
	return size == oldSize && count == oldCount
}

// retileGroups returns the groups that are true of the output.
func (s *imageSink) retileGroups(groups []itembox.Group, main *media.Picture) []itembox.Group {
	var kept []itembox.Group
	for _, g := range groups {
		if !s.isMainPyramid(g) {
			kept = append(kept, g)
			continue
		}
		key := source.PyramidKey(g)
		retiled, err := s.retile(g, main)
		if err != nil {
			s.Account.Lose(key, account.Dropped,
				"the pymd group %d cannot follow the new tiles and is dropped, but not its items: %v", g.ID, err)
			continue
		}
		// Such a group is compared byte for byte.
		if !s.source.HasTilesOf(g) {
			s.Account.Record(key, account.Changed)
		}
		size := retiled.Pyramid.TileSize
		s.Account.NoteOf(key, "the layers of the pymd group %d get the new tiles of %dx%d", g.ID, size.X, size.Y)
		kept = append(kept, retiled)
	}
	return kept
}

// retile plans the layers beside the main picture, and returns the group that describes them.
func (s *imageSink) retile(g itembox.Group, main *media.Picture) (itembox.Group, error) {
	if g.Pyramid == nil {
		return g, errors.New("it cannot be read")
	}
	size, _ := itembox.TilesOf(main)
	pyramid := &itembox.Pyramid{TileSize: size, Layers: slices.Clone(g.Pyramid.Layers)}
	plans := map[media.ItemID]*plan.Plan{}
	for i, id := range g.Entities {
		layer := main
		if id != s.id {
			made, err := s.planLayer(id, size)
			if err != nil {
				return g, fmt.Errorf("item %d: %w", id, err)
			}
			plans[id] = made
			layer = made.Output
		}
		_, pyramid.Layers[i].Tiles = itembox.TilesOf(layer)
		if !pyramid.Describes(i, layer) {
			return g, fmt.Errorf("item %d cannot have tiles of %dx%d", id, size.X, size.Y)
		}
	}
	retiled, fits := g.WithPyramid(pyramid)
	if !fits {
		return g, fmt.Errorf("it has no room for tiles of %dx%d", size.X, size.Y)
	}
	maps.Copy(s.retiled, plans)
	return retiled, nil
}

// planLayer gives an item tiles of a size, and keeps the rest of its layout.
func (s *imageSink) planLayer(id media.ItemID, tile image.Point) (*plan.Plan, error) {
	item := s.source.Item(id)
	if !item.IsUncompressed() || !slices.Contains(s.items, item) {
		return nil, errors.New("it is not a single uncompressed image")
	}
	d, err := plan.NewDraft(item.Picture, plan.Request{SidePicture: true}, s.planner.target)
	if err != nil {
		return nil, err
	}
	size := item.Picture.Bounds().Size()
	layout := item.Picture.Layout
	layout.TileColumns = (size.X + tile.X - 1) / tile.X
	layout.TileRows = (size.Y + tile.Y - 1) / tile.Y
	if layout.TileColumns == 1 && layout.TileRows == 1 {
		layout = layout.Untiled()
	}
	// A side that one tile covers needs no padding.
	d.Pad(image.Pt(min(tile.X, size.X), min(tile.Y, size.Y)))
	if err := d.ToLayout(convert.Target{Layout: layout}); err != nil {
		return nil, err
	}
	made, err := d.Finish()
	if err != nil {
		return nil, err
	}
	return made, made.Check(s.options.Limits)
}

// writeRetiled writes a layer that has got new tiles.
func (f *boxFile) writeRetiled(info media.Item, item *source.Item, made *plan.Plan) error {
	stored, err := new(frame.Unpacker).Frame(item.Picture, item.Data)
	if err != nil {
		return err
	}
	spool := f.newSpool()
	defer func() { _ = spool.Close() }() // it is only scratch
	if err := f.fillSpool(spool, &source.Sample{Frame: stored}, &framePlan{Plan: made}); err != nil {
		return err
	}
	info.Picture = made.Output
	_, err = f.writer.AddItem(info, f.cancellable(spool.Data()))
	return err
}

// isOverview reports whether an item is another layer of a pyramid that has the main picture.
func (f *boxFile) isOverview(item *source.Item) bool {
	return slices.ContainsFunc(f.source.Pyramids(), func(g itembox.Group) bool {
		return f.isMainPyramid(g) && slices.Contains(g.Entities, item.ID)
	})
}
