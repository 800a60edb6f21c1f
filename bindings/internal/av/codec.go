//go:build cgo

package av

// #include "shim.h"
import "C"

import "github.com/asticode/go-astiav"

// FindEncoder finds an encoder by its own name ("libx264") or by its codec's ("h264").
func FindEncoder(name string) *astiav.Codec {
	if c := astiav.FindEncoderByName(name); c != nil {
		return c
	}
	return astiav.FindEncoder(FindCodec(name))
}

// FindCodec returns the ID of a codec such as "hevc", or none if this FFmpeg does not know it.
func FindCodec(name string) astiav.CodecID {
	if d := C.avcodec_descriptor_get_by_name(cText(name)); d != nil {
		return astiav.CodecID(d.id)
	}
	return astiav.CodecIDNone
}

// Fidelity reports whether a codec has a lossy and a lossless way to work. An unknown codec counts as lossy.
func Fidelity(id astiav.CodecID) (lossy, lossless bool) {
	d := C.avcodec_descriptor_get(uint32(id))
	if d == nil {
		return true, false
	}
	return d.props&C.AV_CODEC_PROP_LOSSY != 0, d.props&C.AV_CODEC_PROP_LOSSLESS != 0
}

// PixelFormats returns the names of those that an encoder takes, or none if it does not say.
func PixelFormats(c *astiav.Codec) []string {
	var names []string
	for _, f := range listed(C.shim_pixel_formats(cCodec(c)), isNoFormat) {
		names = append(names, astiav.PixelFormat(f).Name())
	}
	return names
}

// isNoFormat finds the end of a list of pixel or sample formats.
func isNoFormat(format *int32) bool { return *format < 0 }

// RawTag returns the tag under which raw video of a pixel format is stored, or zero.
func RawTag(format astiav.PixelFormat) astiav.CodecTag {
	return astiav.CodecTag(C.avcodec_pix_fmt_to_codec_tag(int32(format)))
}

// SampleBits returns how many bits of each sample a decoder fills, or zero for all.
func SampleBits(c *astiav.CodecContext) int { return int(cContext(c).bits_per_raw_sample) }

// SetSampleBits tells an encoder how many bits of each sample matter.
func SetSampleBits(c *astiav.CodecContext, bits int) { cContext(c).bits_per_raw_sample = C.int(bits) }

// SetPacketTimeBase tells a decoder the unit of its packets' times.
func SetPacketTimeBase(c *astiav.CodecContext, r astiav.Rational) {
	cContext(c).pkt_timebase = cRatio(Fraction(r))
}

// PassQuality gives a frame the encoder's fixed quantiser, if it has one.
func PassQuality(c *astiav.CodecContext, frame *astiav.Frame) {
	cFrame(frame).quality = max(cContext(c).global_quality, 0)
}

// QuantiserUnit is one step of a quantiser in global_quality.
const QuantiserUnit = C.FF_QP2LAMBDA

// CodedBits returns the bits of a PCM codec's samples, or zero for any other.
func CodedBits(id astiav.CodecID) int { return int(C.av_get_exact_bits_per_sample(uint32(id))) }

// PacketData returns a packet's own memory.
func PacketData(p *astiav.Packet) []byte { return bytesAt(inner[C.AVPacket](p).data, p.Size()) }
