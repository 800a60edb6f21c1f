package source

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"reflect"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/media"
)

// arrival reads a fragmented file from a pipe, and shares the samples of each fragment out among its tracks.
type arrival struct {
	gate    fragmentGate
	options demux.Options
	samples *demux.StreamReader
	// tailSize is the bytes that follow the last box.
	tailSize int64
	// isDecoded means that the codecs read the fragments, and that this only watches their boxes go by.
	isDecoded bool

	source *Source
	tracks []*arrivingTrack
	// fragments counts those read.
	fragments int64
	// end is why no more will be: [io.EOF] or a failure.
	end error
	// warningsTold counts those of the reader that are dealt with.
	warningsTold     int
	keepsOnlyPicture bool
}

func newArrival(pipe *bufio.Reader, options demux.Options) *arrival {
	return &arrival{gate: fragmentGate{pipe: pipe, isOpen: true}, options: options}
}

func (a *arrival) open() (err error) {
	a.samples, err = demux.NewStreamReader(&a.gate, a.options)
	return err
}

// agreesWith reads a whole file, and reports whether that gives the samples which another reader has found in it.
func (a *arrival) agreesWith(file *demux.File) bool {
	agrees := a.open() == nil
	counts := map[media.TrackID]int64{}
	for agrees && !a.gate.hasEnded {
		err := a.readFragment(func(id media.TrackID, got media.Packet) error {
			want, err := file.Track(id).Packet(counts[id])
			agrees = agrees && got.Size == want.Size && reflect.DeepEqual(got.Description, want.Description)
			counts[id] += got.Count
			return err
		})
		agrees = agrees && err == nil
	}
	return agrees && !slices.ContainsFunc(file.Tracks, func(t *demux.Track) bool { return counts[t.ID] != t.Len() })
}

// readFragment calls use with each packet of the next fragment, if there is one. It does not wait for more.
func (a *arrival) readFragment(use func(media.TrackID, media.Packet) error) error {
	a.gate.isOpen = true
	for {
		id, p, err := a.samples.NextPacket()
		if err == nil {
			err = use(id, p)
		}
		if err != nil {
			return unlessEnded(err)
		}
	}
}

// takeOver makes the streams of a source, which has been filled in from the file's start, go on to its end.
func (a *arrival) takeOver(o *opening) {
	a.source = o.Source
	a.keepsOnlyPicture = o.request.Extent == MainPictureOnly
	if !a.isDecoded {
		o.Readers = nil
	}
	for _, stream := range o.Streams {
		stream.Arrives = true
		stream.Index = nil
		stream.Frames = 0
		// Any later frame may be off the rate.
		stream.Steady = false
		if a.isDecoded {
			stream.Replay = nil
			continue
		}
		t := newArrivingTrack(a, stream, o.request.OnePass.IgnoresTimes)
		stream.Reader = t
		o.Readers = append(o.Readers, t)
		a.tracks = append(a.tracks, t)
	}
	for _, r := range o.Readers {
		if decoded, isDecoded := r.(*decodedReader); isDecoded {
			decoded.arrival = a
		}
	}
}

// Read gives the codecs the whole file. They would take one that is cut off for a shorter one.
func (a *arrival) Read(p []byte) (int, error) {
	if a.end != nil {
		return 0, a.end
	}
	a.gate.isOpen = true
	n, err := a.gate.Read(p)
	if a.gate.hasEnded {
		a.findEnd(nil)
		err = a.end
	}
	return n, err
}

// advance reads one more fragment, or finds the end.
func (a *arrival) advance() {
	a.fragments++
	a.end = a.readFragment(a.queue)
	if a.gate.hasEnded {
		a.findEnd(a.end)
	}
	a.tellOfWarnings()
	a.tellOfBoxes()
}

// findEnd judges how the pipe has ended, given any error that reading up to there has met.
func (a *arrival) findEnd(err error) {
	size, isCut, tailErr := a.gate.readTail()
	switch {
	case tailErr != nil:
		a.end = tailErr
	case isCut:
		a.end = fmt.Errorf("%w: the file ends at byte %d, inside a box", media.ErrTruncated, a.gate.position)
	case a.gate.awaitsData:
		a.end = fmt.Errorf("%w: the last fragment has no data", media.ErrTruncated)
	case size > 0 && (err == nil || a.gate.left > 0):
		a.tailSize = size
		a.end = io.EOF
	default:
		a.end = cmp.Or(err, io.EOF)
	}
}

func (a *arrival) queue(id media.TrackID, p media.Packet) error {
	for _, t := range a.tracks {
		if t.stream.ID == id && !t.isStopped {
			return t.add(p)
		}
	}
	return nil
}

// checkRoom returns an error if so many more bytes may not wait in memory.
func (a *arrival) checkRoom(size int64) error {
	for _, t := range a.tracks {
		// Many tiny samples take more memory than their bytes.
		const eachPacket = 256
		size += t.held + int64(len(t.waiting))*eachPacket
	}
	return a.options.Limits.Check(media.LimitMemoryBytes, size)
}

// tellOfWarnings passes on those that the file's start did not give.
func (a *arrival) tellOfWarnings() {
	warnings := a.samples.Warnings()
	for _, w := range warnings[min(a.warningsTold, len(warnings)):] {
		w.Loss = w.Loss && !a.keepsOnlyPicture
		a.source.account.Warn(w)
	}
	a.warningsTold = max(a.warningsTold, len(warnings))
}

// tellOfBoxes reports what has arrived beside the fragments.
func (a *arrival) tellOfBoxes() {
	if a.tailSize > 0 {
		a.source.account.Note("%d bytes after the last box are ignored", a.tailSize)
	}
	for _, kind := range a.gate.others {
		if !a.keepsOnlyPicture {
			key := account.Key{Kind: account.Other, Name: "a late " + kind.String() + " box"}
			a.source.account.Lose(key, account.Dropped,
				"the top-level %v box is not carried over: it arrives after the output has been started", kind)
		}
	}
	a.gate.others = nil
}

// isOverdue reports whether a track other than t has samples that should wait no longer for one of t's.
func (a *arrival) isOverdue(t *arrivingTrack) bool {
	return slices.ContainsFunc(a.tracks, func(other *arrivingTrack) bool {
		return other != t && other.hasSample() && (t.isSparse() || other.isBacklogged())
	})
}

// finishDecoded returns how the file ends, once the codecs have had enough of it.
func (a *arrival) finishDecoded() error {
	_, err := io.Copy(io.Discard, a)
	a.tellOfBoxes()
	return cmp.Or(err, io.EOF)
}
