package demux

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// topLevel lists the boxes that a file may start with or be cut off in.
var topLevel = []media.FourCC{
	"ftyp", "moov", "mdat", "meta", "moof", "free", "skip", "wide", "mfra", "sidx", "styp", "uuid", "pnot", "PICT", "junk", "prft", "emsg",
}

func (f *File) start(data media.Data, options Options) box.Node {
	f.data, f.options, f.report.Limits = data, options, options.Limits
	f.plans, f.external, f.items = map[string]func() (*native.Plan, error){}, map[string]externalFile{}, map[media.ItemID]*Item{}
	return box.Root(data, 0, &f.report)
}

func (f *File) read(data media.Data, options Options) (err error) {
	defer guard.Contain(&err)
	root := f.start(data, options)
	var moov, meta box.Node
	var fragmented map[media.TrackID]*sampletable.Fragmented
	for offset := int64(0); offset < data.Size && root.Err() == nil; {
		n, ok := root.ChildAt(offset)
		if offset == 0 && root.Err() == nil && !slices.Contains(topLevel, n.Type) {
			return ErrFormat
		}
		if !ok || n.End() > data.Size || n.Type[0] == 0 {
			f.readTail(root, n, offset)
			break
		}
		switch offset = n.End(); {
		case n.Type == "ftyp" && f.Brands == nil:
			f.Brands = moviebox.ReadBrands(n)
		case n.Type == "moov" && !moov.Exist():
			moov, fragmented = n, f.readMovie(n)
		case n.Type == "meta" && !meta.Exist():
			meta = n
		case n.Type == "moof" && !moov.Exist():
			n.Malformed("a fragment comes before any moov; its initialization segment is missing")
		case n.Type == "moof":
			sampletable.ReadFragment(n, fragmented)
		case !slices.Contains(topLevel, n.Type) || n.Type == "uuid":
			f.keepTopLevel(n)
		}
	}
	switch {
	case data.Size == 0:
		return ErrFormat
	case !moov.Exist() && (!meta.Exist() || slices.Contains(f.Brands, "msf1") && !options.Salvage):
		root.Fail(fmt.Errorf("%w: %w", media.ErrTruncated, ErrNoIndex))
	}
	f.QuickTime = len(f.Brands) == 0 && moov.Exist() || len(f.Brands) > 0 && f.Brands[0] == "qt  "
	f.finishTracks(root)
	if meta.Exist() && root.Err() == nil {
		f.readItems(meta)
	}
	f.Warnings = f.report.Warnings
	return root.Err()
}

// ErrNoIndex reports a file without the moov or meta box that says what it
// holds. It comes with [media.ErrTruncated].
var ErrNoIndex = errors.New("the file has no index")

func (f *File) keepTopLevel(n box.Node) {
	const most = 64
	if len(f.FileBoxes) >= most || n.Payload.Size > 64<<20 {
		n.Loss("the top-level %v box is not carried over", n.Type)
		return
	}
	f.FileBoxes = append(f.FileBoxes, n.Box())
}

// readTail decides whether the bytes from an offset on are a box that is cut
// off, or only something that follows the file.
func (f *File) readTail(root, n box.Node, offset int64) {
	left := f.data.Size - offset
	cut := slices.Contains(topLevel, n.Type)
	if left < box.HeaderSize && f.Fragmented {
		// The start of a fragment's size is a zero or three, but never four.
		head, err := f.data.Slice(offset, left).Bytes()
		root.Fail(err)
		cut = head[0] == 0 && !bytes.HasPrefix(head, make([]byte, 4))
	}
	if !n.Exist() {
		n = root
	}
	switch {
	case !cut:
		root.Note("%d bytes after the last box are ignored", left)
	case !f.options.Salvage:
		n.Fail(fmt.Errorf("%w: the file ends at byte %d, inside a box", media.ErrTruncated, f.data.Size))
	}
}

// readMovie reads moov, and returns the tracks for fragments to add to.
func (f *File) readMovie(moov box.Node) map[media.TrackID]*sampletable.Fragmented {
	boxes := moov.Children(0)
	if boxes.Has("cmov") {
		moov.Unsupported("the index is compressed")
	}
	fragmented := map[media.TrackID]*sampletable.Fragmented{}
	traks := boxes.TakeAll("trak")
	if !moov.Allows(media.LimitTracks, int64(len(traks))) {
		return nil
	}
	for _, trak := range traks {
		t := f.readTrack(trak)
		if fragmented[t.ID] != nil {
			trak.Malformed("two tracks have the ID %d", t.ID)
		}
		f.Tracks, fragmented[t.ID] = append(f.Tracks, t), &t.index
	}
	mvex := boxes.Take("mvex")
	f.Fragmented = mvex.Exist()
	sampletable.ReadDefaults(mvex, fragmented)
	if moviebox.ReadMovie(&boxes, &f.Movie); f.Timescale == 0 {
		f.Timescale = 1000
	}
	return fragmented
}

func (f *File) finishTracks(root box.Node) {
	for _, t := range f.Tracks {
		if root.Err() != nil {
			return
		}
		t.checkExtent()
		t.describe()
		t.checkSamples()
		t.foldStart()
	}
}
