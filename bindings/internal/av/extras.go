//go:build cgo

package av

// #include "contents.h"
import "C"

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/media"
)

// All side data is an extra, unless its type is listed here as harmless or its
// value says nothing. So a type that a later FFmpeg adds is reported.

// harmlessInPackets are the types of a stream or a packet that are carried, or are no content.
var harmlessInPackets = []C.int{
	// The decoder or the track's timing uses these.
	C.AV_PKT_DATA_PALETTE, C.AV_PKT_DATA_NEW_EXTRADATA, C.AV_PKT_DATA_PARAM_CHANGE, C.AV_PKT_DATA_SKIP_SAMPLES,
	// These become labels.
	C.AV_PKT_DATA_CONTENT_LIGHT_LEVEL, C.AV_PKT_DATA_ICC_PROFILE, C.AV_PKT_DATA_DISPLAYMATRIX,
	C.CONTENTS_PACKET_CROPPING,
	// These are texts, which [PacketTags] and [FrameTags] list.
	C.AV_PKT_DATA_METADATA_UPDATE, C.AV_PKT_DATA_STRINGS_METADATA,
	// These tell of the encoding and the packaging.
	C.AV_PKT_DATA_QUALITY_STATS, C.AV_PKT_DATA_CPB_PROPERTIES, C.AV_PKT_DATA_H263_MB_INFO, C.AV_PKT_DATA_PRFT,
	C.AV_PKT_DATA_MPEGTS_STREAM_ID, C.AV_PKT_DATA_ENCRYPTION_INIT_INFO,
}

// harmlessInFrames is the same for frames.
var harmlessInFrames = []C.int{
	C.AV_FRAME_DATA_SKIP_SAMPLES,
	// These become labels.
	C.AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, C.AV_FRAME_DATA_ICC_PROFILE,
	// Timecodes are followed from frame to frame, and only their jumps are extras.
	C.AV_FRAME_DATA_GOP_TIMECODE, C.AV_FRAME_DATA_S12M_TIMECODE,
	// These tell of the encoding.
	C.AV_FRAME_DATA_MOTION_VECTORS, C.AV_FRAME_DATA_VIDEO_ENC_PARAMS,
}

// extraType is a type of side data that we can name and give a value.
type extraType struct {
	inPacket, inFrame C.int
	kind              media.ExtraKind
	name              string
	// value returns false if the data says nothing, or nothing more than the labels do.
	value func(side) (string, bool)
}

// side is one piece of side data.
type side struct {
	data []byte
	// frame is nil for that of a stream or a packet.
	frame *C.AVFrame
}

const (
	noType    = C.CONTENTS_NONE
	property  = media.ExtraProperty
	frameData = media.ExtraFrameData
)

// The names of extras that callers look for, or find elsewhere too.
const (
	CaptionsName   = "the closed caption data"
	ReplayGainName = "the replay gain"
	SlantName      = "the scaling or slant in the display matrix"
	StereoName     = "the stereoscopic arrangement"
)

const serviceName = "the type of service"

