// Package sampletable is the index of a track: where each sample is, how long
// it lasts and what describes it. It reads and writes both stbl and fragments.
//
// Memory goes with the number of chunks and of changes, never with the number
// of samples, of which PCM sound has 173 million an hour.
package sampletable

import "sort"

// Table indexes the samples of a track. The zero value is empty.
type Table struct {
	chunks []chunk

	sizes              runs
	durations          runs
	compositionOffsets runs
	// dependent is 1 for a sample that is not a sync sample.
	dependent runs
	// entries counts from 0 into stsd.
	entries runs

	// Groups and Auxiliaries are in the order first seen.
	Groups      []*Group
	Auxiliaries []*Auxiliary
}

// chunk is samples that lie one after the other and share a sample entry.
type chunk struct {
	offset int64
	// first is the chunk's first sample. It lasts until the next chunk's.
	first int64
}

// Record is one sample's line of the index.
type Record struct {
	Offset, Size, Time int64
	Duration           uint32
	CompositionOffset  int32
	Dependent          bool
	// Entry counts from 0 into stsd.
	Entry int
}

// Len returns the number of samples.
func (t *Table) Len() int64 { return t.sizes.count }

// Duration returns the total of the samples' durations.
func (t *Table) Duration() int64 { return t.durations.total() }

// Bytes returns the total of the samples' sizes.
func (t *Table) Bytes() int64 { return t.sizes.total() }

// SampleAt returns the sample that is under way at a time, or Len if all have ended.
func (t *Table) SampleAt(time int64) int64 { return t.durations.reaching(time) }

// SteadyDuration returns the duration that all samples have, if they do. The
// last one may differ.
func (t *Table) SteadyDuration() (uint32, bool) {
	duration, _, end := t.durations.at(0)
	return uint32(duration), duration > 0 && end >= t.Len()-1
}

// HasDependentSamples reports whether any sample is not a sync sample shown when it is decoded.
func (t *Table) HasDependentSamples() bool {
	return !t.dependent.allZero() || !t.compositionOffsets.allZero()
}

// At returns sample n, and how many samples from it on are alike and contiguous.
func (t *Table) At(n int64) (r Record, count int64) {
	c := sort.Search(len(t.chunks), func(i int) bool { return t.chunks[i].first > n }) - 1
	// Samples are alike up to the end of the chunk, or of the shortest run that field meets.
	end := t.chunkEnd(c)
	field := func(of *runs) (value, sum int64) {
		value, sum, runEnd := of.at(n)
		end = min(end, runEnd)
		return value, sum
	}
	size, bytesBefore := field(&t.sizes)
	duration, time := field(&t.durations)
	compositionOffset, _ := field(&t.compositionOffsets)
	dependent, _ := field(&t.dependent)
	entry, _ := field(&t.entries)
	for _, g := range t.Groups {
		field(&g.members)
	}
	withinChunk := bytesBefore - t.sizes.sumBefore(t.chunks[c].first)
	r = Record{
		Offset:            t.chunks[c].offset + withinChunk,
		Size:              size,
		Time:              time,
		Duration:          uint32(duration),
		CompositionOffset: int32(compositionOffset),
		Dependent:         dependent != 0,
		Entry:             int(entry),
	}
	return r, end - n
}

// chunkEnd returns the sample that follows chunk c.
func (t *Table) chunkEnd(c int) int64 {
	if c+1 < len(t.chunks) {
		return t.chunks[c+1].first
	}
	return t.Len()
}

// chunkBytes is the size at which a chunk stops taking further samples.
const chunkBytes = 1 << 20

// Append adds count samples that are alike and contiguous. Their time follows from the durations.
func (t *Table) Append(r Record, count int64) {
	if count <= 0 {
		return
	}
	if !t.lastChunkTakes(r) {
		t.chunks = append(t.chunks, chunk{r.Offset, t.Len()})
	}
	var dependent int64
	if r.Dependent {
		dependent = 1
	}
	first := t.Len()
	t.sizes.extend(r.Size, count)
	t.durations.extend(int64(r.Duration), count)
	t.compositionOffsets.set(first, int64(r.CompositionOffset), count)
	t.dependent.set(first, dependent, count)
	t.entries.extend(int64(r.Entry), count)
}

// lastChunkTakes reports whether a sample can join the last chunk.
func (t *Table) lastChunkTakes(r Record) bool {
	if len(t.chunks) == 0 {
		return false
	}
	last := t.chunks[len(t.chunks)-1]
	size := t.sizes.total() - t.sizes.sumBefore(last.first)
	adjoins := last.offset+size == r.Offset
	sameEntry := int(t.entries.valueAt(last.first)) == r.Entry
	return adjoins && sameEntry && size < chunkBytes
}

// SetLastDuration changes the duration of the last sample, if there is one.
func (t *Table) SetLastDuration(duration uint32) {
	if t.Len() > 0 {
		t.durations.truncate(t.Len() - 1)
		t.durations.extend(int64(duration), 1)
	}
}

// Truncate forgets the samples from n on.
func (t *Table) Truncate(n int64) {
	for _, r := range []*runs{&t.sizes, &t.durations, &t.compositionOffsets, &t.dependent, &t.entries} {
		r.truncate(n)
	}
	for len(t.chunks) > 0 && t.chunks[len(t.chunks)-1].first >= n {
		t.chunks = t.chunks[:len(t.chunks)-1]
	}
}

// Reset forgets every sample, and keeps the groups' descriptions.
func (t *Table) Reset() {
	t.Truncate(0)
	t.Auxiliaries = nil
	for _, g := range t.Groups {
		g.members.reset()
	}
}

// Whole returns how many samples, from the first on, end within their source.
func (t *Table) Whole(sourceSize func(entry int) int64) int64 {
	if t.isPlainlyWhole(sourceSize) {
		return t.Len()
	}
	for c, each := range t.chunks {
		room := sourceSize(int(t.entries.valueAt(each.first))) - each.offset
		before := t.sizes.sumBefore(each.first)
		size := t.sizes.sumBefore(t.chunkEnd(c)) - before
		// A chunk of no bytes is whole wherever it claims to be.
		if size > room && size > 0 {
			return max(t.sizes.reaching(before+room), each.first)
		}
	}
	return t.Len()
}

// isPlainlyWhole is a quick check of the usual long track, whose samples have one size and one entry.
func (t *Table) isPlainlyWhole(sourceSize func(entry int) int64) bool {
	size, hasOneSize := t.sizes.uniform()
	entry, hasOneEntry := t.entries.uniform()
	if !hasOneSize || !hasOneEntry || len(t.chunks) == 0 {
		return false
	}
	end := sourceSize(int(entry))
	for c, each := range t.chunks {
		if size*(t.chunkEnd(c)-each.first) > end-each.offset {
			return false
		}
	}
	return true
}

// Stretches calls visit for each stretch of samples that share an entry, their
// groups and a size, until it returns false.
func (t *Table) Stretches(visit func(first int64, entry int, size int64) bool) {
	for n := int64(0); n < t.Len(); {
		entry, _, entryEnd := t.entries.at(n)
		size, _, end := t.sizes.at(n)
		for _, g := range t.Groups {
			_, _, groupEnd := g.members.at(n)
			end = min(end, groupEnd)
		}
		if !visit(n, int(entry), size) {
			return
		}
		n = min(end, entryEnd)
	}
}
