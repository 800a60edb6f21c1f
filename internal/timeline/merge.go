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
	// tracks are those of the reader that are wanted. With none it is not read.
	tracks []*track
	// replays means that the feed has one track, which it decodes again wherever the edits go back.
	replays bool
	// readUntil is the end of the last sample that was read, as the reader counts.
	readUntil int64
	// editing is the track that the last sample went to the editor of, or nil.
	editing *track

	pending source.Sample
	// ready means that pending has not been handed out.
	ready bool
	// isLate means that the reader's next sample has not arrived, and is not to be waited for.
	isLate bool
}

func newMerger(readers []source.Reader, tracks []*track) merger {
	var m merger
	for _, reader := range readers {
		shared := &feed{reader: reader}
		m.feeds = append(m.feeds, shared)
		for _, t := range tracks {
			switch {
			case t.Reader != reader:
			case t.editor != nil && t.Replay != nil && t.placed.rewinds() > 0:
				m.feeds = append(m.feeds, &feed{tracks: []*track{t}, replays: true})
			default:
				shared.tracks = append(shared.tracks, t)
			}
		}
	}
	return m
}

// stop leaves out a stream's samples from now on.
func (m *merger) stop(stream *source.Stream) {
	for _, f := range m.feeds {
		f.stop(stream)
		if f.pending.Stream == stream {
			f.ready = false
		}
	}
}

func (f *feed) stop(stream *source.Stream) {
	f.tracks = slices.DeleteFunc(f.tracks, func(t *track) bool { return t.Stream == stream })
	if f.editing != nil && f.editing.Stream == stream {
		f.editing = nil
	}
}

// next returns the earliest sample with its time as shown, or [io.EOF].
func (m *merger) next() (*source.Sample, error) {
	for {
		earliest, err := m.earliest()
		switch {
		case err != nil:
			return nil, err
		case earliest != nil:
			earliest.ready = false
			return &earliest.pending, nil
		case !slices.ContainsFunc(m.feeds, func(f *feed) bool { return f.isLate }):
			return nil, io.EOF
		}
	}
}

// earliest returns the feed whose sample comes first, or nil if none has one.
func (m *merger) earliest() (earliest *feed, err error) {
	for _, f := range m.feeds {
		err := f.readAhead()
		f.isLate = errors.Is(err, source.ErrNotYet)
		if err != nil && !f.isLate {
			return nil, err
		}
		if f.ready && (earliest == nil || f.seconds() < earliest.seconds()) {
			earliest = f
		}
	}
	return earliest, nil
}

func (f *feed) readAhead() (err error) {
	if r, arrives := f.reader.(source.ArrivingReader); arrives && len(f.tracks) == 0 {
		r.Stop()
	}
	for !f.ready && len(f.tracks) > 0 && err == nil {
		if f.editing != nil {
			err = f.takePiece()
		} else {
			err = f.read()
		}
	}
	return err
}

// takePiece asks the editor for more of the sample that it holds.
func (f *feed) takePiece() (err error) {
	t := f.editing
	f.ready, err = t.editor.next(&f.pending)
	if !f.ready {
		f.editing = nil
	}
	if t.editor.isDone() {
		f.stop(t.Stream)
	}
	return err
}

func (f *feed) read() error {
	first := f.tracks[0]
	canSeek := first.editor != nil && (f.replays || first.Index != nil)
	if canSeek && first.editor.isDone() {
		f.tracks = nil
		return nil
	}
	if canSeek && first.editor.wantsSeek {
		if err := f.seek(first); err != nil {
			return err
		}
	}
	err := f.reader.Read(&f.pending)
	switch {
	case errors.Is(err, io.EOF) && canSeek:
		first.editor.skipSpan()
		return nil
	case errors.Is(err, io.EOF):
		f.tracks = nil
		return nil
	case err != nil:
		return err
	default:
		return f.pass()
	}
}

// seek makes the next sample one that comes no later than the editor needs.
func (f *feed) seek(t *track) (err error) {
	t.editor.wantsSeek = false
	wanted := t.editor.wanted()
	switch {
	case t.Index != nil:
		t.Index.SkipTo(t.Index.SampleAt(max(wanted, 0)))
	case f.reader == nil || wanted < f.readUntil:
		f.reader, err = t.Replay()
	}
	return err
}

// pass moves the sample that has been read to its time, or gives it to its editor.
func (f *feed) pass() error {
	f.readUntil = f.pending.End()
	i := slices.IndexFunc(f.tracks, func(t *track) bool { return t.Stream == f.pending.Stream })
	if i < 0 {
		return nil
	}
	t := f.tracks[i]
	if t.editor != nil {
		f.editing = t
		return t.editor.put(&f.pending)
	}
	f.pending.Time += t.shift
	f.ready = true
	return nil
}

func (f *feed) seconds() float64 { return seconds(f.pending.Time, f.pending.Stream.Timescale) }
