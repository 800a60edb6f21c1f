package ifd

import (
	"fmt"
	"math"
	"slices"

	"github.com/uncv-go/uncv/media"
)

// Reader reads the directories of one file.
type Reader struct {
	Form
	// First is where the first directory lies.
	First int64

	data   media.Data
	limits media.Limits
	// values are those read so far, because pages often share a large one.
	values map[place][]byte
	// loaded counts the bytes of the directories and values read so far.
	loaded int64
}

// place is where a field's values lie, and how they are read.
type place struct {
	offset, size int64
	wordSize     int
}

// NewReader reads a file's header.
func NewReader(data media.Data, limits media.Limits) (*Reader, error) {
	head, err := data.Slice(0, min(data.Size, LongestHeader)).Bytes()
	if err != nil {
		return nil, err
	}
	form, isTIFF := FormOf(head)
	if !isTIFF {
		return nil, fmt.Errorf("%w: there is no TIFF header", media.ErrMalformed)
	}
	size := len(form.Header(0))
	if len(head) < size {
		return nil, fmt.Errorf("%w: the TIFF header ends too soon", media.ErrTruncated)
	}
	first := form.number(head[size-form.offsetSize() : size])
	return &Reader{Form: form, First: first, data: data, limits: limits, values: map[place][]byte{}}, nil
}

// Chain reads the directory at an offset, and those that follow it. With an error, it returns the ones before.
func (r *Reader) Chain(offset int64) ([]Directory, error) {
	var chain []Directory
	seen := map[int64]bool{}
	for offset != 0 {
		if seen[offset] {
			return chain, fmt.Errorf("%w: the directories go round in a circle at byte %d", media.ErrMalformed, offset)
		}
		seen[offset] = true
		d, next, err := r.Directory(offset)
		if err != nil {
			return chain, err
		}
		chain = append(chain, d)
		offset = next
	}
	return chain, nil
}

// Directory reads the directory at an offset. next is where the following one lies, or zero.
// A field whose values cannot be read is no error here, but has its own.
func (r *Reader) Directory(offset int64) (d Directory, next int64, err error) {
	entries, next, err := r.body(offset)
	if err != nil {
		return nil, 0, err
	}
	for entry := range slices.Chunk(entries, r.entrySize()) {
		f := Field{Tag: Tag(r.number(entry[:2])), Type: Type(r.number(entry[2:4]))}
		f.Value, f.Err = r.value(f, entry[4:])
		d = append(d, f)
	}
	return d, next, nil
}

// body reads the entries of the directory at an offset, and where the next one lies.
func (r *Reader) body(offset int64) (entries []byte, next int64, err error) {
	countBytes, err := r.load(offset, int64(r.countSize()), "a directory")
	if err != nil {
		return nil, 0, err
	}
	count := r.number(countBytes)
	if count < 0 || count > math.MaxUint16 {
		return nil, 0, fmt.Errorf("%w: the directory at byte %d has %d fields", media.ErrMalformed, offset, count)
	}
	entriesSize := count * int64(r.entrySize())
	body, err := r.load(offset+int64(r.countSize()), entriesSize+int64(r.offsetSize()), "a directory")
	if err != nil {
		return nil, 0, err
	}
	return body[:entriesSize], r.number(body[entriesSize:]), nil
}

// value reads a field's values. The rest of its entry has their count, and then themselves or their offset.
func (r *Reader) value(f Field, rest []byte) ([]byte, error) {
	what := fmt.Sprintf("tag %d", f.Tag)
	count := r.number(rest[:r.offsetSize()])
	switch {
	case f.Type.Size() == 0:
		return nil, fmt.Errorf("%w: %s has the unknown type %d", media.ErrUnsupported, what, f.Type)
	case count < 0 || count > r.data.Size:
		return nil, fmt.Errorf("%w: %s has more values than the file has bytes", media.ErrTruncated, what)
	}
	inEntry := rest[r.offsetSize():]
	size := count * int64(f.Type.Size())
	if size <= int64(len(inEntry)) {
		r.reorder(inEntry[:size], f.Type.wordSize())
		return inEntry[:size:size], nil
	}
	at := place{offset: r.number(inEntry), size: size, wordSize: f.Type.wordSize()}
	if known := r.values[at]; known != nil {
		return known, nil
	}
	value, err := r.load(at.offset, size, what)
	if err != nil {
		return nil, err
	}
	r.reorder(value, at.wordSize)
	r.values[at] = value
	return value, nil
}

// load reads a range of the file into memory.
func (r *Reader) load(offset, size int64, what string) ([]byte, error) {
	if offset < 0 || size > r.data.Size-offset {
		return nil, fmt.Errorf("%w: %s at byte %d goes past the end of the file", media.ErrTruncated, what, offset)
	}
	// Ranges that overlap could make a small file fill the memory.
	const mostReuse = 4
	if r.loaded+size > mostReuse*r.data.Size {
		return nil, fmt.Errorf("%w: %s at byte %d overlaps too many others", media.ErrMalformed, what, offset)
	}
	if err := r.limits.Check(media.LimitMetadataBytes, r.loaded+size); err != nil {
		return nil, fmt.Errorf("%s: %w", what, err)
	}
	r.loaded += size
	return r.data.Slice(offset, size).Bytes()
}
