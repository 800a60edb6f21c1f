// Package randomaccess reads and writes mfra, the index at the end of a fragmented file.
//
// The standard's part of it, tfra, says only where each fragment starts. To count
// the frames a reader would still have to visit them all. So ours also holds a
// compressed copy of every fragment's header, in a uuid box that others pass over.
package randomaccess

import (
	"bytes"
	"maps"
	"slices"

	"github.com/klauspost/compress/gzip"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// headersType is the UUID of the box of headers, 90f8f35f-4663-4bc7-b6a8-97c617e0a018.
const headersType = "\x90\xf8\xf3\x5f\x46\x63\x4b\xc7\xb6\xa8\x97\xc6\x17\xe0\xa0\x18"

const (
	// mostBytes bounds an index, since a live stream may never end. It is enough for half a million fragments.
	mostBytes = 32 << 20
	// mostExpandedBytes is what a reader takes with the default limits.
	mostExpandedBytes = 256 << 20
	// compressedAtOnce saves keeping a compressor, which is large, for each open file.
	compressedAtOnce = 256 << 10
	// entrySize is that of a line of tfra: a time, an offset and three numbers.
	entrySize = 8 + 8 + 2 + 1 + 1
	// trailerSize is that of mfro.
	trailerSize = 16
)

// Start is the first sample of a track in a fragment, if playing can begin with it.
type Start struct {
	Track media.TrackID
	// Time is when the sample is shown, in the track's timescale and without its edits.
	Time int64
	// Place counts the traf boxes of the fragment, from 1.
	Place int
}

// Builder collects the index of a file while that is written. The zero value is empty.
type Builder struct {
	// entries has the lines of each track's tfra.
	entries map[media.TrackID]*box.Writer
	// compressed and then pending hold the fragments' headers.
	compressed bytes.Buffer
	pending    []byte
	// entryBytes and headerBytes count all that was added.
	entryBytes, headerBytes int64
	tooLarge                bool
}

// Add adds the fragment that starts at an offset of the file. Its header is
// its moof and the header of its mdat. Nothing may lie between fragments.
func (b *Builder) Add(offset int64, header []byte, starts []Start) {
	if b.tooLarge {
		return
	}
	for _, start := range starts {
		b.addEntry(offset, start)
	}
	b.pending = append(b.pending, header...)
	b.headerBytes += int64(len(header))
	if len(b.pending) >= compressedAtOnce {
		b.compress()
	}
	if b.entryBytes+int64(b.compressed.Len()) > mostBytes || b.headerBytes > mostExpandedBytes {
		*b = Builder{tooLarge: true}
	}
}

func (b *Builder) addEntry(offset int64, start Start) {
	if b.entries == nil {
		b.entries = map[media.TrackID]*box.Writer{}
	}
	if b.entries[start.Track] == nil {
		b.entries[start.Track] = new(box.Writer)
	}
	w := b.entries[start.Track]
	w.Uint(8, uint64(start.Time))
	w.Uint(8, uint64(offset))
	w.U16(uint16(start.Place))
	w.U8(1, 1) // the first sample of the first trun
	b.entryBytes += entrySize
}

// compress turns the pending headers into one more gzip member.
func (b *Builder) compress() {
	member := gzip.NewWriter(&b.compressed)
	// Writing to memory does not fail.
	_, _ = member.Write(b.pending)
	_ = member.Close()
	b.pending = b.pending[:0]
}

// Finish returns mfra. It is empty if there is no fragment, or if there are too many.
func (b *Builder) Finish() []byte {
	if b.headerBytes == 0 {
		return nil
	}
	if len(b.pending) > 0 {
		b.compress()
	}
	var w box.Writer
	w.Box("mfra", func() {
		for _, id := range slices.Sorted(maps.Keys(b.entries)) {
			writeEntries(&w, id, b.entries[id].Data)
		}
		w.Box("uuid", func() {
			w.Bytes([]byte(headersType))
			w.U32(0) // version and flags
			w.Bytes(b.compressed.Bytes())
		})
		size := len(w.Data) + trailerSize
		w.Full("mfro", 0, 0, func() { w.Int(size) })
	})
	return w.Data
}

// writeEntries writes tfra.
func writeEntries(w *box.Writer, id media.TrackID, entries []byte) {
	// Each length is in bytes, less one: two for the number of the traf, one each for the trun and the sample.
	const numberLengths = 1 << 4
	w.Full("tfra", 1, 0, func() {
		w.U32(uint32(id), numberLengths)
		w.Int(len(entries) / entrySize)
		w.Bytes(entries)
	})
}
