package ifd

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// Directory is fields in any order.
type Directory []Field

// Get returns the first field with a tag, or the zero field.
func (d Directory) Get(tag Tag) Field {
	for _, f := range d {
		if f.Tag == tag {
			return f
		}
	}
	return Field{}
}

// Has reports whether there is a field with a tag, even one that cannot be read.
func (d Directory) Has(tag Tag) bool {
	return slices.ContainsFunc(d, func(f Field) bool { return f.Tag == tag })
}

// Without returns a copy that lacks some tags.
func (d Directory) Without(tags ...Tag) Directory {
	return slices.DeleteFunc(slices.Clone(d), func(f Field) bool { return slices.Contains(tags, f.Tag) })
}

// Form is one of the four ways to store directories. The zero value is classic TIFF, little-endian.
type Form struct {
	BigEndian bool
	// Big is BigTIFF, whose offsets have 64 bits.
	Big bool
}

// The numbers that follow the byte order at the start of a file.
const (
	classicVersion = 42
	bigVersion     = 43
)

// LongestHeader is the bytes that come before all else in a BigTIFF. A classic one has 8.
const LongestHeader = 16

// FormOf returns the form of a file that starts with head, if it is a TIFF.
func FormOf(head []byte) (form Form, isTIFF bool) {
	for _, form := range []Form{{}, {Big: true}, {BigEndian: true}, {BigEndian: true, Big: true}} {
		if bytes.HasPrefix(head, form.Header(0)[:4]) {
			return form, true
		}
	}
	return Form{}, false
}

// Header returns the start of a file whose first directory lies at an offset.
func (f Form) Header(first int64) []byte {
	header := []byte("II")
	if f.BigEndian {
		header = []byte("MM")
	}
	if !f.Big {
		header = f.appendNumber(header, classicVersion, 2)
		return f.appendNumber(header, first, f.offsetSize())
	}
	header = f.appendNumber(header, bigVersion, 2)
	header = f.appendNumber(header, int64(f.offsetSize()), 2)
	header = f.appendNumber(header, 0, 2)
	return f.appendNumber(header, first, f.offsetSize())
}

// offsetSize is the bytes of an offset, of a field's count, and of the values that fit in its entry.
func (f Form) offsetSize() int {
	if f.Big {
		return 8
	}
	return 4
}

// countSize is the bytes of a directory's count of entries.
func (f Form) countSize() int {
	if f.Big {
		return 8
	}
	return 2
}

// entrySize is the bytes of a tag, a type, a count and an offset.
func (f Form) entrySize() int { return 4 + 2*f.offsetSize() }

// number reads an unsigned number that fills b.
func (f Form) number(b []byte) int64 {
	var word [8]byte
	copy(word[:], b)
	f.reorder(word[:len(b)], len(b))
	return int64(binary.LittleEndian.Uint64(word[:]))
}

func (f Form) appendNumber(b []byte, value int64, size int) []byte {
	word := binary.LittleEndian.AppendUint64(nil, uint64(value))[:size]
	f.reorder(word, size)
	return append(b, word...)
}

// reorder turns words from the file's order into little-endian or back, in place.
func (f Form) reorder(words []byte, size int) {
	if !f.BigEndian || size < 2 {
		return
	}
	for word := range slices.Chunk(words, size) {
		slices.Reverse(word)
	}
}

// Reordered returns a copy of some words of a size, turned from the file's order into little-endian or back.
func (f Form) Reordered(words []byte, size int) []byte {
	words = slices.Clone(words)
	f.reorder(words, size)
	return words
}
