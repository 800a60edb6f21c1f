package itembox

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/media"
)

// Read decodes a meta box. Properties stay undecoded.
func Read(meta box.Node) Meta {
	var m Meta
	boxes := moviebox.MetaChildren(meta)
	items := itemsByID{}
	if iinf := boxes.Take("iinf").Load(media.LimitTableBytes); iinf.Exist() {
		m.Items = readInfos(iinf, items)
	}
	if pitm := boxes.Take("pitm"); pitm.Exist() {
		r := pitm.ReadFull(1)
		items.read(r, idSize(r.Version, 1)).Primary = true
	}
	if iloc := boxes.Take("iloc"); iloc.Exist() {
		readLocations(iloc.ReadTable(2), items)
	}
	readReferences(boxes.Take("iref").Load(media.LimitTableBytes), items)
	readProperties(boxes.Take("iprp"), items)
	m.Data = boxes.Take("idat").Payload
	m.Sources = moviebox.ReadSources(boxes.Take("dinf"))
	boxes.TakeAll("hdlr")
	m.Rest = boxes.Rest()
	return m
}

// itemsByID holds the items that iinf lists.
type itemsByID map[media.ItemID]*Item

// read reads an ID of so many bytes and returns its item. Boxes may speak of
// items that are not there, and what they say goes into one that is thrown away.
func (items itemsByID) read(r *box.Reader, size int) *Item {
	if item := items[media.ItemID(r.Uint(size))]; item != nil {
		return item
	}
	return new(Item)
}

// idSize returns the bytes of an item ID in a box that widens it at some version.
func idSize(version, wideFrom uint8) int {
	if version >= wideFrom {
		return 4
	}
	return 2
}

// readInfos returns the items of iinf in order, and adds them to byID.
func readInfos(iinf box.Node, byID itemsByID) []*Item {
	// The entries follow the version, the flags and a count that is as wide as an ID.
	version := iinf.ReadHead(4).Full(1).Version
	entries := iinf.Children(4 + int64(idSize(version, 1)))
	var items []*Item
	for _, infe := range entries.TakeAll("infe") {
		item := readInfo(infe)
		if byID[item.ID] != nil {
			infe.Malformed("two items have the ID %d", item.ID)
		}
		items = append(items, item)
		byID[item.ID] = item
	}
	return items
}

func readInfo(infe box.Node) *Item {
	r := infe.ReadFull(3)
	item := &Item{Node: infe}
	item.Hidden = r.Flags&hiddenFlag != 0
	item.ID = media.ItemID(r.Uint(idSize(r.Version, 3)))
	item.Protected = r.U16() != 0 // item_protection_index
	// Before version 2 every item is typed by its content type.
	item.Type = media.ItemMIME
	if r.Version >= 2 {
		item.Type = r.Code()
	}
	item.Name = r.Text()
	if hasContentType(item.Type) {
		item.ContentType = r.Text()
		item.ContentEncoding = r.Text()
	}
	return item
}

// readLocations reads iloc.
func readLocations(r *box.Reader, items itemsByID) {
	// Four bits each give the bytes of four kinds of field.
	sizes := int(r.U16())
	offsetSize := sizes >> 12
	lengthSize := sizes >> 8 & 15
	baseSize := sizes >> 4 & 15
	indexSize := sizes & 15
	if r.Version == 0 {
		indexSize = 0 // the bits are reserved
	}
	if max(offsetSize, lengthSize, baseSize, indexSize) > 8 {
		r.Malformed("its field sizes are reserved")
	}
	extentSize := indexSize + offsetSize + lengthSize

	const leastItemSize = 6 // an ID, a data reference and a count of extents
	for range r.Count(idSize(r.Version, 2), leastItemSize) {
		item := items.read(r, idSize(r.Version, 2))
		if r.Version > 0 {
			item.Method = Method(r.U16() & 15)
		}
		item.Source = int(r.U16())
		base := readPlace(r, baseSize)
		count := r.Uint(2)
		// An extent that takes no bytes of the box can only be the whole source.
		if extentSize > 0 || count > 1 {
			count = uint64(r.Holds(count, max(extentSize, 1)))
		}
		item.Extents = nil
		for range count {
			r.Bytes(indexSize) // item_reference_index
			offset := readPlace(r, offsetSize)
			size := readPlace(r, lengthSize)
			item.Extents = append(item.Extents, Extent{Offset: base + offset, Size: size})
		}
	}
}

// readPlace reads an offset or a length of so many bytes. A wild one is the fault of its item alone,
// so it becomes one that lies outside any file, and cannot overflow.
func readPlace(r *box.Reader, size int) int64 {
	const outside = 1 << 60
	return int64(min(r.Uint(size), outside))
}

func readReferences(iref box.Node, items itemsByID) {
	if !iref.Exist() {
		return
	}
	version := iref.ReadHead(4).Full(1).Version
	size := idSize(version, 1)
	for _, n := range iref.Children(4).Nodes {
		r := n.Read()
		from := items.read(r, size)
		reference := media.ItemReference{Type: n.Type}
		for range r.Count(2, size) {
			reference.Items = append(reference.Items, media.ItemID(r.Uint(size)))
		}
		from.References = append(from.References, reference)
	}
}

// readProperties gives each item the boxes of ipco that an ipma associates with it.
func readProperties(iprp box.Node, items itemsByID) {
	boxes := iprp.Children(0)
	properties := listProperties(boxes.Take("ipco"))
	var associations int64
	for _, ipma := range boxes.TakeAll("ipma") {
		r := ipma.ReadTable(1)
		size := 1 + int(r.Flags&wideIndexFlag)
		const leastItemSize = 3 // an ID and a count of associations
		for range r.Count(4, leastItemSize) {
			item := items.read(r, idSize(r.Version, 1))
			for range r.Count(1, size) {
				property, ok := readAssociation(r, size, properties)
				if ok && r.Allows(media.LimitTableBytes, associations*associationSize) {
					item.Nodes = append(item.Nodes, property)
					associations++
				}
			}
		}
	}
}

// listProperties lists the boxes of ipco. Associations count every box, even one
// that only fills space, so [box.Node.Children] would number them wrongly.
func listProperties(ipco box.Node) []box.Node {
	const mostProperties = 1 << 15 // an index has at most 15 bits
	var properties []box.Node
	var offset int64
	for len(properties) < mostProperties {
		n, ok := ipco.ChildAt(offset)
		if !ok || n.End() > ipco.End() {
			break
		}
		properties = append(properties, n)
		offset += n.End() - n.Start
	}
	return properties
}

// readAssociation reads an essential bit and an index that counts from 1, in
// size bytes. ok is false if they name no property.
func readAssociation(r *box.Reader, size int, properties []box.Node) (property box.Node, ok bool) {
	value := r.Uint(size)
	essentialBit := uint64(1) << (8*size - 1)
	index := int(value &^ essentialBit)
	if index > len(properties) {
		r.Malformed("property %d does not exist", index)
		return box.Node{}, false
	}
	if index == 0 || properties[index-1].Type == "free" {
		return box.Node{}, false
	}
	property = properties[index-1]
	property.Essential = value&essentialBit != 0
	return property, true
}

// associationSize is about the memory that an item's property takes.
const associationSize = 256
