package demux

import (
	"fmt"
	"io"
	"slices"
	"sort"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/media"
)

// tiledImage is the type of an item that holds its tiles with an index of their own.
const tiledImage media.FourCC = "tili"

// locate finds the item's bytes, without reading them.
func (i *Item) locate(stored *itembox.Item, m itembox.Meta) {
	source, err := i.file.sourceData(m.Sources, stored.Source)
	switch {
	case i.Type == tiledImage:
		// Its drafts and the amendment find the tiles in different ways, so it cannot even be copied safely.
		i.node.Unsupported("item %d is a tiled image (tili)", i.ID)
	case stored.Protected:
		i.node.Unsupported("item %d is encrypted", i.ID)
	case stored.Method == itembox.InItemData:
		source = m.Data
	case stored.Method == itembox.InFile:
		i.node.Fail(err)
	default:
		i.node.Unsupported("item %d is made of other items' bytes", i.ID)
	}
	if i.Err() != nil {
		return
	}
	var pieces joined
	for _, e := range stored.Extents {
		if e.Size == 0 {
			e.Size = source.Size - e.Offset
		}
		if e.Size < 0 || e.Offset+e.Size > source.Size {
			i.failOutside(stored)
			return
		}
		pieces = append(pieces, piece{i.data.Size, source.Slice(e.Offset, e.Size)})
		i.data.Size += e.Size
	}
	if len(pieces) == 1 {
		i.data = pieces[0].Data
	} else {
		i.data.Source = pieces
	}
}

// failOutside records that the item's data is not all in the file. For an image that means that the file is cut
// off. For metadata it only means a wrong location, as the box that held the data would have been cut off too.
func (i *Item) failOutside(stored *itembox.Item) {
	const format = "the data of item %d is not all in the file"
	hasSize := slices.ContainsFunc(i.properties, func(n box.Node) bool { return n.Type == "ispe" })
	if !hasSize && !i.Primary {
		i.node.Malformed(format, i.ID)
		return
	}
	err := fmt.Errorf("%w: "+format, media.ErrTruncated, i.ID)
	i.node.Fail(err)
	if !i.file.options.Salvage {
		stored.Node.Fail(err) // this node's error is the whole file's
	}
}

// joined reads an item's extents as one.
type joined []piece

// piece is an extent, and where it starts within its item.
type piece struct {
	start int64
	media.Data
}

// IsNear implements [fetch.Derived].
func (j joined) IsNear() bool { return len(j) == 0 || fetch.IsNear(j[0].Source) }

// Want implements [fetch.Derived].
func (j joined) Want(b *fetch.Batch, span fetch.Span) {
	for i := j.at(span.Offset); i < len(j) && j[i].start < span.End(); i++ {
		from := max(span.Offset-j[i].start, 0)
		to := min(span.End()-j[i].start, j[i].Size)
		b.AddData(j[i].Slice(from, to-from))
	}
}

// at returns the piece that an offset lies in, or the number of pieces.
func (j joined) at(offset int64) int {
	return sort.Search(len(j), func(i int) bool { return j[i].start+j[i].Size > offset })
}

func (j joined) ReadAt(p []byte, offset int64) (done int, err error) {
	for i := j.at(offset); done < len(p) && i < len(j); i++ {
		within := offset + int64(done) - j[i].start
		size := min(int64(len(p)-done), j[i].Size-within)
		n, err := j[i].ReadAt(p[done:][:size], within)
		done += n
		if err != nil {
			return done, err
		}
	}
	if done < len(p) {
		return done, io.EOF
	}
	return done, nil
}
