package timeline

import (
	"errors"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/source"
)

// merger interleaves the samples of several readers by the time at which they are shown.
type merger struct{ feeds []*feed }

// feed is a reader and the sample that it has read ahead.
type feed struct {
	reader source.Reader
	// streams are those of the reader that are wanted. With none it is not read.
	streams []*source.Stream
	pending source.Sample
	// ready means that pending has not been handed out.
	ready bool
}

func newMerger(readers []source.Reader, streams []*source.Stream) merger {
	var m merger
	for _, reader := range readers {
		f := &feed{reader: reader}
		for _, s := range streams {
			if s.Reader == reader {
				f.streams = append(f.streams, s)
			}
		}
		m.feeds = append(m.feeds, f)
	}
	return m
}

// stop leaves out a stream's samples from now on.
func (m *merger) stop(stream *source.Stream) {
	for _, f := range m.feeds {
		f.streams = slices.DeleteFunc(f.streams, func(s *source.Stream) bool { return s == stream })
		if f.pending.Stream == stream {
			f.ready = false
		}
	}
}

// next returns the earliest sample with its time as shown, or [io.EOF].
func (m *merger) next() (*source.Sample, error) {
	var earliest *feed
	for _, f := range m.feeds {
		if err := f.readAhead(); err != nil {
			return nil, err
		}
		if f.ready && (earliest == nil || f.seconds() < earliest.seconds()) {
			earliest = f
		}
	}
	if earliest == nil {
		return nil, io.EOF
	}
	earliest.ready = false
	return &earliest.pending, nil
}

func (f *feed) readAhead() error {
	for !f.ready && len(f.streams) > 0 {
		err := f.reader.Read(&f.pending)
		if errors.Is(err, io.EOF) {
			f.streams = nil
			return nil
		}
		if err != nil {
			return err
		}
		f.pending.Time += f.pending.Stream.Start
		f.ready = slices.Contains(f.streams, f.pending.Stream)
	}
	return nil
}

// seconds is exact enough to order samples.
func (f *feed) seconds() float64 {
	return float64(f.pending.Time) / float64(f.pending.Stream.Timescale)
}
