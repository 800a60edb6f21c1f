package source

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/media"
)

// boxFormat is MP4, HEIF and QuickTime. We read all that we can ourselves,
// where nothing is lost, and leave only compressed streams to the codecs.
type boxFormat struct{}

// boxOpening is a source that is being filled in from a file of boxes.
type boxOpening struct {
	*opening
	file *demux.File
}

func (boxFormat) open(ctx context.Context, o *opening) error {
	images := newItemDecoder(ctx, o)
	options := o.options.Demux()
	options.DecodeItem = images.decode
	file, arriving, err := o.startArrival(options)
	if file == nil && err == nil {
		file, err = o.Input.Boxes(options)
	}
	codecsMayRead := errors.Is(err, media.ErrUnsupported) && o.options.Codecs != nil
	if errors.Is(err, demux.ErrFormat) {
		return errOtherFormat
	}
	if codecsMayRead {
		o.unsupported = err
		return errOtherFormat
	}
	if err != nil {
		return err
	}
	o.closers = append(o.closers, file)
	o.images = images
	o.uses = file.Uses
	o.Movie = file.Movie
	o.FileTags = file.Tags
	o.isQuickTime = isQuickTime(file.Brands)
	o.ItemsOmitted = o.options.Item != 0

	b := boxOpening{opening: o, file: file}
	video, err := b.chooseVideo()
	switch {
	case !errors.Is(err, demux.ErrCoded) || !b.meansTrack():
		b.passOnWarnings()
		if err == nil {
			err = b.addVideo(ctx, video)
		}
	case o.options.Codecs == nil:
		err = fmt.Errorf("%w, which is %w", err, fault.ErrNeedsCodecs)
	default:
		err = b.addCoded(ctx)
	}
	if arriving != nil && err == nil {
		arriving.takeOver(o)
	}
	b.sortStreams()
	return err
}

// chooseVideo finds the picture that the options mean.
func (b boxOpening) chooseVideo() (*demux.Video, error) {
	trackID, itemID := b.options.Track, b.options.Item
	track := b.file.Track(trackID)
	item := b.file.Item(itemID)
	switch {
	case trackID != 0 && itemID != 0:
		return nil, fault.WrongOptions("choose a track or an item, not both")
	case trackID != 0 && track == nil:
		return nil, fmt.Errorf("there is no track %d", trackID)
	case itemID != 0 && item == nil:
		return nil, fmt.Errorf("there is no item %d", itemID)
	case track != nil:
		return track.Video()
	case item != nil:
		return item.Video()
	default:
		return b.file.Video()
	}
}

// meansTrack reports whether the picture that the options mean is a track, and not an item.
func (b boxOpening) meansTrack() bool {
	hasFrames := func(t *demux.Track) bool { return t.IsVideo() && t.Len() > 0 }
	return b.options.Item == 0 && (b.options.Track != 0 || slices.ContainsFunc(b.file.Tracks, hasFrames))
}

func (b boxOpening) passOnWarnings() {
	for _, w := range b.file.Warnings {
		// What the reader does not carry is no loss to a job that wants only the picture.
		if b.request.Extent == MainPictureOnly {
			w.Loss = false
		}
		b.account.Warn(w)
	}
}

// inRequestedForm takes a picture apart or adds its alpha.
func (b boxOpening) inRequestedForm(video *demux.Video) (*demux.Video, error) {
	switch {
	case b.request.Picture == InParts && len(video.Tracks) > 1:
		return video.Tracks[0].Video()
	case b.request.Picture == ComposedWithAlpha:
		joined, err := video.WithAlpha()
		if errors.Is(err, fault.ErrNeedsCodecs) {
			// The alpha stays an item of its own, which the output keeps or reports.
			return video, nil
		}
		return joined, err
	default:
		return video, nil
	}
}

// addVideo reads a file whose main picture is an item, or a track that needs no codec.
func (b boxOpening) addVideo(ctx context.Context, chosen *demux.Video) error {
	video, err := b.inRequestedForm(chosen)
	switch {
	case err != nil:
		return err
	case video.Len() == 0:
		return demux.ErrNoPicture
	case len(video.Items) > 0:
		return b.addMainItem(video)
	}
	b.listItems(nil, video.Tracks[0])

	decodesSound := b.request.Sound == SoundDecoded && b.options.Codecs != nil
	var ours []media.TrackID
	for _, track := range b.file.Tracks {
		if decodesSound && hasCodedSound(track) {
			continue
		}
		ours = append(ours, track.ID)
		if track == video.Tracks[0] {
			b.Main, err = b.addTrack(track, video)
		} else if b.wantsSideTrack(track, video) {
			err = b.addSideTrack(track)
		}
		if err != nil {
			return err
		}
	}
	if len(ours) < len(b.file.Tracks) {
		err = b.addTrackDecoder(ctx, ours)
	}
	return err
}

func (b boxOpening) wantsSideTrack(track *demux.Track, main *demux.Video) bool {
	partOfMain := slices.Contains(main.Tracks, track)
	notChosen := b.options.Track != 0 && track.IsVideo()
	return b.request.Extent != MainPictureOnly && !partOfMain && !notChosen
}

func hasCodedSound(t *demux.Track) bool {
	return t.Handler == media.HandlerSound && t.Len() > 0 && t.Err() == nil && t.Descriptions[0].Sound == nil
}

func (b boxOpening) addSideTrack(track *demux.Track) error {
	if err := track.Err(); err != nil {
		b.dropUnreadable(track, err)
		return nil
	}
	if track.Len() == 0 {
		b.account.Note("track %d is empty and is left out", track.ID)
		return nil
	}
	video, _ := track.Video() // any other track goes as packets
	_, err := b.addTrack(track, video)
	return err
}

// sortStreams restores the order of the file's tracks, whoever reads them.
func (b boxOpening) sortStreams() {
	place := func(s *Stream) int { return slices.Index(b.file.Tracks, b.file.Track(s.ID)) }
	slices.SortStableFunc(b.Streams, func(x, y *Stream) int { return place(x) - place(y) })
}
