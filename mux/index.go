package mux

import "github.com/uncv-go/uncv/internal/isobmff/randomaccess"

// fragmentIndex collects the mfra that ends a fragmented file.
type fragmentIndex struct {
	builder randomaccess.Builder
	// size is that of the file so far.
	size int64
}

// pass counts bytes that are no fragment, which is the initialization segment.
func (x *fragmentIndex) pass(size int) { x.size += int64(size) }

// add adds the next fragment, which has the samples that are in the tracks' tables.
func (x *fragmentIndex) add(header []byte, dataSize int64, tracks []*Track) {
	var starts []randomaccess.Start
	place := 0
	for _, t := range tracks {
		if t.table.Len() == 0 {
			continue
		}
		place++
		first, _ := t.table.At(0)
		shown := t.start() + int64(first.CompositionOffset)
		if !first.Dependent && shown >= 0 {
			starts = append(starts, randomaccess.Start{Track: t.info.ID, Time: shown, Place: place})
		}
	}
	x.builder.Add(x.size, header, starts)
	x.size += int64(len(header)) + dataSize
}

// writeIndex ends a fragmented file, all of whose samples have been flushed.
func (w *Writer) writeIndex() error {
	mfra := w.fragments.index.builder.Finish()
	if w.err != nil || len(mfra) == 0 {
		return nil
	}
	_, err := w.fragments.out.Write(mfra)
	return err
}
