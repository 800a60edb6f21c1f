package sink

import (
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/internal/text"
)

// tellOfExif names the parts of an item of Exif that stay behind when its fields become those of an image file.
func (s *rasterSink) tellOfExif(key account.Key, item []byte) {
	block, err := exif.BlockOf(item)
	if err != nil {
		return
	}
	if block.HasThumbnail() {
		s.Account.NoteOf(key, "the Exif's small copy of the picture is left out")
	}
	fields, _ := block.Fields() // the review misses a block that cannot be read
	var names []string
	for _, left := range fields.Left {
		names = append(names, left.Name)
	}
	if len(names) > 0 {
		s.Account.Lose(key, account.Changed, "the Exif is kept without %s", text.List(names))
	}
}
