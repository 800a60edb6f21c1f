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
	{"\xa9nam", "title"},
	{"\xa9ART", "artist"},
	{"\xa9alb", "album"},
	{"\xa9cmt", "comment"},
	{"\xa9day", "date"},
	{"\xa9cpy", "copyright"},
	{"\xa9gen", "genre"},
	{"\xa9too", "encoder"},
	{"\xa9wrt", "composer"},
	{"\xa9mak", "make"},
	{"\xa9mod", "model"},
	{"\xa9xyz", "location"},
	{"\xa9dir", "director"},
	{"\xa9prd", "producer"},
	{"\xa9lyr", "lyrics"},
	{"\xa9swr", "encoder"},
	{"\xa9aut", "artist"},
	{"\xa9inf", "comment"},
	{"\xa9des", "description"},
	{"desc", "description"},
	{"cprt", "copyright"},
	{"aART", "album_artist"},
	{"ldes", "synopsis"},
	{"keyw", "keywords"},
}

// keyOf returns the name of a user data type, or the type itself if it has none.
func keyOf(t media.FourCC) string {
	if i := slices.IndexFunc(textKeys, func(k textKey) bool { return k.boxType == t }); i >= 0 {
		return textKeys[i].key
	}
	return t.String()
}

// typeOf returns the user data type to write for a name, if there is one.
func typeOf(key string) (media.FourCC, bool) {
	if i := slices.IndexFunc(textKeys, func(k textKey) bool { return k.key == key }); i >= 0 {
		return textKeys[i].boxType, true
	}
	return "", false
}

// isTextType reports whether a type starts with a copyright sign, as those of QuickTime's texts do.
func isTextType(t media.FourCC) bool { return t[0] == 0xA9 }

// DecodeText reads UTF-8, or else the Mac Roman of old QuickTime files.
func DecodeText(text []byte) string {
	if !utf8.Valid(text) {
		text, _ = charmap.Macintosh.NewDecoder().Bytes(text) // every byte has a meaning
	}
	return strings.TrimRight(string(text), "\x00")
}

// readMetadata keeps all the boxes that are left.
func readMetadata(boxes *box.List) media.Metadata {
	kept := boxes.Rest()
	return media.Metadata{Boxes: kept, Tags: tagsIn(kept)}
}

// tagsIn lists the texts that it can make out. The boxes are carried whole anyway.
func tagsIn(boxes []media.Box) []media.Tag {
	var tags []media.Tag
	for _, b := range boxes {
		n := box.Parse(b)
		switch b.Type {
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

// userDataTags returns the texts in one child of udta.
func userDataTags(n box.Node) []media.Tag {
	if n.Type == "meta" {
		return listedTags(n)
	}
	r := n.Read()
	switch {
	case n.Type == "name":
		return []media.Tag{{Key: "title", Value: DecodeText(r.Bytes(r.Len()))}}
	case isTextType(n.Type):
		length := int(r.U16())
		r.U16() // language
		if length == 0 {
			// The zeros are the top of a box's size: the text is in a data box, as in ilst.
			return readItem(n, keyOf(n.Type)).tags()
		}
		text := r.Bytes(min(length, r.Len()))
		return []media.Tag{{Key: keyOf(n.Type), Value: DecodeText(text)}}
	default:
		return nil
	}
}

// OtherUserData returns the boxes of a udta that are not among its tags.
func OtherUserData(udta media.Box) []media.Box {
	children := box.Parse(udta).Children(0)
	// The first holds tags, and the others the state of a window in QuickTime's own player.
	children.TakeAll("meta", "WLOC", "SelO", "AllF", "LOOP")
	children.Nodes = slices.DeleteFunc(children.Nodes, func(n box.Node) bool {
		return n.Type == "name" || isTextType(n.Type)
	})
	return children.Rest()
}

// MetaChildren lists the boxes of a meta, which is a full box in ISO but not in QuickTime.
func MetaChildren(meta box.Node) box.List {
	// hdlr comes first, so in QuickTime its type ends the first eight bytes.
	head := meta.ReadHead(box.HeaderSize)
	if bytes.HasSuffix(head.Bytes(head.Len()), []byte("hdlr")) {
		return meta.Children(0)
	}
	return meta.Children(4) // after the version and flags
}

// listedItem is one value in an ilst.
type listedItem struct {
	key    string
	isText bool
	value  []byte
}

// listedTags returns the texts in the ilst of a meta.
func listedTags(meta box.Node) []media.Tag {
	var tags []media.Tag
	for _, item := range listedItems(meta) {
		tags = append(tags, item.tags()...)
	}
	return tags
}

// TagsWithoutText returns the items of ilst that are no text, such as numbers
// and cover art. Their values are their bytes.
func TagsWithoutText(boxes []media.Box) []media.Tag {
	var tags []media.Tag
	for _, b := range boxes {
		switch b.Type {
		case "udta":
			children := box.Parse(b).Children(0)
			tags = append(tags, TagsWithoutText(children.Rest())...)
		case "meta":
			for _, item := range listedItems(box.Parse(b)) {
				if !item.isText && len(item.value) > 0 {
					tags = append(tags, media.Tag{Key: item.key, Value: string(item.value)})
				}
			}
		}
	}
	return tags
}

func listedItems(meta box.Node) []listedItem {
	boxes := MetaChildren(meta)
	keys := boxes.Take("keys").Children(8).Nodes // after the version, flags and count
	var items []listedItem
	for _, item := range boxes.Take("ilst").Children(0).Nodes {
		key := keyOf(item.Type)
		// Where there are keys, an item's type is a number that counts from 1 into them.
		index := binary.BigEndian.Uint32([]byte(item.Type))
		if index >= 1 && uint64(index) <= uint64(len(keys)) {
			key = DecodeText(keys[index-1].Box().Payload)
		}
		items = append(items, readItem(item.Isolated(), key))
	}
	return items
}

const (
	// utf8Data is the flags of a data box that holds text.
	utf8Data = 1
	// freeformItem is the type of an item of ilst that carries its own name.
	freeformItem = "----"
)

func readItem(item box.Node, key string) listedItem {
	boxes := item.Children(0)
	if item.Type == freeformItem {
		key = boxes.Take("name").ReadFull(0).Text()
	}
	r := boxes.Take("data").ReadFull(0)
	r.U32() // locale
	return listedItem{key: key, isText: r.Flags == utf8Data, value: r.Bytes(r.Len())}
}

// tags returns the item as a tag, if it is text.
func (i listedItem) tags() []media.Tag {
	if !i.isText {
		return nil
	}
	return []media.Tag{{Key: i.key, Value: DecodeText(i.value)}}
}
