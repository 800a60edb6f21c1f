//go:build cgo

package bindings

import (
	"io"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/media"
)

// The muxer of MP4 and QuickTime starts a track's edit list with its first stored frame. That hides any
// that are stored after it and shown before it, as the first of VVC usually are. This file mends the list.

// noteLead takes the first frame of a copied video.
func (v *codedVideoOut) noteLead(first media.Sample) {
	inStream := func(time int64) int64 { return astiav.RescaleQ(time, v.timeBase, v.stream.TimeBase()) }
	start := inStream(max(first.Time, 0))
	length := inStream(bitstream.ShownAt(first)) - start
	if length > 0 && v.holdsEdits() {
		v.leads = append(v.leads, moviebox.Lead{
			Track:     v.stream.Index(),
			Start:     start,
			Length:    length,
			Timescale: uint32(v.stream.TimeBase().Den()),
		})
	}
}

// showLeads mends the finished output, if that is a file. A stream has been mended on its way.
func (e *encoder) showLeads() error {
	if e.output.cursor == nil || len(e.leads) == 0 {
		return e.mender.flush()
	}
	_, err := moviebox.ShowLeads(e.output.written(), e.output.cursor.To, e.leads)
	return err
}

// headerMender holds back the start of a fragmented stream until it has the whole header, and mends that.
type headerMender struct {
	encoder *encoder
	to      io.Writer
	head    []byte
	isDone  bool
}

func (m *headerMender) Write(data []byte) (int, error) {
	if m.isDone {
		return m.to.Write(data)
	}
	m.head = append(m.head, data...)
	var err error
	m.isDone, err = moviebox.ShowLeads(media.DataOf(m.head), m, m.encoder.leads)
	if err != nil || !m.isDone {
		return len(data), err
	}
	_, err = m.to.Write(m.head)
	m.head = nil
	return len(data), err
}

// flush passes on all that is held, of an output that has ended without a header. A nil mender has nothing.
func (m *headerMender) flush() error {
	if m == nil || len(m.head) == 0 {
		return nil
	}
	_, err := m.to.Write(m.head)
	return err
}

// WriteAt changes the head.
func (m *headerMender) WriteAt(data []byte, offset int64) (int, error) {
	return copy(m.head[offset:], data), nil
}
