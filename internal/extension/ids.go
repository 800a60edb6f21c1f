package extension

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// idsUUID starts the property that has a content ID for each entry of cmpd. It stays among a
// picture's boxes, and [media.Extensions.DefinitionOrder] says which component each ID is of.
var idsUUID = []byte{
	0x9d, 0xb9, 0xdd, 0x6e, 0x37, 0x3c, 0x5a, 0x4e,
	0x81, 0x10, 0x21, 0xfc, 0x83, 0xa9, 0x11, 0xfd,
}

// HoldsIDs reports whether a box is that of the components' content IDs.
func HoldsIDs(b media.Box) bool { return b.Type == "uuid" && bytes.HasPrefix(b.Payload, idsUUID) }

// HasIDs reports whether a picture has that box.
func HasIDs(p *media.Picture) bool { return slices.ContainsFunc(p.Boxes, HoldsIDs) }

// idTable has the IDs of each component. One with several entries in cmpd, such as luma, has several.
type idTable map[media.ComponentIndex][]string

// readIDs also returns the order that the IDs are in. Both are nil unless there is one box, with an ID for each entry.
func readIDs(p *media.Picture) (idTable, []media.ComponentIndex) {
	at := slices.IndexFunc(p.Boxes, HoldsIDs)
	if at < 0 || slices.ContainsFunc(p.Boxes[at+1:], HoldsIDs) {
		return nil, nil
	}
	r := box.Parse(p.Boxes[at]).Read()
	r.Bytes(len(idsUUID))
	count := r.Count(4, 1)
	order := p.DefinitionOrder
	if len(order) != count || !covers(order, len(p.Components())) {
		order = StoredOrder(p)
	}
	if len(order) != count {
		return nil, nil
	}
	ids := idTable{}
	for _, c := range order {
		if r.Len() == 0 {
			return nil, nil
		}
		ids[c] = append(ids[c], r.Text())
	}
	if r.Len() > 0 {
		return nil, nil
	}
	return ids, order
}

// put returns a copy of some boxes in which these IDs replace any others. A component without one gets an empty ID.
func (ids idTable) put(boxes []media.Box, order []media.ComponentIndex) []media.Box {
	made := box.Build("uuid", func(w *box.Writer) {
		w.Bytes(idsUUID)
		w.Int(len(order))
		uses := map[media.ComponentIndex]int{}
		for _, c := range order {
			w.Text(ids.get(c, uses[c]))
			uses[c]++
		}
	})
	boxes = slices.Clone(boxes)
	at := slices.IndexFunc(boxes, HoldsIDs)
	if at < 0 {
		return append(boxes, made)
	}
	boxes[at].Payload = made.Payload
	return boxes
}

// get returns ID n of a component, or its last.
func (ids idTable) get(c media.ComponentIndex, n int) string {
	if len(ids[c]) == 0 {
		return ""
	}
	return ids[c][min(n, len(ids[c])-1)]
}

// IDsMatch reports whether a picture's content IDs, if it has any, can be told to its components.
func IDsMatch(p *media.Picture) bool {
	ids, _ := readIDs(p)
	return ids != nil || !HasIDs(p)
}

// PinIDs makes a picture's content IDs independent of its layout, which may then change.
func PinIDs(p *media.Picture) {
	if ids, order := readIDs(p); ids != nil {
		p.DefinitionOrder = order
	}
}

// BoxesInOrder returns a picture's boxes for a file that lists its components in an order.
func BoxesInOrder(p *media.Picture, order func(*media.Picture) []media.ComponentIndex) []media.Box {
	ids, _ := readIDs(p)
	if ids == nil {
		return p.Boxes
	}
	return ids.put(p.Boxes, order(p))
}

// DropIDs takes the content IDs from a picture.
func DropIDs(p *media.Picture) { p.Boxes = slices.DeleteFunc(slices.Clone(p.Boxes), HoldsIDs) }

// moveIDs adds the IDs of one picture's components to those that another has.
func moveIDs(to *media.Picture, had idTable, from *media.Picture, mapping Mapping) {
	moving, _ := readIDs(from)
	ids := idTable{}
	maps.Copy(ids, had)
	for c, list := range moving {
		if c == PaddingIndex {
			continue
		}
		if mapped, survives := mapping(c); survives {
			ids[mapped] = list
		}
	}
	if len(ids) > 0 {
		to.DefinitionOrder = StoredOrder(to)
		to.Boxes = ids.put(to.Boxes, to.DefinitionOrder)
	}
}

// Clear takes the extensions from a picture, but leaves its planes their content IDs.
func Clear(p *media.Picture) {
	ids, _ := readIDs(p)
	p.Extensions = media.Extensions{}
	if ids != nil {
		p.DefinitionOrder = StoredOrder(p)
		p.Boxes = ids.put(p.Boxes, p.DefinitionOrder)
	}
}

// IDsInWords lists a picture's content IDs, or returns nothing. The words are the same in every layout.
func IDsInWords(p *media.Picture) string {
	ids, _ := readIDs(p)
	if ids == nil {
		return unmatchedInWords(p.Boxes)
	}
	var list []string
	planes := p.Layout.Planes()
	for i, plane := range planes {
		list = append(list, fmt.Sprintf("%v %q", plane.Type, ids.get(media.ComponentIndex(i), 0)))
	}
	// A change of layout can leave an entry of cmpd without a plane, so these go by their text alone.
	others := map[string]bool{}
	for c, all := range ids {
		for _, id := range all {
			others[id] = others[id] || c != PaddingIndex
		}
	}
	for i := range planes {
		delete(others, ids.get(media.ComponentIndex(i), 0))
	}
	for _, id := range slices.Sorted(maps.Keys(others)) {
		if others[id] && id != "" {
			list = append(list, strconv.Quote(id))
		}
	}
	return text.Abridged(list, 8, ", ")
}

func unmatchedInWords(boxes []media.Box) string {
	var list []string
	for _, b := range boxes {
		if HoldsIDs(b) {
			list = append(list, "not one for each component, "+text.Digest(b.Payload))
		}
	}
	return strings.Join(list, "; ")
}
