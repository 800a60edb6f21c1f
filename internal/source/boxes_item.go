package source

import (
	"io"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
)

// Item is a HEIF item: an image, or metadata such as Exif.
type Item struct {
	media.Item
	// Data is its bytes, expanded if they were compressed. Err is why there are none.
	Data media.Data
	Err  error
	// PartOfMain means that the main picture is made of it, as a grid is of its tiles.
	PartOfMain bool
}

func newItem(stored *demux.Item) *Item {
	item := &Item{Item: stored.Item}
	item.Data, item.Err = stored.Data()
	return item
}

// Refers reports whether the item points at another with one of some types of reference.
func (i *Item) Refers(to media.ItemID, types ...media.FourCC) bool {
	return slices.ContainsFunc(i.References, func(r media.ItemReference) bool {
		return slices.Contains(types, r.Type) && slices.Contains(r.Items, to)
	})
}

// itemReader gives an image as a stream of one frame.
type itemReader struct {
	stream *Stream
	frame  demux.Frame
	done   bool
}

func (r *itemReader) Read(s *Sample) error {
	if r.done {
		return io.EOF
	}
	r.done = true
	return s.fillFrame(r.stream, r.frame)
}

func (b boxOpening) addMainItem(video *demux.Video) error {
	f, err := video.Frame(0)
	if err != nil {
		return err
	}
	item := video.Items[0]
	stream := timelessStream(f.Description, item.Type.String(), b.options.rate())
	stream.Frames = 1
	if video.PaddingIsAdded() {
		stream.Padding = AddedPadding
	}
	f.Duration = uint32(stream.Rate.Den)
	b.add(&itemReader{stream: stream, frame: f}, stream)
	b.Main = stream
	b.MainItem = newItem(item)
	b.listItems(video.Items, nil)
	return nil
}

// listItems finds the items that go with the main picture, which is made of
// parts, or is a track that we read, or neither.
func (b boxOpening) listItems(parts []*demux.Item, track *demux.Track) {
	inMain := map[media.ItemID]bool{}
	for _, part := range parts {
		b.markTiles(part, inMain)
	}
	for _, stored := range b.file.Items {
		if len(parts) > 0 && stored == parts[0] {
			continue
		}
		item := newItem(stored)
		item.PartOfMain = inMain[item.ID]
		if item.PartOfMain || b.goesWithMain(item, track) {
			b.Items = append(b.Items, item)
		}
	}
}

// markTiles marks an item and all that it is derived from.
func (b boxOpening) markTiles(item *demux.Item, marked map[media.ItemID]bool) {
	if item == nil || marked[item.ID] {
		return
	}
	marked[item.ID] = true
	for _, id := range item.Refers("dimg") {
		b.markTiles(b.file.Item(id), marked)
	}
}

func (b boxOpening) goesWithMain(item *Item, track *demux.Track) bool {
	if track != nil && item.Primary && item.Picture != nil {
		// A sequence's cover that is just its first frame is made anew by the writer.
		isFirstFrame := item.Err == nil && item.Data.Offset == track.Offset(0)
		return !isFirstFrame
	}
	chosen := b.options.Item
	return chosen == 0 || slices.ContainsFunc(item.References, func(r media.ItemReference) bool {
		return slices.Contains(r.Items, chosen)
	})
}
