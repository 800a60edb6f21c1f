package source

import (
	"errors"
	"io"
	"maps"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/raster"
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
	b.holdPremultiplication(video.Items)
	if item.Picture == nil {
		b.finishDecodedItem(item)
	}
	b.images.report()
	if b.options.Item == 0 {
		b.dropTracks()
	}
	return nil
}

// dropTracks reports the tracks, such as a voice note, of a file whose picture is an item.
func (b boxOpening) dropTracks() {
	for _, track := range b.file.Tracks {
		if track.Len() > 0 {
			b.dropUnreadable(track, errors.New("no track is read beside a still image"))
		}
	}
}

// holdPremultiplication tells if the colours of a picture are multiplied by the alpha
// that has been joined to it. Only the reference between the two items said so.
func (b boxOpening) holdPremultiplication(parts []*demux.Item) {
	isJoined := func(id media.ItemID) bool { return slices.Contains(parts[1:], b.file.Item(id)) }
	multipliesJoined := func(item *demux.Item) bool { return slices.ContainsFunc(item.Refers("prem"), isJoined) }
	if slices.ContainsFunc(b.file.Items, multipliesJoined) {
		b.extras.hold(raster.Premultiplied)
	}
}

// listItems finds the items that go with the main picture, which is made of
// parts, or is a track that we read, or neither.
func (b boxOpening) listItems(parts []*demux.Item, track *demux.Track) {
	inMain := map[media.ItemID]bool{}
	for _, part := range parts {
		b.markTiles(part, inMain)
	}
	companions := b.companions(inMain)
	for _, stored := range b.file.Items {
		if len(parts) > 0 && stored == parts[0] {
			continue
		}
		item := newItem(stored)
		item.PartOfMain = inMain[item.ID]
		isWanted := b.options.Item == 0 || companions[item.ID]
		if isWanted && !item.isCoverOf(track) {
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

// isCoverOf reports whether an item is only the first frame of a sequence. A writer makes that anew.
func (i *Item) isCoverOf(track *demux.Track) bool {
	return track != nil && i.Primary && i.Picture != nil && i.Err == nil && i.Data.Offset == track.Offset(0)
}

// companions returns the items that go with some others: those that describe or serve them, what they are
// made of, and so on. An image that is derived from one of them is another picture.
func (b boxOpening) companions(of map[media.ItemID]bool) map[media.ItemID]bool {
	serving := map[media.ItemID][]media.ItemID{}
	for _, item := range b.file.Items {
		for _, r := range item.References {
			for _, id := range r.Items {
				if r.Type == "dimg" {
					serving[item.ID] = append(serving[item.ID], id)
				} else if r.Type != "prem" {
					serving[id] = append(serving[id], item.ID)
				}
			}
		}
	}
	found := maps.Clone(of)
	for pending := slices.Collect(maps.Keys(of)); len(pending) > 0; pending = pending[1:] {
		for _, id := range serving[pending[0]] {
			if !found[id] {
				found[id] = true
				pending = append(pending, id)
			}
		}
	}
	return found
}
