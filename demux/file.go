// Package demux reads MP4, fragmented MP4, HEIF and QuickTime files.
//
// Opening reads the index and no pixels. A [File] and all that it hands out may
// then be used from many goroutines. Errors are of the kinds in package media,
// and carry the place in the file as a [*media.BoxError].
package demux

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"

	"github.com/uncv-go/uncv/internal/expand"
	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// ErrFormat reports input that is not made of boxes at all. It is a [media.ErrUnsupported].
var ErrFormat = fmt.Errorf("%w: not an MP4, HEIF or QuickTime file", media.ErrUnsupported)

// Options adjust reading. The zero value is safe for untrusted files.
type Options struct {
	Limits media.Limits
	// OpenExternal returns the content of another file that a data reference
	// names by URL. If it is nil, [Open] follows relative references within the
	// file's own folder, and [NewReader] follows none.
	OpenExternal func(location string) (media.Data, error)
	// AllowExternal lets [Open] follow references to any local file.
	AllowExternal bool
	// Salvage accepts a file that is cut off, with the samples that are whole.
	Salvage bool
	// DropLongPauses lays fragments end to end, with a warning, where their
	// times jump by more than the 32 bits of ticks that a sample can last.
	DropLongPauses bool
	// DecodeItem, unless nil, lets [Item.Video] give coded images. It gets an item and its
	// bitstream, perhaps from many goroutines. The item's Picture has the size and the labels
	// that the file states, and no layout. It returns the decoded picture and its values.
	DecodeItem func(item media.Item, bitstream media.Data) (*media.Picture, native.Raster, error)
}

// File is an open file.
type File struct {
	media.Movie
	Tracks []*Track
	Items  []*Item

	QuickTime, Fragmented bool
	// Warnings tell what reading assumed or repaired, and what it does not carry.
	Warnings []media.Warning

	data    media.Data
	options Options
	report  box.Report
	cache   expand.Cache
	// indexed is set if the fragments were not visited.
	indexed *indexedFile
	// minorVersion is that of ftyp. It names the codec of a minimized image.
	minorVersion media.FourCC
	items        map[media.ItemID]*Item
	// alphas has the auxiliary alpha image of each item that has one.
	alphas map[media.ItemID]*Item
	// plans has one entry for each distinct layout and size.
	plans map[string]func() (*native.Plan, error)
	// external has the outcome of following each data reference, by its URL.
	external map[string]externalFile
	// opened lists the files that Close closes.
	opened []*os.File
}

// Open opens the file at a path. The caller closes it.
func Open(path string, options Options) (*File, error) {
	return OpenContext(context.Background(), path, options)
}

// OpenContext is [Open] that gives up when a context ends. The context has no effect on the File.
func OpenContext(ctx context.Context, path string, options Options) (*File, error) {
	file, err := fileio.Open(ctx, path)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	stop := context.AfterFunc(ctx, func() { _ = file.Close() })
	f := &File{opened: []*os.File{file}}
	if options.OpenExternal == nil {
		folder := fileio.Folder(path)
		options.OpenExternal = func(location string) (media.Data, error) { return f.openBeside(folder, location) }
	}
	size, err := file.Seek(0, io.SeekEnd)
	if err == nil {
		err = f.read(media.Data{Source: file, Size: size}, options)
	}
	if !stop() {
		err = ctx.Err()
	}
	if err != nil {
		_ = f.Close() // nothing was written
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// NewReader reads a file of a known size. r must stay usable while the File is.
//
// Unless r is a file or a [bytes.Reader], each read is taken to be slow, as in
// object storage. Ranges that lie near each other are then read together.
func NewReader(r io.ReaderAt, size int64, options Options) (*File, error) {
	f := &File{}
	if err := f.read(media.Data{Source: fetch.Of(r, size), Size: size}, options); err != nil {
		return nil, err
	}
	return f, nil
}

// Close closes the files that [Open] opened.
func (f *File) Close() error {
	var errs []error
	for _, file := range f.opened {
		errs = append(errs, file.Close())
	}
	return errors.Join(errs...)
}

// Uses reports whether [Open] opened a file, itself or through a reference.
// Overwriting such a file would destroy the content.
func (f *File) Uses(file os.FileInfo) bool {
	return slices.ContainsFunc(f.opened, func(opened *os.File) bool {
		info, err := opened.Stat()
		return err == nil && os.SameFile(info, file)
	})
}

// Track returns the track with an ID, or nil.
func (f *File) Track(id media.TrackID) *Track {
	return first(f.Tracks, func(t *Track) bool { return t.ID == id })
}

// Item returns the item with an ID, or nil.
func (f *File) Item(id media.ItemID) *Item { return f.items[id] }

// first returns the first element that matches, or nil.
func first[T any](list []*T, matches func(*T) bool) *T {
	if i := slices.IndexFunc(list, matches); i >= 0 {
		return list[i]
	}
	return nil
}

// Video returns the first video track that has frames, else the primary item.
// Tracks that serve another come last.
func (f *File) Video() (*Video, error) {
	hasFrames := func(t *Track) bool { return t.IsVideo() && t.Len() > 0 }
	standsAlone := func(t *Track) bool { return hasFrames(t) && !t.servesAnother() }
	isPrimary := func(i *Item) bool { return i.Primary }
	track := cmp.Or(first(f.Tracks, standsAlone), first(f.Tracks, hasFrames))
	item := cmp.Or(first(f.Items, isPrimary), first(f.Items, (*Item).isImage))
	switch {
	case track != nil:
		return track.Composed()
	case item != nil:
		return item.Video()
	default:
		return nil, ErrNoPicture
	}
}

var (
	// ErrNoPicture reports a file without frames or images. It is a [media.ErrUnsupported].
	ErrNoPicture = fmt.Errorf("%w: the file has no frames and no image", media.ErrUnsupported)
	// ErrOutOfRange reports a number or a time that no frame or sample has.
	ErrOutOfRange = errors.New("out of range")
	// ErrCoded reports pictures that need a codec. It is a [media.ErrUnsupported].
	ErrCoded = fmt.Errorf("%w: the picture is not uncompressed", media.ErrUnsupported)
)

// planFor returns a plan that is compiled on first use and shared between like pictures.
func (f *File) planFor(p *media.Picture) func() (*native.Plan, error) {
	key := fmt.Sprint(p.Layout, p.Width, p.Height)
	if f.plans[key] == nil {
		f.plans[key] = sync.OnceValues(func() (*native.Plan, error) {
			return native.NewPlan(p.Layout, p.Width, p.Height)
		})
	}
	return f.plans[key]
}
