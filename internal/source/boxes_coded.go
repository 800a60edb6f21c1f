package source

import (
	"context"

	"github.com/uncv-go/uncv/demux"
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
		if err := b.addSideTrack(track); err != nil {
			return err
		}
	}
	b.listItems(nil, nil)
	return nil
}
