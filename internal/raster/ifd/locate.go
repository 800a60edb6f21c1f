package ifd

import "slices"

// Entry is a field as a file stores it.
type Entry struct {
	Tag  Tag
	Type Type
	// Offset is where the values lie, and Size how many bytes they take. Neither has been checked.
	Offset, Size int64
	// Link is where the entry states that offset. It is zero if the values lie in the entry itself.
	Link int64
}

// Entries says where the fields of the directory at an offset lie, without reading their values.
func (r *Reader) Entries(offset int64) ([]Entry, error) {
	body, _, err := r.body(offset)
	if err != nil {
		return nil, err
	}
	return r.Form.Entries(body, offset+int64(r.countSize())), nil
}

// Entries reads a run of whole entries that lie at an offset.
func (f Form) Entries(stored []byte, offset int64) []Entry {
	var entries []Entry
	for entry := range slices.Chunk(stored, f.entrySize()) {
		field := 4 + f.offsetSize()
		e := Entry{Tag: Tag(f.number(entry[:2])), Type: Type(f.number(entry[2:4])), Offset: offset + int64(field)}
		e.Size = f.number(entry[4:field]) * int64(e.Type.Size())
		if e.Size > int64(f.offsetSize()) {
			e.Link = e.Offset
			e.Offset = f.number(entry[field:])
		}
		entries = append(entries, e)
		offset += int64(len(entry))
	}
	return entries
}
