// Package matroska reads the parts of a Matroska or WebM file's header that FFmpeg's
// demuxer does not pass on, and writes all of a view that is not its packets. It never touches a frame.
package matroska

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"math/bits"

	"github.com/uncv-go/uncv/media"
)

// element is one EBML element, whose payload has not been read.
type element struct {
	id      uint32
	payload media.Data
	// openEnded means that it states no size. Its payload is then all the rest of its parent.
	openEnded bool
}

// The most bytes of an ID, and of a size or a whole number.
const (
	longestID     = 4
	longestNumber = 8
)

// readElement reads the header at an offset. A payload that overruns the parent is cut to fit.
func readElement(parent media.Data, offset int64) (element, error) {
	var header [longestID + longestNumber]byte
	n, err := parent.ReadAt(header[:], offset)
	if err != nil && !errors.Is(err, io.EOF) {
		return element{}, err
	}
	// An ID and a size each have one byte more than they have leading zero bits.
	idLength := bits.LeadingZeros8(header[0]) + 1
	if idLength > longestID {
		return element{}, malformedAt(parent.Offset + offset)
	}
	sizeLength := bits.LeadingZeros8(header[idLength]) + 1
	if sizeLength > longestNumber || idLength+sizeLength > n {
		return element{}, malformedAt(parent.Offset + offset)
	}
	allOnes := uint64(1)<<(7*sizeLength) - 1
	size := binary.BigEndian.Uint64(header[idLength:]) >> (64 - 8*sizeLength) & allOnes
	start := offset + int64(idLength+sizeLength)
	e := element{
		id:        binary.BigEndian.Uint32(header[:]) >> (32 - 8*idLength),
		payload:   parent.Slice(start, parent.Size-start),
		openEnded: size == allOnes,
	}
	if !e.openEnded {
		e.payload.Size = min(e.payload.Size, int64(size))
	}
	return e, nil
}

func malformedAt(offset int64) error {
	return fmt.Errorf("%w: no Matroska element starts at byte %d", media.ErrMalformed, offset)
}

// elements yields those that fill a parent. It ends after an error.
func elements(parent media.Data) iter.Seq2[element, error] {
	return func(yield func(element, error) bool) {
		for offset := int64(0); offset < parent.Size; {
			e, err := readElement(parent, offset)
			if !yield(e, err) || err != nil {
				return
			}
			offset = e.payload.Offset + e.payload.Size - parent.Offset
		}
	}
}

// find returns the first element with an ID.
func find(parent media.Data, id uint32) (found element, exists bool, err error) {
	for e, err := range elements(parent) {
		if err != nil || e.id == id {
			return e, err == nil, err
		}
	}
	return element{}, false, nil
}

// number reads the payload as an unsigned integer.
func (e element) number() (uint64, error) {
	if e.payload.Size > longestNumber {
		return 0, fmt.Errorf("%w: the Matroska element %X has %d bytes, too many for a number",
			media.ErrMalformed, e.id, e.payload.Size)
	}
	var padded [longestNumber]byte
	_, err := e.payload.ReadAt(padded[longestNumber-e.payload.Size:], 0)
	return binary.BigEndian.Uint64(padded[:]), err
}

// float reads the payload as a number of 32 or 64 bits. Without one it is zero.
func (e element) float() (float64, error) {
	raw, err := e.number()
	if e.payload.Size == 4 {
		return float64(math.Float32frombits(uint32(raw))), err
	}
	return math.Float64frombits(raw), err
}

const segmentID = 0x18538067

// topLevel returns the first child of the file's segment that has an ID.
func topLevel(file media.Data, id uint32) (found element, exists bool, err error) {
	segment, exists, err := find(file, segmentID)
	if !exists {
		return element{}, false, err
	}
	return find(segment.payload, id)
}
