package sampletable

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// Auxiliary is one type of sample auxiliary information.
type Auxiliary struct {
	Type media.FourCC
	// places locates each sample's bytes, as if they were samples themselves.
	places Table

	// Data collects the bytes of a table being written. Its owner stores them
	// and sets Offset before the table is written.
	Data   []byte
	Offset int64
}

// At returns where sample n's information is. The size is zero if it has none.
func (a *Auxiliary) At(n int64) (offset, size int64) {
	if n >= a.places.Len() {
		return 0, 0
	}
	r, _ := a.places.At(n)
	return r.Offset, r.Size
}

// Whole returns whether all the information lies within so many bytes.
func (a *Auxiliary) Whole(size int64) bool {
	return a.places.Whole(func(int) int64 { return size }) == a.places.Len()
}

// auxiliary returns the information of a type, which it adds if need be.
func (t *Table) auxiliary(kind media.FourCC) *Auxiliary {
	for _, a := range t.Auxiliaries {
		if a.Type == kind {
			return a
		}
	}
	a := &Auxiliary{Type: kind}
	t.Auxiliaries = append(t.Auxiliaries, a)
	return a
}

// Attach gives the last sample some information of up to 255 bytes.
func (t *Table) Attach(kind media.FourCC, info []byte) {
	a := t.auxiliary(kind)
	a.places.sizes.set(t.Len()-1, int64(len(info)), 1)
	a.Data = append(a.Data, info...)
}

// auxiliaryTypePresent is the flag of a saiz or saio that names its type.
const auxiliaryTypePresent = 1

func readAuxiliaryType(r *box.Reader) media.FourCC {
	if r.Flags&auxiliaryTypePresent == 0 {
		return ""
	}
	kind := r.Code()
	r.U32() // aux_info_type_parameter
	return kind
}

// readAuxiliaries reads the information of the samples from first on, which lie in the chunks.
func (t *Table) readAuxiliaries(boxes *box.List, chunks []chunk, first, base int64) {
	offsets := map[media.FourCC]*box.Reader{}
	for _, n := range boxes.TakeAll("saio") {
		r := n.ReadTable(1)
		offsets[readAuxiliaryType(r)] = r
	}
	for _, n := range boxes.TakeAll("saiz") {
		sizes := n.ReadTable(0)
		kind := readAuxiliaryType(sizes)
		understood := kind == Timestamps || kind == ContentIDs
		if !understood || offsets[kind] == nil {
			n.Loss("sample auxiliary information of type %q is not understood and is not carried over", kind.String())
			continue
		}
		a := t.auxiliary(kind)
		// Only the first saiz of a type counts.
		if a.places.Len() <= first {
			// Earlier fragments may have had no information.
			a.places.Append(Record{}, first-a.places.Len())
			a.read(sizes, offsets[kind], chunks, t.Len(), base)
		}
	}
}

// read takes one offset for all the samples, one per chunk, or one per sample.
// It goes on from the samples that have their places, up to sample end.
func (a *Auxiliary) read(saiz, saio *box.Reader, chunks []chunk, end, base int64) {
	// A size other than zero is that of every sample. Otherwise a list follows.
	sharedSize := int64(saiz.U8())
	count := saiz.Uint(4)
	var sizes []byte
	if sharedSize == 0 {
		sizes = saiz.Bytes(saiz.Holds(count, 1))
	}
	first := a.places.Len()
	end = min(end, first+int64(count))

	offsets := saio.Count(4, saio.Wide())
	perSample := uint64(offsets) == count
	if offsets != 1 && offsets != len(chunks) && !perSample {
		saio.Malformed("it has %d offsets for %d chunks", offsets, len(chunks))
	}
	for i := 0; i < offsets && saiz.Err() == nil; i++ {
		// The information of the samples before stop lies in one piece from this offset on.
		offset := base + saio.Offset(saio.Wide())
		var stop int64
		switch {
		case i == offsets-1:
			stop = end
		case perSample:
			stop = min(a.places.Len()+1, end)
		default:
			stop = min(chunks[i+1].first, end)
		}
		if sizes == nil {
			a.places.Append(Record{Offset: offset, Size: sharedSize}, stop-a.places.Len())
			continue
		}
		for n := a.places.Len(); n < stop; n++ {
			size := int64(sizes[n-first])
			a.places.Append(Record{Offset: offset, Size: size}, 1)
			offset += size
		}
	}
}

// write writes saiz and saio for so many samples, whose information lies in one piece.
func (a *Auxiliary) write(w *box.Writer, samples, shift int64) {
	sizes := &a.places.sizes
	sizes.extend(0, samples-sizes.count) // the last samples may have none
	writeType := func() {
		w.Code(a.Type)
		w.U32(0) // aux_info_type_parameter
	}
	w.Full("saiz", 0, auxiliaryTypePresent, func() {
		writeType()
		sharedSize, _ := sizes.uniform()
		w.U8(uint8(sharedSize))
		w.U32(uint32(samples))
		if sharedSize == 0 {
			for size := range sizes.values() {
				w.U8(uint8(size))
			}
		}
	})
	w.Full("saio", 1, auxiliaryTypePresent, func() {
		writeType()
		w.U32(1) // entry_count
		w.Uint(8, uint64(a.Offset+shift))
	})
}

// The types of sample auxiliary information that are carried.
const (
	Timestamps media.FourCC = "stai"
	ContentIDs media.FourCC = "suid"
)
