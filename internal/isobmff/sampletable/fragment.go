package sampletable

import (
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

	perSampleFields = hasDurations | hasSizes | hasFlags | hasCompositionOffsets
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
	// Start is the time of the track's first sample.
	Start int64
	// DropsPauses lays samples end to end across a jump that no duration can span.
	DropsPauses bool
	clock

	// defaults come from trex.
	defaults Record
}

// ReadDefaults takes each track's trex out of mvex.
func ReadDefaults(mvex box.Node, tracks map[media.TrackID]*Fragmented) {
	boxes := mvex.Children(0)
	for _, n := range boxes.TakeAll("trex") {
		r := n.ReadFull(0)
		if t := tracks[media.TrackID(r.U32())]; t != nil {
			t.defaults = Record{
				Entry:     r.Int() - 1,
				Duration:  r.U32(),
				Size:      int64(r.U32()),
				Dependent: r.U32()&notSync != 0,
			}
		}
	}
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
		// Unless tfhd says otherwise, a track's data follows that of the track before.
		base := dataEnd
		switch {
		case r.Flags&hasBaseOffset != 0:
			base = r.Offset(8)
		case r.Flags&baseIsFragment != 0:
			base = moof.Start
		}
		defaults := t.readHeader(r)
		dataEnd = t.readTrackFragment(&boxes, defaults, base)
	}
}

// readHeader reads the rest of tfhd, and returns the track's defaults as it changes them.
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

// readFields reads the three fields that tfhd and trun share, each if the flag given for it is set.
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

// readTrackFragment reads the boxes of a traf whose offsets count from base.
func (t *Fragmented) readTrackFragment(boxes *box.List, defaults Record, base int64) (dataEnd int64) {
	if tfdt := boxes.Take("tfdt"); tfdt.Exist() {
		r := tfdt.ReadFull(1)
		t.startAt(tfdt, r.Offset(r.Wide()))
	}
	first := t.Len()
	var chunks []chunk
	defaults.Offset = base
	for _, n := range boxes.TakeAll("trun") {
		// Auxiliary information counts each run as a chunk. A run without an offset follows the one before.
		chunks = append(chunks, chunk{first: t.Len()})
		defaults.Offset = t.readRun(n.ReadTable(1), defaults, base)
	}
	t.readGroups(boxes, first, true)
	t.readAuxiliaries(boxes, chunks, first, base)
	return defaults.Offset
}

// readRun adds the samples of a trun. defaults.Offset is where they start unless it says otherwise.
func (t *Fragmented) readRun(r *box.Reader, defaults Record, base int64) (dataEnd int64) {
	count := int64(r.U32())
	if r.Flags&hasDataOffset != 0 {
		defaults.Offset = base + int64(int32(r.U32()))
	}
	firstDependent := defaults.Dependent
	if r.Flags&hasFirstFlags != 0 {
		firstDependent = r.U32()&notSync != 0
	}
	listed := r.Flags&perSampleFields != 0
	// Samples of no bytes are held to the size of the box too, since nothing else bounds their count.
	manyEmpty := defaults.Size == 0 && count > 1
	if listed || manyEmpty {
		r.Holds(uint64(count), 4)
	}

	for done := int64(0); done < count && r.Err() == nil; {
		sample := defaults
		alike := int64(1)
		if done == 0 {
			sample.Dependent = firstDependent
		} else if !listed {
			// All but the first have only the defaults, and are added at once.
			alike = count - done
		}
		readFields(r, &sample, hasDurations, hasSizes, hasFlags)
		if r.Flags&hasCompositionOffsets != 0 {
			sample.CompositionOffset = int32(r.U32())
		}
		if !t.canTake(sample, alike) {
			r.Malformed("its samples are out of range")
			break
		}
		t.Append(sample, alike)
		defaults.Offset += alike * sample.Size
		done += alike
	}
	return defaults.Offset
}

// canTake reports whether count samples like r keep the table's numbers in range.
func (t *Table) canTake(r Record, count int64) bool {
	return r.Offset >= 0 && t.sizes.canTake(r.Size, count) && t.durations.canTake(int64(r.Duration), count)
}
