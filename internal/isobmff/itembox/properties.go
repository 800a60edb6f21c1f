package itembox

import (
	"bytes"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
)

// contentIDUUID starts the property that holds an item's content ID.
var contentIDUUID = []byte{
	0x26, 0x1e, 0xf3, 0x74, 0x1d, 0x97, 0x5b, 0xba,
	0xac, 0xbd, 0x9d, 0x2c, 0x8e, 0xa7, 0x35, 0x22,
}

// ReadImageProperties takes the properties that any image may have, and returns its size.
func ReadImageProperties(boxes *box.List, item *media.Item) (width, height int) {
	readRoleAndOrigin(boxes, item)
	if !boxes.Has("ispe") {
		boxes.Parent().Breaks(rule.RequiredBoxes, "item %d has no ispe property", item.ID)
	}
	r := boxes.Need("ispe").ReadFull(0)
	width = r.Int()
	height = r.Int()
	return width, height
}

// readRoleAndOrigin takes an image's auxiliary type, clock, timestamp and content ID.
func readRoleAndOrigin(boxes *box.List, item *media.Item) {
	if auxC := boxes.Take("auxC"); auxC.Exist() {
		r := auxC.ReadFull(0)
		item.AuxiliaryType = r.Text()
		if r.Len() > 0 {
			auxC.Loss("the subtype of auxiliary item %d is not carried over", item.ID)
		}
	}
	item.Clock = entry.ReadClock(boxes.Take("taic"))
	if itai := boxes.Take("itai"); itai.Exist() {
		item.Timestamp = entry.ReadTimestamp(itai.ReadFull(0))
	}
	readContentID(boxes, item)
}

// readContentID takes the uuid properties that hold a content ID, and leaves any others.
func readContentID(boxes *box.List, item *media.Item) {
	boxes.Nodes = slices.DeleteFunc(boxes.Nodes, func(n box.Node) bool {
		if n.Type != "uuid" || n.Payload.Size < int64(len(contentIDUUID)) {
			return false
		}
		r := n.Read()
		if !bytes.Equal(r.Bytes(len(contentIDUUID)), contentIDUUID) {
			return false
		}
		item.ContentID = r.Text()
		return true
	})
}

// ImageProperties returns the properties of an item with a picture, those that
// describe before those that transform.
func ImageProperties(item *media.Item) ([]media.Box, error) {
	p := item.Picture
	ispe := box.BuildFull("ispe", func(w *box.Writer) { w.Int(p.Width, picturebox.FrameHeight(p)) })
	boxes := []media.Box{ispe}
	if item.AuxiliaryType != "" {
		auxC := box.BuildFull("auxC", func(w *box.Writer) { w.Text(item.AuxiliaryType) })
		auxC.Essential = true
		boxes = append(boxes, auxC)
	}
	if item.Clock != nil {
		boxes = append(boxes, entry.WriteClock(item.Clock))
	}
	if item.Timestamp != nil {
		boxes = append(boxes, box.BuildFull("itai", func(w *box.Writer) { entry.WriteTimestamp(w, item.Timestamp) }))
	}
	if item.ContentID != "" {
		boxes = append(boxes, box.Build("uuid", func(w *box.Writer) {
			w.Bytes(contentIDUUID)
			w.Text(item.ContentID)
		}))
	}
	if item.Type == media.ItemGrid {
		// A grid's layout is that of its tiles.
		return append(boxes, picturebox.WriteLabels(p, picturebox.InItem)...), nil
	}
	described, err := picturebox.Write(p, picturebox.InItem)
	return append(boxes, described...), err
}
