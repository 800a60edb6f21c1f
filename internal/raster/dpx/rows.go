package dpx

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/media"
)

// This file finds an element's rows. Writers disagree on how rows end, and the
// header does not say which way they took, but the size of the file nearly always does.

// findRows returns element n with its offset and stride. earlier is where the one before it ends.
func (r *imageReader) findRows(e element, n int, earlier int64) (element, error) {
	starts := r.possibleStarts(n, earlier)
	if len(starts) == 0 {
		return e, fmt.Errorf("%w: the DPX header does not say where the pixels start", media.ErrMalformed)
	}
	var ways []element
	for _, start := range starts {
		e.offset = start
		ways = append(ways, r.possibleRows(e, n)...)
	}
	usual := ways[0]
	if stated := r.header.count(atFileSize); stated > r.file.Size && usual.end(r.size) > r.file.Size {
		return e, r.cutOff(usual)
	}

	ends := r.possibleEnds(n, usual)
	for _, end := range ends {
		if i := slices.IndexFunc(ways, func(way element) bool { return way.endsAt(end, r.size) }); i >= 0 {
			return ways[i], nil
		}
	}
	if filled, isMislabelled := r.asFilled(usual, ends); isMislabelled {
		r.note("the header says that the values are packed, but the file's size says filled, method A")
		return filled, nil
	}
	return r.guessRows(ways)
}

// asFilled looks for the work of a writer that says "packed" of everything.
func (r *imageReader) asFilled(e element, ends []int64) (element, bool) {
	saysPacked := e.canBeFilled() && e.packing == packed
	e.packing = filledA
	e.stride = e.rowSize(r.size.X)
	return e, saysPacked && slices.Contains(ends, e.end(r.size)) && r.endsInPadding(e)
}

// guessRows takes the likeliest way that fits, where something follows the rows.
func (r *imageReader) guessRows(ways []element) (element, error) {
	usual := ways[0]
	ways = slices.DeleteFunc(ways, func(way element) bool { return way.end(r.size) > r.nextElement(way.offset) })
	// Shorter rows also fit a file that is cut off.
	isKnownToBeWhole := r.header.count(atFileSize) == r.file.Size
	if len(ways) == 0 || usual.end(r.size) > r.file.Size && !isKnownToBeWhole {
		return usual, r.cutOff(usual)
	}
	if slices.ContainsFunc(ways, func(way element) bool { return way.stride != usual.stride }) {
		r.note("the file's size does not tell how its rows are padded, so %s is assumed", ways[0].rowsInWords())
	}
	return ways[0], nil
}

// endsInPadding reports whether the first word of an element in method A has its padding bits clear.
func (r *imageReader) endsInPadding(e element) bool {
	word, err := r.file.Slice(e.offset, e.sizeOf(1)).Bytes()
	return err == nil && loadUnit(word, e.littleEndian)&(1<<e.firstShift()-1) == 0
}

func (r *imageReader) cutOff(e element) error {
	if e.end(r.size) <= r.file.Size {
		return fmt.Errorf("%w: the DPX image elements overlap", media.ErrMalformed)
	}
	return fmt.Errorf("%w: the DPX pixels end at byte %d, and the file has %d",
		media.ErrTruncated, e.end(r.size), r.file.Size)
}

// possibleStarts returns the offsets at which an element may start, the likeliest first.
func (r *imageReader) possibleStarts(n int, earlier int64) []int64 {
	own := r.header.count(atElement(n) + atDataOffset)
	starts := []int64{own}
	switch {
	case n == 0:
		// The first element's offset is stated twice, and writers forget to move one of them past their user data.
		general := r.header.count(atImageOffset)
		starts = slices.Compact([]int64{max(own, general), min(own, general)})
	case own == 0:
		starts = []int64{earlier}
	}
	return slices.DeleteFunc(starts, func(start int64) bool { return start < imageHeaderEnd })
}

// possibleRows returns an element with each stride that it may have, the likeliest first.
func (r *imageReader) possibleRows(e element, n int) []element {
	tight := e.rowSize(r.size.X)
	padded := roundUp(tight, wordSize)
	extra := r.header.count(atElement(n) + atLinePadding)
	strides := []int64{padded + extra, tight + extra, padded, tight}
	switch {
	case !e.endsWithinWord(r.size.X):
	case isFromRunOnWriter(r.header):
		strides = slices.Insert(strides, 0, 0)
	default:
		strides = append(strides, 0)
	}
	var ways []element
	for _, stride := range strides {
		e.stride = stride
		ways = append(ways, e)
	}
	return ways
}

// The film scanners that start a row in the word in which the last has ended.
const (
	runOnDevice  = "Scanity"
	runOnCreator = "Lasergraphics Inc."
)

// isFromRunOnWriter looks at the very first bytes of the names, as other readers do.
func isFromRunOnWriter(h header) bool {
	return strings.HasPrefix(string(h.bytes[inputDevice.at:]), runOnDevice) ||
		strings.HasPrefix(string(h.bytes[creator.at:]), runOnCreator)
}

// possibleEnds returns where the rows of element n would end if nothing followed them.
func (r *imageReader) possibleEnds(n int, e element) []int64 {
	padding := r.header.count(atElement(n) + atImagePadding)
	room := r.nextElement(e.offset)
	ends := []int64{room - padding, room}
	// The stated size may be without a filler at the end, but writers also miscount it.
	stated := r.header.count(atFileSize)
	if stated <= e.offset || stated >= room {
		return ends
	}
	const sample = 4096
	if next, err := r.file.Slice(stated, min(room-stated, sample)).Bytes(); err == nil && isFiller(next) {
		ends = append(ends, stated-padding, stated)
	}
	return ends
}

// nextElement returns the offset of the first element after an offset, or else the end of the file.
func (r *imageReader) nextElement(offset int64) int64 {
	next := r.file.Size
	for n := 1; n < r.elementCount(); n++ {
		if start := r.header.count(atElement(n) + atDataOffset); start > offset {
			next = min(next, start)
		}
	}
	return next
}

// end returns the offset that follows the element's last row.
func (e element) end(size image.Point) int64 {
	// No file is this long, and sums of it do not overflow.
	const beyondAnyFile = math.MaxInt64 / 4
	rows := int64(size.Y)
	switch {
	case max(e.stride, e.rowSize(size.X)) > beyondAnyFile/rows:
		return beyondAnyFile
	case e.stride == 0:
		return e.offset + e.sizeOf(e.valuesInRow(size.X)*rows)
	default:
		return e.offset + e.stride*rows
	}
}

// endsAt allows for an element that is padded to a whole word.
func (e element) endsAt(offset int64, size image.Point) bool {
	return e.end(size) == offset || roundUp(e.end(size), wordSize) == offset
}

func (e element) rowsInWords() string {
	if e.stride == 0 {
		return "no padding"
	}
	return fmt.Sprintf("a row of %d bytes", e.stride)
}
