// Package mux writes MP4, fragmented MP4, HEIF and QuickTime files.
//
// Samples go to the output as they come, and only the index stays in memory. A
// writer keeps no reference to data once a call returns. It is for one goroutine
// at a time, though [Slot]s may be filled from many.
package mux

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"runtime"
	"time"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/media"
)

// Format is a kind of file.
type Format uint8

// The formats.
const (
	MP4 Format = iota
	HEIF
	// QuickTime holds pictures in the seven types of TN2162, and no items.
	QuickTime
)

// Options adjust writing. The zero value gives a plain MP4.
type Options struct {
	Format Format
	// Movie is what the file says of itself. Without a timescale it takes the first track's.
	Movie media.Movie
	// Threads compress tiles; zero means one per core.
	Threads int
	// TempFolder is where a large fragment waits; empty means the system's place.
	TempFolder string
	// IgnoreTimes lays all samples end to end by their durations, whatever their [media.Sample.Time].
	IgnoreTimes bool
}

// Writer writes one file.
type Writer struct {
	options Options
	// to receives the samples: the file, or the spool of a fragment.
	to io.WriterAt
	// end is the offset in it of the next new byte.
	end int64

	tracks     []*Track
	items      []*itembox.Item
	itemIDs    map[media.ItemID]bool
	lastItemID media.ItemID
	// origin is the time on the caller's clock that is zero in the file.
	origin time.Duration
	// awaited counts the tracks that the initialization segment waits for.
	awaited int
	// fragments is nil unless the file is fragmented.
	fragments *fragments
	// err is the first failure to write, after which the file is of no use.
	err error
}

var errClosed = errors.New("the writer is closed")

// NewWriter returns a writer that starts at offset 0 of an empty w. The file is
// whole only once [Writer.Close] has succeeded.
func NewWriter(w io.WriterAt, options Options) *Writer { return &Writer{options: options, to: w} }

// fail remembers a failure of the output.
func (w *Writer) fail(err error) error {
	w.err = cmp.Or(w.err, err)
	return err
}

func (w *Writer) threads() int { return cmp.Or(max(w.options.Threads, 0), runtime.GOMAXPROCS(0)) }

// reserve returns the offset of so many new bytes.
func (w *Writer) reserve(size int64) (int64, error) {
	switch {
	case w.err != nil:
		return 0, w.err
	case w.fragments != nil:
		_ = w.fail(w.fragments.spool.Grow(w.end + size))
	case w.end == 0:
		// Until it is closed, the file is one that `recover` understands.
		w.end = w.headerSize()
		w.writeHeader(false)
	}
	w.end += size
	return w.end - size, w.err
}

// append writes data after all else and returns its offset. A failure shows in w.err.
func (w *Writer) append(data []byte) int64 {
	offset, err := w.reserve(int64(len(data)))
	if err == nil {
		_, err = w.to.WriteAt(data, offset)
	}
	_ = w.fail(err)
	return offset
}

// Close writes the last fragment, if there are fragments, and the index. It does not close the output.
func (w *Writer) Close() error {
	if w.fragments != nil {
		_ = w.fail(w.flush())
		_ = w.fail(errors.Join(w.writeIndex(), w.fragments.spool.Close()))
	} else if w.err == nil {
		w.finish()
	}
	err := w.err
	_ = w.fail(errClosed) // for any later call
	return err
}

// Abort frees the writer and writes nothing more, leaving the file unfinished.
func (w *Writer) Abort() {
	_ = w.fail(errClosed)
	if w.fragments != nil {
		_ = w.fragments.spool.Close() // it is only scratch
	}
}

// finish ends mdat and writes the index of a file that is not fragmented.
func (w *Writer) finish() {
	if len(w.tracks)+len(w.items) == 0 {
		_ = w.fail(fmt.Errorf("%w: a file needs a track or an item", media.ErrMalformed))
		return
	}
	w.addCover()
	w.storeAuxiliaries()
	w.append(nil) // makes room for the header, if nothing has yet
	w.writeHeader(true)
	// A file that is cut off between these must lack its index, so that comes last.
	var b box.Writer
	for _, kept := range w.options.Movie.FileBoxes {
		// A file has one meta, and the items need it.
		if kept.Type != "meta" || len(w.items) == 0 {
			b.Boxes(kept)
		}
	}
	if len(w.items) > 0 {
		_ = w.fail(w.writeItems(&b))
	}
	if len(w.tracks) > 0 {
		_ = w.fail(w.writeMovie(&b))
	}
	w.append(b.Data)
}

// storeAuxiliaries writes the samples' timestamps and content IDs after the samples.
func (w *Writer) storeAuxiliaries() {
	for _, t := range w.tracks {
		for _, a := range t.table.Auxiliaries {
			a.Offset = w.append(a.Data)
		}
	}
}
