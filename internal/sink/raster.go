package sink

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

// rasterSink writes one image file, or a numbered file for each frame.
type rasterSink struct {
	planner
	format *rasterOutput
	place  Place
	// numbered means that the place's name is a pattern such as f%04d.tif.
	numbered bool
	// review reads the finished output back, and enters in the account what it has not kept.
	review func() error

	header raster.Header
	clock  frameClock
	// written counts the frames, and runs has their pictures.
	written int64
	runs    []pictureRun

	// The writer fills file or, for a stream, whole. It is nil between files.
	writer raster.Writer
	file   *os.File
	name   string
	whole  *fileio.GrowingSpool
	// scratch is for a writer that needs a frame whole.
	scratch *fileio.Spool
}

func (f rasterFormat) New(job Job) Sink {
	s := &rasterSink{
		planner:  newPlanner(job, f.options, f.target),
		format:   f.rasterOutput,
		numbered: f.options.isNumbered(),
	}
	s.fit = func(stream *source.Stream, d *plan.Draft) (*plan.Plan, error) {
		if err := s.fitFormat(stream, d); err != nil {
			return nil, err
		}
		return d.Finish()
	}
	return s
}

func (s *rasterSink) fitFormat(stream *source.Stream, d *plan.Draft) error {
	// HEIF makes every reader crop an item, so that is part of the picture.
	if s.format.target.ToBeSeen && s.source.MainItem != nil && d.Picture.Aperture != nil {
		if err := d.CropToAperture(); err != nil {
			return err
		}
	}
	return s.format.fit(stream, d)
}

func (s *rasterSink) mayKeep(kind account.Kind) bool { return slices.Contains(s.format.mayKeep, kind) }

// Claim is hopeful of what the format has a place for. The review takes back what the writer has not kept.
func (s *rasterSink) Claim() (string, error) {
	s.claimMainPicture()
	for _, kind := range s.format.mayKeep {
		// Only some items go into a header.
		if kind != account.Item {
			s.Account.KeepAll(kind)
		}
	}
	return s.format.title + " has no place for it", s.claimHeader()
}

func (s *rasterSink) Start(ctx context.Context, to Place) error {
	s.place = to
	s.whole = &fileio.GrowingSpool{Spool: fileio.NewWholeSpool(ctx)}
	s.scratch = fileio.NewSpool(ctx, "")
	s.review = func() error { return s.readAndReview(ctx) }
	s.Timeline.Keep(func(*source.Stream) bool { return false })
	first, err := s.planFirst()
	if err != nil {
		return err
	}
	if !s.mayKeep(account.Label) {
		p := first.Output
		s.reviewLabels(p, media.NewPicture(p.Layout, p.Width, p.Height))
	}
	return s.Account.Refusal()
}

// takesAllFrames is false for a single file of a format that holds one frame.
func (s *rasterSink) takesAllFrames() bool { return s.numbered || s.format.holdsFrames }

func (s *rasterSink) Write(sample *source.Sample) (int64, error) {
	if s.written > 0 && !s.takesAllFrames() {
		s.Account.Lose(account.TrackKey(sample.Stream.ID), account.Changed,
			"only the first frame is written; a name such as f%%04d.%s takes them all", s.format.names[0])
		return 0, ErrFull
	}
	made, err := s.planFor(sample.Stream, sample.Description)
	if err != nil {
		return 0, err
	}
	s.clock.add(sample)
	if s.writer == nil {
		if err := s.openFile(); err != nil {
			return 0, fault.WithPath(s.name, err)
		}
	}
	to, err := s.writer.Add(made.Output)
	if err != nil {
		return 0, fault.WithPath(s.name, err)
	}
	s.dropTrailingBytes(sample)
	destination := plan.Destination{To: namedWriter{WriterAt: to, name: s.name}, Size: made.Size}
	if err := s.Pool.Write(made.Plan, &sample.Frame, destination); err != nil {
		return 0, err
	}
	s.addToRuns(made.Output)
	s.written++
	if s.numbered {
		err = s.closeFile()
	}
	return made.Size, err
}

// namedWriter tells a failure to write from one to read, by the name of the output.
type namedWriter struct {
	io.WriterAt
	name string
}

func (w namedWriter) WriteAt(p []byte, offset int64) (int, error) {
	n, err := w.WriterAt.WriteAt(p, offset)
	return n, fault.WithPath(w.name, err)
}

// openFile starts the file of the next frame.
func (s *rasterSink) openFile() (err error) {
	file := rasterFile{to: s.whole, scratch: s.scratch, header: s.header, frames: 1, options: s.options}
	file.header.Timecode = s.clock.timecode()
	place := s.place
	s.name = s.options.Path
	if s.numbered {
		place.Path = s.numberedPath(place.Path)
		s.name = s.numberedPath(s.name)
	} else if s.format.holdsFrames {
		file.frames = s.Timeline.Total()
	}
	if place.Stream == nil {
		if s.file, file.to, err = place.create(s.name); err != nil {
			return err
		}
	}
	s.writer, err = s.format.newWriter(file)
	return err
}

// numberedPath fills in a pattern for the next frame. As in FFmpeg, the first has the number 1.
func (s *rasterSink) numberedPath(pattern string) string {
	folder, name := filepath.Split(pattern)
	return folder + fileio.NumberedName(name, int(s.written)+1)
}

func (s *rasterSink) closeFile() error {
	err := s.writer.Close()
	s.writer = nil
	if err == nil && s.file != nil {
		err = s.file.Close()
		s.file = nil
	}
	return fault.WithPath(s.name, err)
}

// Finish reviews the output too, so that a stream gets nothing of one that is refused.
func (s *rasterSink) Finish() error {
	if s.written == 0 {
		return demux.ErrNoPicture
	}
	if s.writer != nil {
		if err := s.closeFile(); err != nil {
			return err
		}
	}
	if err := s.review(); err != nil {
		return err
	}
	if s.place.Stream == nil || s.Account.Refusal() != nil {
		return nil
	}
	return fileio.Stream(s.place.Stream, s.whole.Data())
}

func (s *rasterSink) Close() {
	if s.file != nil {
		_ = s.file.Close() // the job has failed
	}
	if s.whole != nil {
		_ = errors.Join(s.whole.Close(), s.scratch.Close()) // they are only scratch
	}
}

func (s *rasterSink) ReadBack() ReadBack { return ReadBack{Expected: s.expected} }

// expected returns the input's own values, arranged as the output's are, but never altered as those may have been.
func (s *rasterSink) expected(stream *source.Stream, p *media.Picture) (*convert.Chain, error) {
	d, err := s.draft(stream, p)
	if err != nil {
		return nil, err
	}
	if err := s.fitFormat(stream, d); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(d.Warnings, altersValues) {
		return s.selected(stream, p)
	}
	return d.Chain, nil
}
