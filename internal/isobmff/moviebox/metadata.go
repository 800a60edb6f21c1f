package moviebox

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// textKey is a user data type and FFmpeg's name for it.
type textKey struct {
	boxType media.FourCC
	key     string
}

// textKeys has the type to write first where a name has several.
var textKeys = []textKey{
	{"\xa9nam", "title"}, {"\xa9ART", "artist"}, {"\xa9alb", "album"}, {"\xa9cmt", "comment"}, {"\xa9day", "date"},
	{"\xa9cpy", "copyright"}, {"\xa9gen", "genre"}, {"\xa9too", "encoder"}, {"\xa9wrt", "composer"}, {"\xa9mak", "make"},
	{"\xa9mod", "model"}, {"\xa9xyz", "location"}, {"\xa9dir", "director"}, {"\xa9prd", "producer"}, {"\xa9lyr", "lyrics"},
	{"\xa9swr", "encoder"}, {"\xa9aut", "artist"}, {"\xa9inf", "comment"}, {"\xa9des", "description"}, {"desc", "description"},
	{"cprt", "copyright"}, {"aART", "album_artist"}, {"ldes", "synopsis"}, {"keyw", "keywords"},
}

func keyOf(t media.FourCC) string {
	if i := slices.IndexFunc(textKeys, func(k textKey) bool { return k.boxType == t }); i >= 0 {
		return textKeys[i].key
	}
	return t.String()
}

func decodeText(text []byte) string {
	if !utf8.Valid(text) {
		text, _ = charmap.Macintosh.NewDecoder().Bytes(text) // every byte has a meaning
	}
	return strings.TrimRight(string(text), "\x00")
}

func readMetadata(boxes *box.List) media.Metadata {
	kept := boxes.Rest()
	return media.Metadata{Boxes: kept, Tags: tagsIn(kept)}
}

// tagsIn lists the texts that it can make out. The boxes are carried whole anyway.
func tagsIn(boxes []media.Box) []media.Tag {
	var tags []media.Tag
	for _, b := range boxes {
		switch n := box.Parse(b); b.Type {
		case "meta":
			tags = append(tags, listedTags(n)...)
		case "udta":
			for _, child := range n.Children(0).Nodes {
				tags = append(tags, userDataTags(child.Isolated())...)
			}
		}
	}
	return slices.DeleteFunc(tags, func(t media.Tag) bool { return t.Value == "" })
}

func userDataTags(n box.Node) []media.Tag {
	if n.Type == "meta" {
		return listedTags(n)
	}
	switch r := n.Read(); {
	case n.Type == "name":
		return []media.Tag{{Key: "title", Value: decodeText(r.Bytes(r.Len()))}}
	case n.Type[0] == 0xA9:
		if length, _ := r.U16(), r.U16(); length > 0 {
			return []media.Tag{{Key: keyOf(n.Type), Value: decodeText(r.Bytes(min(int(length), r.Len())))}}
		}
		return itemTags(n, keyOf(n.Type))
	default:
		return nil
	}
}

// OtherUserData returns the boxes of a udta that are not among its tags.
func OtherUserData(udta media.Box) []media.Box {
	children := box.Parse(udta).Children(0)
	// These describe a track's role to QuickTime's own player.
	children.TakeAll("meta", "kind", "WLOC", "SelO", "AllF", "LOOP")
	children.Nodes = slices.DeleteFunc(children.Nodes, func(n box.Node) bool { return n.Type == "name" || n.Type[0] == 0xA9 })
	return children.Rest()
}

// MetaChildren lists the boxes of a meta, which is a full box in ISO but not in QuickTime.
func MetaChildren(meta box.Node) box.List {
	if head := meta.ReadHead(box.HeaderSize); bytes.HasSuffix(head.Bytes(head.Len()), []byte("hdlr")) {
		return meta.Children(0)
	}
	return meta.Children(4)
}

func listedTags(meta box.Node) []media.Tag {
	boxes := MetaChildren(meta)
	keys := boxes.Take("keys").Children(8).Nodes
	var tags []media.Tag
	for _, item := range boxes.Take("ilst").Children(0).Nodes {
		key := keyOf(item.Type)
		if index := binary.BigEndian.Uint32([]byte(item.Type)); index >= 1 && uint64(index) <= uint64(len(keys)) {
			key = decodeText(keys[index-1].Box().Payload)
		}
		tags = append(tags, itemTags(item.Isolated(), key)...)
	}
	return tags
}

const (
	utf8Data     = 1
	freeformItem = "----"
)

func itemTags(item box.Node, key string) []media.Tag {
	boxes := item.Children(0)
	if item.Type == freeformItem {
		key = boxes.Take("name").ReadFull(0).Text()
	}
	r := boxes.Take("data").ReadFull(0)
	if r.U32(); r.Flags != utf8Data {
		return nil
	}
	return []media.Tag{{Key: key, Value: decodeText(r.Bytes(r.Len()))}}
}

// WriteMetadata writes a movie's kept boxes, and the tags that they lack.
func WriteMetadata(w *box.Writer, m media.Metadata, quickTime bool) {
	writeMetadata(w, m, quickTime, false)
}

func writeMetadata(w *box.Writer, m media.Metadata, quickTime, ofTrack bool) {
	var added, items box.Writer
	stated := map[media.Tag]bool{}
	for _, tag := range tagsIn(m.Boxes) {
		stated[tag] = true
	}
	for _, tag := range m.Tags {
		i := slices.IndexFunc(textKeys, func(k textKey) bool { return k.key == tag.Key })
		switch {
		case stated[tag]:
		case ofTrack && tag.Key == "title":
			added.Boxes(media.Box{Type: "name", Payload: []byte(tag.Value)})
		case i >= 0 && quickTime && textKeys[i].boxType[0] == 0xA9 && len(tag.Value) < 1<<16:
			added.Box(textKeys[i].boxType, func() {
				added.U16(uint16(len(tag.Value)), languageCode(undetermined, false))
				added.Bytes([]byte(tag.Value))
			})
		case i >= 0 && textKeys[i].boxType != "\xa9des":
			items.Box(textKeys[i].boxType, func() { writeData(&items, tag.Value) })
		default:
			items.Box(freeformItem, func() {
				items.Full("mean", 0, 0, func() { items.Bytes([]byte("com.apple.iTunes")) })
				items.Full("name", 0, 0, func() { items.Bytes([]byte(tag.Key)) })
				writeData(&items, tag.Value)
			})
		}
	}
	if items.Data != nil {
		added.Full("meta", 0, 0, func() {
			WriteHandler(&added, "", "mdir", "")
			added.Boxes(media.Box{Type: "ilst", Payload: items.Data})
		})
	}
	for _, b := range m.Boxes {
		if b.Type == "udta" {
			b.Payload, added.Data = append(added.Data, b.Payload...), nil
		}
		w.Boxes(b)
	}
	if added.Data != nil {
		w.Boxes(media.Box{Type: "udta", Payload: added.Data})
	}
}

func writeData(w *box.Writer, text string) {
	w.Full("data", 0, utf8Data, func() {
		w.U32(0)
		w.Bytes([]byte(text))
	})
}
