package sampletable

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// WriteDefaults writes mvex.
func WriteDefaults(w *box.Writer, tracks []media.TrackID) {
	w.Box("mvex", func() {
		for _, id := range tracks {
			w.Full("trex", 0, 0, func() {
				w.U32(uint32(id))
				w.U32(1)       // default sample entry
				w.U32(0, 0, 0) // default duration, size and flags, which every tfhd overrides
			})
		}
	})
}

// WriteFragment writes the table, whose samples share one entry, as a traf.
// Adding shift to an offset must give its distance from the start of the moof.
func (t *Table) WriteFragment(w *box.Writer, id media.TrackID, start, shift int64) {
	first, _ := t.At(0)
	w.Box("traf", func() {
		// The first sample gives the defaults.
		const headerFlags = baseIsFragment | hasEntry | hasDefaultDuration | hasDefaultSize | hasDefaultFlags
		w.Full("tfhd", 0, headerFlags, func() {
			w.U32(uint32(id), uint32(first.Entry)+1, first.Duration, uint32(first.Size), sampleFlags(first))
		})
		w.Full("tfdt", 1, 0, func() { w.Uint(8, uint64(start)) })
		flags := t.runFlags()
		for c := range t.chunks {
			t.writeRun(w, c, flags, shift)
		}
		for _, g := range t.Groups {
			g.writeMembers(w)
		}
		for _, a := range t.Auxiliaries {
			a.write(w, t.Len(), shift)
		}
	})
}

// runFlags returns the flags of trun, which lists only the fields that the defaults do not cover.
func (t *Table) runFlags() uint32 {
	flags := uint32(hasDataOffset)
	if _, same := t.durations.uniform(); !same {
		flags |= hasDurations
	}
	if _, same := t.sizes.uniform(); !same {
		flags |= hasSizes
	}
	if t.HasDependentSamples() {
		flags |= hasFlags | hasCompositionOffsets
	}
	return flags
}

func sampleFlags(r Record) uint32 {
	if r.Dependent {
		return notSync
	}
	return independent
}

// writeRun writes chunk c as a trun.
func (t *Table) writeRun(w *box.Writer, c int, flags uint32, shift int64) {
	first := t.chunks[c].first
	end := t.chunkEnd(c)
	w.Full("trun", 1, flags, func() {
		w.U32(uint32(end - first))                // sample_count
		w.U32(uint32(t.chunks[c].offset + shift)) // data_offset
		if flags&perSampleFields == 0 {
			return
		}
		for n := first; n < end; n++ {
			r, _ := t.At(n)
			if flags&hasDurations != 0 {
				w.U32(r.Duration)
			}
			if flags&hasSizes != 0 {
				w.U32(uint32(r.Size))
			}
			if flags&hasFlags != 0 {
				w.U32(sampleFlags(r))
			}
			if flags&hasCompositionOffsets != 0 {
				w.U32(uint32(r.CompositionOffset))
			}
		}
	})
}
