package sampletable

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// Write writes the boxes of stbl that follow stsd.
func (t *Table) Write(w *box.Writer) error {
	if t.Len() > math.MaxUint32 {
		return fmt.Errorf("%w: a track holds up to %d samples, not %d, unless it is fragmented",
			media.ErrUnsupported, uint32(math.MaxUint32), t.Len())
	}
	writeRuns(w, "stts", 0, &t.durations)
	if !t.compositionOffsets.allZero() {
		// Only version 1 may have negative offsets.
		negative := slices.ContainsFunc(t.compositionOffsets.list, func(r run) bool { return r.value < 0 })
		writeRuns(w, "ctts", box.Flag[uint8](negative, 1), &t.compositionOffsets)
	}
	if !t.dependent.allZero() {
		t.writeSync(w)
	}
	t.writeChunks(w)
	t.writeSizes(w)
	t.writeOffsets(w)
	for _, g := range t.Groups {
		g.writeDescriptions(w)
		g.writeMembers(w)
	}
	for _, a := range t.Auxiliaries {
		a.write(w, t.Len(), 0)
	}
	return nil
}

// writeCounted writes a count and then the entries that fill writes. fill returns the count.
func writeCounted(w *box.Writer, fill func() (count uint32)) {
	at := len(w.Data)
	w.U32(0)
	count := fill()
	binary.BigEndian.PutUint32(w.Data[at:], count)
}

func writeRuns(w *box.Writer, t media.FourCC, version uint8, r *runs) {
	w.Full(t, version, 0, func() { writePairs(w, r) })
}

// writePairs writes the number of runs, then the length and the value of each.
func writePairs(w *box.Writer, r *runs) {
	w.Int(len(r.list))
	for value, count := range r.all() {
		w.U32(uint32(count), uint32(value))
	}
}

func (t *Table) writeSync(w *box.Writer) {
	w.Full("stss", 0, 0, func() {
		writeCounted(w, func() (count uint32) {
			var number uint32 // counts from 1
			for dependent := range t.dependent.values() {
				number++
				if dependent == 0 {
					w.U32(number)
					count++
				}
			}
			return count
		})
	})
}

// writeChunks writes stsc, with a rule for each chunk that differs from the one before.
func (t *Table) writeChunks(w *box.Writer) {
	type rule struct{ samplesPerChunk, entry uint32 }
	w.Full("stsc", 0, 0, func() {
		writeCounted(w, func() (count uint32) {
			var last rule
			for c, each := range t.chunks {
				current := rule{
					samplesPerChunk: uint32(t.chunkEnd(c) - each.first),
					entry:           uint32(t.entries.valueAt(each.first)) + 1,
				}
				if current != last {
					w.U32(uint32(c)+1, current.samplesPerChunk, current.entry)
					count++
					last = current
				}
			}
			return count
		})
	})
}

// writeSizes writes stsz: the size that all samples share, or zero and a list.
func (t *Table) writeSizes(w *box.Writer) {
	w.Full("stsz", 0, 0, func() {
		shared, _ := t.sizes.uniform()
		w.U32(uint32(shared), uint32(t.Len()))
		if shared == 0 {
			for size := range t.sizes.values() {
				w.U32(uint32(size))
			}
		}
	})
}

func (t *Table) writeOffsets(w *box.Writer) {
	boxType := media.FourCC("stco")
	size := 4
	if slices.ContainsFunc(t.chunks, func(c chunk) bool { return c.offset > math.MaxUint32 }) {
		boxType = "co64"
		size = 8
	}
	w.Full(boxType, 0, 0, func() {
		w.Int(len(t.chunks))
		for _, c := range t.chunks {
			w.Uint(size, uint64(c.offset))
		}
	})
}
