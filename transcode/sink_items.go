package transcode

import (
	"image"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/media"
)

// mainItem returns the item that the main stream is, or nil.
func (j *job) mainItem() *demux.Item {
	if v := j.cut.main.video; v != nil && len(v.Items) > 0 {
		return v.Items[0]
	}
	return nil
}

// keepsGrid reports whether the main picture is a grid that goes over tile by tile.
func (j *job) keepsGrid() bool {
	item := j.mainItem()
	return item != nil && item.Type == media.ItemGrid && j.target.kind == toHEIF && j.options.Layout == nil && !j.reshapes() &&
		item.Picture.Padding == image.Point{}
}

// otherItems returns the items that are not part of the main picture, and are
// wanted with it.
func (j *job) otherItems() []*demux.Item {
	file, main := j.cut.file, j.cut.main
	if file == nil || main.decoded && main.Frames == 1 {
		return nil
	}
	used := map[media.ItemID]bool{}
	var use func(item *demux.Item)
	use = func(item *demux.Item) {
		if item != nil && !used[item.ID] {
			used[item.ID] = true
			for _, id := range item.Refers("dimg") {
				use(file.Item(id))
			}
		}
	}
	if main.video != nil {
		for _, item := range main.video.Items {
			use(item)
		}
	}
	return slices.DeleteFunc(slices.Clone(file.Items), func(item *demux.Item) bool {
		describesMain := slices.ContainsFunc(item.References, func(r media.ItemReference) bool { return slices.Contains(r.Items, j.Item) })
		switch {
		case used[item.ID]:
			return !j.keepsGrid() || item == j.mainItem()
		case main.track != nil && item.Primary && item.Picture != nil:
			// A sequence's cover is made anew if it is the first frame.
			return j.isCover(item)
		default:
			return j.Item != 0 && !describesMain
		}
	})
}

func (j *job) isCover(item *demux.Item) bool {
	data, err := item.Data()
	return err == nil && data.Offset == j.cut.main.track.Offset(0)
}

// keptItemBoxes returns the entity groups and the like, if all that they may name is kept.
func (j *job) keptItemBoxes() []media.Box {
	boxes := j.cut.movie.ItemBoxes
	if len(boxes) > 0 && (j.target.kind != toHEIF || j.Item != 0 || j.reshapes()) {
		j.loss("the boxes that group items (%s) are dropped", boxNames(boxes))
		return nil
	}
	return boxes
}

// keptItems returns the other items that are still true of the output.
func (s *boxSink) keptItems() []*demux.Item {
	return slices.DeleteFunc(s.otherItems(), func(item *demux.Item) bool {
		stale := s.reshapes() && s.mainItem() != nil && slices.Contains(slices.Concat(item.Refers("auxl"), item.Refers("thmb")), s.mainItem().ID)
		switch {
		case item.Err() != nil:
			s.loss("item %d cannot be read and is dropped: %v", item.ID, item.Err())
		case stale:
			s.loss("item %d is dropped: it goes with the whole picture", item.ID)
		}
		return stale || item.Err() != nil
	})
}

// mainItemID returns the ID that the main picture gets as an item.
func (s *boxSink) mainItemID() media.ItemID {
	if item := s.mainItem(); item != nil {
		return item.ID
	}
	var last media.ItemID
	for _, item := range s.otherItems() {
		last = max(last, item.ID)
	}
	return last + 1
}

// keptReferences leaves out the references to items that the output lacks.
func keptReferences(references []media.ItemReference, kept map[media.ItemID]bool) []media.ItemReference {
	var out []media.ItemReference
	for _, r := range references {
		if r.Items = slices.DeleteFunc(slices.Clone(r.Items), func(id media.ItemID) bool { return !kept[id] }); len(r.Items) > 0 {
			out = append(out, r)
		}
	}
	return out
}

func (s *boxSink) keptIDs(items []*demux.Item) map[media.ItemID]bool {
	kept := map[media.ItemID]bool{s.mainItemID(): s.asItem}
	for _, item := range items {
		kept[item.ID] = true
	}
	return kept
}

func (s *boxSink) writeItem(u *unit) error {
	r, err := s.routeOf(u.stream, u.Description)
	if err != nil {
		return err
	}
	info := media.Item{ID: s.mainItemID(), Primary: true, Picture: r.out.Picture, Clock: r.out.Clock, Timestamp: u.Timestamp, ContentID: u.ContentID}
	if item := s.mainItem(); item != nil {
		info.Name, info.References = item.Name, keptReferences(item.References, s.keptIDs(s.keptItems()))
		if s.keepsGrid() {
			data, _ := item.Data() // it has been read as a picture
			info.Type = media.ItemGrid
			_, err := s.writer.AddItem(info, data)
			return err
		}
	}
	size, task := s.sizeOf(u, r), s.pool.take(u, r)
	if info.Compression = s.options.Compression; info.Compression == "" {
		if _, task.slot, err = s.writer.ReserveItem(info, size); err != nil {
			return inFile(s.output, err)
		}
		return s.pool.run(task, size)
	}
	data := u.Data
	if !task.copies() {
		spool := &fileio.Spool{Folder: s.folder}
		defer func() { _ = spool.Close() }() // it is only scratch
		if task.to, err = spool, spool.Grow(size); err == nil {
			err = s.pool.run(task, size)
		}
		data = spool.Data()
	}
	if err == nil {
		_, err = s.writer.AddItem(info, s.watched(data))
	}
	return err
}

// watched returns data whose reading stops when the job is cancelled.
func (s *session) watched(data media.Data) media.Data {
	return media.Data{Source: &watchedData{data, s.ctx.Err}, Size: data.Size}
}

type watchedData struct {
	data    media.Data
	stopped func() error
}

func (w *watchedData) ReadAt(p []byte, offset int64) (int, error) {
	if err := w.stopped(); err != nil {
		return 0, err
	}
	return w.data.ReadAt(p, offset)
}

func (s *boxSink) copyOtherItems() error {
	items := s.keptItems()
	kept := s.keptIDs(items)
	for _, item := range items {
		info := item.Item
		info.Primary, info.References, info.Compression = info.Primary && !s.asItem, keptReferences(info.References, kept), ""
		if info.Type == media.ItemUncompressed {
			info.Compression = s.options.Compression
		}
		data, _ := item.Data() // those with errors are left out
		if _, err := s.writer.AddItem(info, s.watched(data)); err != nil {
			return err
		}
	}
	return nil
}
