package demux

import (
	"fmt"
	"io"
	"slices"
	"sort"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/compression"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Item is an item of a [File].
type Item struct {
	media.Item

	file *File
	// node has the item's own error.
	node       box.Node
	properties []box.Node
	data       media.Data
	frame      Frame
	state      itemState
	// tiles counts the images that a grid is made of.
	tiles int64
}

type itemState uint8

const (
	unread itemState = iota
	beingRead
	read
)

// Err returns why the item cannot be read, or nil. Such an item does not keep
// the rest of the file from being read.
func (i *Item) Err() error { return i.node.Err() }

// Data returns the item's bytes without reading them. Those of a compressed
// image come expanded.
func (i *Item) Data() (media.Data, error) { return i.data, i.Err() }

func (i *Item) isImage() bool { return i.Type == media.ItemUncompressed || i.Type == media.ItemGrid }

// Refers returns the items that this one points at with a type of reference.
func (i *Item) Refers(kind media.FourCC) []media.ItemID {
	var ids []media.ItemID
	for _, r := range i.References {
		if r.Type == kind {
			ids = append(ids, r.Items...)
		}
	}
	return ids
}

// Auxiliaries returns the images that add alpha, depth or the like to this one.
func (i *Item) Auxiliaries() []*Item {
	return slices.DeleteFunc(slices.Clone(i.file.Items), func(other *Item) bool { return !slices.Contains(other.Refers("auxl"), i.ID) })
}

func (f *File) readItems(meta box.Node) {
	m := itembox.Read(meta)
	if len(m.Items) == 0 {
		f.FileBoxes = append(f.FileBoxes, meta.Box())
		return
	}
	f.ItemBoxes = m.Rest
	for _, stored := range m.Items {
		item := &Item{Item: stored.Item, file: f, node: stored.Node.Isolated(), properties: stored.Nodes}
		item.locate(stored, m)
		f.Items, f.items[item.ID] = append(f.Items, item), item
	}
	for _, item := range f.Items {
		item.describe(0)
	}
}

func (i *Item) locate(stored *itembox.Item, m itembox.Meta) {
	source, err := i.file.sourceData(m.Sources, stored.Source)
	switch {
	case stored.Protected:
		i.node.Unsupported("item %d is encrypted", i.ID)
	case stored.Method == itembox.InItemData:
		source, err = m.Data, nil
	case stored.Method != itembox.InFile:
		i.node.Unsupported("item %d is made of other items' bytes", i.ID)
	}
	if i.node.Fail(err); i.Err() != nil {
		return
	}
	var pieces joined
	for _, e := range stored.Extents {
		if e.Size == 0 {
			e.Size = source.Size - e.Offset
		}
		if e.Size < 0 || e.Offset+e.Size > source.Size {
			err := fmt.Errorf("%w: the data of item %d is not all in the file", media.ErrTruncated, i.ID)
			if i.node.Fail(err); !i.file.options.Salvage {
				stored.Node.Fail(err)
			}
			return
		}
		pieces = append(pieces, piece{i.data.Size, source.Slice(e.Offset, e.Size)})
		i.data.Size += e.Size
	}
	if i.data.Source = pieces; len(pieces) == 1 {
		i.data = pieces[0].Data
	}
}

// joined reads an item's extents as one.
type joined []piece

type piece struct {
	start int64
	media.Data
}

func (j joined) ReadAt(p []byte, offset int64) (done int, err error) {
	i := sort.Search(len(j), func(i int) bool { return j[i].start+j[i].Size > offset })
	for ; done < len(p) && i < len(j); i++ {
		within := offset + int64(done) - j[i].start
		n, err := j[i].ReadAt(p[done:][:min(int64(len(p)-done), j[i].Size-within)], within)
		if done += n; err != nil {
			return done, err
		}
	}
	if done < len(p) {
		return done, io.EOF
	}
	return done, nil
}

// describe decodes the item's properties, after those of any item that it is made of.
func (i *Item) describe(depth int) {
	if i.state == beingRead {
		i.node.Malformed("item %d is made of itself", i.ID)
	}
	if i.state != unread || !i.node.Allows(media.LimitBoxDepth, int64(depth)) {
		return
	}
	i.state = beingRead
	defer func() { i.state = read }()
	for n := range i.properties {
		i.properties[n] = i.properties[n].Within(i.node)
	}
	boxes := box.ListOf(i.node, i.properties)
	switch {
	case i.Type == media.ItemUncompressed:
		i.describeImage(&boxes)
	case i.Type == media.ItemGrid && i.describeTiles(depth):
		i.describeGrid(&boxes)
	default:
		i.Properties = boxes.Rest()
	}
	if i.properties = nil; i.Picture == nil {
		return
	}
	for _, b := range i.Picture.Boxes {
		if b.Essential {
			i.node.Unsupported("item %d needs its property %q, which is not understood", i.ID, b.Type.String())
		}
	}
	i.frame.Picture, i.frame.limits = i.Picture, i.file.options.Limits
	i.frame.Sample = media.Sample{
		Description: &media.Description{Picture: i.Picture, AuxiliaryType: i.AuxiliaryType, Clock: i.Clock},
		Duration:    1, Size: i.frame.Data.Size, Timestamp: i.Timestamp, ContentID: i.ContentID,
	}
}

func (i *Item) describeImage(boxes *box.List) {
	width, height := itembox.ReadImageProperties(boxes, &i.Item)
	compressed := compression.Read(boxes)
	p := picturebox.Read(boxes, width, height, picturebox.InItem)
	if picturebox.SetFields(i.node, p, p.Fields); i.Err() != nil {
		return
	}
	geometry, err := p.Layout.Geometry(p.Width, p.Height)
	i.node.Fail(err)
	if i.Picture = p; compressed != nil && i.node.Allows(media.LimitDecompressedBytes, geometry.Size) {
		i.Compression, i.data = compressed.Compression, compressed.Expand(i.data, p.Layout, geometry, &i.file.cache)
	}
	if i.data.Size < geometry.Size {
		const format = "item %d has %d bytes, but its layout needs %d"
		i.node.Breaks(rule.SampleSize, format, i.ID, i.data.Size, geometry.Size)
		i.node.Malformed(format, i.ID, i.data.Size, geometry.Size)
	}
	i.frame.Data, i.frame.plan = i.data, i.file.planFor(p)

	if role, known := auxiliaryComponent(i.AuxiliaryType); known {
		if count := len(slices.DeleteFunc(p.Layout.Planes(), func(p pixfmt.Plane) bool { return p.Type != role })); count != 1 {
			i.node.Breaks(rule.Auxiliary, "auxiliary item %d has %d components of type %v, not one", i.ID, count, role)
		}
	}
	if picturebox.NonVisual(p) && !i.Hidden && !i.Primary {
		i.node.Breaks(rule.NonVisual, "item %d has no visual components and should be hidden", i.ID)
	}
}

// auxiliaryComponent returns the component that an auxiliary type stands for.
func auxiliaryComponent(urn string) (pixfmt.ComponentType, bool) {
	switch urn {
	case media.AuxiliaryAlpha, "urn:mpeg:hevc:2015:auxid:1":
		return pixfmt.Alpha, true
	case media.AuxiliaryDepth, "urn:mpeg:hevc:2015:auxid:2":
		return pixfmt.Depth, true
	default:
		return 0, false
	}
}
