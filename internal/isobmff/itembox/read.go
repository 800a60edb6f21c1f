// Package itembox reads and writes the meta box of a HEIF file.
package itembox

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/media"
)

// Method is what an item's extents count from.
type Method uint8

// The construction methods.
const (
	InFile Method = iota
	InItemData
	InOtherItem
)

// Extent is a range of an item's source. A size of zero means all the rest.
type Extent struct{ Offset, Size int64 }

// Item is an item and the place of its data.
type Item struct {
	media.Item
	Method Method
	// Source counts from 1 into the data references; zero is the file itself.
	Source  int
	Extents []Extent

	// Node is the item's infe, and Nodes its properties. Both are for reading only.
	Node      box.Node
	Nodes     []box.Node
	Protected bool
}

// Meta is the content of a meta box.
type Meta struct {
	Items   []*Item
	Sources []moviebox.Source
	// Data is the payload of idat.
	Data media.Data
	Rest []media.Box
}

const hiddenFlag = 1

// Read decodes a meta box. Properties stay undecoded.
func Read(meta box.Node) Meta {
	var m Meta
	boxes := moviebox.MetaChildren(meta)
	byID := map[media.ItemID]*Item{}
	if iinf := boxes.Take("iinf").Load(media.LimitTableBytes); iinf.Exist() {
		entries := iinf.Children(4 + int64(idSize(iinf.ReadHead(4).Full(1).Version, 1)))
		for _, n := range entries.TakeAll("infe") {
			item := readInfo(n)
			if byID[item.ID] != nil {
				n.Malformed("two items have the ID %d", item.ID)
			}
			m.Items, byID[item.ID] = append(m.Items, item), item
		}
	}
	// Boxes may speak of items that are not there.
	find := func(id uint64) *Item {
		if item := byID[media.ItemID(id)]; item != nil {
			return item
		}
		return new(Item)
	}
	if pitm := boxes.Take("pitm"); pitm.Exist() {
		r := pitm.ReadFull(1)
		find(r.Uint(idSize(r.Version, 1))).Primary = true
	}
	if iloc := boxes.Take("iloc"); iloc.Exist() {
		readLocations(iloc.ReadTable(2), find)
	}
	readReferences(boxes.Take("iref").Load(media.LimitTableBytes), find)
	readProperties(boxes.Take("iprp"), find)
	m.Data, m.Sources = boxes.Take("idat").Payload, moviebox.ReadSources(boxes.Take("dinf"))
	boxes.TakeAll("hdlr")
	m.Rest = boxes.Rest()
	return m
}

// idSize returns the bytes of an item ID in a box that widens it at some version.
func idSize(version, wideFrom uint8) int { return 2 + int(box.Flag[uint8](version >= wideFrom, 2)) }

func readInfo(n box.Node) *Item {
	r := n.ReadFull(3)
	item := &Item{Node: n}
	item.ID, item.Protected, item.Hidden = media.ItemID(r.Uint(idSize(r.Version, 3))), r.U16() != 0, r.Flags&hiddenFlag != 0
	if item.Type = media.ItemMIME; r.Version >= 2 {
		item.Type = r.Code()
	}
	if item.Name = r.Text(); item.Type == media.ItemMIME || item.Type == uriItem {
		item.ContentType, item.ContentEncoding = r.Text(), r.Text()
	}
	return item
}

const uriItem = "uri "

func readLocations(r *box.Reader, find func(uint64) *Item) {
	sizes := int(r.U16())
	offsetSize, lengthSize, baseSize, indexSize := sizes>>12, sizes>>8&15, sizes>>4&15, sizes&15
	if r.Version == 0 {
		indexSize = 0
	}
	if max(offsetSize, lengthSize, baseSize, indexSize) > 8 {
		r.Malformed("its field sizes are reserved")
	}
	for range r.Count(idSize(r.Version, 2), 6) {
		item := find(r.Uint(idSize(r.Version, 2)))
		if r.Version > 0 {
			item.Method = Method(r.U16() & 15)
		}
		item.Source = int(r.U16())
		base, count := r.Offset(baseSize), r.Uint(2)
		item.Extents = nil
		// An extent that takes no bytes of the box can only be the whole source.
		if entrySize := indexSize + offsetSize + lengthSize; entrySize > 0 || count > 1 {
			count = uint64(r.Holds(count, max(entrySize, 1)))
		}
		for range count {
			r.Bytes(indexSize)
			item.Extents = append(item.Extents, Extent{base + r.Offset(offsetSize), r.Offset(lengthSize)})
		}
	}
}

func readReferences(iref box.Node, find func(uint64) *Item) {
	if !iref.Exist() {
		return
	}
	size := idSize(iref.ReadHead(4).Full(1).Version, 1)
	for _, n := range iref.Children(4).Nodes {
		r := n.Read()
		item, reference := find(r.Uint(size)), media.ItemReference{Type: n.Type}
		for range r.Count(2, size) {
			reference.Items = append(reference.Items, media.ItemID(r.Uint(size)))
		}
		item.References = append(item.References, reference)
	}
}

const wideIndexFlag = 1

func readProperties(iprp box.Node, find func(uint64) *Item) {
	boxes := iprp.Children(0)
	// Associations count every box, even one that only fills space.
	var properties []box.Node
	ipco := boxes.Take("ipco")
	const mostProperties = 1 << 15
	for offset := int64(0); len(properties) < mostProperties; {
		n, ok := ipco.ChildAt(offset)
		if !ok || n.End() > ipco.End() {
			break
		}
		properties, offset = append(properties, n), offset+n.End()-n.Start
	}
	var associations int64
	for _, ipma := range boxes.TakeAll("ipma") {
		r := ipma.ReadTable(1)
		size := 1 + int(r.Flags&wideIndexFlag)
		for range r.Count(4, 3) {
			item := find(r.Uint(idSize(r.Version, 1)))
			for range r.Count(1, size) {
				value, essential := r.Uint(size), uint64(1)<<(8*size-1)
				switch index := int(value &^ essential); {
				case index > len(properties):
					r.Malformed("property %d does not exist", index)
				case index > 0 && properties[index-1].Type != "free" && r.Allows(media.LimitTableBytes, associations*associationSize):
					n := properties[index-1]
					n.Essential = value&essential != 0
					item.Nodes, associations = append(item.Nodes, n), associations+1
				}
			}
		}
	}
}

// associationSize is about the memory that an item's property takes.
const associationSize = 256
