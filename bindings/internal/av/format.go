//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/media"
)

// Muxer is an output format.
type Muxer struct{ c *C.AVOutputFormat }

// FindMuxer goes by a name or, without one, by a path's extension.
func FindMuxer(name, path string) (Muxer, bool) {
	if name == "" {
		c := C.av_guess_format(nil, cText(path), nil)
		return Muxer{c}, c != nil
	}
	c := cmp.Or(C.av_guess_format(cText(name), nil, nil), C.av_guess_format(nil, cText("."+name), nil))
	return Muxer{c}, c != nil
}

// Name returns FFmpeg's name for it.
func (m Muxer) Name() string { return C.GoString(m.c.name) }

// Is reports whether it has one of some names.
func (m Muxer) Is(names ...string) bool { return slices.Contains(names, m.Name()) }

// OpensFiles reports whether it opens its files itself.
func (m Muxer) OpensFiles() bool { return m.c.flags&C.AVFMT_NOFILE != 0 }

// WantsGlobalHeader reports whether codecs are to keep their headers out of their packets.
func (m Muxer) WantsGlobalHeader() bool { return m.c.flags&C.AVFMT_GLOBALHEADER != 0 }

// HasTags reports whether it names codecs by tags.
func (m Muxer) HasTags() bool { return m.c.codec_tag != nil }

// DefaultCodec returns the codec for a kind of stream in a file of that name, or none.
func (m Muxer) DefaultCodec(path string, kind astiav.MediaType) astiav.CodecID {
	return astiav.CodecID(C.av_guess_codec(m.c, nil, cText(path), nil, int32(kind)))
}

// Holds reports whether it can hold a codec, and whether that is known.
func (m Muxer) Holds(id astiav.CodecID) (holds, known bool) {
	answer := C.avformat_query_codec(m.c, uint32(id), C.FF_COMPLIANCE_NORMAL)
	return answer > 0, answer >= 0
}

// Chapters counts an input's chapters.
func Chapters(f *astiav.FormatContext) int { return int(cFormat(f).nb_chapters) }

// Discard makes the demuxer skip a stream.
func Discard(s *astiav.Stream) { cStream(s).discard = C.AVDISCARD_ALL }

// IsCover reports whether a stream is only an attached picture.
func IsCover(s *astiav.Stream) bool { return cStream(s).disposition&C.AV_DISPOSITION_ATTACHED_PIC != 0 }

// IsDefault reports whether players choose a stream unasked.
func IsDefault(s *astiav.Stream) bool { return cStream(s).disposition&C.AV_DISPOSITION_DEFAULT != 0 }

// SetDefault makes players choose a stream unasked.
func SetDefault(s *astiav.Stream) { cStream(s).disposition |= C.AV_DISPOSITION_DEFAULT }

// Tags lists a dictionary, which may be nil.
func Tags(d *astiav.Dictionary) []media.Tag {
	var tags []media.Tag
	for e := (*astiav.DictionaryEntry)(nil); d != nil; {
		if e = d.Get("", e, astiav.NewDictionaryFlags(astiav.DictionaryFlagIgnoreSuffix)); e == nil {
			break
		}
		tags = append(tags, media.Tag{Key: e.Key(), Value: e.Value()})
	}
	return tags
}

// TagFile sets the tags of an output.
func TagFile(f *astiav.FormatContext, tags []media.Tag) error {
	return setTags(&cFormat(f).metadata, tags)
}

// TagStream sets the tags of an output's stream.
func TagStream(s *astiav.Stream, tags []media.Tag) error { return setTags(&cStream(s).metadata, tags) }

func setTags(to **C.AVDictionary, tags []media.Tag) error {
	for _, t := range tags {
		if t.Value != "" && C.av_dict_set(to, cText(t.Key), cText(t.Value), 0) < 0 {
			return ErrMemory
		}
	}
	return nil
}

// CodedSound is all that a muxer or a decoder needs to know of coded sound.
type CodedSound struct {
	Codec                                       astiav.CodecID
	Format, Rate, Channels, Profile             int
	FrameSize, BlockAlign, Bits, Delay, Preroll int
	Mask                                        uint64
	BitRate                                     int64
	Extra                                       []byte
}

// ReadCodedSound returns what parameters say.
func ReadCodedSound(parameters *astiav.CodecParameters) CodedSound {
	p := cParameters(parameters)
	return CodedSound{
		Codec: astiav.CodecID(p.codec_id), Format: int(p.format), Rate: int(p.sample_rate), Channels: int(p.ch_layout.nb_channels), Profile: int(p.profile),
		FrameSize: int(p.frame_size), BlockAlign: int(p.block_align), Bits: int(p.bits_per_coded_sample), Delay: int(p.initial_padding),
		Preroll: int(p.seek_preroll), Mask: maskOf(&p.ch_layout), BitRate: int64(p.bit_rate), Extra: slices.Clone(bytesAt(p.extradata, int(p.extradata_size))),
	}
}

// Write fills new parameters.
func (s CodedSound) Write(parameters *astiav.CodecParameters) error {
	p := cParameters(parameters)
	p.codec_type, p.codec_id, p.format, p.sample_rate, p.profile = C.AVMEDIA_TYPE_AUDIO, uint32(s.Codec), C.int(s.Format), C.int(s.Rate), C.int(s.Profile)
	p.frame_size, p.block_align, p.bits_per_coded_sample = C.int(s.FrameSize), C.int(s.BlockAlign), C.int(s.Bits)
	p.initial_padding, p.seek_preroll, p.bit_rate, p.ch_layout = C.int(s.Delay), C.int(s.Preroll), C.int64_t(s.BitRate), cLayout(s.Channels, s.Mask)
	return SetExtraData(parameters, s.Extra)
}

// SetExtraData gives new parameters their codec's header.
func SetExtraData(parameters *astiav.CodecParameters, data []byte) error {
	if p := cParameters(parameters); len(data) > 0 {
		if p.extradata = (*C.uint8_t)(C.av_mallocz(C.size_t(len(data) + C.AV_INPUT_BUFFER_PADDING_SIZE))); p.extradata == nil {
			return ErrMemory
		}
		p.extradata_size = C.int(copy(bytesAt(p.extradata, len(data)), data))
	}
	return nil
}

// DropExtraData removes a codec's header from parameters.
func DropExtraData(parameters *astiav.CodecParameters) {
	p := cParameters(parameters)
	C.av_free(unsafe.Pointer(p.extradata))
	p.extradata, p.extradata_size = nil, 0
}

// MatroskaAddsDelay is false where the demuxer takes a codec's delay off the times, but the muxer does not put it on.
const MatroskaAddsDelay = C.LIBAVFORMAT_VERSION_MAJOR >= 60

// CopyParameters copies into a C caller's AVCodecParameters.
func CopyParameters(to unsafe.Pointer, from *astiav.CodecParameters) error {
	return check(C.avcodec_parameters_copy((*C.AVCodecParameters)(to), cParameters(from)))
}
