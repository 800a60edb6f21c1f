package itembox

import (
	"bytes"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// A mini box holds a whole small image, in the place of meta and mdat. It stands for these items.
const (
	miniMain  media.ItemID = 1
	miniAlpha media.ItemID = 2
	miniExif  media.ItemID = 6
	miniXMP   media.ItemID = 7
)

// miniCoding is the type of the image items, and that of their decoder's configuration.
type miniCoding struct{ itemType, configurationType media.FourCC }

// miniCodings has the brands that a file may name its codec by.
var miniCodings = map[media.FourCC]miniCoding{
	"avif": {"av01", "av1C"},
	"heic": {"hvc1", "hvcC"},
	"heix": {"hvc1", "hvcC"},
}

// miniOrientations has the angle of irot and the axis of imir, or -1, for each orientation from Exif's first on.
var miniOrientations = [8]struct{ angle, axis int }{
	{0, -1}, {0, 1}, {2, -1}, {0, 0}, {1, 0}, {3, -1}, {1, 1}, {1, -1},
}

// ReadMini decodes a mini box into the items that it stands for. brand is the minor version in ftyp.
func ReadMini(mini box.Node, brand media.FourCC) Meta {
	h := readMiniHeader(mini)
	if h.itemType == "" {
		coding, known := miniCodings[brand]
		if !known {
			mini.Unsupported("the minimized image is coded as %q", brand.String())
		}
		h.miniCoding = coding
	}
	if mini.Err() != nil {
		return Meta{}
	}
	e := miniExpansion{miniHeader: h, mini: mini}
	e.addImages()
	e.addMetadata()
	return e.meta
}

// miniExpansion makes the items of a mini box.
type miniExpansion struct {
	miniHeader
	mini box.Node
	meta Meta
}

func (e *miniExpansion) addImages() {
	ispe := box.BuildFull("ispe", func(w *box.Writer) { w.Int(e.width, e.height) })
	configuration := e.read(e.chunks.mainConfiguration)
	main := e.add(media.Item{ID: miniMain, Type: e.itemType, Primary: true}, e.chunks.main)
	e.describe(main, configuration, slices.Concat([]media.Box{ispe}, e.labels, e.profile()))
	if e.chunks.alpha.Size == 0 {
		return
	}
	if e.premultiplied {
		main.References = []media.ItemReference{{Type: "prem", Items: []media.ItemID{miniAlpha}}}
	}
	if e.chunks.alphaConfiguration.Size > 0 {
		configuration = e.read(e.chunks.alphaConfiguration)
	}
	auxC := box.BuildFull("auxC", func(w *box.Writer) { w.Text(media.AuxiliaryAlpha) })
	auxC.Essential = true
	alpha := media.Item{ID: miniAlpha, Type: e.itemType, Hidden: true, References: toMain("auxl")}
	e.describe(e.add(alpha, e.chunks.alpha), configuration, []media.Box{ispe, auxC})
}

func (e *miniExpansion) profile() []media.Box {
	if e.chunks.profile.Size == 0 {
		return nil
	}
	return []media.Box{{Type: "colr", Payload: append([]byte("prof"), e.read(e.chunks.profile)...)}}
}

// describe gives an image its configuration, some properties, and the orientation that all share.
func (e *miniExpansion) describe(item *Item, configuration []byte, properties []media.Box) {
	if len(configuration) > 0 {
		properties = append(properties, media.Box{Type: e.configurationType, Payload: configuration, Essential: true})
	}
	turn := miniOrientations[e.orientation]
	if turn.angle != 0 {
		properties = append(properties, media.Box{Type: "irot", Payload: []byte{byte(turn.angle)}, Essential: true})
	}
	if turn.axis >= 0 {
		properties = append(properties, media.Box{Type: "imir", Payload: []byte{byte(turn.axis)}, Essential: true})
	}
	for _, b := range properties {
		item.Nodes = append(item.Nodes, e.mini.Implied(b))
	}
}

func (e *miniExpansion) addMetadata() {
	if e.chunks.exif.Size > 0 {
		exif := e.read(e.chunks.exif)
		// An item starts with the offset of its TIFF header. libheif stores that here too, and libavif does not.
		if bytes.HasPrefix(exif, []byte("II*\x00")) || bytes.HasPrefix(exif, []byte("MM\x00*")) {
			exif = append(make([]byte, 4), exif...)
		}
		e.meta.Data = media.DataOf(exif)
		info := media.Item{ID: miniExif, Type: media.ItemExif, Hidden: true, References: toMain("cdsc")}
		item := e.add(info, Extent{})
		item.Method = InItemData
		item.Extents = []Extent{{Size: e.meta.Data.Size}}
	}
	if e.chunks.xmp.Size > 0 {
		xmp := media.Item{ID: miniXMP, Type: media.ItemMIME, Hidden: true, References: toMain("cdsc")}
		xmp.ContentType = "application/rdf+xml"
		e.add(xmp, e.chunks.xmp)
	}
}

func toMain(kind media.FourCC) []media.ItemReference {
	return []media.ItemReference{{Type: kind, Items: []media.ItemID{miniMain}}}
}

// add adds an item whose data is a chunk of the box.
func (e *miniExpansion) add(info media.Item, chunk Extent) *Item {
	payloadStart := e.mini.End() - e.mini.Payload.Size
	item := &Item{Item: info, Node: e.mini, Extents: []Extent{{Offset: payloadStart + chunk.Offset, Size: chunk.Size}}}
	e.meta.Items = append(e.meta.Items, item)
	return item
}

func (e *miniExpansion) read(chunk Extent) []byte {
	part := e.mini
	part.Payload = part.Payload.Slice(chunk.Offset, chunk.Size)
	return part.Box().Payload
}
