package demux

import (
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
	"ftyp", "moov", "mdat", "meta", "mini", "uuid",
	"moof", "mfra", "sidx", "styp", "prft", "emsg", // of fragmented files
	"free", "skip", "wide", "junk", // filling
	"pnot", "PICT", // QuickTime's preview
}

// compressedIndexes stand for a moov and a moof that are deflated.
var compressedIndexes = []media.FourCC{"!mov", "!mof"}

// start readies the file for reading, and returns the node of all its data.
func (f *File) start(data media.Data, options Options) box.Node {
	f.data = data
	f.options = options
	f.report.Limits = options.Limits
	f.plans = map[string]func() (*native.Plan, error){}
	f.external = map[string]externalFile{}
	f.items = map[media.ItemID]*Item{}
	return box.Root(data, 0, &f.report)
}

func (f *File) read(data media.Data, options Options) (err error) {
	defer guard.Contain(&err)
	root := f.start(data, options)
	if data.Size == 0 {
		return ErrFormat
	}
	ahead := &lookAhead{root: root}
	defer ahead.close()
	moov, meta, err := f.readTopLevel(root, ahead)
	if err != nil {
		return err
	}
	// An image sequence that has only its items was cut off before its moov.
	expectsMovie := slices.Contains(f.Brands, "msf1") && !options.Salvage
	if !moov.Exist() && (!meta.Exist() || expectsMovie) {
		root.Fail(fmt.Errorf("%w: %w", media.ErrTruncated, ErrNoIndex))
	}
	if len(f.Brands) > 0 {
		f.QuickTime = f.Brands[0] == "qt  "
	} else {
		// QuickTime is older than ftyp.
		f.QuickTime = moov.Exist()
	}
	f.finishTracks(root)
	if meta.Exist() && root.Err() == nil {
		f.readItems(meta)
	}
	f.Warnings = f.report.Warnings
	return root.Err()
}

// readTopLevel reads the brands, the movie and its fragments, and returns the first
// moov and meta, which may be a mini. Its only error is [ErrFormat]; any other is recorded on root.
func (f *File) readTopLevel(root box.Node, ahead *lookAhead) (moov, meta box.Node, err error) {
	var fragmented map[media.TrackID]*sampletable.Fragmented
	isFirstFragment := true
	for offset := int64(0); offset < f.data.Size && root.Err() == nil; {
		ahead.header(offset)
		n, ok := root.ChildAt(offset)
		known := slices.Contains(topLevel, n.Type)
		if offset == 0 && root.Err() == nil && !known {
			return moov, meta, ErrFormat
		}
		isWholeBox := ok && n.End() <= f.data.Size && n.Type[0] != 0
		if !isWholeBox {
			f.readTail(root, n, offset)
			break
		}
		offset = n.End()
		if n.Type == "moof" && moov.Exist() && isFirstFragment {
			isFirstFragment = false
			if f.readIndexed(root, n, fragmented) {
				break
			}
		}
		ahead.content(n)

		switch {
		case n.Type == "ftyp" && f.Brands == nil:
			f.Brands = moviebox.ReadBrands(n)
			f.minorVersion = moviebox.ReadMinorVersion(n)
		case n.Type == "moov" && !moov.Exist():
			moov = n
			ahead.keep()
			fragmented = f.readMovie(moov)
		case (n.Type == "meta" || n.Type == "mini") && !meta.Exist():
			meta = n
			ahead.keep()
		case n.Type == "moof" && !moov.Exist():
			n.Unsupported("a fragment comes before any moov; it cannot be read without its initialization segment")
		case slices.Contains(compressedIndexes, n.Type):
			n.Unsupported("the index is compressed")
		case n.Type == "moof":
			sampletable.ReadFragment(n, fragmented)
		case n.Type == "mdat":
			ahead.indexIsLast = !moov.Exist() && !meta.Exist()
		case !known || n.Type == "uuid":
			f.keepTopLevel(n)
		}
	}
	return moov, meta, nil
}

// ErrNoIndex reports a file without the moov or meta box that says what it
// holds. It comes with [media.ErrTruncated].
var ErrNoIndex = errors.New("the file has no index")

// mostKeptBytes bounds a top-level box that is read into memory whole.
const mostKeptBytes = 64 << 20

// keepTopLevel reads a box that has no meaning here into memory, within bounds.
func (f *File) keepTopLevel(n box.Node) {
	const mostBoxes = 64
	if len(f.FileBoxes) >= mostBoxes || n.Payload.Size > mostKeptBytes {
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
		head, err := f.data.Slice(offset, left).Bytes()
		root.Fail(err)
		cut = box.MayStartFragment(head)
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
		f.Tracks = append(f.Tracks, t)
		fragmented[t.ID] = &t.index
	}
	mvex := boxes.Take("mvex")
	f.Fragmented = mvex.Exist()
	sampletable.ReadDefaults(mvex, fragmented)
	moviebox.ReadMovie(&boxes, &f.Movie)
	f.repairSpeakers()
	if f.Timescale == 0 {
		f.Timescale = 1000 // only edits count in it, so it is no reason to refuse the file
	}
	return fragmented
}

// finishTracks does what must wait until every fragment has been read.
func (f *File) finishTracks(root box.Node) {
	for _, t := range f.Tracks {
		if root.Err() != nil {
			return
		}
		t.checkExtent()
		t.describe()
		t.checkSamples()
		t.foldStart()
		t.readRepeat()
	}
}
