//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"slices"
	"unsafe"

	"github.com/asticode/go-astiav"
)

// CodedSound is all that a muxer or a decoder needs to know of coded sound.
type CodedSound struct {
	Codec astiav.CodecID
	// Format is the sample format that a decoder gives.
	Format   int
	Rate     int
	Channels int
	Profile  int
	// FrameSize is the instants of a packet, and BlockAlign its bytes, where those are fixed.
	FrameSize  int
	BlockAlign int
	Bits       int
	// Delay is the instants that the encoder put before the sound, and Preroll those to decode after a seek.
	Delay   int
	Preroll int
	Mask    uint64
	BitRate int64
	// Order, if set, names the channels in place of the mask, which allows only FFmpeg's own order.
	Order []Channel
	// Extra is the codec's header.
	Extra []byte
}

// ReadCodedSound returns what parameters say.
func ReadCodedSound(parameters *astiav.CodecParameters) CodedSound {
	p := cParameters(parameters)
	return CodedSound{
		Codec:      astiav.CodecID(p.codec_id),
		Format:     int(p.format),
		Rate:       int(p.sample_rate),
		Channels:   int(p.ch_layout.nb_channels),
		Profile:    int(p.profile),
		FrameSize:  int(p.frame_size),
		BlockAlign: int(p.block_align),
		Bits:       int(p.bits_per_coded_sample),
		Delay:      int(p.initial_padding),
		Preroll:    int(p.seek_preroll),
		Mask:       maskOf(&p.ch_layout),
		BitRate:    int64(p.bit_rate),
		Extra:      slices.Clone(bytesAt(p.extradata, int(p.extradata_size))),
	}
}

// Write fills new parameters.
func (s CodedSound) Write(parameters *astiav.CodecParameters) error {
	p := cParameters(parameters)
	p.codec_type = C.AVMEDIA_TYPE_AUDIO
	p.codec_id = uint32(s.Codec)
	p.format = C.int(s.Format)
	p.sample_rate = C.int(s.Rate)
	p.ch_layout = cLayout(s.Channels, s.Mask)
	p.profile = C.int(s.Profile)
	p.frame_size = C.int(s.FrameSize)
	p.block_align = C.int(s.BlockAlign)
	p.bits_per_coded_sample = C.int(s.Bits)
	p.initial_padding = C.int(s.Delay)
	p.seek_preroll = C.int(s.Preroll)
	p.bit_rate = C.int64_t(s.BitRate)
	if len(s.Order) > 0 && len(s.Order) == s.Channels {
		if err := SetChannels(parameters, s.Order); err != nil {
			return err
		}
	}
	return SetExtraData(parameters, s.Extra)
}

// SetVideoCoding makes new parameters those of video.
func SetVideoCoding(parameters *astiav.CodecParameters, id astiav.CodecID) {
	p := cParameters(parameters)
	p.codec_type = C.AVMEDIA_TYPE_VIDEO
	p.codec_id = uint32(id)
}

// SetExtraData gives new parameters their codec's header.
func SetExtraData(parameters *astiav.CodecParameters, data []byte) error {
	if len(data) == 0 {
		return nil
	}
	p := cParameters(parameters)
	// FFmpeg's bit readers look past the end, and must find zeros there.
	p.extradata = (*C.uint8_t)(C.av_mallocz(C.size_t(len(data) + C.AV_INPUT_BUFFER_PADDING_SIZE)))
	if p.extradata == nil {
		return ErrMemory
	}
	copy(bytesAt(p.extradata, len(data)), data)
	p.extradata_size = C.int(len(data))
	return nil
}

// DropExtraData removes a codec's header from parameters.
func DropExtraData(parameters *astiav.CodecParameters) {
	p := cParameters(parameters)
	C.av_free(unsafe.Pointer(p.extradata))
	p.extradata = nil
	p.extradata_size = 0
}

// CopyParameters copies into a C caller's AVCodecParameters.
func CopyParameters(to unsafe.Pointer, from *astiav.CodecParameters) error {
	return check(C.avcodec_parameters_copy((*C.AVCodecParameters)(to), cParameters(from)))
}
