package ifd

import (
	"cmp"
	"slices"
)

// File returns a whole file that has only a chain of directories, as an Exif block does.
func (f Form) File(chain ...Directory) []byte {
	start := int64(len(f.Header(0)))
	return append(f.Header(start), f.Chain(start, chain...)...)
}

// Chain returns the bytes of directories that follow each other, with their values
// and children, for an even offset in a file. A classic file must end below 4 GiB.
func (f Form) Chain(offset int64, chain ...Directory) []byte {
	w := writer{Form: f, start: offset}
	var link int
	for i, d := range chain {
		if i > 0 {
			w.pointAtEnd(link)
		}
		link = w.directory(d)
	}
	return w.bytes
}

// Linked is [Form.Chain] for one directory, whose next one is in the file already.
func (f Form) Linked(offset int64, d Directory, next int64) []byte {
	w := writer{Form: f, start: offset}
	link := w.directory(d)
	copy(w.bytes[link:], w.appendNumber(nil, next, w.offsetSize()))
	return w.bytes
}

// writer collects the bytes that go at start.
type writer struct {
	Form
	start int64
	bytes []byte
}

// directory appends one, and returns where it has the offset of the next.
func (w *writer) directory(d Directory) (link int) {
	d = slices.SortedStableFunc(slices.Values(d), func(a, b Field) int { return cmp.Compare(a.Tag, b.Tag) })
	w.bytes = w.appendNumber(w.bytes, int64(len(d)), w.countSize())
	entries := len(w.bytes)
	link = entries + len(d)*w.entrySize()
	w.bytes = append(w.bytes, make([]byte, len(d)*w.entrySize()+w.offsetSize())...)
	for i, field := range d {
		w.field(field, entries+i*w.entrySize())
	}
	return link
}

// field fills in an entry, and appends what does not fit there.
func (w *writer) field(f Field, entry int) {
	count := f.Count()
	if f.Child != nil {
		count = 1
		f.Type = Long
		if w.Big {
			f.Type = Pointer8
		}
	}
	head := w.appendNumber(nil, int64(f.Tag), 2)
	head = w.appendNumber(head, int64(f.Type), 2)
	head = w.appendNumber(head, int64(count), w.offsetSize())
	copy(w.bytes[entry:], head)

	inEntry := entry + len(head)
	value := w.Reordered(f.Value, f.Type.wordSize())
	switch {
	case f.Child != nil:
		w.pointAtEnd(inEntry)
		w.directory(f.Child)
	case len(value) > w.offsetSize():
		w.pointAtEnd(inEntry)
		if f.At != nil {
			value = f.At(w.start + int64(len(w.bytes)))
		}
		w.bytes = append(w.bytes, value...)
	default:
		copy(w.bytes[inEntry:], value)
	}
}

// pointAtEnd puts the offset of what is appended next at a place. TIFF wants that offset even.
func (w *writer) pointAtEnd(place int) {
	if len(w.bytes)%2 == 1 {
		w.bytes = append(w.bytes, 0)
	}
	copy(w.bytes[place:], w.appendNumber(nil, w.start+int64(len(w.bytes)), w.offsetSize()))
}
