package sink

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/native/convert"
)

// container is how MP4, HEIF and QuickTime differ.
type container struct {
	format mux.Format
	target plan.Target
	// fitPicture leads a draft to a layout and labels that the container has.
	fitPicture                  func(s *source.Stream, d *plan.Draft) error
	holdsItems, holdsItemGroups bool
}

// boxFile is a file of boxes being written: what the sinks of tracks and of images share.
type boxFile struct {
	planner
	container
	movie  media.Movie
	writer *mux.Writer
	// items are those beside the main picture that are kept.
	items []*source.Item
	// retiled has a plan for those of them that get new tiles.
	retiled map[media.ItemID]*plan.Plan
	// cancelled is the job's context's Err.
	cancelled func() error
	// newSpool returns room for one frame or fragment.
	newSpool func() *fileio.Spool

	// The writer fills file, or stream, or else whole, which then goes to stream.
	file   *os.File
	stream io.Writer
	whole  *fileio.GrowingSpool
}

func newBoxFile(job Job, options *Options, c container) *boxFile {
	f := &boxFile{planner: newPlanner(job, options, c.target), container: c}
	f.fit = f.fitBoxes
	f.movie = f.source.Movie
	f.movie.Timescale = job.Timeline.MovieTimescale()
	if !c.holdsItemGroups {
		f.movie.ItemBoxes = nil
	}
	return f
}

func (f *boxFile) fitBoxes(s *source.Stream, d *plan.Draft) (*plan.Plan, error) {
	if err := f.fitPicture(s, d); err != nil {
		return nil, err
	}
	fitKnownBoxes(d.Chain)
	if boxes := labels.OtherBoxes(d.Picture); len(boxes) > 0 && !d.Empty() {
		message := fmt.Sprintf(
			"boxes that are not understood (%s) are kept, though the picture that they describe changes",
			boxNames(boxes))
		d.Warnings = append(d.Warnings, media.Warning{Message: message})
	}
	return d.Finish()
}

// fitKnownBoxes leaves a picture the georeferencing that boxes can say.
func fitKnownBoxes(c *convert.Chain) {
	boxes, warnings := geo.ForFile(c.Picture)
	c.Picture.Boxes = boxes
	c.Warnings = append(c.Warnings, warnings...)
	if !extension.IDsMatch(c.Picture) {
		c.Warnings = append(c.Warnings, media.Warning{
			Subject: string(labels.NameComponentIDs),
			Message: "the component content IDs are not one for each component, and are kept as they are",
		})
	}
}

// selected is the planner's, with the tie points that the file gets.
func (f *boxFile) selected(s *source.Stream, picture *media.Picture) (*convert.Chain, error) {
	c, err := f.planner.selected(s, picture)
	if err == nil {
		fitKnownBoxes(c)
	}
	return c, err
}

func boxNames(boxes []media.Box) string {
	var names []string
	for _, b := range boxes {
		names = append(names, b.Type.String())
	}
	return strings.Join(slices.Compact(names), ", ")
}

// open makes the writer.
func (f *boxFile) open(ctx context.Context, to Place, fragmented bool) (err error) {
	f.cancelled = ctx.Err
	f.newSpool = func() *fileio.Spool { return fileio.NewSpool(ctx, to.folder()) }
	f.stream = to.Stream
	var file io.WriterAt
	if to.Stream == nil {
		if f.file, file, err = to.create(f.options.Path); err != nil {
			return err
		}
	}
	options := mux.Options{Format: f.format, Movie: f.movie, Threads: f.options.Threads, IgnoreTimes: true}
	switch {
	case fragmented && to.Stream != nil:
		f.writer = f.newFragmentWriter(to.Stream, options)
	case fragmented:
		f.writer = f.newFragmentWriter(io.NewOffsetWriter(file, 0), options)
	case to.Stream != nil:
		f.whole = &fileio.GrowingSpool{Spool: fileio.NewWholeSpool(ctx)}
		f.writer = mux.NewWriter(f.whole, options)
	default:
		f.writer = mux.NewWriter(file, options)
	}
	return nil
}

func (f *boxFile) newFragmentWriter(to io.Writer, options mux.Options) *mux.Writer {
	return mux.NewFragmentWriter(fileio.SpooledWriter{Writer: to, Spool: f.newSpool()}, options)
}

// sizeOf returns the bytes that a frame takes in the output. A copy keeps any that trail it.
func (f *boxFile) sizeOf(s *source.Sample, made *framePlan) int64 {
	if made.Copies(&s.Frame) {
		return made.Size + s.Frame.TrailingBytes()
	}
	f.dropTrailingBytes(s)
	return made.Size
}

// finish writes the index and closes the output.
func (f *boxFile) finish() error {
	writer := f.writer
	f.writer = nil
	if err := writer.Close(); err != nil {
		return err
	}
	switch {
	case f.whole != nil:
		return fileio.Stream(f.stream, f.whole.Data())
	case f.file != nil:
		return f.file.Close()
	default:
		return nil
	}
}

func (f *boxFile) Close() {
	if f.writer != nil {
		f.writer.Abort()
	}
	if f.whole != nil {
		_ = f.whole.Close() // it is only scratch
	}
	if f.file != nil {
		_ = f.file.Close() // finish has reported on it, or the job has failed
	}
}
