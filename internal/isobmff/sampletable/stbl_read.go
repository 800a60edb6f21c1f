package sampletable

import (
	"encoding/binary"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
)

// Read fills an empty table from the boxes of stbl.
func (t *Table) Read(boxes *box.List, entries []*entry.Entry) {
	stbl := boxes.Parent()
	t.readSizes(boxes)
	readRuns(boxes.Need("stts").ReadTable(0), &t.durations, unsigned)
	if ctts := boxes.Take("ctts"); ctts.Exist() {
		// Writers put negative offsets in version 0 too.
		readRuns(ctts.ReadTable(1), &t.compositionOffsets, signed)
	}
	if t.durations.count < t.Len() {
		stbl.Malformed("%d samples have sizes but %d have durations", t.Len(), t.durations.count)
	}
	t.readSync(boxes.Take("stss"))
	t.readChunks(boxes, len(entries))
	if stbl.Err() != nil {
		*t = Table{}
		return
	}
	// The sizes say how many samples there are. Other boxes may speak of more.
	t.Truncate(t.Len())
	if size, _ := t.sizes.uniform(); size == 1 && t.Duration() == t.Len() {
		t.resizeSound(stbl, entries)
	}
	t.readGroups(boxes, 0, false)
	t.readAuxiliaries(boxes, t.chunks, 0, 0)
}

func unsigned(v uint32) int64 { return int64(v) }

func signed(v uint32) int64 { return int64(int32(v)) }

// readRuns reads the pairs of a count and a value in stts or ctts.
func readRuns(r *box.Reader, to *runs, convert func(uint32) int64) {
	for range r.Count(4, 8) {
		count := int64(r.U32())
		value := convert(r.U32())
		if !to.canTake(value, count) {
			r.Malformed("it describes too many samples")
			return
		}
		to.extend(value, count)
	}
}

func (t *Table) readSizes(boxes *box.List) {
	r := boxes.Need("stsz", "stz2").ReadTable(0)
	// A size other than zero is that of every sample. Otherwise a list follows.
	size := int64(r.U32())
	bits := 32
	if r.Type == "stz2" {
		// The compact box always has a list, and its field_size in that place.
		bits = int(size & 0xFF)
		size = 0
	}
	count := r.Uint(4)
	switch {
	case size != 0 && t.sizes.canTake(size, int64(count)):
		t.sizes.extend(size, int64(count))
	case size == 0 && bits == 4:
		for _, pair := range r.Bytes(r.Holds((count+1)/2, 1)) {
			t.sizes.extend(int64(pair>>4), 1)
			t.sizes.extend(int64(pair&15), 1)
		}
		t.sizes.truncate(int64(count)) // an odd count leaves half a byte over
	case size == 0 && (bits == 8 || bits == 16 || bits == 32):
		for range r.Holds(count, bits/8) {
			t.sizes.extend(r.Offset(bits/8), 1)
		}
	default:
		r.Malformed("its sizes are out of range")
	}
}

// readSync reads stss, which lists the sync samples from 1. Without it every sample is one.
func (t *Table) readSync(stss box.Node) {
	if !stss.Exist() {
		return
	}
	r := stss.ReadTable(0)
	for range r.Count(4, 4) {
		n := int64(r.U32()) - 1
		// Numbers that are out of order or out of range are passed over.
		if n >= t.dependent.count && n < t.Len() {
			t.dependent.extend(1, n-t.dependent.count)
			t.dependent.extend(0, 1)
		}
	}
	t.dependent.extend(1, t.Len()-t.dependent.count)
}

// readChunks walks the chunks' offsets and stsc side by side. A rule of stsc
// holds from its first chunk, counted from 1, up to that of the next rule.
func (t *Table) readChunks(boxes *box.List, entries int) {
	offsets := boxes.Need("stco", "co64").ReadTable(0)
	stsc := boxes.Need("stsc").ReadTable(0)
	offsetSize := 4
	if offsets.Type == "co64" {
		offsetSize = 8
	}
	chunks := offsets.Count(4, offsetSize)
	// A capture has a rule for nearly every chunk, so they are decoded in place.
	const ruleSize = 12
	rules := stsc.Bytes(ruleSize * stsc.Count(4, ruleSize))
	t.chunks = make([]chunk, 0, chunks)

	var samplesPerChunk, entry int64
	for c := int64(1); c <= int64(chunks) && t.entries.count < t.Len(); c++ {
		for len(rules) > 0 && int64(binary.BigEndian.Uint32(rules)) <= c {
			samplesPerChunk = int64(binary.BigEndian.Uint32(rules[4:]))
			entry = int64(binary.BigEndian.Uint32(rules[8:])) - 1
			rules = rules[ruleSize:]
		}
		offset := offsets.Offset(offsetSize)
		if samplesPerChunk > 0 {
			t.chunks = append(t.chunks, chunk{offset, t.entries.count})
			t.entries.extend(entry, samplesPerChunk)
		}
		if entry < 0 || entry >= int64(entries) {
			stsc.Malformed("sample entry %d does not exist", entry+1)
			return
		}
	}
	if t.entries.count < t.Len() {
		stsc.Malformed("the chunks hold %d of %d samples", t.entries.count, t.Len())
	}
}

// resizeSound corrects QuickTime sound that lists every frame as one byte.
func (t *Table) resizeSound(stbl box.Node, entries []*entry.Entry) {
	resized := Table{chunks: make([]chunk, 0, len(t.chunks))}
	for c, each := range t.chunks {
		r := Record{Offset: each.offset, Entry: int(t.entries.valueAt(each.first))}
		frames := t.chunkEnd(c) - each.first
		packet := entries[r.Entry].Packet
		if packet.Frames < 1 || packet.Bytes < 1 {
			return
		}
		if !resized.sizes.canTake(packet.Bytes, frames) {
			stbl.Malformed("its sizes are out of range")
			return
		}
		r.Size = packet.Bytes
		r.Duration = uint32(packet.Frames)
		packets := (frames + packet.Frames - 1) / packet.Frames
		resized.Append(r, packets)
	}
	*t = resized
}
