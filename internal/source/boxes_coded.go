package source

import (
	"context"
	"io"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// addCoded leaves video tracks and coded sound to the codecs, and reads the other tracks here.
func (b boxOpening) addCoded(ctx context.Context) error {
	var ours []*demux.Track
	var skip []media.TrackID
	for _, track := range b.file.Tracks {
		if !track.IsVideo() && !hasCodedSound(track) {
			ours = append(ours, track)
			skip = append(skip, track.ID)
		}
	}
	if err := b.addTrackDecoder(ctx, skip); err != nil {
		return err
	}
	// The brands promise codecs that the output will not have.
	b.Movie.Brands = nil
	for _, track := range ours {
		// FFmpeg repeats a timecode track as a tag.
		if track.Handler == media.HandlerTimecode {
			b.Timecode = nil
		}
		// To a job that wants only the picture, a track of a pipe's start may merely seem empty.
		if b.request.Extent == MainPictureOnly && track.Len() == 0 {
			continue
		}
		if err := b.addSideTrack(track); err != nil {
			return err
		}
	}
	b.listItems(nil, nil)
	return nil
}

// trackRequest asks the codecs for all the stored samples of the tracks but some.
func (b boxOpening) trackRequest(skip []media.TrackID) codec.DecodeRequest {
	request := b.decodeRequest(skip)
	request.IgnoreEdits = true
	if len(b.file.Items) > 0 {
		data := b.Input.Data
		request.Reader = io.NewSectionReader(withoutItems(data), 0, data.Size)
	}
	return request
}

// withoutItems shows a file with its meta box as free space. Newer versions of
// FFmpeg would make a track of each image, and put a sequence's cover before the sequence.
func withoutItems(file media.Data) io.ReaderAt {
	const typeOffset = 4
	root := box.Root(file, 0, &box.Report{})
	for n, ok := root.ChildAt(0); ok; n, ok = root.ChildAt(n.End()) {
		if n.Type == "meta" {
			return &overwritten{data: file, offset: n.Start + typeOffset, with: "free"}
		}
	}
	return &file
}

// overwritten is data with other bytes in one place.
type overwritten struct {
	data   media.Data
	offset int64
	with   string
}

func (o *overwritten) ReadAt(p []byte, offset int64) (int, error) {
	n, err := o.data.ReadAt(p, offset)
	for i := range len(o.with) {
		if at := o.offset + int64(i) - offset; at >= 0 && at < int64(n) {
			p[at] = o.with[i]
		}
	}
	return n, err
}