var extraTypes = []extraType{
	{C.AV_PKT_DATA_SPHERICAL, C.AV_FRAME_DATA_SPHERICAL, property, "the spherical projection", projection},
	{C.AV_PKT_DATA_STEREO3D, C.AV_FRAME_DATA_STEREO3D, property, StereoName, unlabelledStereo},
	{
		C.AV_PKT_DATA_MASTERING_DISPLAY_METADATA, C.AV_FRAME_DATA_MASTERING_DISPLAY_METADATA,
		property, "the set of chromaticities", bareChromaticities,
	},
	{C.CONTENTS_PACKET_AMBIENT, C.CONTENTS_FRAME_AMBIENT, property, "the ambient viewing environment", fractions},
	{C.AV_PKT_DATA_DOVI_CONF, noType, property, "the Dolby Vision configuration", dolbyVisionConfiguration},
	{noType, C.AV_FRAME_DATA_DISPLAYMATRIX, property, SlantName, slant},
	{noType, C.CONTENTS_FRAME_VIEW_ID, property, "the number of the view", nonzero},
	{C.AV_PKT_DATA_FALLBACK_TRACK, noType, property, "the link to a fallback track", presence},

	{C.AV_PKT_DATA_REPLAYGAIN, C.AV_FRAME_DATA_REPLAYGAIN, property, ReplayGainName, replayGain},
	{C.AV_PKT_DATA_AUDIO_SERVICE_TYPE, C.AV_FRAME_DATA_AUDIO_SERVICE_TYPE, property, serviceName, nonzero},
	{noType, C.AV_FRAME_DATA_MATRIXENCODING, property, "the mark of matrix-encoded surround sound", nonzero},
	{noType, C.AV_FRAME_DATA_DOWNMIX_INFO, property, "the advice on downmixing", downmix},
	{C.AV_PKT_DATA_JP_DUALMONO, noType, property, "the choice between two mono channels", digested},

	{C.AV_PKT_DATA_A53_CC, C.AV_FRAME_DATA_A53_CC, frameData, CaptionsName, captions},
	{C.AV_PKT_DATA_AFD, C.AV_FRAME_DATA_AFD, frameData, "the active format description", activeFormat},
	{noType, C.AV_FRAME_DATA_PANSCAN, frameData, "the pan-and-scan window", panScan},
	{noType, C.AV_FRAME_DATA_SEI_UNREGISTERED, frameData, "the user data in the bitstream", userData},
	{C.CONTENTS_PACKET_LCEVC, C.CONTENTS_FRAME_LCEVC, frameData, "the LCEVC enhancement layer", digested},
	{noType, C.AV_FRAME_DATA_DOVI_RPU_BUFFER, frameData, "the dynamic HDR metadata (Dolby Vision)", digested},
	{noType, C.AV_FRAME_DATA_DOVI_METADATA, frameData, "the dynamic HDR metadata (Dolby Vision)", parsedDolbyVision},
	// FFmpeg zeroes these two structures before it fills them, and they have no pointers.
	{
		C.AV_PKT_DATA_DYNAMIC_HDR10_PLUS, C.AV_FRAME_DATA_DYNAMIC_HDR_PLUS,
		frameData, "the dynamic HDR metadata (HDR10+)", digested,
	},
	{noType, C.AV_FRAME_DATA_DYNAMIC_HDR_VIVID, frameData, "the dynamic HDR metadata (HDR Vivid)", digested},

	{C.AV_PKT_DATA_MATROSKA_BLOCKADDITIONAL, noType, frameData, "the data in Matroska's block additions", digested},
	{C.AV_PKT_DATA_S12M_TIMECODE, noType, frameData, "the timecode of single packets", digested},
	{C.AV_PKT_DATA_SUBTITLE_POSITION, noType, frameData, "the position of the subtitles", digested},
	{C.AV_PKT_DATA_WEBVTT_SETTINGS, noType, frameData, "the position of the subtitles", digested},
	{C.AV_PKT_DATA_WEBVTT_IDENTIFIER, noType, frameData, "the identifier of each subtitle", digested},
}

// StreamExtras returns the side data of a stream that no track carries.
func StreamExtras(s *astiav.Stream) []media.Extra {
	var count C.int
	list := C.contents_of_stream(cStream(s), &count)
	var extras []media.Extra
	for _, data := range unsafe.Slice(list, count) {
		extras = appendPacketExtra(extras, data, property)
	}
	return extras
}

// PacketExtras returns the side data of a packet that no track carries. It leaves
// out what the packet's decoder, which is nil if there is none, uses or passes on to a frame.
func PacketExtras(p *astiav.Packet, decoder *astiav.CodecContext) []media.Extra {
	var extras []media.Extra
	for _, data := range sideDataOf(p) {
		if decoder == nil || !consumes(cContext(decoder), data) {
			extras = appendPacketExtra(extras, data, frameData)
		}
	}
	return extras
}

// FrameExtras returns the side data of a frame that no track carries.
func FrameExtras(frame *astiav.Frame) []media.Extra {
	f := cFrame(frame)
	var extras []media.Extra
	for _, data := range unsafe.Slice(f.side_data, f.nb_side_data) {
		number := C.int(data._type)
		if slices.Contains(harmlessInFrames, number) {
			continue
		}
		t, known := findExtraType(func(t extraType) bool { return t.inFrame == number })
		if !known {
			t = unknownType(frameData, number, C.av_frame_side_data_name(data._type))
		}
		extras = t.appendTo(extras, side{data: bytesAt(data.data, int(data.size)), frame: f})
	}
	return extras
}

