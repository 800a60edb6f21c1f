package source

import (
	"fmt"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/media"
)

// A VVC stream gets what the first program map says of it. This file tells of later maps that differ.

// watchDescriptors returns a reader of a transport stream that shows a watcher all that passes through it.
func (in *Input) watchDescriptors() (io.Reader, *mpegts.Watcher) {
	head, _ := in.Head(mpegts.HeadSize) // whoever reads the input meets any error again
	watcher := mpegts.NewWatcher(head)
	if in.pipe != nil {
		return io.TeeReader(in.pipe, watcher), watcher
	}
	return io.NewSectionReader(watchedFile{&in.Data, watcher}, 0, in.Data.Size), watcher
}

// watchedFile passes on each byte once and in order, though a demuxer also looks ahead and goes back.
type watchedFile struct {
	file    io.ReaderAt
	watcher *mpegts.Watcher
}

func (f watchedFile) ReadAt(buffer []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(buffer, offset)
	seen := f.watcher.Position() - offset
	if seen >= 0 && seen < int64(n) {
		_, _ = f.watcher.Write(buffer[seen:n]) // it never fails
	}
	return n, err
}

// tellOfChangedDescriptors reports the changes that matter to a stream of which a frame has been read.
func (r *decodedReader) tellOfChangedDescriptors(stream *Stream) {
	if r.watcher == nil {
		return
	}
	for _, change := range r.watcher.Changes() {
		if media.TrackID(change.PID) != stream.ID || slices.Contains(r.toldOf, stream) {
			continue
		}
		// Decoded frames take only their colour from a descriptor, and only if they have none.
		if stream.IsCodedVideo() || change.IsOfColour && r.labels[stream].gaveColour {
			r.toldOf = append(r.toldOf, stream)
			r.account.Warn(media.Warning{Loss: true, Message: fmt.Sprintf(
				"the VVC descriptors of %v change midway, and only the first are taken", stream)})
		}
	}
}
