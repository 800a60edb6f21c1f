package box

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/media"
)

// Reader reads the big-endian fields of a box in order.
type Reader struct {
	Node
	rest []byte
	// Version and Flags are set for a full box.
	Version uint8
	Flags   uint32
}

// Read returns a reader of the payload.
func (n Node) Read() *Reader { return &Reader{Node: n, rest: n.bytes(media.LimitMetadataBytes)} }

// ReadHead returns a reader of at most the first size bytes of the payload.
func (n Node) ReadHead(size int64) *Reader {
	n.Payload.Size = min(n.Payload.Size, size)
	return n.Read()
}

// ReadFull returns a reader of a full box whose version must be at most latest.
func (n Node) ReadFull(latest uint8) *Reader { return n.Read().Full(latest) }

// ReadTable is ReadFull for an index table.
func (n Node) ReadTable(latest uint8) *Reader {
	return (&Reader{Node: n, rest: n.table()}).Full(latest)
}

// table saves a second copy of a large table that has been fetched already.
func (n Node) table() []byte {
	const large = 64 << 10
	if n.Payload.Size >= large && n.Allows(media.LimitTableBytes, n.Payload.Size) {
		if held, isHeld := fetch.Borrow(n.Payload); isHeld {
			return held
		}
	}
	return n.bytes(media.LimitTableBytes)
}

// Full reads the version and flags.
func (r *Reader) Full(latest uint8) *Reader {
	r.Version = r.U8()
	r.Flags = uint32(r.Uint(3))
	if r.Version > latest {
		r.Unsupported("version %d", r.Version)
	}
	return r
}

// Len returns the bytes not yet read.
func (r *Reader) Len() int { return len(r.rest) }

// Bytes returns the next size bytes, or nil if there are too few.
func (r *Reader) Bytes(size int) []byte {
	if size < 0 || size > len(r.rest) || *r.err != nil {
		r.Malformed("it is too short")
		r.rest = nil
		return nil
	}
	b := r.rest[:size:size]
	r.rest = r.rest[size:]
	return b
}

// Uint reads an unsigned number of 0 to 8 bytes.
func (r *Reader) Uint(size int) uint64 {
	field := r.Bytes(size)
	// An index has millions of these two.
	switch len(field) {
	case 4:
		return uint64(binary.BigEndian.Uint32(field))
	case 8:
		return binary.BigEndian.Uint64(field)
	}
	var v uint64
	for _, b := range field {
		v = v<<8 | uint64(b)
	}
	return v
}

// U8 reads one byte.
func (r *Reader) U8() uint8 { return uint8(r.Uint(1)) }

// U16 reads two bytes.
func (r *Reader) U16() uint16 { return uint16(r.Uint(2)) }

// U32 reads four bytes.
func (r *Reader) U32() uint32 { return uint32(r.Uint(4)) }

// F32 reads a float.
func (r *Reader) F32() float32 { return math.Float32frombits(r.U32()) }

// Int reads four bytes that must fit an int on every platform.
func (r *Reader) Int() int {
	v := r.U32()
	if v > math.MaxInt32 {
		r.Malformed("%d is out of range", v)
		return 0
	}
	return int(v)
}

// Offset reads a position or a length of 0 to 8 bytes, small enough to add safely.
func (r *Reader) Offset(size int) int64 {
	v := r.Uint(size)
	if v >= 1<<60 {
		r.Malformed("%d is out of range", v)
		return 0
	}
	return int64(v)
}

// Wide returns the bytes of a time or an offset: 4 in a box of version 0, else 8.
func (r *Reader) Wide() int {
	if r.Version == 0 {
		return 4
	}
	return 8
}

// Code reads a four-character code.
func (r *Reader) Code() media.FourCC { return media.FourCC(r.Bytes(4)) }

// Text reads up to a zero byte or the end.
func (r *Reader) Text() string {
	text, rest, _ := bytes.Cut(r.rest, []byte{0})
	r.rest = rest
	return string(text)
}

// Count reads a count of countSize bytes and returns it if [Reader.Holds] it.
func (r *Reader) Count(countSize, entrySize int) int { return r.Holds(r.Uint(countSize), entrySize) }

// Holds returns count if that many entries of at least entrySize bytes can
// follow, else zero. Call it before allocating.
func (r *Reader) Holds(count uint64, entrySize int) int {
	if count > uint64(len(r.rest)/entrySize) {
		r.Malformed("it counts %d entries but has %d bytes for them", count, len(r.rest))
	}
	if r.Err() != nil {
		return 0
	}
	return int(count)
}
