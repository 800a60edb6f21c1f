package moviebox

import (
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// WriteMetadata writes a movie's kept boxes, and the tags that they lack.
func WriteMetadata(w *box.Writer, m media.Metadata, quickTime bool) {
	writeMetadata(w, m, quickTime, false)
}

func writeMetadata(w *box.Writer, m media.Metadata, quickTime, ofTrack bool) {
	added := encodeTags(missingTags(m), quickTime, ofTrack)
	for _, b := range m.Boxes {
		// The added tags join the first udta that is kept, if there is one.
		if b.Type == "udta" {
			b.Payload = append(added, b.Payload...)
			added = nil
		}
		w.Boxes(b)
	}
	if added != nil {
		w.Boxes(media.Box{Type: "udta", Payload: added})
	}
}

// missingTags returns the tags that the kept boxes do not state.
func missingTags(m media.Metadata) []media.Tag {
	stated := map[media.Tag]bool{}
	for _, tag := range tagsIn(m.Boxes) {
		stated[tag] = true
	}
	return slices.DeleteFunc(slices.Clone(m.Tags), func(tag media.Tag) bool { return stated[tag] })
}

// encodeTags returns children for udta, or nil if there are no tags.
func encodeTags(tags []media.Tag, quickTime, ofTrack bool) []byte {
	var udta, ilst box.Writer
	for _, tag := range tags {
		boxType, known := typeOf(tag.Key)
		fitsQuickTimeText := known && isTextType(boxType) && len(tag.Value) <= math.MaxUint16
		switch {
		case ofTrack && tag.Key == "title":
			udta.Boxes(media.Box{Type: "name", Payload: []byte(tag.Value)})
		case quickTime && fitsQuickTimeText:
			udta.Box(boxType, func() {
				udta.U16(uint16(len(tag.Value)), languageCode(undetermined, false))
				udta.Bytes([]byte(tag.Value))
			})
		case known && boxType != "\xa9des": // that type is QuickTime's alone
			ilst.Box(boxType, func() { writeData(&ilst, tag.Value) })
		default:
			ilst.Box(freeformItem, func() {
				ilst.Full("mean", 0, 0, func() { ilst.Bytes([]byte("com.apple.iTunes")) })
				ilst.Full("name", 0, 0, func() { ilst.Bytes([]byte(tag.Key)) })
				writeData(&ilst, tag.Value)
			})
		}
	}
	if ilst.Data != nil {
		udta.Full("meta", 0, 0, func() {
			WriteHandler(&udta, "", "mdir", "")
			udta.Boxes(media.Box{Type: "ilst", Payload: ilst.Data})
		})
	}
	return udta.Data
}

func writeData(w *box.Writer, text string) {
	w.Full("data", 0, utf8Data, func() {
		w.U32(0) // locale
		w.Bytes([]byte(text))
	})
}
