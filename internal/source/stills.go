package source

import (
	"fmt"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

// meaning returns what an item of Exif or XMP says. For any other it returns false.
func (i *Item) meaning() (exif.Meaning, bool) {
	// A larger one is compared as bytes, which need not be in memory.
	const largest = 256 << 20
	isMetadata := i.Type == media.ItemExif || exif.IsXMP(i.Type, i.ContentType)
	if !isMetadata || i.Err != nil || i.Data.Size > largest {
		return exif.Meaning{}, false
	}
	data, err := i.Data.Bytes()
	if err != nil {
		return exif.Meaning{}, false
	}
	return exif.MeaningOf(raster.Metadata{Type: i.Type, ContentType: i.ContentType, Data: data})
}

// IsBlank reports whether the item is Exif with only what programs write when they have nothing to say.
func (i *Item) IsBlank() bool {
	meaning, _ := i.meaning()
	return meaning.IsBlank
}

// metadataHolding lists Exif or XMP by its meaning, because its bytes differ from format to format.
func (i *Item) metadataHolding() (Holding, bool) {
	meaning, isKnown := i.meaning()
	name := i.Type.String()
	switch {
	case exif.IsXMP(i.Type, i.ContentType):
		name = "XMP"
	case meaning.IsResolution:
		name += " with the resolution"
	}
	return Holding{
		Key:     account.ItemKey(i.ID),
		Words:   fmt.Sprintf("item %d (%s)", i.ID, name),
		Value:   meaning.Words,
		implied: meaning.IsBlank,
		match:   i.Type.String(),
	}, isKnown
}
