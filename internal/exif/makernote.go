package exif

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/raster/ifd"
)

// A maker note is a camera's own data. Most are a signature and a directory. Where the offsets
// in that count from the start of the file, as Canon's and Sony's do, they must follow when it moves.

// selfContained are the signatures of the notes whose offsets count from a place within them.
var selfContained = []string{"Nikon\x00\x02", "Apple iOS", "FUJIFILM", "OLYMPUS\x00", "OM SYSTEM", "PENTAX \x00"}

// deeplyLinked are those of the notes that have more offsets of the file, among their values.
var deeplyLinked = []string{"OLYMP\x00", "EPSON\x00", "AOC\x00", "QVC\x00", "SANYO\x00"}

// signatureSizes are the usual distances from the start of a note to its directory.
var signatureSizes = []int{0, 6, 8, 10, 12, 14}

// noteDirectory is the directory in a maker note.
type noteDirectory struct {
	order binary.ByteOrder
	// linked are the entries that state an offset.
	linked []ifd.Entry
}

// makerNote returns the note of the directory at an offset, or nothing if it cannot move.
func (c *collector) makerNote(f ifd.Field, directory int64) ifd.Directory {
	note := f.Value
	d, isDirectory := findNoteDirectory(note)
	if !isDirectory || startsWithAny(note, selfContained) {
		return ifd.Directory{f}
	}
	at := c.offsetOf(f.Tag, directory)
	switch {
	case startsWithAny(note, deeplyLinked) || slices.ContainsFunc(d.linked, isPointer):
	case d.liesWithin(at, len(note)):
		// Its value is what it would be at offset zero, so that it is the same in every file.
		f.Value = d.moved(note, at, 0)
		f.At = func(offset int64) []byte { return d.moved(note, at, offset) }
		return ifd.Directory{f}
	case d.liesWithin(0, len(note)):
		return ifd.Directory{f}
	}
	c.leave("the maker note", note)
	return nil
}

// offsetOf returns where the values of a directory's field lie, or zero.
func (c *collector) offsetOf(tag ifd.Tag, directory int64) int64 {
	e, _ := findEntry(c.reader, directory, tag)
	return e.Offset
}

func startsWithAny(note []byte, signatures []string) bool {
	return slices.ContainsFunc(signatures, func(s string) bool { return bytes.HasPrefix(note, []byte(s)) })
}

func isPointer(e ifd.Entry) bool { return e.Type == ifd.Pointer }

// findNoteDirectory tries both byte orders, because programs that change a file's leave its note alone.
func findNoteDirectory(note []byte) (noteDirectory, bool) {
	for _, start := range signatureSizes {
		for _, form := range []ifd.Form{{}, {BigEndian: true}} {
			if d, found := readNoteDirectory(note, start, form); found {
				return d, true
			}
		}
	}
	return noteDirectory{}, false
}

func readNoteDirectory(note []byte, start int, form ifd.Form) (d noteDirectory, found bool) {
	const countSize, entrySize = 2, 12
	first := start + countSize
	if first > len(note) {
		return d, false
	}
	d.order = orderOf(form)
	end := first + int(d.order.Uint16(note[start:]))*entrySize
	if end == first || end > len(note) {
		return d, false
	}
	for i, e := range form.Entries(note[first:end], int64(first)) {
		// Some cameras leave entries empty.
		isUnused := e.Type == 0 && i > 0
		if e.Type.Size() == 0 && !isUnused {
			return d, false
		}
		if e.Link != 0 || isPointer(e) {
			d.linked = append(d.linked, e)
		}
	}
	return d, true
}

// liesWithin reports whether all the values are in a range of offsets.
func (d noteDirectory) liesWithin(start int64, size int) bool {
	return !slices.ContainsFunc(d.linked, func(e ifd.Entry) bool {
		return e.Offset < start || e.Offset+e.Size > start+int64(size)
	})
}

// moved returns a note that lay at one offset as it must be at another.
func (d noteDirectory) moved(note []byte, from, to int64) []byte {
	if to+int64(len(note)) > math.MaxUint32 {
		// Its offsets cannot reach so far. Reading the file back then finds it changed.
		return note
	}
	note = slices.Clone(note)
	for _, e := range d.linked {
		d.order.PutUint32(note[e.Link:], uint32(e.Offset-from+to))
	}
	// Canon ends its notes with a TIFF header that says where they lie.
	const footerSize, offsetSize = 8, 4
	footer := note[len(note)-footerSize:]
	if _, isHeader := ifd.FormOf(footer); isHeader && int64(d.order.Uint32(footer[offsetSize:])) == from {
		d.order.PutUint32(footer[offsetSize:], uint32(to))
	}
	return note
}
