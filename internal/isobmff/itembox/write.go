package itembox

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/media"
)

// metaWriter writes the boxes that speak of items.
type metaWriter struct {
	*box.Writer
	items []*Item
	// wide is 1 if IDs and counts of items need 32 bits, else 0. In every box that
	// takes the next version up, so it is added to the version for 16 bits.
	wide uint8
}

// Write encodes a meta box. Each item's Properties are all that it has.
func Write(w *box.Writer, m Meta) error {
	meta := metaWriter{Writer: w, items: m.Items}
	hasWideID := slices.ContainsFunc(m.Items, func(i *Item) bool { return i.ID > math.MaxUint16 })
	if hasWideID || len(m.Items) > math.MaxUint16 {
		meta.wide = 1
	}
	var err error
	w.Full("meta", 0, 0, func() {
		moviebox.WriteHandler(w, "", media.HandlerImageSequence, "")
		meta.writePrimary()
		meta.writeLocations()
		meta.writeInfos()
		meta.writeReferences()
		err = meta.writeProperties()
		w.Boxes(m.Rest...)
	})
	return err
}

func (w metaWriter) writeID(id media.ItemID) { w.Uint(idSize(w.wide, 1), uint64(id)) }

func (w metaWriter) writeItemCount() { w.Uint(idSize(w.wide, 1), uint64(len(w.items))) }

func (w metaWriter) writePrimary() {
	if i := slices.IndexFunc(w.items, func(i *Item) bool { return i.Primary }); i >= 0 {
		w.Full("pitm", w.wide, 0, func() { w.writeID(w.items[i].ID) })
	}
}

func (w metaWriter) writeLocations() {
	w.Full("iloc", 1+w.wide, 0, func() {
		w.U16(0x8800) // offsets and lengths of eight bytes; no base offset and no index
		w.writeItemCount()
		for _, item := range w.items {
			w.writeID(item.ID)
			w.U16(uint16(item.Method), uint16(item.Source), uint16(len(item.Extents)))
			for _, e := range item.Extents {
				w.Uint(8, uint64(e.Offset))
				w.Uint(8, uint64(e.Size))
			}
		}
	})
}

func (w metaWriter) writeInfos() {
	w.Full("iinf", w.wide, 0, func() {
		w.writeItemCount()
		for _, item := range w.items {
			w.writeInfo(item)
		}
	})
}

func (w metaWriter) writeInfo(item *Item) {
	w.Full("infe", 2+w.wide, box.Flag[uint32](item.Hidden, hiddenFlag), func() {
		w.writeID(item.ID)
		w.U16(0) // item_protection_index
		w.Code(item.Type)
		w.Text(item.Name)
		if hasContentType(item.Type) {
			w.Text(item.ContentType)
		}
		if item.Type == media.ItemMIME && item.ContentEncoding != "" {
			w.Text(item.ContentEncoding)
		}
	})
}

func (w metaWriter) writeReferences() {
	if !slices.ContainsFunc(w.items, func(i *Item) bool { return len(i.References) > 0 }) {
		return
	}
	w.Full("iref", w.wide, 0, func() {
		for _, item := range w.items {
			for _, reference := range item.References {
				w.writeReference(item.ID, reference)
			}
		}
	})
}

func (w metaWriter) writeReference(from media.ItemID, reference media.ItemReference) {
	w.Box(reference.Type, func() {
		w.writeID(from)
		w.U16(uint16(len(reference.Items)))
		for _, to := range reference.Items {
			w.writeID(to)
		}
	})
}

// association links an item to a box of ipco, which is counted from 1.
type association struct {
	index     int
	essential bool
}

// writeProperties writes iprp. A property that several items have is stored once.
func (w metaWriter) writeProperties() error {
	var ipco box.Writer
	indices := map[string]int{}
	associations := map[*Item][]association{}
	for _, item := range w.items {
		for _, b := range item.Properties {
			key := string(b.Type) + string(b.Payload)
			if indices[key] == 0 {
				indices[key] = len(indices) + 1
				ipco.Boxes(b)
			}
			associations[item] = append(associations[item], association{indices[key], b.Essential})
			// An index has at most 15 bits, and an item's count of them has 8.
			if len(indices) > math.MaxInt16 || len(associations[item]) > math.MaxUint8 {
				return fmt.Errorf("%w: there are too many item properties", media.ErrUnsupported)
			}
		}
	}
	w.Box("iprp", func() {
		w.Boxes(media.Box{Type: "ipco", Payload: ipco.Data})
		w.writeAssociations(associations, len(indices) > math.MaxInt8)
	})
	return nil
}

// writeAssociations writes ipma, whose items must be in the order of their IDs.
func (w metaWriter) writeAssociations(associations map[*Item][]association, wideIndices bool) {
	items := slices.SortedFunc(maps.Keys(associations), func(a, b *Item) int { return cmp.Compare(a.ID, b.ID) })
	w.Full("ipma", w.wide, box.Flag[uint32](wideIndices, wideIndexFlag), func() {
		w.Int(len(items))
		for _, item := range items {
			w.writeID(item.ID)
			w.U8(uint8(len(associations[item])))
			for _, a := range associations[item] {
				if wideIndices {
					w.U16(box.Flag[uint16](a.essential, 0x8000) | uint16(a.index))
				} else {
					w.U8(box.Flag[uint8](a.essential, 0x80) | uint8(a.index))
				}
			}
		}
	})
}
