package sink

import (
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// claimItems chooses the items beside the main picture that are still true of
// the output. withParts takes in those that the main picture is made of.
func (f *boxFile) claimItems(withParts bool) {
	if f.holdsItemGroups {
		f.Account.KeepAll(account.ItemGroup)
	}
	orphans := f.findOrphans(withParts)
	for _, item := range f.source.Items {
		key := account.ItemKey(item.ID)
		switch {
		case item.PartOfMain && !withParts:
		case !f.holdsItems && item.IsBlank():
		case !f.holdsItems:
			f.Account.Drop("QuickTime and fragmented files hold no items", key)
		case item.Err != nil:
			f.Account.Lose(key, account.Dropped, "item %d cannot be read and is dropped: %v", item.ID, item.Err)
		case f.isStale(item):
			f.Account.Lose(key, account.Dropped, "item %d is dropped: it goes with the whole picture", item.ID)
		case orphans[item.ID]:
			f.Account.Drop("it goes with a picture that is cut or dropped", key)
		default:
			f.Account.Keep(key)
			f.items = append(f.items, item)
		}
	}
}

// isStale reports whether an item is a thumbnail, an overview or an auxiliary image of a picture that is cut.
func (f *boxFile) isStale(item *source.Item) bool {
	main := f.source.MainItem
	return main != nil && f.options.Picture.Reshapes() && (item.Refers(main.ID, "auxl", "thmb") || f.isOverview(item))
}

// keptReferences leaves out the references to items that the output lacks.
// main is the main picture's item, or zero if that is a track.
func (f *boxFile) keptReferences(references []media.ItemReference, main media.ItemID) []media.ItemReference {
	isGone := func(id media.ItemID) bool {
		return id != main && f.Account.Fate(account.ItemKey(id)) != account.Kept
	}
	var kept []media.ItemReference
	for _, r := range references {
		r.Items = slices.DeleteFunc(slices.Clone(r.Items), isGone)
		if len(r.Items) > 0 {
			kept = append(kept, r)
		}
	}
	return kept
}

// copyItems writes the items beside the main picture. main is as for keptReferences.
func (f *boxFile) copyItems(main media.ItemID) error {
	for _, item := range f.items {
		info := item.Item
		info.Primary = info.Primary && main == 0
		info.References = f.keptReferences(info.References, main)
		// The data comes expanded.
		info.Compression = ""
		if info.Type == media.ItemUncompressed {
			info.Compression = f.options.Compression
		}
		if err := f.writeItem(info, item); err != nil {
			return err
		}
	}
	return nil
}

func (f *boxFile) writeItem(info media.Item, item *source.Item) error {
	if made := f.retiled[item.ID]; made != nil {
		return f.writeRetiled(info, item, made)
	}
	_, err := f.writer.AddItem(info, f.cancellable(item.Data))
	return err
}

// cancellable returns data whose reading stops when the job is cancelled.
func (f *boxFile) cancellable(data media.Data) media.Data {
	return media.Data{Source: &cancellableData{data: data, cancelled: f.cancelled}, Size: data.Size}
}

type cancellableData struct {
	data      media.Data
	cancelled func() error
}

func (c *cancellableData) ReadAt(p []byte, offset int64) (int, error) {
	if err := c.cancelled(); err != nil {
		return 0, err
	}
	return c.data.ReadAt(p, offset)
}
