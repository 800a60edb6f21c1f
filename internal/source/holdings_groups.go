package source

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/media"
)

// PyramidKey returns the key of an entity group that is a pyramid.
func PyramidKey(g itembox.Group) account.Key {
	return account.Key{Kind: account.ItemGroup, Item: media.ItemID(g.ID), Name: g.Box.Type.String()}
}

// Pyramids returns the entity groups that are pyramids.
func (s *Source) Pyramids() []itembox.Group {
	var pyramids []itembox.Group
	for _, b := range s.Movie.ItemBoxes {
		for _, g := range itembox.ReadGroups(b) {
			if g.IsPyramid() {
				pyramids = append(pyramids, g)
			}
		}
	}
	return pyramids
}

// Item returns the main item or one beside it, or nil.
func (s *Source) Item(id media.ItemID) *Item {
	if s.MainItem != nil && s.MainItem.ID == id {
		return s.MainItem
	}
	if i := slices.IndexFunc(s.Items, func(item *Item) bool { return item.ID == id }); i >= 0 {
		return s.Items[i]
	}
	return nil
}

// IsUncompressed reports whether there is an item, and its data is a picture in its layout.
func (i *Item) IsUncompressed() bool {
	return i != nil && i.Type == media.ItemUncompressed && i.Picture != nil && i.Err == nil
}

// HasTilesOf reports whether all of a pyramid's layers are uncompressed, and have the tiles that it states.
func (s *Source) HasTilesOf(g itembox.Group) bool {
	if g.Pyramid == nil {
		return false
	}
	for layer, id := range g.Entities {
		item := s.Item(id)
		if !item.IsUncompressed() || !g.Pyramid.Describes(layer, item.Picture) {
			return false
		}
	}
	return true
}

// groupHoldings lists the boxes beside the items. Each pyramid is a thing of its own, because it depends on the layout.
func (s *Source) groupHoldings() []Holding {
	var list []Holding
	for _, b := range s.Movie.ItemBoxes {
		if groups := itembox.ReadGroups(b); len(groups) > 0 {
			b = itembox.WriteGroups(slices.DeleteFunc(groups, itembox.Group.IsPyramid))
			if len(b.Payload) == 0 {
				continue
			}
		}
		name := b.Type.String()
		key := account.Key{Kind: account.ItemGroup, Name: name}
		list = append(list, Holding{Key: key, Words: name, Value: digestOf(b.Payload), match: name})
	}
	for _, g := range s.Pyramids() {
		key := PyramidKey(g)
		list = append(list, Holding{Key: key, Words: key.Name, Value: s.pyramidInWords(g), match: key.Name})
	}
	return list
}

// pyramidInWords leaves out the tiles where they only repeat the items' layouts, which are not content.
func (s *Source) pyramidInWords(g itembox.Group) string {
	if !s.HasTilesOf(g) {
		return digestOf(g.Box.Payload)
	}
	var binnings []int
	for _, layer := range g.Pyramid.Layers {
		binnings = append(binnings, layer.Binning)
	}
	return fmt.Sprintf("group %d of items %v, binned %v", g.ID, g.Entities, binnings)
}
