package demux

import (
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/compression"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/internal/labels"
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
	// isShort means that the stored planes lack the picture's padding.
	isShort bool
}

// passedOn lists the properties that may be essential, and yet only tell a viewer
// what to do with the values. They stay among the picture's boxes.
var passedOn = []media.FourCC{
	"prfr",                         // the projection of a panorama
	"amve", "cclv", "reve", "ndwt", // the light in which to show it, and its colour volume
	"cmin", "cmex", // the camera's optics and place
	"udes", "altt", "crtt", "mdft", // texts and dates
}

// itemState finds items that are made of themselves.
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
	unrelated := func(other *Item) bool { return !slices.Contains(other.Refers("auxl"), i.ID) }
	return slices.DeleteFunc(slices.Clone(i.file.Items), unrelated)
}

func (f *File) readItems(meta box.Node) {
	var m itembox.Meta
	if meta.Type == "mini" {
		m = itembox.ReadMini(meta, f.minorVersion)
	} else {
		m = itembox.Read(meta)
	}
	if len(m.Items) == 0 {
		// Such a meta holds only metadata, and is carried whole.
		f.FileBoxes = append(f.FileBoxes, meta.Box())
		return
	}
	f.ItemBoxes = m.Rest
	for _, stored := range m.Items {
		item := &Item{Item: stored.Item, file: f, node: stored.Node.Isolated(), properties: stored.Nodes}
		item.locate(stored, m)
		f.Items = append(f.Items, item)
		f.items[item.ID] = item
	}
	release, err := f.holdGrids()
	defer release()
	meta.Fail(err)
	for _, item := range f.Items {
		item.describe(0)
	}
	f.findAlphas()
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
	// A fault in a property is the item's own, not the file's.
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
		i.describeCoded()
	}
	i.properties = nil
	if i.Picture == nil {
		return
	}
	i.checkUnderstood(i.node, i.Picture)
	i.finishFrame(&i.frame, i.Picture)
}

// checkUnderstood records on n if the item's picture needs a property that has no meaning here.
func (i *Item) checkUnderstood(n box.Node, p *media.Picture) {
	for _, b := range labels.OtherBoxes(p) {
		if b.Essential && !slices.Contains(passedOn, b.Type) {
			n.Unsupported("item %d needs its property %q, which is not understood", i.ID, b.Type.String())
		}
	}
}

// finishFrame gives a frame of the item its picture, and what the item says of itself.
func (i *Item) finishFrame(f *Frame, p *media.Picture) {
	f.Picture = p
	f.limits = i.file.options.Limits
	f.Sample = media.Sample{
		Description: &media.Description{Picture: p, AuxiliaryType: i.AuxiliaryType, Clock: i.Clock},
		Duration:    1,
		Size:        f.Data.Size,
		Timestamp:   i.Timestamp,
		ContentID:   i.ContentID,
	}
}

func (i *Item) describeImage(boxes *box.List) {
	width, height := itembox.ReadImageProperties(boxes, &i.Item)
	compressed := compression.Read(boxes)
	p := picturebox.Read(boxes, width, height, picturebox.InItem)
	short := picturebox.FindShortPlanes(p, width, height)
	picturebox.SetFields(i.node, p, p.Fields)
	if i.Err() != nil {
		return
	}
	i.Picture = p
	geometry, err := p.Layout.Geometry(p.Width, p.Height)
	i.node.Fail(err)
	geometry = short.Stored(i.node, p, geometry)
	if compressed != nil && i.node.Allows(media.LimitDecompressedBytes, geometry.Size) {
		i.Compression = compressed.Compression
		i.data = compressed.Expand(i.data, p.Layout, geometry, &i.file.cache)
	}
	if i.data.Size < geometry.Size {
		const format = "item %d has %d bytes, but its layout needs %d"
		i.node.Breaks(rule.SampleSize, format, i.ID, i.data.Size, geometry.Size)
		i.node.Malformed(format, i.ID, i.data.Size, geometry.Size)
	}
	if short != nil {
		i.isShort = true
		i.data = short.Pad(i.data)
	}
	i.frame.Data = i.data
	i.frame.plan = i.file.planFor(p)
	i.checkRole()
}

// checkRole records where an image's components do not suit its part in the file.
func (i *Item) checkRole() {
	if role, known := auxiliaryComponent(i.AuxiliaryType); known {
		count := 0
		for _, plane := range i.Picture.Layout.Planes() {
			if plane.Type == role {
				count++
			}
		}
		if count != 1 {
			i.node.Breaks(rule.Auxiliary, "auxiliary item %d has %d components of type %v, not one", i.ID, count, role)
		}
	}
	if picturebox.NonVisual(i.Picture) && !i.Hidden && !i.Primary {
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
