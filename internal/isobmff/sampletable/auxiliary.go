package sampletable

import (
	"slices"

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

func (t *Table) auxiliary(kind media.FourCC) *Auxiliary {
	i := slices.IndexFunc(t.Auxiliaries, func(a *Auxiliary) bool { return a.Type == kind })
	if i < 0 {
		i, t.Auxiliaries = len(t.Auxiliaries), append(t.Auxiliaries, &Auxiliary{Type: kind})
	}
	return t.Auxiliaries[i]
}

// Attach gives the last sample some information of up to 255 bytes.
func (t *Table) Attach(kind media.FourCC, info []byte) {
	a := t.auxiliary(kind)
	a.places.sizes.set(t.Len()-1, int64(len(info)), 1)
	a.Data = append(a.Data, info...)
}

const auxiliaryTypePresent = 1

func readAuxiliaryType(r *box.Reader) media.FourCC {
	if r.Flags&auxiliaryTypePresent == 0 {
		return ""
	}
	kind, _ := r.Code(), r.U32()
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
		if kind != Timestamps && kind != ContentIDs || offsets[kind] == nil {
			n.Loss("sample auxiliary information of type %q is not understood and is not carried over", kind.String())
			continue
		}
		if a := t.auxiliary(kind); a.places.Len() <= first {
			a.places.Append(Record{}, first-a.places.Len())
			a.read(sizes, offsets[kind], chunks, t.Len(), base)
		}
	}
}

// read takes one offset for all the samples, one per chunk, or one per sample.
func (a *Auxiliary) read(sizes, offsets *box.Reader, chunks []chunk, end, base int64) {
	size, count := int64(sizes.U8()), sizes.Uint(4)
	var list []byte
	if size == 0 {
		list = sizes.Bytes(sizes.Holds(count, 1))
	}
	pieces, first := offsets.Count(4, offsets.Wide()), a.places.Len()
	end = min(end, first+int64(count))
	if pieces != 1 && pieces != len(chunks) && uint64(pieces) != count {
		offsets.Malformed("it has %d offsets for %d chunks", pieces, len(chunks))
	}
	for i := 0; i < pieces && sizes.Err() == nil; i++ {
		offset, stop := base+offsets.Offset(offsets.Wide()), end
		switch {
		case i == pieces-1:
		case uint64(pieces) == count:
			stop = min(a.places.Len()+1, end)
		default:
			stop = min(chunks[i+1].first, end)
		}
		if list == nil {
			a.places.Append(Record{Offset: offset, Size: size}, stop-a.places.Len())
		}
		for n := a.places.Len(); list != nil && n < stop; n++ {
			a.places.Append(Record{Offset: offset, Size: int64(list[n-first])}, 1)
			offset += int64(list[n-first])
		}
	}
}

func (a *Auxiliary) write(w *box.Writer, samples, shift int64) {
	sizes := &a.places.sizes
	sizes.extend(0, samples-sizes.count)
	header := func() {
		w.Code(a.Type)
		w.U32(0)
	}
	w.Full("saiz", 0, auxiliaryTypePresent, func() {
		header()
		size, _ := sizes.uniform()
		w.U8(uint8(size))
		if w.U32(uint32(samples)); size == 0 {
			eachValue(sizes, func(size int64) { w.U8(uint8(size)) })
		}
	})
	w.Full("saio", 1, auxiliaryTypePresent, func() {
		header()
		w.U32(1)
		w.Uint(8, uint64(a.Offset+shift))
	})
}
