package matroska

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// writer appends elements. Their sizes and numbers have fixed widths, so that the
// length of an element never depends on its value, and every offset can be worked out beforehand.
type writer struct{ bytes []byte }

// head starts an element whose payload has a size.
func (w *writer) head(id uint32, size int64) {
	w.id(id)
	const eightBytesLong = 1 << 56
	w.bytes = binary.BigEndian.AppendUint64(w.bytes, eightBytesLong|uint64(size))
}

// shortHead is [writer.head] for a payload of less than 127 bytes.
func (w *writer) shortHead(id uint32, size int) {
	w.id(id)
	const oneByteLong = 0x80
	w.bytes = append(w.bytes, oneByteLong|byte(size))
}

func (w *writer) id(id uint32) {
	var all [longestID]byte
	binary.BigEndian.PutUint32(all[:], id)
	w.bytes = append(w.bytes, all[bits.LeadingZeros32(id)/8:]...)
}

// parent writes an element whose payload is what fill writes.
func (w *writer) parent(id uint32, fill func(w *writer)) {
	var children writer
	fill(&children)
	w.binary(id, children.bytes)
}

func (w *writer) binary(id uint32, payload []byte) {
	w.head(id, int64(len(payload)))
	w.bytes = append(w.bytes, payload...)
}

// text leaves out one that is empty.
func (w *writer) text(id uint32, text string) {
	if text != "" {
		w.binary(id, []byte(text))
	}
}

// numberSize is the bytes of a number whose ID has one.
const numberSize = 2 + longestNumber

func (w *writer) number(id uint32, value int64) {
	w.shortHead(id, longestNumber)
	w.bytes = binary.BigEndian.AppendUint64(w.bytes, uint64(value))
}

func (w *writer) float(id uint32, value float64) { w.number(id, int64(math.Float64bits(value))) }
