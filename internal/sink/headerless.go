package sink

import (
	"context"
	"io"
	"os"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// headerlessFormat is frames and nothing else.
type headerlessFormat struct{ options *Options }

func chooseHeaderless(name string, o *Options) (Format, error) {
	switch {
	case !source.IsHeaderlessExtension(name):
		return nil, nil
	case o.Codec != "":
		return nil, takesNoCodec(name)
	default:
		return headerlessFormat{o}, nil
	}
}

func (headerlessFormat) Traits() Traits { return Traits{Picture: source.Composed, onePass: inOnePass} }

func (f headerlessFormat) New(job Job) Sink {
	s := &headerlessSink{planner: newPlanner(job, f.options, plan.Target{})}
	s.fit = s.fitFrames
	return s
}

type headerlessSink struct {
	planner
	first *framePlan

	file   *os.File
	to     io.WriterAt
	offset int64
	// A frame for a stream is put together in the spool.
	stream io.Writer
	spool  *fileio.Spool
}

func (s *headerlessSink) Claim() (string, error) {
	s.claimMainPicture()
	return "a headerless file holds only frames", nil
}

// fitFrames writes the layout that is asked for, and without one the bytes that a frame's hash is made of.
func (s *headerlessSink) fitFrames(stream *source.Stream, d *plan.Draft) (*plan.Plan, error) {
	if err := d.FitLayout(); err != nil {
		return nil, err
	}
	switch {
	case d.Request.Layout != nil:
		return d.Finish()
	case d.Request.Crops():
		return d.FinishAsPlanes(d.Picture.Unpadded()), nil
	default:
		return d.FinishAsPlanes(stream.StoredArea(d.Picture)), nil
	}
}

func (s *headerlessSink) Start(ctx context.Context, to Place) (err error) {
	s.spool = fileio.NewSpool(ctx, "")
	if s.first, err = s.planFirst(); err != nil {
		return err
	}
	p := s.first.Output
	s.compareLabels(p, media.NewPicture(p.Layout, p.Width, p.Height))
	if unpadded := p.Unpadded(); unpadded != s.first.Area {
		s.Account.Note("the frames are %dx%d: the padding of the %dx%d picture is kept",
			p.Width, p.Height, unpadded.Dx(), unpadded.Dy())
	}
	s.stream = to.Stream
	if to.Stream == nil {
		s.file, s.to, err = to.create(s.options.Path)
	}
	return err
}

func (s *headerlessSink) Write(sample *source.Sample) (int64, error) {
	made, err := s.planFor(sample.Stream, sample.Description)
	if err != nil {
		return 0, err
	}
	if made.Area != s.first.Area || made.Size != s.first.Size {
		s.Account.Lose(valuesKey(sample.Stream), account.Changed,
			"the frames change in size or layout, and a headerless file does not say where")
	}
	if s.stream != nil {
		return made.Size, s.writeToStream(sample, made)
	}
	to := plan.Destination{To: s.to, Offset: s.offset, Size: made.Size}
	s.offset += made.Size
	return made.Size, s.send(sample, made, to)
}

func (s *headerlessSink) writeToStream(sample *source.Sample, made *framePlan) error {
	if err := s.fillSpool(s.spool, sample, made); err != nil {
		return err
	}
	return fault.WithPath(s.options.Path, fileio.Stream(s.stream, s.spool.Data()))
}

func (s *headerlessSink) Finish() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}

func (s *headerlessSink) Close() {
	_ = s.Finish() // it has reported already, or the job has failed
	if s.spool != nil {
		_ = s.spool.Close() // it is only scratch
	}
}

func (s *headerlessSink) ReadBack() ReadBack {
	layout := s.first.Output.Layout
	if !s.first.IsPacked() {
		layout = pixfmt.Planar(layout.Planes())
	}
	return ReadBack{
		Headerless: media.NewPicture(layout, s.first.Area.Dx(), s.first.Area.Dy()),
		Expected:   s.selected,
		// The file cannot say that its frames are padded.
		Written: func(_ *source.Stream, p *media.Picture) (*convert.Chain, error) {
			chain := convert.NewChain(p)
			return chain, chain.Crop(s.first.Output.Unpadded())
		},
	}
}
