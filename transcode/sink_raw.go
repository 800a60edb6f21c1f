package transcode

import (
	"io"
	"os"

	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/media"
)

// headerlessSink writes frames and nothing else.
type headerlessSink struct {
	*job
	file   *os.File
	to     io.WriterAt
	offset int64
	// A frame for a stream is put together in the spool.
	stream io.Writer
	spool  fileio.Spool
	first  *route
}

func (j *job) newHeaderlessSink(to place) (_ sink, err error) {
	const why = "a headerless file holds only frames"
	s := &headerlessSink{job: j, stream: to.stream}
	j.dropAllButPicture(why)
	j.dropUnknown(why)
	if s.first, err = j.routeOf(j.cut.main, j.cut.main.Descriptions[0]); err != nil {
		return nil, err
	}
	p := s.first.out.Picture
	j.dropLabels(p, media.NewPicture(p.Layout, p.Width, p.Height))
	if p.Unpadded() != s.first.area {
		j.note("the frames are %dx%d: the padding of the %dx%d picture is kept", p.Width, p.Height, p.Unpadded().Dx(), p.Unpadded().Dy())
	}
	if to.stream == nil && j.refusal == nil {
		s.file, s.to, err = j.create(to.path)
	}
	return s, err
}

func (s *headerlessSink) write(u *unit) error {
	r, err := s.routeOf(u.stream, u.Description)
	if err != nil {
		return err
	}
	if s.dropSampleData(u); r.area != s.first.area || r.size != s.first.size {
		s.loss("the frames change in size or layout, and a headerless file does not say where")
	}
	task := s.pool.take(u, r)
	if s.stream != nil {
		s.spool.Reset()
		if task.to, err = &s.spool, s.spool.Grow(r.size); err == nil {
			err = s.pool.run(task, r.size)
		}
		if err != nil {
			return err
		}
		return inFile(s.output, fileio.Stream(s.stream, s.spool.Data()))
	}
	task.to, task.offset = s.to, s.offset
	if s.offset += r.size; u.transient {
		return s.pool.run(task, r.size)
	}
	return s.pool.start(task, r.size)
}

func (s *headerlessSink) finish() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}

func (s *headerlessSink) close() {
	_, _ = s.finish(), s.spool.Close() // reported already, or the job has failed
}
