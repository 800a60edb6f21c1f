package sampletable

import (
	"math"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// The flags of tfhd.
const (
	hasBaseOffset      = 0x1
	hasEntry           = 0x2
	hasDefaultDuration = 0x8
	hasDefaultSize     = 0x10
	hasDefaultFlags    = 0x20
	baseIsFragment     = 0x20000
)

// The flags of trun.
const (
	hasDataOffset         = 0x1
	hasFirstFlags         = 0x4
	hasDurations          = 0x100
	hasSizes              = 0x200
	hasFlags              = 0x400
	hasCompositionOffsets = 0x800
)

// The flags of a sample.
const (
	notSync     = 0x10000
	independent = 0x2000000
)

// Fragmented is a track that fragments add to.
type Fragmented struct {
	*Table
	// Entries counts the track's sample entries.
	Entries int
	// Start is the time of the table's first sample.
	Start int64
	// skipped is the time that jumps between fragments have left out.
	skipped int64

	defaults Record
}

// ReadDefaults takes each track's trex out of mvex.
func ReadDefaults(mvex box.Node, tracks map[media.TrackID]*Fragmented) {
	boxes := mvex.Children(0)
	for _, n := range boxes.TakeAll("trex") {
		r := n.ReadFull(0)
		if t := tracks[media.TrackID(r.U32())]; t != nil {
			t.defaults = Record{Entry: r.Int() - 1, Duration: r.U32(), Size: int64(r.U32()), Dependent: r.U32()&notSync != 0}
		}
	}
}

// WriteDefaults writes mvex.
func WriteDefaults(w *box.Writer, tracks []media.TrackID) {
	w.Box("mvex", func() {
		for _, id := range tracks {
			w.Full("trex", 0, 0, func() { w.U32(uint32(id), 1, 0, 0, 0) })
		}
	})
}

// ReadFragment adds the samples of a moof to their tracks.
func ReadFragment(moof box.Node, tracks map[media.TrackID]*Fragmented) {
	fragment := moof.Load(media.LimitTableBytes).Children(0)
	dataEnd := moof.Start
	for _, traf := range fragment.TakeAll("traf") {
		boxes := traf.Children(0)
		r := boxes.Need("tfhd").ReadFull(0)
		id := media.TrackID(r.U32())
		t := tracks[id]
		if t == nil {
			r.Malformed("there is no track %d", id)
			return
		}
		base := dataEnd
		switch {
		case r.Flags&hasBaseOffset != 0:
			base = r.Offset(8)
		case r.Flags&baseIsFragment != 0:
			base = moof.Start
		}
		dataEnd = t.readTrackFragment(&boxes, t.readHeader(r), base)
	}
}

func (t *Fragmented) readHeader(r *box.Reader) Record {
	defaults := t.defaults
	if r.Flags&hasEntry != 0 {
		defaults.Entry = r.Int() - 1
	}
	readFields(r, &defaults, hasDefaultDuration, hasDefaultSize, hasDefaultFlags)
	if defaults.Entry < 0 || defaults.Entry >= t.Entries {
		r.Malformed("sample entry %d does not exist", defaults.Entry+1)
	}
	return defaults
}

func readFields(r *box.Reader, to *Record, duration, size, flags uint32) {
	if r.Flags&duration != 0 {
		to.Duration = r.U32()
	}
	if r.Flags&size != 0 {
		to.Size = int64(r.U32())
	}
	if r.Flags&flags != 0 {
		to.Dependent = r.U32()&notSync != 0
	}
}

func (t *Fragmented) readTrackFragment(boxes *box.List, defaults Record, base int64) (dataEnd int64) {
	if tfdt := boxes.Take("tfdt"); tfdt.Exist() {
		r := tfdt.ReadFull(1)
		t.startAt(tfdt, r.Offset(r.Wide()))
	}
	first := t.Len()
	var chunks []chunk
	defaults.Offset = base
	for _, n := range boxes.TakeAll("trun") {
		chunks = append(chunks, chunk{first: t.Len()})
		defaults.Offset = t.readRun(n.ReadTable(1), defaults, base)
	}
	t.readGroups(boxes, first, true)
	t.readAuxiliaries(boxes, chunks, first, base)
	return defaults.Offset
}

// startAt makes the next sample start at a time, by changing the length of the one before.
func (t *Fragmented) startAt(tfdt box.Node, time int64) {
	if t.Len() == 0 {
		t.Start = time
	}
	gap := time - t.Start - t.skipped - t.Duration()
	if t.Len() == 0 || gap == 0 {
		return
	}
	last, _, _ := t.durations.at(t.Len() - 1)
	if last+gap < 1 || last+gap > math.MaxUint32 {
		tfdt.Loss("the fragments' times jump; their samples are laid end to end")
		t.skipped += gap
		return
	}
	t.durations.truncate(t.Len() - 1)
	t.durations.extend(last+gap, 1)
}

func (t *Fragmented) readRun(r *box.Reader, defaults Record, base int64) (dataEnd int64) {
	count, firstDependent := int64(r.U32()), defaults.Dependent
	if r.Flags&hasDataOffset != 0 {
		defaults.Offset = base + int64(int32(r.U32()))
	}
	if r.Flags&hasFirstFlags != 0 {
		firstDependent = r.U32()&notSync != 0
	}
	listed := r.Flags&(hasDurations|hasSizes|hasFlags|hasCompositionOffsets) != 0
	if listed || defaults.Size == 0 && count > 1 {
		r.Holds(uint64(count), 4)
	}
	for done := int64(0); done < count && r.Err() == nil; {
		sample, alike := defaults, int64(1)
		if done == 0 {
			sample.Dependent = firstDependent
		} else if !listed {
			alike = count - done
		}
		if readFields(r, &sample, hasDurations, hasSizes, hasFlags); r.Flags&hasCompositionOffsets != 0 {
			sample.CompositionOffset = int32(r.U32())
		}
		if sample.Offset < 0 || !t.sizes.canTake(sample.Size, alike) || !t.durations.canTake(int64(sample.Duration), alike) {
			r.Malformed("its samples are out of range")
			break
		}
		t.Append(sample, alike)
		defaults.Offset, done = defaults.Offset+alike*sample.Size, done+alike
	}
	return defaults.Offset
}

// WriteFragment writes the table, whose samples share one entry, as a traf.
// Adding shift to an offset must give its distance from the start of the moof.
func (t *Table) WriteFragment(w *box.Writer, id media.TrackID, start, shift int64) {
	first, _ := t.At(0)
	w.Box("traf", func() {
		w.Full("tfhd", 0, baseIsFragment|hasEntry|hasDefaultDuration|hasDefaultSize|hasDefaultFlags, func() {
			w.U32(uint32(id), uint32(first.Entry)+1, first.Duration, uint32(first.Size), sampleFlags(first))
		})
		w.Full("tfdt", 1, 0, func() { w.Uint(8, uint64(start)) })
		_, sameDuration := t.durations.uniform()
		_, sameSize := t.sizes.uniform()
		flags := hasDataOffset | box.Flag[uint32](!sameDuration, hasDurations) | box.Flag[uint32](!sameSize, hasSizes) |
			box.Flag[uint32](t.HasDependentSamples(), hasFlags|hasCompositionOffsets)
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

func sampleFlags(r Record) uint32 {
	return box.Flag[uint32](r.Dependent, notSync) | box.Flag[uint32](!r.Dependent, independent)
}

func (t *Table) writeRun(w *box.Writer, c int, flags uint32, shift int64) {
	w.Full("trun", 1, flags, func() {
		first, end := t.chunks[c].first, t.chunkEnd(c)
		w.U32(uint32(end-first), uint32(t.chunks[c].offset+shift))
		for n := first; n < end && flags != hasDataOffset; n++ {
			r, _ := t.At(n)
			for i, value := range [...]uint32{r.Duration, uint32(r.Size), sampleFlags(r), uint32(r.CompositionOffset)} {
				if flags&(hasDurations<<i) != 0 {
					w.U32(value)
				}
			}
		}
	})
}
