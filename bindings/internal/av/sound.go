//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"cmp"
	"math"
	"unsafe"

	"github.com/asticode/go-astiav"
)

// SoundFormat is the form of sound in frames.
type SoundFormat struct {
	Samples        astiav.SampleFormat
	Rate, Channels int
	// Mask has a bit for each speaker, or none if they are not known.
	Mask uint64
}

func maskOf(l *C.AVChannelLayout) uint64 {
	if l.order != C.AV_CHANNEL_ORDER_NATIVE {
		return 0
	}
	return uint64(C.av_channel_layout_subset(l, math.MaxUint64))
}

func cLayout(channels int, mask uint64) (l C.AVChannelLayout) {
	if l.nb_channels = C.int(channels); mask != 0 {
		C.av_channel_layout_from_mask(&l, C.uint64_t(mask))
	}
	return l
}

// UsualMask returns the speakers that so many channels usually are, or zero.
func UsualMask(channels int) uint64 {
	var l C.AVChannelLayout
	C.av_channel_layout_default(&l, C.int(channels))
	return maskOf(&l)
}

// SoundOf returns the format of a frame.
func SoundOf(frame *astiav.Frame) SoundFormat {
	f := cFrame(frame)
	return SoundFormat{frame.SampleFormat(), frame.SampleRate(), int(f.ch_layout.nb_channels), maskOf(&f.ch_layout)}
}

// Packed returns the format with its channels interleaved.
func (s SoundFormat) Packed() SoundFormat {
	s.Samples = astiav.SampleFormat(C.av_get_packed_sample_fmt(int32(s.Samples)))
	return s
}

// SampleSize returns the bytes of one value.
func (s SoundFormat) SampleSize() int { return int(C.av_get_bytes_per_sample(int32(s.Samples))) }

// Allocate empties a frame and gives it room for so many instants.
func (s SoundFormat) Allocate(frame *astiav.Frame, count int) error {
	frame.Unref()
	f := cFrame(frame)
	f.format, f.sample_rate, f.ch_layout, f.nb_samples = C.int(s.Samples), C.int(s.Rate), cLayout(s.Channels, s.Mask), C.int(count)
	return check(C.av_frame_get_buffer(f, 0))
}

// Configure makes an encoder take the format.
func (s SoundFormat) Configure(encoder *astiav.CodecContext) {
	c := cContext(encoder)
	c.sample_fmt, c.sample_rate, c.ch_layout, c.time_base = int32(s.Samples), C.int(s.Rate), cLayout(s.Channels, s.Mask), C.AVRational{1, C.int(s.Rate)}
}

// SoundPlanes returns a frame's memory: a slice for each channel, or one for all.
func SoundPlanes(frame *astiav.Frame) [][]byte {
	s, f := SoundOf(frame), cFrame(frame)
	planes, size := s.Channels, s.SampleSize()*frame.NbSamples()
	if s == s.Packed() {
		planes, size = 1, size*s.Channels
	}
	var memory [][]byte
	for _, p := range unsafe.Slice(f.extended_data, planes) {
		memory = append(memory, bytesAt(p, size))
	}
	return memory
}

// SoundChoices lists what an encoder takes. An empty list means anything.
func SoundChoices(encoder *astiav.Codec) (formats []astiav.SampleFormat, rates []int, masks []uint64) {
	c := cCodec(encoder)
	for _, f := range listed(C.shim_sample_formats(c), func(f *int32) bool { return *f < 0 }) {
		formats = append(formats, astiav.SampleFormat(f))
	}
	for _, r := range listed(C.shim_sample_rates(c), func(r *C.int) bool { return *r == 0 }) {
		rates = append(rates, int(r))
	}
	for _, l := range listed(C.shim_channel_layouts(c), func(l *C.AVChannelLayout) bool { return l.nb_channels == 0 }) {
		if mask := maskOf(&l); mask != 0 {
			masks = append(masks, mask)
		}
	}
	return formats, rates, masks
}

// SoundQueue takes frames of any format and gives them back in one, at any length.
type SoundQueue struct {
	Format SoundFormat

	from      SoundFormat
	resampler *C.SwrContext
	fifo      *C.AVAudioFifo
	converted *astiav.Frame
}

// NewSoundQueue returns an empty queue, to be freed.
func NewSoundQueue(format SoundFormat) (*SoundQueue, error) {
	fifo := C.av_audio_fifo_alloc(int32(format.Samples), C.int(format.Channels), 1)
	if fifo == nil {
		return nil, ErrMemory
	}
	return &SoundQueue{Format: format, from: format, fifo: fifo, converted: astiav.AllocFrame()}, nil
}

// Put adds a frame.
func (q *SoundQueue) Put(frame *astiav.Frame) error {
	from := SoundOf(frame)
	// Channels without names, or with other names, are never mixed.
	if from.Channels == q.Format.Channels {
		from.Mask = q.Format.Mask
	}
	if from != q.from {
		if err := cmp.Or(q.Drain(), q.resampleFrom(from)); err != nil {
			return err
		}
	}
	if f := cFrame(frame); q.resampler != nil {
		return q.resample(f.extended_data, f.nb_samples)
	}
	return q.store(frame)
}

func (q *SoundQueue) resampleFrom(from SoundFormat) error {
	if q.from = from; from == q.Format {
		return nil
	}
	in, out := cLayout(from.Channels, from.Mask), cLayout(q.Format.Channels, q.Format.Mask)
	var r *C.SwrContext
	err := check(C.swr_alloc_set_opts2(&r, &out, int32(q.Format.Samples), C.int(q.Format.Rate), &in, int32(from.Samples), C.int(from.Rate), 0, nil))
	if err == nil {
		err = check(C.swr_init(r))
	}
	if err != nil {
		C.swr_free(&r)
	}
	q.resampler = r
	return err
}

func (q *SoundQueue) resample(data **C.uint8_t, count C.int) error {
	if err := q.Format.Allocate(q.converted, max(int(C.swr_get_out_samples(q.resampler, count)), 1)); err != nil {
		return err
	}
	f := cFrame(q.converted)
	if f.nb_samples = C.swr_convert(q.resampler, f.extended_data, f.nb_samples, data, count); f.nb_samples < 0 {
		return check(f.nb_samples)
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
	q.resampler, q.from = nil, q.Format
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
