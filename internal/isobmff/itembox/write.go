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

// Write encodes a meta box. Each item's Properties are all that it has.
func Write(w *box.Writer, m Meta) error {
	wide := box.Flag[uint8](len(m.Items) > math.MaxUint16 || slices.ContainsFunc(m.Items, func(i *Item) bool { return i.ID > math.MaxUint16 }), 1)
	id := func(id media.ItemID) { w.Uint(2<<wide, uint64(id)) }
	var err error
	w.Full("meta", 0, 0, func() {
		moviebox.WriteHandler(w, "", media.HandlerImageSequence, "")
		if i := slices.IndexFunc(m.Items, func(i *Item) bool { return i.Primary }); i >= 0 {
			w.Full("pitm", wide, 0, func() { id(m.Items[i].ID) })
		}
		w.Full("iloc", 1+wide, 0, func() {
			w.U16(0x8800) // offsets and lengths of eight bytes
			w.Uint(2<<wide, uint64(len(m.Items)))
			for _, item := range m.Items {
				id(item.ID)
				w.U16(uint16(item.Method), uint16(item.Source), uint16(len(item.Extents)))
				for _, e := range item.Extents {
					w.Uint(8, uint64(e.Offset))
					w.Uint(8, uint64(e.Size))
				}
			}
		})
		w.Full("iinf", wide, 0, func() {
			w.Uint(2<<wide, uint64(len(m.Items)))
			for _, item := range m.Items {
				w.Full("infe", 2+wide, box.Flag[uint32](item.Hidden, hiddenFlag), func() {
					id(item.ID)
					writeInfo(w, item)
				})
			}
		})
		writeReferences(w, m.Items, wide, id)
		err = writeProperties(w, m.Items, wide, id)
		w.Boxes(m.Rest...)
	})
	return err
}

func writeInfo(w *box.Writer, item *Item) {
	w.U16(0)
	w.Code(item.Type)
	if w.Text(item.Name); item.Type == media.ItemMIME || item.Type == uriItem {
		w.Text(item.ContentType)
	}
	if item.Type == media.ItemMIME && item.ContentEncoding != "" {
		w.Text(item.ContentEncoding)
	}
}

func writeReferences(w *box.Writer, items []*Item, wide uint8, id func(media.ItemID)) {
	if !slices.ContainsFunc(items, func(i *Item) bool { return len(i.References) > 0 }) {
		return
	}
	w.Full("iref", wide, 0, func() {
		for _, item := range items {
			for _, reference := range item.References {
				w.Box(reference.Type, func() {
					id(item.ID)
					w.U16(uint16(len(reference.Items)))
					for _, to := range reference.Items {
						id(to)
					}
				})
			}
		}
	})
}

func writeProperties(w *box.Writer, items []*Item, wide uint8, id func(media.ItemID)) error {
	const essentialBit = 1 << 15
	var shared box.Writer
	indices, lists := map[string]uint16{}, map[*Item][]uint16{}
	for _, item := range items {
		for _, b := range item.Properties {
			key := string(b.Type) + string(b.Payload)
			if indices[key] == 0 {
				indices[key] = uint16(len(indices) + 1)
				shared.Boxes(b)
			}
			lists[item] = append(lists[item], indices[key]|box.Flag[uint16](b.Essential, essentialBit))
			if len(indices) >= essentialBit || len(lists[item]) > math.MaxUint8 {
				return fmt.Errorf("%w: there are too many item properties", media.ErrUnsupported)
			}
		}
	}
	ascending := slices.SortedFunc(maps.Keys(lists), func(a, b *Item) int { return cmp.Compare(a.ID, b.ID) })
	w.Box("iprp", func() {
		w.Boxes(media.Box{Type: "ipco", Payload: shared.Data})
		flags := box.Flag[uint32](len(indices) > math.MaxInt8, wideIndexFlag)
		w.Full("ipma", wide, flags, func() {
			w.Int(len(ascending))
			for _, item := range ascending {
				id(item.ID)
				w.U8(uint8(len(lists[item])))
				for _, value := range lists[item] {
					if flags == wideIndexFlag {
						w.U16(value)
					} else {
						w.U8(uint8(value>>8 | value))
					}
				}
			}
		})
	})
	return nil
}
