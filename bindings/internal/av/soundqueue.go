//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/asticode/go-astiav"
)

// SoundQueue takes frames of any format and gives them back in one, at any length.
type SoundQueue struct {
	Format SoundFormat

	// from is the format of the latest frame. While it is the queue's own, there is no resampler.
	from      SoundFormat
	resampler *C.SwrContext
	fifo      *C.AVAudioFifo
	converted *astiav.Frame

	// expected is the format of the frames that the route is for.
	expected  SoundFormat
	route     Route
	surprised bool
}

// Route leads channels into FFmpeg's order of speakers.
type Route struct {
	// Order has, for each channel, the one that it was. Nil leaves them as they are.
	Order []int
	// Mask names the channels once they are in that order. If it is not the queue's, they are mixed.
	Mask uint64
}

// Expect says what the next frames are, and what to make of their channels whatever they call them.
func (q *SoundQueue) Expect(format SoundFormat, route Route) {
	q.expected = format
	q.route = route
}

// Surprised reports whether a frame was converted from another rate or number of channels than expected.
func (q *SoundQueue) Surprised() bool { return q.surprised }

// NewSoundQueue returns an empty queue, to be freed.
func NewSoundQueue(format SoundFormat) (*SoundQueue, error) {
	fifo := C.av_audio_fifo_alloc(int32(format.Samples), C.int(format.Channels), 1)
	if fifo == nil {
		return nil, ErrMemory
	}
	return &SoundQueue{Format: format, from: format, fifo: fifo, converted: astiav.AllocFrame()}, nil
}

// Put adds a frame, whose channels it may leave in another order.
func (q *SoundQueue) Put(frame *astiav.Frame) error {
	from := SoundOf(frame)
	isOther := from.Rate != q.expected.Rate || from.Channels != q.expected.Channels
	if isOther && from != q.Format {
		q.surprised = true
	}
	switch from.Channels {
	case q.expected.Channels:
		from.Mask = q.route.Mask
		if !slices.IsSorted(q.route.Order) {
			if err := reorder(frame, q.route.Order); err != nil {
				return err
			}
		}
	case q.Format.Channels:
		// Channels without names, or with other names, are not mixed unless a route says so.
		from.Mask = q.Format.Mask
	}
	if from != q.from {
		if err := cmp.Or(q.Drain(), q.resampleFrom(from)); err != nil {
			return err
		}
	}
	if q.resampler == nil {
		return q.store(frame)
	}
	f := cFrame(frame)
	return q.resample(f.extended_data, f.nb_samples)
}

// resampleFrom readies the drained queue for frames of another format.
func (q *SoundQueue) resampleFrom(from SoundFormat) error {
	q.from = from
	to := q.Format
	if from == to {
		return nil
	}
	fromLayout := cLayout(from.Channels, from.Mask)
	toLayout := cLayout(to.Channels, to.Mask)
	var resampler *C.SwrContext
	err := check(C.swr_alloc_set_opts2(&resampler,
		&toLayout, int32(to.Samples), C.int(to.Rate),
		&fromLayout, int32(from.Samples), C.int(from.Rate),
		0, nil))
	if err == nil {
		err = check(C.swr_init(resampler))
	}
	if err != nil {
		C.swr_free(&resampler)
	}
	q.resampler = resampler
	return err
}

// resample converts and stores so many instants or, without data, what the resampler holds back.
func (q *SoundQueue) resample(data **C.uint8_t, count C.int) error {
	// A frame cannot be allocated empty.
	room := max(int(C.swr_get_out_samples(q.resampler, count)), 1)
	if err := q.Format.Allocate(q.converted, room); err != nil {
		return err
	}
	f := cFrame(q.converted)
	f.nb_samples = C.swr_convert(q.resampler, f.extended_data, f.nb_samples, data, count)
	if err := check(f.nb_samples); err != nil {
		return err
	}
	return q.store(q.converted)
}

func planePointers(frame *astiav.Frame) *unsafe.Pointer {
	return (*unsafe.Pointer)(unsafe.Pointer(cFrame(frame).extended_data))
}

func (q *SoundQueue) store(frame *astiav.Frame) error {
	return check(C.av_audio_fifo_write(q.fifo, planePointers(frame), C.int(frame.NbSamples())))
}

// Drain takes in what the resampler still holds.
func (q *SoundQueue) Drain() (err error) {
	if r := q.resampler; r != nil {
		err = q.resample(nil, 0)
		C.swr_free(&r)
	}
	q.resampler = nil
	q.from = q.Format
	return err
}

// Len returns the instants that wait.
func (q *SoundQueue) Len() int { return int(C.av_audio_fifo_size(q.fifo)) }

// Take moves so many of them into a frame.
func (q *SoundQueue) Take(frame *astiav.Frame, count int) error {
	if err := q.Format.Allocate(frame, count); err != nil {
		return err
	}
	return check(C.av_audio_fifo_read(q.fifo, planePointers(frame), C.int(count)))
}

// Free releases the queue.
func (q *SoundQueue) Free() {
	r := q.resampler
	C.swr_free(&r)
	C.av_audio_fifo_free(q.fifo)
	q.converted.Free()
}
