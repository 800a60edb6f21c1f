package transcode

import (
	"cmp"
	"io"
	"slices"

	"github.com/uncv-go/uncv/media"
)

// codecSink writes through an [Encoder].
type codecSink struct {
	*job
	encoder Encoder
	indices map[*stream]int
}

func (j *job) newCodecSink(to place) (sink, error) {
	s, request := &codecSink{job: j, indices: map[*stream]int{}}, j.target.request
	request.Path, request.Writer, request.Movie = to.path, to.stream, j.cut.movie
	if err := s.chooseStreams(&request.Movie); err != nil {
		return nil, err
	}
	for i, each := range j.cut.streams {
		described, err := s.describe(each)
		if err != nil {
			return nil, err
		}
		s.indices[each], request.Streams = i, append(request.Streams, described)
	}
	if to.stream != nil {
		// Nothing can be read back, so only what every container keeps is counted on.
		p := request.Streams[s.indices[j.cut.main]].Picture()
		j.dropLabels(p, &media.Picture{Width: p.Width, Height: p.Height, Layout: p.Layout, Extensions: p.Extensions, Labels: media.Labels{Aspect: p.Aspect}})
	}
	if j.refusal != nil {
		return nil, j.refusal
	}
	var err error
	if s.encoder, err = j.Codecs.Encode(j.ctx, request); err != nil {
		return nil, inFile(j.output, err)
	}
	j.cut.keep(func(each *stream) bool {
		j.dropped[describeStream(each)] = !s.encoder.Carries(s.indices[each])
		return s.encoder.Carries(s.indices[each])
	})
	return s, nil
}

// chooseStreams leaves out what the output cannot hold, and turns the timecode into a tag.
func (s *codecSink) chooseStreams(movie *media.Movie) error {
	s.dropUnknown("the output has no place for them")
	if s.target.offer.Still {
		s.dropAllButPicture("an image has no place for it")
		return nil
	}
	s.dropEdits()
	first, err := s.cut.firstTimecode()
	if s.sentTimecode = first != nil && err == nil; s.sentTimecode {
		movie.Tags = append(slices.Clone(movie.Tags), media.Tag{Key: timecodeTag, Value: first.Format(first.frame)}, media.Tag{Key: reelTag, Value: first.Reel})
	}
	timecodes := 0
	s.cut.keep(func(each *stream) bool {
		if each.Descriptions[0].Timecode == nil {
			return true
		}
		if timecodes++; timecodes > 1 || each.Frames > 1 {
			s.loss("only the first frame's timecode is kept of %s", describeStream(each))
		}
		return false
	})
	s.cut.timecode = nil
	s.drop("the output has room for one picture", func(each *stream) bool { return each.IsVideo() && s.target.offer.SingleVideo })
	return err
}

func (s *codecSink) describe(each *stream) (Stream, error) {
	if !each.isPicture() {
		return each.Stream, nil
	}
	if err := s.choosePixelFormat(each); err != nil {
		return Stream{}, err
	}
	described := each.Stream
	described.Descriptions, described.Start = nil, each.Start-s.cut.ticks(s.cut.from, each)
	if s.cut.active && each == s.cut.main {
		described.Start = 0
	}
	for _, d := range each.Descriptions {
		r, err := s.routeOf(each, d)
		if err != nil {
			return Stream{}, err
		}
		described.Descriptions = append(described.Descriptions, r.out)
	}
	if _, exact := each.Transform.Orientation(); !exact {
		s.loss("the scaling or slant in the matrix of %s is dropped", describeStream(each))
	}
	return described, nil
}

func (s *codecSink) write(u *unit) error {
	if !u.isPicture() {
		return s.encoder.WritePacket(s.indices[u.stream], u.Packet)
	}
	if s.target.offer.Still && !s.target.request.Numbered && s.progress.Frames == 1 {
		s.loss("only the first frame is written; a name such as f%%04d.png takes them all")
		s.options.Frames = 1
		return errEnough
	}
	r, err := s.routeOf(u.stream, u.Description)
	if err != nil {
		return err
	}
	s.dropSampleData(u)
	sample := u.Sample
	sample.Description, sample.Size = r.out, r.size
	var fillErr error
	err = s.encoder.WriteFrame(s.indices[u.stream], sample, func(to io.WriterAt) error {
		task := s.pool.take(u, r)
		task.to = to
		fillErr = s.pool.run(task, r.size)
		return fillErr
	})
	return cmp.Or(fillErr, inFile(s.output, err))
}

func (s *codecSink) finish() error { return s.encoder.Finish() }

func (s *codecSink) close() { _ = s.encoder.Close() } // Finish has reported, or the job has failed
