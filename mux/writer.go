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
	"slices"

	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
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
}

// Writer writes one file.
type Writer struct {
	options Options
	// to receives the samples: the file, or the spool of a fragment.
	to  io.WriterAt
	end int64

	tracks     []*Track
	items      []*itembox.Item
	itemIDs    map[media.ItemID]bool
	lastItemID media.ItemID
	fragments  *fragments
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

// headerSize is the room for ftyp and the header of mdat, whatever brands are added.
func (w *Writer) headerSize() int64 { return int64(4*len(w.options.Movie.Brands)+64+63) &^ 63 }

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

func (w *Writer) append(data []byte) int64 {
	offset, err := w.reserve(int64(len(data)))
	if err == nil {
		_, err = w.to.WriteAt(data, offset)
	}
	_ = w.fail(err)
	return offset
}

func (w *Writer) writeHeader(final bool) {
	var b box.Writer
	moviebox.WriteBrands(&b, w.brands())
	mdat := dataHeader(w.end - w.headerSize())
	if !final {
		clear(mdat[:4]) // a size of zero reaches to the end of the file
	}
	b.Box("free", func() { b.Zeros(int(w.headerSize()) - len(b.Data) - len(mdat)) })
	_, err := w.to.WriteAt(append(b.Data, mdat...), 0)
	_ = w.fail(err)
}

// brands keeps the caller's brands but for those that would not be true.
func (w *Writer) brands() []media.FourCC {
	if w.options.Format == QuickTime {
		return []media.FourCC{"qt  "}
	}
	hasImage := slices.ContainsFunc(w.items, func(i *itembox.Item) bool { return i.Primary })
	untrue := []media.FourCC{"qt  ", "miaf", "iso6", "dash", "cmfc", "avc1"}
	var leading, trailing []media.FourCC
	switch {
	case !hasImage:
		untrue = append(untrue, "mif1", "mif2", "heif", "heic", "heix", "avif")
	case w.options.Format == HEIF:
		leading = append(leading, "mif1")
	default:
		trailing = append(trailing, "mif1")
	}
	switch {
	case len(w.tracks) == 0 && hasImage:
		untrue = append(untrue, "msf1", "isom")
	case w.options.Format == HEIF:
		leading, trailing = append([]media.FourCC{"msf1"}, leading...), append(trailing, "isom")
	case w.fragments != nil:
		// Offsets that count from the moof are not part of isom.
		leading, untrue = []media.FourCC{"iso6"}, append(untrue, "isom", "iso2", "mp41")
	default:
		trailing = append([]media.FourCC{"isom"}, trailing...)
	}
	given := slices.DeleteFunc(slices.Clone(w.options.Movie.Brands), func(b media.FourCC) bool { return slices.Contains(untrue, b) })
	return moviebox.Distinct(slices.Concat(leading, given, trailing))
}

// Close writes the index, or the last fragment. It does not close the output.
func (w *Writer) Close() error {
	if w.fragments != nil {
		_ = w.fail(errors.Join(w.Flush(), w.fragments.spool.Close()))
	} else if w.err == nil {
		w.finish()
	}
	defer w.fail(errClosed) //nolint:errcheck // it only marks the writer
	return w.err
}

// Abort frees the writer and writes nothing more, leaving the file unfinished.
func (w *Writer) Abort() {
	if _ = w.fail(errClosed); w.fragments != nil {
		_ = w.fragments.spool.Close() // it is only scratch
	}
}

func (w *Writer) finish() {
	if len(w.tracks)+len(w.items) == 0 {
		_ = w.fail(fmt.Errorf("%w: a file needs a track or an item", media.ErrMalformed))
		return
	}
	w.addCover()
	w.storeAuxiliaries()
	w.append(nil)
	w.writeHeader(true)
	// A file that is cut off between these must lack its index, so that comes last.
	var b box.Writer
	for _, kept := range w.options.Movie.FileBoxes {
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

func (w *Writer) storeAuxiliaries() {
	for _, t := range w.tracks {
		for _, a := range t.table.Auxiliaries {
			a.Offset = w.append(a.Data)
		}
	}
}

// Slot is the place of one sample or item, to be filled in any order, every
// byte once, before the writer is flushed or closed.
type Slot struct {
	to           io.WriterAt
	offset, size int64
}

// WriteAt implements [io.WriterAt]; offsets count from the start of the slot.
func (s *Slot) WriteAt(p []byte, offset int64) (int, error) {
	if offset < 0 || offset+int64(len(p)) > s.size {
		return 0, fmt.Errorf("%d bytes at %d do not fit a slot of %d", len(p), offset, s.size)
	}
	return s.to.WriteAt(p, s.offset+offset)
}

// CopyAt writes data into the slot. Between files it avoids a pass through memory.
func (s *Slot) CopyAt(data media.Data, offset int64) error {
	if offset < 0 || offset+data.Size > s.size {
		return fmt.Errorf("%d bytes at %d do not fit a slot of %d", data.Size, offset, s.size)
	}
	return fileio.Copy(s.to, s.offset+offset, data)
}
