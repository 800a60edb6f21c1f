//go:build cgo

package av

/*
#include "shim.h"

// Go cannot reach into the layout's union.
static AVChannelCustom **custom_channels(AVChannelLayout *layout) { return &layout->u.map; }
*/
import "C"

import (
	"unsafe"

	"github.com/asticode/go-astiav"
)

// Channel is FFmpeg's number for what a channel is. For a speaker, that is its bit in a mask.
type Channel int

// UnknownChannel is a channel without a name.
const UnknownChannel Channel = C.AV_CHAN_UNKNOWN

// IsBlank reports whether the number says nothing of the channel.
func (c Channel) IsBlank() bool { return c == UnknownChannel || c == C.AV_CHAN_UNUSED || c < 0 }

// channelsOf lists a layout's channels, in whatever order it has them. It is nil if the layout is only a count.
func channelsOf(l *C.AVChannelLayout) []Channel {
	if l.order == C.AV_CHANNEL_ORDER_UNSPEC {
		return nil
	}
	var channels []Channel
	for i := range C.uint(max(l.nb_channels, 0)) {
		channels = append(channels, Channel(C.av_channel_layout_channel_from_index(l, i)))
	}
	return channels
}

// FrameChannels lists the channels of a frame, or none if they have no names.
func FrameChannels(frame *astiav.Frame) []Channel { return channelsOf(&cFrame(frame).ch_layout) }

// ParameterChannels is [FrameChannels] for a stream's parameters.
func ParameterChannels(p *astiav.CodecParameters) []Channel {
	return channelsOf(&cParameters(p).ch_layout)
}

// DecoderChannels is [FrameChannels] for what a decoder has learnt from its codec's header.
func DecoderChannels(c *astiav.CodecContext) []Channel { return channelsOf(&cContext(c).ch_layout) }

// SetMask names the channels of parameters, which are in FFmpeg's order.
func SetMask(p *astiav.CodecParameters, mask uint64) {
	l := &cParameters(p).ch_layout
	C.av_channel_layout_uninit(l)
	C.av_channel_layout_from_mask(l, C.uint64_t(mask))
}

// SetChannels names the channels of parameters one by one, and so in any order.
func SetChannels(p *astiav.CodecParameters, channels []Channel) error {
	return setChannels(&cParameters(p).ch_layout, channels)
}

func setChannels(l *C.AVChannelLayout, channels []Channel) error {
	memory := (*C.AVChannelCustom)(C.av_calloc(C.size_t(len(channels)), C.sizeof_AVChannelCustom))
	if memory == nil {
		return ErrMemory
	}
	custom := unsafe.Slice(memory, len(channels))
	for i, channel := range channels {
		custom[i].id = int32(channel)
	}
	C.av_channel_layout_uninit(l)
	l.order = C.AV_CHANNEL_ORDER_CUSTOM
	l.nb_channels = C.int(len(channels))
	*C.custom_channels(l) = memory
	return nil
}

// reorder makes channel i of a frame what its channel order[i] was.
func reorder(frame *astiav.Frame, order []int) error {
	if err := check(C.av_frame_make_writable(cFrame(frame))); err != nil {
		return err
	}
	planes := SoundPlanes(frame)
	size := SoundOf(frame).SampleSize()
	value := func(instant, channel int) []byte {
		if len(planes) > 1 {
			return planes[channel][instant*size:][:size]
		}
		return planes[0][(instant*len(order)+channel)*size:][:size]
	}
	moved := make([]byte, len(order)*size)
	for instant := range frame.NbSamples() {
		for channel, source := range order {
			copy(moved[channel*size:], value(instant, source))
		}
		for channel := range order {
			copy(value(instant, channel), moved[channel*size:])
		}
	}
	return nil
}
