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
var contentIDUUID = []byte{0x26, 0x1e, 0xf3, 0x74, 0x1d, 0x97, 0x5b, 0xba, 0xac, 0xbd, 0x9d, 0x2c, 0x8e, 0xa7, 0x35, 0x22}

// ReadImageProperties takes the properties that any image may have, and returns its size.
func ReadImageProperties(boxes *box.List, item *media.Item) (width, height int) {
	if auxC := boxes.Take("auxC"); auxC.Exist() {
		r := auxC.ReadFull(0)
		if item.AuxiliaryType = r.Text(); r.Len() > 0 {
			auxC.Loss("the subtype of auxiliary item %d is not carried over", item.ID)
		}
	}
	item.Clock = entry.ReadClock(boxes.Take("taic"))
	if itai := boxes.Take("itai"); itai.Exist() {
		item.Timestamp = entry.ReadTimestamp(itai.ReadFull(0))
	}
	boxes.Nodes = slices.DeleteFunc(boxes.Nodes, func(n box.Node) bool {
		if n.Type != "uuid" || n.Payload.Size < int64(len(contentIDUUID)) {
			return false
		}
		r := n.Read()
		isID := bytes.Equal(r.Bytes(len(contentIDUUID)), contentIDUUID)
		if isID {
			item.ContentID = r.Text()
		}
		return isID
	})
	if !boxes.Has("ispe") {
		boxes.Parent().Breaks(rule.RequiredBoxes, "item %d has no ispe property", item.ID)
	}
	r := boxes.Need("ispe").ReadFull(0)
	return r.Int(), r.Int()
}

// ImageProperties returns the properties of an item with a picture, those that
// describe before those that transform.
func ImageProperties(item *media.Item) ([]media.Box, error) {
	p := item.Picture
	boxes := []media.Box{box.BuildFull("ispe", func(w *box.Writer) { w.Int(p.Width, picturebox.FrameHeight(p)) })}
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
		return append(boxes, picturebox.WriteLabels(p, picturebox.InItem)...), nil
	}
	described, err := picturebox.Write(p, picturebox.InItem)
	return append(boxes, described...), err
}

// Grid is the data of a grid item.
type Grid struct{ Columns, Rows, Width, Height int }

// ReadGrid decodes the data of a grid item.
func ReadGrid(r *box.Reader) Grid {
	version, flags := r.U8(), r.U8()
	if version != 0 {
		r.Unsupported("grid version %d", version)
	}
	g := Grid{Rows: int(r.U8()) + 1, Columns: int(r.U8()) + 1}
	if flags&1 == 0 {
		g.Width, g.Height = int(r.U16()), int(r.U16())
	} else {
		g.Width, g.Height = r.Int(), r.Int()
	}
	return g
}

// Bytes encodes the data of a grid item.
func (g Grid) Bytes() []byte {
	var w box.Writer
	w.U8(0, 1, uint8(g.Rows-1), uint8(g.Columns-1))
	w.Int(g.Width, g.Height)
	return w.Data
}
