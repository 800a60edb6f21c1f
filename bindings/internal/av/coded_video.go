//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"image"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/internal/bitstream"
)

// ReadCodedVideo returns what parameters say, apart from the size and the labels.
func ReadCodedVideo(parameters *astiav.CodecParameters) bitstream.Video {
	p := cParameters(parameters)
	descriptor := C.avcodec_descriptor_get(p.codec_id)
	return bitstream.Video{
		Coding:      parameters.CodecID().Name(),
		Tag:         uint32(p.codec_tag),
		PixelFormat: int(p.format),
		Bits:        int(p.bits_per_coded_sample),
		RawBits:     int(p.bits_per_raw_sample),
		Profile:     int(p.profile),
		Level:       int(p.level),
		BitRate:     int64(p.bit_rate),
		Reorders:    descriptor != nil && descriptor.props&C.AV_CODEC_PROP_REORDER != 0,
		Delay:       int(p.video_delay),
		Header:      slices.Clone(bytesAt(p.extradata, int(p.extradata_size))),
	}
}

// WriteCodedVideo fills new parameters.
func WriteCodedVideo(parameters *astiav.CodecParameters, v *bitstream.Video, size image.Point) error {
	SetVideoCoding(parameters, FindCodec(v.Coding))
	p := cParameters(parameters)
	p.codec_tag = C.uint32_t(v.Tag)
	p.width = C.int(size.X)
	p.height = C.int(size.Y)
	p.format = C.int(v.PixelFormat)
	p.bits_per_coded_sample = C.int(v.Bits)
	p.bits_per_raw_sample = C.int(v.RawBits)
	p.profile = C.int(v.Profile)
	p.level = C.int(v.Level)
	p.bit_rate = C.int64_t(v.BitRate)
	p.video_delay = C.int(v.Delay)
	return SetExtraData(parameters, v.Header)
}

// SetData makes a stream's parameters those of bytes without a meaning, so that FFmpeg guesses none.
func SetData(parameters *astiav.CodecParameters) {
	p := cParameters(parameters)
	p.codec_type = C.AVMEDIA_TYPE_DATA
	p.codec_id = C.AV_CODEC_ID_BIN_DATA
}

// NewHeader returns the memory of the codec's header that a packet brings in place of the stream's, or nil.
func NewHeader(p *astiav.Packet) []byte { return packetSideData(p, C.AV_PKT_DATA_NEW_EXTRADATA) }

// HasPalette reports whether a packet comes with a palette that is not in its bytes.
func HasPalette(p *astiav.Packet) bool { return packetSideData(p, C.AV_PKT_DATA_PALETTE) != nil }

func packetSideData(p *astiav.Packet, kind uint32) []byte {
	for _, data := range sideDataOf(p) {
		if data._type == kind {
			return bytesAt(data.data, int(data.size))
		}
	}
	return nil
}

// TakesTag reports whether a codec can keep another container's tag. Some codecs have their profile in it.
func (m Muxer) TakesTag(id astiav.CodecID, tag astiav.CodecTag) bool {
	var own C.uint
	hasOwn := m.HasTags() && C.av_codec_get_tag2(m.c.codec_tag, uint32(id), &own) != 0
	return !hasOwn || m.CodecOf(tag) == id
}

// IsBare reports whether it writes packets and nothing else.
func (m Muxer) IsBare() bool {
	// MXF has no timestamps either, but it has tracks.
	hasTracks := m.c.video_codec != C.AV_CODEC_ID_NONE && m.c.audio_codec != C.AV_CODEC_ID_NONE
	return m.c.flags&C.AVFMT_NOTIMESTAMPS != 0 && !hasTracks
}

// Parser reads the headers of whole frames.
type Parser struct {
	c       *C.AVCodecParserContext
	context *astiav.CodecContext
}

// NewParser returns one for a stream, to be freed.
func NewParser(parameters *astiav.CodecParameters) (*Parser, error) {
	p := &Parser{c: C.av_parser_init(C.int(parameters.CodecID())), context: astiav.AllocCodecContext(nil)}
	if p.c == nil {
		p.Free()
		return nil, ErrInvalid
	}
	p.c.flags |= C.PARSER_FLAG_COMPLETE_FRAMES
	if err := parameters.ToCodecContext(p.context); err != nil {
		p.Free()
		return nil, err
	}
	return p, nil
}

// Count takes each packet of H.264 or HEVC in turn, and returns its picture order count.
func (p *Parser) Count(packet *astiav.Packet) int64 {
	in := inner[C.AVPacket](packet)
	var out *C.uint8_t
	var size C.int
	none := C.int64_t(astiav.NoPtsValue)
	C.av_parser_parse2(p.c, cContext(p.context), &out, &size, in.data, in.size, none, none, -1)
	return int64(p.c.output_picture_number)
}

// Free releases the parser. A nil one is free already.
func (p *Parser) Free() {
	if p != nil {
		C.av_parser_close(p.c)
		p.context.Free()
	}
}

// Prepend puts some bytes before those of a packet.
func Prepend(p *astiav.Packet, start []byte) error {
	packet := inner[C.AVPacket](p)
	if err := check(C.av_grow_packet(packet, C.int(len(start)))); err != nil {
		return err
	}
	data := PacketData(p)
	copy(data[len(start):], data)
	copy(data, start)
	return nil
}
