package mux

import (
	"fmt"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/media"
)

type fragments struct {
	out   io.Writer
	spool fileio.Spool
	// count is the fragments written.
	count uint32
	// started means that the initialization segment is written.
	started bool
	// isSplit means that the file is spread over several outputs, so that no index could point into it.
	isSplit bool
	index   fragmentIndex
}

// NewFragmentWriter returns a writer of a fragmented file, which needs no
// seeking. Samples wait, in a temporary file if they are large, until
// [Writer.Flush] sends them as a fragment. Close or abort it in any case.
func NewFragmentWriter(w io.Writer, options Options) *Writer {
	f := &fragments{out: w, spool: fileio.SpoolFor(w, options.TempFolder)}
	return &Writer{options: options, to: &f.spool, fragments: f}
}

func (w *Writer) started() bool { return w.fragments != nil && w.fragments.started }

// makeRoom ends the fragment if a sample of some description cannot be in it.
func (t *Track) makeRoom(d *description) error {
	if t.writer.fragments == nil || t.writer.end == 0 {
		return nil
	}
	// A fragment's offsets have 31 bits.
	const mostBytes = 1 << 30
	if t.writer.end > mostBytes {
		return t.writer.flush()
	}
	// A track has one sample entry in a fragment.
	if t.table.Len() > 0 {
		if first, _ := t.table.At(0); first.Entry != d.entry {
			return t.writer.flush()
		}
	}
	return nil
}

// Flush writes the initialization segment, the first time, and then any samples
// added since the last call as one fragment. Only a fragment writer has anything to flush.
// While there is no track, or one is awaited, nothing can be written yet, and nothing is lost.
func (w *Writer) Flush() error {
	lacksTrack := len(w.tracks) == 0 || w.awaited > 0
	if w.fragments == nil || lacksTrack && !w.started() {
		return w.err
	}
	return w.flush()
}

// flush is Flush that waits for no track.
func (w *Writer) flush() error {
	f := w.fragments
	if !f.started {
		if err := w.writeInitialization(); err != nil {
			return err
		}
	}
	if w.err != nil || !slices.ContainsFunc(w.tracks, func(t *Track) bool { return t.table.Len() > 0 }) {
		return w.err
	}
	w.storeAuxiliaries()
	f.count++
	// The offsets within depend on the size of the whole, which does not depend on them.
	size := int64(len(w.fragmentHeader(0)))
	header := w.fragmentHeader(size)
	if !f.isSplit {
		f.index.add(header, w.end, w.tracks)
	}
	if w.send(header) == nil {
		_ = w.fail(fileio.Stream(f.out, f.spool.Data()))
	}
	for _, t := range w.tracks {
		t.base += t.table.Duration()
		t.table.Reset()
	}
	f.spool.Reset()
	w.end = 0
	return w.err
}

// writeInitialization writes ftyp and moov.
func (w *Writer) writeInitialization() error {
	if w.err == nil && len(w.tracks) == 0 {
		return fmt.Errorf("%w: a file needs a track", media.ErrMalformed)
	}
	if w.err != nil {
		return w.err
	}
	var b box.Writer
	moviebox.WriteBrands(&b, w.brands())
	b.Boxes(w.options.Movie.FileBoxes...)
	_ = w.fail(w.writeMovie(&b))
	w.fragments.started = true
	w.fragments.index.pass(len(b.Data))
	return w.send(b.Data)
}

// send writes to the output, unless something has failed.
func (w *Writer) send(data []byte) error {
	if w.err == nil {
		_, w.err = w.fragments.out.Write(data)
	}
	return w.err
}

// fragmentHeader returns moof and the header of mdat, given the size of the two.
func (w *Writer) fragmentHeader(size int64) []byte {
	var b box.Writer
	b.Box("moof", func() {
		b.Full("mfhd", 0, 0, func() { b.U32(w.fragments.count) })
		for _, t := range w.tracks {
			if t.table.Len() > 0 {
				t.table.WriteFragment(&b, t.info.ID, t.start(), size)
			}
		}
	})
	return append(b.Data, dataHeader(w.end)...)
}
