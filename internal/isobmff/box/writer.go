package box

import (
	"encoding/binary"
	"math"

	"github.com/uncv-go/uncv/media"
)

// Writer builds boxes in memory.
type Writer struct{ Data []byte }

// Build returns a box whose payload is what fill writes.
func Build(t media.FourCC, fill func(w *Writer)) media.Box {
	var w Writer
	fill(&w)
	return media.Box{Type: t, Payload: w.Data}
}

// BuildFull is Build for a full box of version 0.
func BuildFull(t media.FourCC, fill func(w *Writer)) media.Box {
	return Build(t, func(w *Writer) {
		w.U32(0) // version and flags
		fill(w)
	})
}

// Box writes a box around what fill writes.
func (w *Writer) Box(t media.FourCC, fill func()) {
	start := len(w.Data)
	w.U32(0) // the size, which is known only after fill
	w.Code(t)
	fill()
	binary.BigEndian.PutUint32(w.Data[start:], uint32(len(w.Data)-start))
}

// Full writes a full box around what fill writes.
func (w *Writer) Full(t media.FourCC, version uint8, flags uint32, fill func()) {
	w.Box(t, func() {
		w.U32(uint32(version)<<24 | flags)
		fill()
	})
}

// Boxes writes finished boxes.
func (w *Writer) Boxes(boxes ...media.Box) {
	for _, b := range boxes {
		w.Box(b.Type, func() { w.Bytes(b.Payload) })
	}
}

// Uint writes a number in size bytes.
func (w *Writer) Uint(size int, v uint64) {
	for shift := size*8 - 8; shift >= 0; shift -= 8 {
		w.Data = append(w.Data, byte(v>>shift))
	}
}

// U8 writes a byte for each value.
func (w *Writer) U8(values ...uint8) { w.Bytes(values) }

// U16 writes two bytes for each value.
func (w *Writer) U16(values ...uint16) {
	for _, v := range values {
		w.Data = binary.BigEndian.AppendUint16(w.Data, v)
	}
}

// U32 writes four bytes for each value.
func (w *Writer) U32(values ...uint32) {
	for _, v := range values {
		w.Data = binary.BigEndian.AppendUint32(w.Data, v)
	}
}

// Int writes four bytes for each value.
func (w *Writer) Int(values ...int) {
	for _, v := range values {
		w.U32(uint32(v))
	}
}

// F32 writes floats.
func (w *Writer) F32(values ...float32) {
	for _, v := range values {
		w.U32(math.Float32bits(v))
	}
}

// Code writes a four-character code; an empty one is zeros.
func (w *Writer) Code(c media.FourCC) {
	var code [4]byte
	copy(code[:], c)
	w.Bytes(code[:])
}

// Text writes text and a zero byte.
func (w *Writer) Text(text string) {
	w.Data = append(w.Data, text...)
	w.Data = append(w.Data, 0)
}

// Bytes writes b.
func (w *Writer) Bytes(b []byte) { w.Data = append(w.Data, b...) }

// Zeros writes n zero bytes.
func (w *Writer) Zeros(n int) { w.Data = append(w.Data, make([]byte, n)...) }

// Flag returns bits if set is true, else zero.
func Flag[T uint8 | uint16 | uint32](set bool, bits T) T {
	if set {
		return bits
	}
	return 0
}
