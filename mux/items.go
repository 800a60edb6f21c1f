package mux

import (
	"bufio"
	"cmp"
	"fmt"
	"image"
	"io"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/compression"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

// newItem checks an item and fills in its ID, type and properties.
func (w *Writer) newItem(info media.Item, size int64) (*itembox.Item, error) {
	switch {
	case w.err != nil:
		return nil, w.err
	case w.fragments != nil || w.options.Format == QuickTime:
		return nil, fmt.Errorf("%w: QuickTime and fragmented files hold no items", media.ErrUnsupported)
	case w.itemIDs[info.ID]:
		return nil, fmt.Errorf("%w: two items have the ID %d", media.ErrMalformed, info.ID)
	}
	info.ID = cmp.Or(info.ID, w.lastItemID+1)
	info.Type = cmp.Or(info.Type, media.ItemUncompressed)
	if info.Picture == nil {
		if info.Type == media.ItemUncompressed || info.Compression != "" {
			return nil, fmt.Errorf("%w: the item needs a picture", media.ErrMalformed)
		}
		return &itembox.Item{Item: info}, nil
	}
	var err error
	if info.Properties, err = itembox.ImageProperties(&info); err != nil {
		return nil, err
	}
	g, _ := info.Picture.Layout.Geometry(info.Picture.Width, info.Picture.Height)
	if info.Type == media.ItemUncompressed && size < g.Size {
		return nil, fmt.Errorf("%w: the image takes %d bytes, not %d", media.ErrMalformed, g.Size, size)
	}
	info.Hidden = !info.Primary && (info.Hidden || picturebox.NonVisual(info.Picture))
	return &itembox.Item{Item: info}, nil
}

// keepItem adds an item whose data lies at an offset.
func (w *Writer) keepItem(item *itembox.Item, offset, size int64) {
	if size > 0 {
		item.Extents = []itembox.Extent{{Offset: offset, Size: size}}
	}
	if w.itemIDs == nil {
		w.itemIDs = map[media.ItemID]bool{}
	}
	w.items = append(w.items, item)
	w.itemIDs[item.ID] = true
	w.lastItemID = max(w.lastItemID, item.ID)
}

// ReserveItem adds an item of a size and returns its ID and its place, to be
// filled later. A missing ID is chosen, and a missing type is unci.
func (w *Writer) ReserveItem(info media.Item, size int64) (media.ItemID, Slot, error) {
	if info.Compression != "" {
		return 0, Slot{}, fmt.Errorf("%w: the size of a compressed item is not known in advance", media.ErrUnsupported)
	}
	if size < 0 {
		return 0, Slot{}, fmt.Errorf("%w: an item cannot have %d bytes", media.ErrMalformed, size)
	}
	item, err := w.newItem(info, size)
	if err != nil {
		return 0, Slot{}, err
	}
	offset, err := w.reserve(size)
	w.keepItem(item, offset, size)
	return item.ID, Slot{to: w.to, offset: offset, size: size}, err
}

// AddItem adds an item and its data, compressed tile by tile if the item says so.
// Unless some item is marked primary, the first image that is not hidden is.
func (w *Writer) AddItem(info media.Item, data media.Data) (media.ItemID, error) {
	if info.Compression != "" {
		return w.addCompressed(info, data)
	}
	id, slot, err := w.ReserveItem(info, data.Size)
	if err != nil {
		return 0, err
	}
	return id, w.fail(slot.CopyAt(data, 0))
}

// addCompressed writes at the end of the file, and claims the bytes once it knows how many they are.
func (w *Writer) addCompressed(info media.Item, data media.Data) (media.ItemID, error) {
	if !compression.Known(info.Compression) {
		return 0, fmt.Errorf("%w: compression %v", media.ErrUnsupported, info.Compression)
	}
	item, err := w.newItem(info, data.Size)
	if err != nil {
		return 0, err
	}
	offset, err := w.reserve(0)
	if err != nil {
		return 0, err
	}
	p := info.Picture
	geometry, _ := p.Layout.Geometry(p.Width, p.Height) // newItem has checked it
	positioned := io.NewOffsetWriter(w.to, offset)
	buffered := bufio.NewWriterSize(positioned, 256<<10)
	boxes, err := compression.Compress(buffered, info.Compression, data, p.Layout, geometry, w.threads())
	err = cmp.Or(err, buffered.Flush())
	if err != nil {
		return 0, w.fail(err)
	}
	size, _ := positioned.Seek(0, io.SeekCurrent) // it cannot fail
	w.end += size
	// These describe, so they go early: after ispe, and before any transformation.
	item.Properties = slices.Insert(item.Properties, 1, boxes.Write()...)
	w.keepItem(item, offset, size)
	return item.ID, nil
}

// AddImage adds an image as an item. See [convert.FromImage].
func (w *Writer) AddImage(img image.Image) (media.ItemID, error) {
	p, pixels := convert.FromImage(img)
	return w.AddItem(media.Item{Picture: p}, media.DataOf(pixels))
}

// AddGrid adds an image made of others, which go row by row. The item's picture
// gives the size and the labels of the whole.
func (w *Writer) AddGrid(info media.Item, columns int, tiles []media.ItemID) (media.ItemID, error) {
	if info.Picture == nil || !fillsGrid(len(tiles), columns) {
		return 0, fmt.Errorf("%w: a grid needs a picture, and 1 to %d whole rows and columns",
			media.ErrMalformed, mostGridSide)
	}
	info.Type = media.ItemGrid
	info.References = append(slices.Clone(info.References), media.ItemReference{Type: "dimg", Items: tiles})
	grid := itembox.Grid{
		Columns: columns,
		Rows:    len(tiles) / columns,
		Width:   info.Picture.Width,
		Height:  info.Picture.Height,
	}
	return w.AddItem(info, media.DataOf(grid.Bytes()))
}

// mostGridSide is the most rows or columns of a grid, which stores each count less one in a byte.
const mostGridSide = math.MaxUint8 + 1

// fillsGrid reports whether so many tiles make whole rows of a grid.
func fillsGrid(tiles, columns int) bool {
	if columns < 1 || columns > mostGridSide || tiles%columns != 0 {
		return false
	}
	rows := tiles / columns
	return rows >= 1 && rows <= mostGridSide
}

// choosePrimary returns the item that is to be the primary one, or nil.
func (w *Writer) choosePrimary() *itembox.Item {
	i := slices.IndexFunc(w.items, func(i *itembox.Item) bool { return i.Primary })
	if i < 0 {
		i = slices.IndexFunc(w.items, func(i *itembox.Item) bool { return i.Picture != nil && !i.Hidden })
	}
	// A hidden image will do if the file has nothing else to show.
	if i < 0 && len(w.tracks) == 0 {
		i = slices.IndexFunc(w.items, func(i *itembox.Item) bool { return i.Picture != nil })
	}
	if i < 0 {
		return nil
	}
	return w.items[i]
}

// addCover marks the primary item. An image sequence without one gets one that
// shares its first frame's bytes, for readers that know only still images.
func (w *Writer) addCover() {
	if primary := w.choosePrimary(); primary != nil {
		primary.Primary = true
		primary.Hidden = false
		return
	}
	for _, t := range w.tracks {
		if w.options.Format == HEIF && t.cover != nil {
			first, _ := t.table.At(0)
			if item, err := w.newItem(media.Item{Picture: t.cover, Primary: true}, first.Size); err == nil {
				w.describeCover(item.ID)
				w.keepItem(item, first.Offset, first.Size)
			}
			return
		}
	}
}

// describeCover points the Exif and XMP that describe no item at the cover, where readers look for them.
func (w *Writer) describeCover(cover media.ItemID) {
	for _, item := range w.items {
		isMetadata := item.Type == media.ItemExif || item.ContentType == "application/rdf+xml"
		if isMetadata && len(item.References) == 0 {
			item.References = []media.ItemReference{{Type: "cdsc", Items: []media.ItemID{cover}}}
		}
	}
}

// writeItems writes meta.
func (w *Writer) writeItems(b *box.Writer) error {
	isMissing := func(id media.ItemID) bool { return !w.itemIDs[id] }
	for _, item := range w.items {
		for _, reference := range item.References {
			if slices.ContainsFunc(reference.Items, isMissing) || len(reference.Items) > math.MaxUint16 {
				return fmt.Errorf("%w: item %d refers to too many items, or to one that does not exist",
					media.ErrMalformed, item.ID)
			}
		}
	}
	return itembox.Write(b, itembox.Meta{Items: w.items, Rest: w.options.Movie.ItemBoxes})
}
