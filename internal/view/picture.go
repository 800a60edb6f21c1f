package view

import (
	"sync"
	"sync/atomic"

	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// pictureLane has a packet for each frame, and all of one size.
type pictureLane struct {
	sampleTimes
	shape
	// picture describes the first frame as it is shown.
	picture    *media.Picture
	packetSize int64
	stream     *source.Stream
	threads    int
	// first is the frame that sets black and white, if the values have none of their own. It is nil once it has.
	first atomic.Pointer[plannedFrame]

	// planning guards what follows. The lanes of a view share it, as they share the planner.
	planning *sync.Mutex
	planner  *sink.Unwritten
	// latest is the frame that was last asked for. It is mostly read in several parts.
	latest *plannedFrame
}

// plannedFrame is a stored frame, and how it becomes a packet.
type plannedFrame struct {
	stored int64
	frame  frame.Frame
	plan   *plan.Plan
	envelope
}

// start plans the first frame, which says how large all are.
func (l *pictureLane) start() error {
	first, err := l.frame(l.Stored(0))
	if err != nil {
		return err
	}
	if !l.isAsStored {
		l.first.Store(first)
	}
	l.picture = first.plan.Output
	l.packetSize = l.packet(first).Size
	return nil
}

func (l *pictureLane) BytesBefore(n int64) int64 { return n * l.packetSize }

func (l *pictureLane) Read(n int64, p []byte, offset int64) error {
	if err := l.setRange(); err != nil {
		return err
	}
	f, err := l.frame(l.Stored(n))
	if err != nil {
		return err
	}
	packet := l.packet(f)
	_, err = packet.ReadAt(p, offset)
	return err
}

// setRange renders a bit of the first frame before any other, so that no bytes depend on the order of reading.
func (l *pictureLane) setRange() error {
	first := l.first.Load()
	if first == nil {
		return nil
	}
	if err := first.plan.ReadAt(first.frame, make([]byte, 1), 0, 1); err != nil {
		return err
	}
	l.first.Store(nil)
	return nil
}

func (l *pictureLane) packet(f *plannedFrame) media.Data {
	values := computed(f.plan.Size, func(p []byte, offset int64) error {
		return f.plan.ReadAt(f.frame, p, offset, l.threads)
	})
	return joined(media.DataOf(f.before), values, media.DataOf(f.after))
}

// frame finds a stored frame, and reads none of its pixels. An image is found once, because it has no index.
func (l *pictureLane) frame(stored int64) (*plannedFrame, error) {
	l.planning.Lock()
	defer l.planning.Unlock()
	previous := l.latest
	if previous != nil && previous.stored == stored {
		return previous, nil
	}
	if l.stream.Index != nil {
		l.stream.Index.SkipTo(stored)
	}
	var sample source.Sample
	if err := l.stream.Reader.Read(&sample); err != nil {
		return nil, err
	}
	made, err := l.planner.Plan(l.stream, sample.Description)
	if err != nil {
		return nil, err
	}
	f := &plannedFrame{stored: stored, frame: sample.Frame, plan: made}
	if previous != nil && previous.plan == made {
		f.envelope = previous.envelope
	} else if f.envelope, err = l.envelopeOf(made); err != nil {
		return nil, err
	}
	l.latest = f
	return f, nil
}
