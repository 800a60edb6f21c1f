//go:build cgo

package av

/*
#include "shim.h"

// Programs for FFmpeg 5.1 may still read the older member, and its libraries prefer that.
static void set_older_mask(AVCodecParameters *p) {
#if LIBAVCODEC_VERSION_MAJOR < 61
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
	p->channel_layout = p->ch_layout.order == AV_CHANNEL_ORDER_NATIVE ? p->ch_layout.u.mask : 0;
#endif
}
*/
import "C"

import (
	"math"
	"unsafe"

	"github.com/uncv-go/uncv/media"
)

// DemuxedStream is a stream of a C caller's format context, to be told what its demuxer could not know.
type DemuxedStream struct{ c *C.AVStream }

// DemuxedStreamAt wraps an AVStream.
func DemuxedStreamAt(stream unsafe.Pointer) DemuxedStream {
	return DemuxedStream{(*C.AVStream)(stream)}
}

// SetID sets the number that FFmpeg's MP4 demuxer would.
func (s DemuxedStream) SetID(id media.TrackID) { s.c.id = C.int(id) }

// SetTimes takes seconds. Without a start, FFmpeg 5.1 would count from the sound that a decoder skips.
func (s DemuxedStream) SetTimes(start, duration media.Rational) {
	s.c.start_time = s.inTimeBase(start)
	s.c.duration = s.inTimeBase(duration)
}

func (s DemuxedStream) inTimeBase(seconds media.Rational) C.int64_t {
	tick := C.AVRational{1, C.int(min(seconds.Den, math.MaxInt32))}
	return C.av_rescale_q(C.int64_t(seconds.Num), tick, s.c.time_base)
}

// SetFrames sets how many there are, the rate that most come at, and that of them all.
func (s DemuxedStream) SetFrames(count int64, nominal, average media.Rational) {
	s.c.nb_frames = C.int64_t(count)
	s.c.r_frame_rate = cRatio(nominal)
	s.c.avg_frame_rate = cRatio(average)
}

// SetProfileAndOrientation adds a picture's ICC profile and display matrix, if it has them.
func (s DemuxedStream) SetProfileAndOrientation(p *media.Picture) {
	l := Labelled{side: C.shim_side_data{stream: s.c, parameters: s.c.codecpar}}
	l.writeSideData(&media.Labels{ICCProfile: p.ICCProfile, Orientation: p.Orientation})
}

// SetSpeakers names the channels, and reports whether this FFmpeg can be told all that the list says.
func (s DemuxedStream) SetSpeakers(list []media.Speaker) (isExact bool, err error) {
	p := s.c.codecpar
	if p.ch_layout.order == C.AV_CHANNEL_ORDER_NATIVE {
		return true, nil // the container has said it
	}
	isExact = true
	var channels []Channel
	for _, position := range list {
		channel := ChannelOf(position)
		channels = append(channels, channel)
		isExact = isExact && (channel != UnknownChannel || position == media.SpeakerUnknown)
	}
	if mask, isInOrder := maskInOrder(channels); isInOrder {
		C.av_channel_layout_from_mask(&p.ch_layout, C.uint64_t(mask))
		C.set_older_mask(p)
		return true, nil
	}
	if !takesAnyOrder {
		return false, nil
	}
	return isExact, setChannels(&p.ch_layout, channels)
}

// takesAnyOrder is false for FFmpeg 5.1, whose programs expect every layout to be a mask.
const takesAnyOrder = C.LIBAVCODEC_VERSION_MAJOR >= 61

// maskInOrder returns the mask of channels that are all speakers, and in the order of their bits.
func maskInOrder(channels []Channel) (mask uint64, isInOrder bool) {
	for _, channel := range channels {
		if channel.IsBlank() || mask>>channel != 0 {
			return 0, false
		}
		mask |= 1 << channel
	}
	return mask, true
}
