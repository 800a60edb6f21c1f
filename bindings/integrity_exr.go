//go:build cgo

package bindings

import (
	"bytes"
	"encoding/binary"
	"errors"
)

var errRowsMissing = errors.New("the file ends before its last rows")

// exrIsCut reports whether an OpenEXR file lacks some of its chunks, which FFmpeg would leave black.
func exrIsCut(file []byte) bool {
	const (
		offsetSize = 8
		tiledBit   = 0x02
		// The chunks of deep and of multi-part files have other headers.
		otherChunksBits = 0x18
		// A chunk starts with its place and the size of what follows.
		rowsHeaderSize, tileHeaderSize = 8, 20
	)
	table, flags := exrOffsets(file)
	size := uint64(len(file))
	// The table does not state its length, but the first chunk follows it.
	first, last := size, uint64(0)
	for ; len(table) >= offsetSize && size-uint64(len(table)) < first; table = table[offsetSize:] {
		offset := binary.LittleEndian.Uint64(table)
		first = min(first, offset)
		last = max(last, offset)
	}
	// FFmpeg mends a table of zeros, and refuses a header that it cannot read.
	if last == 0 {
		return false
	}
	headerSize := uint64(rowsHeaderSize)
	if flags&tiledBit != 0 {
		headerSize = tileHeaderSize
	}
	if last > size || last+headerSize > size {
		return true
	}
	dataSize := uint64(binary.LittleEndian.Uint32(file[last+headerSize-4:]))
	return flags&otherChunksBits == 0 && last+headerSize+dataSize > size
}

// exrOffsets returns all that follows the headers of an OpenEXR file, or nil, and the flags of its version field.
func exrOffsets(file []byte) (table []byte, flags byte) {
	const startSize, multiPartBit = 8, 0x10
	if len(file) < startSize || !bytes.HasPrefix(file, []byte("\x76\x2f\x31\x01")) {
		return nil, 0
	}
	flags = file[5]
	rest := afterEXRHeader(file[startSize:])
	if flags&multiPartBit == 0 {
		return rest, flags
	}
	// An empty header ends the list.
	for len(rest) > 0 && rest[0] != 0 {
		rest = afterEXRHeader(rest)
	}
	return afterEXRHeader(rest), flags
}

// afterEXRHeader skips attributes, each a name, a type, a size and a value, and the zero that ends them.
func afterEXRHeader(rest []byte) []byte {
	const sizeSize = 4
	for len(rest) > 0 && rest[0] != 0 {
		_, rest, _ = bytes.Cut(rest, []byte{0})
		_, rest, _ = bytes.Cut(rest, []byte{0})
		if len(rest) < sizeSize {
			return nil
		}
		size := sizeSize + int64(binary.LittleEndian.Uint32(rest))
		rest = rest[min(size, int64(len(rest))):]
	}
	return rest[min(1, len(rest)):]
}
