package sink

import (
	"slices"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// findOrphans returns the items that are of no use without others that the output lacks: an image
// that is derived from one of those, their tiles, and what only describes them. withParts is as for claimItems.
func (f *boxFile) findOrphans(withParts bool) map[media.ItemID]bool {
	gone := map[media.ItemID]bool{}
	merged := map[media.ItemID]bool{}
	users := map[media.ItemID][]media.ItemID{}
	for _, item := range f.source.Items {
		gone[item.ID] = item.Err != nil || f.isStale(item) || f.isMadeOfCutPicture(item)
		merged[item.ID] = item.PartOfMain && !withParts
		for _, input := range referred(item, "dimg") {
			users[input] = append(users[input], item.ID)
		}
	}
	allGone := func(ids []media.ItemID) bool {
		return len(ids) > 0 && !slices.ContainsFunc(ids, func(id media.ItemID) bool { return !gone[id] })
	}
	isOrphan := func(item *source.Item) bool {
		inputs := referred(item, "dimg")
		lacksInput := slices.ContainsFunc(inputs, func(id media.ItemID) bool { return gone[id] || merged[id] })
		servesNothing := allGone(referred(item, "auxl", "thmb", "cdsc"))
		return lacksInput || servesNothing || item.Hidden && allGone(users[item.ID])
	}
	for changed := true; changed; {
		changed = false
		for _, item := range f.source.Items {
			if !gone[item.ID] && !item.PartOfMain && isOrphan(item) {
				gone[item.ID] = true
				changed = true
			}
		}
	}
	return gone
}

// isMadeOfCutPicture reports whether an item is derived from, or marks places in, a main picture that is cut.
func (f *boxFile) isMadeOfCutPicture(item *source.Item) bool {
	main := f.source.MainItem
	if main == nil || !f.options.Picture.Reshapes() {
		return false
	}
	const regions = "rgan"
	return item.Refers(main.ID, "dimg") || item.Type == regions && item.Refers(main.ID, "cdsc")
}

// referred returns the items that one points at with some types of reference.
func referred(item *source.Item, types ...media.FourCC) []media.ItemID {
	var ids []media.ItemID
	for _, r := range item.References {
		if slices.Contains(types, r.Type) {
			ids = append(ids, r.Items...)
		}
	}
	return ids
}