// PacketTags lists the texts that come with a packet, but for those that its decoder, if any, passes on to a frame.
func PacketTags(p *astiav.Packet, decoder *astiav.CodecContext) []media.Tag {
	var tags []media.Tag
	for _, data := range sideDataOf(p) {
		staysHere := data._type == C.AV_PKT_DATA_STRINGS_METADATA && decoder == nil
		if data._type != C.AV_PKT_DATA_METADATA_UPDATE && !staysHere {
			continue
		}
		// Each key and each value ends with a zero.
		texts := strings.Split(string(bytesAt(data.data, int(data.size))), "\x00")
		for ; len(texts) > 1; texts = texts[2:] {
			tags = append(tags, media.Tag{Key: texts[0], Value: texts[1]})
		}
	}
	return tags
}

// DecoderExtras returns what a decoder of sound tells only in its own members.
func DecoderExtras(decoder *astiav.CodecContext) []media.Extra {
	service := cContext(decoder).audio_service_type
	if service == C.AV_AUDIO_SERVICE_TYPE_MAIN {
		return nil
	}
	return []media.Extra{{Kind: property, Name: serviceName, Value: fmt.Sprint(service)}}
}

// IsEncrypted reports whether a packet comes with the means to decrypt it, given a key.
func IsEncrypted(p *astiav.Packet) bool {
	return slices.ContainsFunc(sideDataOf(p), func(data C.AVPacketSideData) bool {
		return data._type == C.AV_PKT_DATA_ENCRYPTION_INFO
	})
}

func sideDataOf(p *astiav.Packet) []C.AVPacketSideData {
	packet := inner[C.AVPacket](p)
	return unsafe.Slice(packet.side_data, packet.side_data_elems)
}

// passedToFrames are the types that every decoder copies from a packet to its frame.
var passedToFrames = []C.int{
	C.AV_PKT_DATA_A53_CC, C.AV_PKT_DATA_DYNAMIC_HDR10_PLUS, C.AV_PKT_DATA_S12M_TIMECODE,
}

// consumes reports whether a decoder uses a packet's side data, or passes it on.
func consumes(decoder *C.AVCodecContext, data C.AVPacketSideData) bool {
	if data._type != C.AV_PKT_DATA_MATROSKA_BLOCKADDITIONAL {
		return slices.Contains(passedToFrames, C.int(data._type))
	}
	// An addition starts with its ID. With the ID 1, that of VP8 or VP9 is alpha, which only libvpx decodes.
	isFirst := bytes.HasPrefix(bytesAt(data.data, int(data.size)), []byte{0, 0, 0, 0, 0, 0, 0, 1})
	return isFirst && strings.HasPrefix(C.GoString(decoder.codec.name), "libvpx")
}

// appendPacketExtra adds side data of a stream or a packet, unless it is harmless. An unknown type is of a kind.
func appendPacketExtra(extras []media.Extra, data C.AVPacketSideData, kind media.ExtraKind) []media.Extra {
	number := C.int(data._type)
	if slices.Contains(harmlessInPackets, number) {
		return extras
	}
	t, known := findExtraType(func(t extraType) bool { return t.inPacket == number })
	if !known {
		t = unknownType(kind, number, C.av_packet_side_data_name(data._type))
	}
	return t.appendTo(extras, side{data: bytesAt(data.data, int(data.size))})
}

func findExtraType(matches func(extraType) bool) (t extraType, known bool) {
	i := slices.IndexFunc(extraTypes, matches)
	if i < 0 {
		return t, false
	}
	return extraTypes[i], true
}

// unknownType goes by FFmpeg's name. It gives no value, because the data may have pointers or padding.
func unknownType(kind media.ExtraKind, number C.int, name *C.char) extraType {
	words := cmp.Or(C.GoString(name), fmt.Sprintf("type %d", number))
	return extraType{kind: kind, name: fmt.Sprintf("the side data %q", words), value: presence}
}

func (t extraType) appendTo(extras []media.Extra, s side) []media.Extra {
	value, isContent := t.value(s)
	if !isContent {
		return extras
	}
	return append(extras, media.Extra{Kind: t.kind, Name: t.name, Value: value})
}
