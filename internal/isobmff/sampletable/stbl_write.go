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
		return fmt.Errorf("%w: a track holds up to %d samples, not %d, unless it is fragmented", media.ErrUnsupported, uint32(math.MaxUint32), t.Len())
	}
	writeRuns(w, "stts", 0, &t.durations)
	if !t.compositionOffsets.allZero() {
		negative := slices.ContainsFunc(t.compositionOffsets.list, func(r run) bool { return r.value < 0 })
		writeRuns(w, "ctts", box.Flag[uint8](negative, 1), &t.compositionOffsets)
	}
	if !t.dependent.allZero() {
		t.writeSync(w)
	}
	t.writeChunks(w)
	w.Full("stsz", 0, 0, func() {
		size, _ := t.sizes.uniform()
		if w.U32(uint32(size), uint32(t.Len())); size == 0 {
			eachValue(&t.sizes, func(size int64) { w.U32(uint32(size)) })
		}
	})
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

func eachValue(r *runs, visit func(int64)) {
	for value, count := range r.all() {
		for range count {
			visit(value)
		}
	}
}

// counted writes a count, then entries, each of which calls the function that fill is given.
func counted(w *box.Writer, fill func(another func())) {
	at, count := len(w.Data), uint32(0)
	w.U32(0)
	fill(func() { count++ })
	binary.BigEndian.PutUint32(w.Data[at:], count)
}

func writeRuns(w *box.Writer, t media.FourCC, version uint8, r *runs) {
	w.Full(t, version, 0, func() { writePairs(w, r) })
}

func writePairs(w *box.Writer, r *runs) {
	w.Int(len(r.list))
	for value, count := range r.all() {
		w.U32(uint32(count), uint32(value))
	}
}

func (t *Table) writeSync(w *box.Writer) {
	w.Full("stss", 0, 0, func() {
		counted(w, func(another func()) {
			var n uint32
			eachValue(&t.dependent, func(dependent int64) {
				if n++; dependent == 0 {
					another()
					w.U32(n)
				}
			})
		})
	})
}

func (t *Table) writeChunks(w *box.Writer) {
	w.Full("stsc", 0, 0, func() {
		counted(w, func(another func()) {
			var last [2]uint32
			for c, each := range t.chunks {
				entry, _, _ := t.entries.at(each.first)
				if rule := [2]uint32{uint32(t.chunkEnd(c) - each.first), uint32(entry) + 1}; rule != last {
					another()
					w.U32(uint32(c)+1, rule[0], rule[1])
					last = rule
				}
			}
		})
	})
}

func (t *Table) writeOffsets(w *box.Writer) {
	name, size := media.FourCC("stco"), 4
	if slices.ContainsFunc(t.chunks, func(c chunk) bool { return c.offset > math.MaxUint32 }) {
		name, size = "co64", 8
	}
	w.Full(name, 0, 0, func() {
		w.Int(len(t.chunks))
		for _, c := range t.chunks {
			w.Uint(size, uint64(c.offset))
		}
	})
}
