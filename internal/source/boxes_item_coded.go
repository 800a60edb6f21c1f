package source

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/media"
)

// codecBrands promise that a file's main picture has some coding, or some profile of one.
var codecBrands = []media.FourCC{
	"heic", "heix", "heim", "heis", "hevc", "hevx", "hevm", "hevs", "MiHB", "MiHA", "MiHE",
	"avif", "avis", "avio", "MA1B", "MA1A",
	"avci", "avcs", "MiAB",
	"vvic", "vvis",
	"jpeg", "jpgs", "j2ki", "j2is",
}

// finishDecodedItem makes the main item, which is coded or derived, one picture that stands alone.
func (b boxOpening) finishDecodedItem(item *demux.Item) {
	// The file's picture has been read, so its properties can be.
	stated, _ := itembox.ReadImage(item.Item)
	for _, w := range stated.Warnings {
		b.account.Warn(w)
	}
	b.Main.ForeignLayout = true
	if b.Main.Picture().Bounds() != stated.Picture.Bounds() {
		b.Main.Padding = AddedPadding
	}
	b.Movie.Brands = slices.DeleteFunc(slices.Clone(b.Movie.Brands), func(brand media.FourCC) bool {
		return slices.Contains(codecBrands, brand)
	})
	b.MainItem.References = slices.DeleteFunc(slices.Clone(item.References), func(r media.ItemReference) bool {
		return r.Type == "dimg"
	})
	b.keepSharedParts()
	b.holdPropertiesOfParts(stated)
}

// keepSharedParts makes an item of its own of each part of the main picture that
// something else needs: another derived image, a thumbnail, Exif or a group.
func (b boxOpening) keepSharedParts() {
	isPart := map[media.ItemID]bool{b.MainItem.ID: true}
	for _, item := range b.Items {
		isPart[item.ID] = item.PartOfMain
	}
	named := b.groupedItems()
	for _, item := range b.Items {
		for _, r := range item.References {
			// What also describes the main picture loses nothing with a part.
			describesMain := r.Type != "dimg" && slices.Contains(r.Items, b.MainItem.ID)
			if !item.PartOfMain && !describesMain {
				named = append(named, r.Items...)
			}
		}
	}
	shared := map[media.ItemID]bool{b.MainItem.ID: true}
	for _, id := range named {
		if isPart[id] {
			b.markTiles(b.file.Item(id), shared)
		}
	}
	for _, item := range b.Items {
		item.PartOfMain = item.PartOfMain && !shared[item.ID]
	}
}

// groupedItems returns the members of the entity groups, unless those cannot be kept anyway.
func (b boxOpening) groupedItems() []media.ItemID {
	if b.ItemsOmitted {
		return nil
	}
	var members []media.ItemID
	for _, list := range b.Movie.ItemBoxes {
		for _, g := range itembox.ReadGroups(list) {
			members = append(members, g.Entities...)
		}
	}
	return members
}

// holdPropertiesOfParts lists what only the parts of the main picture say, which go when they are joined.
func (b boxOpening) holdPropertiesOfParts(whole itembox.Image) {
	hold := func(what string, value []byte) {
		name := what + " of the picture's parts"
		b.extras.hold(media.Extra{Kind: media.ExtraProperty, Name: name, Value: digestOf(value)})
	}
	for _, item := range b.Items {
		if !item.PartOfMain || item.Picture != nil {
			continue
		}
		if item.ContentID != "" && item.ContentID != whole.ContentID {
			hold("the content ID", []byte(item.ContentID))
		}
		if item.Timestamp != nil && !reflect.DeepEqual(item.Timestamp, whole.Timestamp) {
			hold("the TAI timestamp", fmt.Append(nil, *item.Timestamp))
		}
		part, _ := itembox.ReadImage(item.Item) // as above
		for _, property := range part.Picture.Boxes {
			isSame := func(other media.Box) bool {
				return other.Type == property.Type && bytes.Equal(other.Payload, property.Payload)
			}
			if !slices.ContainsFunc(whole.Picture.Boxes, isSame) {
				hold(fmt.Sprintf("the property %v", property.Type), property.Payload)
			}
		}
	}
}
