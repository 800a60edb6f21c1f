package sampletable

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
)

// mostSamples keeps sums of sizes and durations far from overflow.
const mostSamples, largestSum = 1 << 40, 1 << 60

// Read fills an empty table from the boxes of stbl.
func (t *Table) Read(boxes *box.List, entries []*entry.Entry) {
	t.readSizes(boxes)
	readRuns(boxes.Need("stts").ReadTable(0), &t.durations, func(v uint32) int64 { return int64(v) })
	if ctts := boxes.Take("ctts"); ctts.Exist() {
		readRuns(ctts.ReadTable(1), &t.compositionOffsets, func(v uint32) int64 { return int64(int32(v)) })
	}
	if t.durations.count < t.Len() {
		boxes.Parent().Malformed("%d samples have sizes but %d have durations", t.Len(), t.durations.count)
	}
	t.readSync(boxes.Take("stss"))
	t.readChunks(boxes, len(entries))
	if boxes.Parent().Err() != nil {
		*t = Table{}
		return
	}
	t.Truncate(t.Len())
	if size, _ := t.sizes.uniform(); size == 1 && t.Duration() == t.Len() {
		t.resizeSound(boxes.Parent(), entries)
	}
	t.readGroups(boxes, 0, false)
	t.readAuxiliaries(boxes, t.chunks, 0, 0)
}

func readRuns(r *box.Reader, to *runs, convert func(uint32) int64) {
	for range r.Count(4, 8) {
		count, value := int64(r.U32()), convert(r.U32())
		if !to.canTake(value, count) {
			r.Malformed("it describes too many samples")
			return
		}
		to.extend(value, count)
	}
}

func (r *runs) canTake(value, count int64) bool {
	return r.count+count <= mostSamples && (value <= 0 || count <= (largestSum-r.total())/value)
}

func (t *Table) readSizes(boxes *box.List) {
	r := boxes.Need("stsz", "stz2").ReadTable(0)
	size, bits := int64(r.U32()), 32
	if r.Type == "stz2" {
		size, bits = 0, int(size&0xFF)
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
		t.sizes.truncate(int64(count))
	case size == 0 && (bits == 8 || bits == 16 || bits == 32):
		for range r.Holds(count, bits/8) {
			t.sizes.extend(r.Offset(bits/8), 1)
		}
	default:
		r.Malformed("its sizes are out of range")
	}
}

func (t *Table) readSync(stss box.Node) {
	if !stss.Exist() {
		return
	}
	r := stss.ReadTable(0)
	for range r.Count(4, 4) {
		if n := int64(r.U32()) - 1; n >= t.dependent.count && n < t.Len() {
			t.dependent.extend(1, n-t.dependent.count)
			t.dependent.extend(0, 1)
		}
	}
	t.dependent.extend(1, t.Len()-t.dependent.count)
}

func (t *Table) readChunks(boxes *box.List, entries int) {
	offsets, r := boxes.Need("stco", "co64").ReadTable(0), boxes.Need("stsc").ReadTable(0)
	offsetSize := 4
	if offsets.Type == "co64" {
		offsetSize = 8
	}
	chunks, rules := offsets.Count(4, offsetSize), r.Count(4, 12)
	t.chunks = make([]chunk, 0, chunks)
	// next is the first chunk of the rule not yet read.
	var perChunk, entry, next int64
	if rules > 0 {
		next = int64(r.U32())
	}
	for c := int64(1); c <= int64(chunks) && t.entries.count < t.Len(); c++ {
		for ; rules > 0 && next <= c; rules-- {
			if perChunk, entry = int64(r.U32()), int64(r.U32())-1; rules > 1 {
				next = int64(r.U32())
			}
		}
		if offset := offsets.Offset(offsetSize); perChunk > 0 {
			t.chunks = append(t.chunks, chunk{offset, t.entries.count})
			t.entries.extend(entry, perChunk)
		}
		if entry < 0 || entry >= int64(entries) {
			r.Malformed("sample entry %d does not exist", entry+1)
			return
		}
	}
	if t.entries.count < t.Len() {
		r.Malformed("the chunks hold %d of %d samples", t.entries.count, t.Len())
	}
}

// resizeSound corrects QuickTime sound that lists every frame as one byte.
func (t *Table) resizeSound(stbl box.Node, entries []*entry.Entry) {
	var resized Table
	for c, each := range t.chunks {
		r, _ := t.At(each.first)
		frames, packet := t.chunkEnd(c)-each.first, entries[r.Entry].Packet
		if packet.Frames < 1 || packet.Bytes < 1 {
			return
		}
		if !resized.sizes.canTake(packet.Bytes, frames) {
			stbl.Malformed("its sizes are out of range")
			return
		}
		r.Size, r.Duration = packet.Bytes, uint32(packet.Frames)
		resized.Append(r, (frames+packet.Frames-1)/packet.Frames)
	}
	*t = resized
}
