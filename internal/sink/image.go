package sink

import (
	"context"
	"image"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// imageSink writes one frame as the primary item of a HEIF file.
type imageSink struct {
	*boxFile
	// id is that of the main picture's item.
	id media.ItemID
}

func newImageSink(job Job, options *Options, c container) *imageSink {
	return &imageSink{boxFile: newBoxFile(job, options, c), id: job.Timeline.Source.MainItemID()}
}

func (s *imageSink) Claim() (string, error) {
	s.claimMainPicture()
	s.Account.KeepAll(account.FrameData)
	// The boxes of the file and of the picture have a place. Those of the movie and the track do not.
	for _, b := range s.movie.FileBoxes {
		s.Account.Keep(source.BoxKey(0, b))
	}
	for _, b := range labels.OtherBoxes(s.source.Main.Picture()) {
		s.Account.Keep(source.BoxKey(s.source.Main.ID, b))
	}
	s.claimItems(s.keepsGrid())
	return "a single image has no place for it", nil
}

// keepsGrid reports whether the main picture is a grid that goes over tile by tile.
func (s *imageSink) keepsGrid() bool {
	item := s.source.MainItem
	// A grid of coded tiles has no picture of its own.
	if item == nil || item.Type != media.ItemGrid || item.Picture == nil {
		return false
	}
	request := &s.options.Picture
	return request.Layout == nil && !request.Reshapes() && item.Picture.Padding == image.Point{}
}

func (s *imageSink) Start(ctx context.Context, to Place) error {
	made, err := s.planFirst()
	if err != nil {
		return err
	}
	s.followTiles(made.Output)
	return s.open(ctx, to, false)
}

func (s *imageSink) Write(sample *source.Sample) (int64, error) {
	made, err := s.planFor(sample.Stream, sample.Description)
	if err != nil {
		return 0, err
	}
	info := media.Item{
		ID:        s.id,
		Primary:   true,
		Picture:   made.Output,
		Clock:     made.description.Clock,
		Timestamp: sample.Timestamp,
		ContentID: sample.ContentID,
	}
	if item := s.source.MainItem; item != nil {
		info.Name = item.Name
		info.References = s.keptReferences(item.References, s.id)
	}
	switch {
	case s.keepsGrid():
		info.Type = media.ItemGrid
		_, err = s.writer.AddItem(info, s.source.MainItem.Data)
	case s.options.Compression != "":
		err = s.writeCompressed(info, sample, made)
	default:
		err = s.writePlain(info, sample, made)
	}
	return made.Size, err
}

func (s *imageSink) writePlain(info media.Item, sample *source.Sample, made *framePlan) error {
	size := s.sizeOf(sample, made)
	_, slot, err := s.writer.ReserveItem(info, size)
	if err != nil {
		return fault.WithPath(s.options.Path, err)
	}
	return s.Pool.Write(made.Plan, &sample.Frame, plan.Destination{Slot: slot, Size: size})
}

// writeCompressed makes the frame's bytes first, because the writer compresses them tile by tile.
func (s *imageSink) writeCompressed(info media.Item, sample *source.Sample, made *framePlan) error {
	data := sample.Data.Slice(0, s.sizeOf(sample, made))
	if !made.Copies(&sample.Frame) {
		spool := s.newSpool()
		defer func() { _ = spool.Close() }() // it is only scratch
		if err := s.fillSpool(spool, sample, made); err != nil {
			return err
		}
		data = spool.Data()
	}
	info.Compression = s.options.Compression
	_, err := s.writer.AddItem(info, s.cancellable(data))
	return err
}

func (s *imageSink) Finish() error {
	if err := s.copyItems(s.id); err != nil {
		return err
	}
	return s.finish()
}

func (s *imageSink) ReadBack() ReadBack { return ReadBack{Expected: s.selected} }
