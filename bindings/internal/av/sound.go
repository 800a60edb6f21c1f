//go:build cgo

package av

// #include "shim.h"
import "C"

import (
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

// maskOf returns zero unless the channels are named speakers in FFmpeg's own order.
func maskOf(l *C.AVChannelLayout) uint64 {
	if l.order != C.AV_CHANNEL_ORDER_NATIVE {
		return 0
	}
	return uint64(C.av_channel_layout_subset(l, math.MaxUint64))
}

func cLayout(channels int, mask uint64) (l C.AVChannelLayout) {
	l.nb_channels = C.int(channels)
	if mask != 0 {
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
	return SoundFormat{
		Samples:  frame.SampleFormat(),
		Rate:     frame.SampleRate(),
		Channels: int(f.ch_layout.nb_channels),
		Mask:     maskOf(&f.ch_layout),
	}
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
	f.format = C.int(s.Samples)
	f.sample_rate = C.int(s.Rate)
	f.ch_layout = cLayout(s.Channels, s.Mask)
	f.nb_samples = C.int(count)
	return check(C.av_frame_get_buffer(f, 0))
}

// Configure makes an encoder take the format.
func (s SoundFormat) Configure(encoder *astiav.CodecContext) {
	c := cContext(encoder)
	c.sample_fmt = int32(s.Samples)
	c.sample_rate = C.int(s.Rate)
	c.ch_layout = cLayout(s.Channels, s.Mask)
	c.time_base = C.AVRational{1, C.int(s.Rate)}
}

// SoundPlanes returns a frame's memory: a slice for each channel, or one for all.
func SoundPlanes(frame *astiav.Frame) [][]byte {
	format := SoundOf(frame)
	planes := format.Channels
	size := format.SampleSize() * frame.NbSamples()
	if format == format.Packed() {
		planes = 1
		size *= format.Channels
	}
	var memory [][]byte
	for _, p := range unsafe.Slice(cFrame(frame).extended_data, planes) {
		memory = append(memory, bytesAt(p, size))
	}
	return memory
}

// HasSound reports whether a frame has samples, and memory for them.
func HasSound(frame *astiav.Frame) bool {
	format := SoundOf(frame)
	isDescribed := format.Rate > 0 && format.Channels > 0 && format.SampleSize() > 0
	return isDescribed && frame.NbSamples() > 0 && cFrame(frame).data[0] != nil
}

// SoundChoices lists what an encoder takes. An empty list means anything.
func SoundChoices(encoder *astiav.Codec) (formats []astiav.SampleFormat, rates []int, masks []uint64) {
	c := cCodec(encoder)
	for _, f := range listed(C.shim_sample_formats(c), isNoFormat) {
		formats = append(formats, astiav.SampleFormat(f))
	}
	isNoRate := func(r *C.int) bool { return *r == 0 }
	for _, r := range listed(C.shim_sample_rates(c), isNoRate) {
		rates = append(rates, int(r))
	}
	isNoLayout := func(l *C.AVChannelLayout) bool { return l.nb_channels == 0 }
	for _, l := range listed(C.shim_channel_layouts(c), isNoLayout) {
		if mask := maskOf(&l); mask != 0 {
			masks = append(masks, mask)
		}
	}
	return formats, rates, masks
}
