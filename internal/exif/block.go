// Package exif moves Exif and XMP between the files that hold them, and says when two blocks mean the same.
//
// An Exif block is a TIFF file without pixels. In a HEIF item it follows four bytes that say where it starts.
package exif

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
)

// Block is Exif from its byte order mark on.
type Block []byte

const prefixSize = 4

// BlockOf returns the block in an item's data.
func BlockOf(item []byte) (Block, error) {
	if len(item) >= prefixSize {
		start := prefixSize + int64(binary.BigEndian.Uint32(item))
		block := item[min(start, int64(len(item))):]
		if _, isTIFF := ifd.FormOf(block); isTIFF {
			return block, nil
		}
	}
	return nil, fmt.Errorf("%w: the Exif has no TIFF header", media.ErrMalformed)
}

// Block returns the fields as Exif. A maker note may take its byte order from that.
func (f Fields) Block(bigEndian bool) Block {
	form := ifd.Form{BigEndian: bigEndian}
	return form.File(f.For(form))
}

// Metadata returns the block as an item holds it.
func (b Block) Metadata() raster.Metadata {
	return raster.Metadata{Type: media.ItemExif, Data: slices.Concat(make([]byte, prefixSize), b)}
}

// opened is a block with its first directory.
type opened struct {
	*ifd.Reader
	main ifd.Directory
	// thumbnail is where the next directory lies, or zero.
	thumbnail int64
}

// open needs no limits: the block is in memory, and the reader takes only a few times its size.
func (b Block) open() (o opened, err error) {
	if o.Reader, err = ifd.NewReader(media.DataOf(b), nil); err != nil {
		return o, err
	}
	o.main, o.thumbnail, err = o.Directory(o.First)
	return o, err
}

// Fields returns what the block says of its picture.
func (b Block) Fields() (Fields, error) {
	o, err := b.open()
	if err != nil {
		return Fields{}, err
	}
	c := collector{reader: o.Reader}
	c.collect(o.main)
	return c.Fields, c.overLimit
}

// FieldsOf returns the fields in an item's data.
func FieldsOf(item []byte) (Fields, error) {
	block, err := BlockOf(item)
	if err != nil {
		return Fields{}, err
	}
	return block.Fields()
}

// HasThumbnail reports whether the block has a small copy of the picture, which is not among its fields.
func (b Block) HasThumbnail() bool {
	o, err := b.open()
	return err == nil && o.thumbnail != 0
}

// Upright returns a copy of the block that does not turn its picture, and how the block did, if it said.
// Nothing else in it moves.
func (b Block) Upright() (upright Block, was media.Orientation, isStated bool) {
	o, err := b.open()
	if err != nil {
		return b, was, false
	}
	f := o.main.Get(ifd.TagOrientation)
	e, found := findEntry(o.Reader, o.First, ifd.TagOrientation)
	if !found || f.Count() != 1 || !f.IsInteger() {
		return b, was, false
	}
	upright = slices.Clone(b)
	one := ifd.Ints(f.Tag, f.Type, ifd.OrientationValue(media.Orientation{}))
	copy(upright[e.Offset:], o.Reordered(one.Value, len(one.Value)))
	return upright, ifd.OrientationOf(f.Int(0)), true
}

var errHasTag = errors.New("the Exif has another value for it")

// With returns a block that also has some fields, which are all new to it. A nil block has only those.
// All that it had stays where it was, so that offsets which nobody here knows of are still right.
func (b Block) With(fields ifd.Directory) (Block, error) {
	if b == nil {
		return ifd.Form{}.File(fields), nil
	}
	o, err := b.open()
	if err != nil {
		return b, err
	}
	for _, f := range o.main {
		if f.Err != nil {
			return b, f.Err
		}
		if fields.Has(f.Tag) {
			return b, errHasTag
		}
	}
	// The first directory is written again at the end, at an even offset.
	longer := slices.Concat(b, make([]byte, len(b)%2))
	start := int64(len(longer))
	copy(longer, o.Header(start))
	return append(longer, o.Linked(start, slices.Concat(o.main, fields), o.thumbnail)...), nil
}

func findEntry(r *ifd.Reader, directory int64, tag ifd.Tag) (ifd.Entry, bool) {
	entries, _ := r.Entries(directory) // one that cannot be read has none
	i := slices.IndexFunc(entries, func(e ifd.Entry) bool { return e.Tag == tag })
	if i < 0 {
		return ifd.Entry{}, false
	}
	return entries[i], true
}

func orderOf(form ifd.Form) binary.ByteOrder {
	if form.BigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}
