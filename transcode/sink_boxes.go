package transcode

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
)

// boxSink writes MP4, HEIF and QuickTime.
type boxSink struct {
	*job
	writer *mux.Writer
	movie  media.Movie
	tracks map[*stream]*boxTrack
	// timecode is the track made for a timecode that came as a tag.
	timecode *mux.Track

	file *os.File
	// whole holds a file that needs seeking on its way to a stream.
	whole  *growingSpool
	stream io.Writer
	folder string

	// asItem means that the one frame becomes an item.
	asItem bool
	// location is the input's URL, for references.
	location string
	// fragment is the length of each, and nextFlush when the present one ends, in ticks of the main stream.
	fragment, nextFlush int64
	duration            int64
}

type boxTrack struct {
	*mux.Track
	started bool
}

func (j *job) newBoxSink(to place) (sink, error) {
	s := &boxSink{job: j, tracks: map[*stream]*boxTrack{}, stream: to.stream, movie: j.cut.movie}
	s.asItem = j.target.kind == toHEIF && j.cut.single()
	if j.options.Compression != "" && !s.asItem {
		return nil, wrongOptions("only a single image can be compressed; select one frame")
	}
	fragment := j.options.Fragment
	if to.stream != nil && j.target.kind == toMP4 {
		fragment = cmp.Or(fragment, time.Second)
	}
	if fragment > 0 {
		s.fragment = max(nearest(int64(fragment), uint32(time.Second), j.cut.main.Timescale), 1)
	}
	s.chooseTimescale()
	if err := s.openWriter(to); err != nil {
		return s, err
	}
	if s.asItem {
		j.dropAllButPicture("a single image has no place for it")
		_, err := j.routeOf(j.cut.main, j.cut.main.Descriptions[0])
		return s, err
	}
	if j.cut.active {
		j.dropEdits()
	}
	if !s.holdsItems() {
		j.dropItems("QuickTime and fragmented files hold no items")
	}
	return s, s.addTracks()
}

func (s *boxSink) holdsItems() bool { return s.target.isISO() && s.fragment == 0 }

// chooseTimescale keeps the movie's own if edits are copied. New edits get one
// that counts every track's ticks, if that is not too fine.
func (s *boxSink) chooseTimescale() {
	if s.cut.file != nil && len(s.cut.file.Tracks) > 0 && !s.cut.active {
		return
	}
	s.movie.Timescale = s.cut.main.Timescale
	for _, each := range s.cut.streams {
		const finest = 1 << 20
		if common := extension.LCM(int(min(s.movie.Timescale, math.MaxInt32)), int(min(each.Timescale, math.MaxInt32))); common < finest {
			s.movie.Timescale = uint32(common)
		}
	}
}

func (s *boxSink) openWriter(to place) (err error) {
	options := mux.Options{Format: mux.Format(s.target.kind), Movie: s.movie, Threads: s.Threads}
	options.Movie.ItemBoxes = s.keptItemBoxes()
	var w io.WriterAt
	if to.stream == nil {
		s.folder = filepath.Dir(to.path)
		if s.file, w, err = s.create(to.path); err != nil {
			return err
		}
	}
	switch options.TempFolder = s.folder; {
	case s.fragment > 0 && to.stream != nil:
		s.writer = mux.NewFragmentWriter(to.stream, options)
	case s.fragment > 0:
		s.writer = mux.NewFragmentWriter(io.NewOffsetWriter(w, 0), options)
	case to.stream != nil:
		s.whole = new(growingSpool)
		s.writer = mux.NewWriter(s.whole, options)
	default:
		s.writer = mux.NewWriter(w, options)
	}
	if s.options.Reference {
		return s.locateInput()
	}
	return nil
}

// growingSpool is a spool that makes room as it is written to.
type growingSpool struct {
	fileio.Spool
	sync.Mutex
}

func (g *growingSpool) WriteAt(p []byte, offset int64) (int, error) {
	g.Lock()
	defer g.Unlock()
	if err := g.Grow(offset + int64(len(p))); err != nil {
		return 0, err
	}
	return g.Spool.WriteAt(p, offset)
}

func (s *boxSink) write(u *unit) error {
	if s.asItem {
		return s.writeItem(u)
	}
	t := s.tracks[u.stream]
	if !t.started {
		s.start(t, u)
	}
	if u.stream == s.cut.main {
		if err := s.endFragment(); err != nil {
			return err
		}
		s.duration += int64(u.Duration)
	}
	if !u.isPicture() {
		if s.options.Reference && s.isInPlace(u) {
			return t.Refer(s.location, u.Data.Offset, u.Packet)
		}
		return t.WritePacket(u.Packet)
	}
	return s.writeFrame(t, u)
}

func (s *boxSink) endFragment() error {
	if s.fragment == 0 || s.duration < s.nextFlush {
		return nil
	}
	if s.nextFlush = s.duration + s.fragment; s.duration == 0 {
		return nil
	}
	return inFile(s.output, s.writer.Flush())
}

// sizeOf returns the bytes that a frame takes in the output. A copy keeps any that trail it.
func (s *boxSink) sizeOf(u *unit, r *route) int64 {
	if u.Data.Size > r.size && r.copies {
		return u.Data.Size
	}
	if u.plan != nil && u.Data.Size > u.plan.Size() {
		s.loss("the bytes that follow each frame's picture are dropped")
	}
	return r.size
}

func (s *boxSink) writeFrame(t *boxTrack, u *unit) error {
	r, err := s.routeOf(u.stream, u.Description)
	if err != nil {
		return err
	}
	sample := u.Sample
	sample.Description, sample.Size = r.out, s.sizeOf(u, r)
	if s.options.Reference {
		if !r.copies || !s.isInPlace(u) {
			return fmt.Errorf("%w: a reference needs frames whose bytes in the input are right as they are", media.ErrUnsupported)
		}
		return t.Refer(s.location, u.Data.Offset, media.Packet{Sample: sample})
	}
	task := s.pool.take(u, r)
	if task.slot, err = t.Reserve(sample); err != nil {
		return inFile(s.output, err)
	}
	if u.transient || s.fragment > 0 {
		return s.pool.run(task, sample.Size)
	}
	return s.pool.start(task, sample.Size)
}

func (s *boxSink) finish() error {
	if s.timecode != nil {
		first, err := s.cut.firstTimecode()
		if err != nil {
			return err
		}
		// A sample cannot last for ever, so a long timecode is restated.
		const longest = 1 << 30
		for done := int64(0); done < s.duration; done += longest {
			p := media.Packet{Sample: media.Sample{Duration: uint32(min(s.duration-done, longest))}, Data: first.after(done, s.cut.main.Timescale).data()}
			if err := s.timecode.WritePacket(p); err != nil {
				return err
			}
		}
	}
	if s.holdsItems() {
		if err := s.copyOtherItems(); err != nil {
			return err
		}
	}
	writer := s.writer
	s.writer = nil
	switch err := writer.Close(); {
	case err != nil:
		return err
	case s.whole != nil:
		return fileio.Stream(s.stream, s.whole.Data())
	case s.file != nil:
		return s.file.Close()
	default:
		return nil
	}
}

func (s *boxSink) close() {
	if s.writer != nil {
		s.writer.Abort()
	}
	if s.whole != nil {
		_ = s.whole.Close() // it is only scratch
	}
	if s.file != nil {
		_ = s.file.Close() // finish has reported on it, or the job has failed
	}
}
