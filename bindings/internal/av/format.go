//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"slices"
	"unsafe"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/media"
)

// Muxer is an output format.
type Muxer struct{ c *C.AVOutputFormat }

// FindMuxer goes by a name or, without one, by a path's extension.
func FindMuxer(name, path string) (Muxer, bool) {
	var c *C.AVOutputFormat
	if name != "" {
		c = C.av_guess_format(cText(name), nil, nil)
		// A name that no muxer has may be an extension, as "mkv" is.
		path = "." + name
	}
	if c == nil {
		c = C.av_guess_format(nil, cText(path), nil)
	}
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

// MatroskaAddsDelay is false where the demuxer takes a codec's delay off the times, but the muxer does not put it on.
const MatroskaAddsDelay = C.LIBAVFORMAT_VERSION_MAJOR >= 60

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
	if d == nil {
		return nil
	}
	// The structure is opaque, so it cannot be a type argument.
	return tagsOf((*C.AVDictionary)(unsafe.Pointer(inner[byte](d))))
}

// TagFile sets the tags of an output.
func TagFile(f *astiav.FormatContext, tags []media.Tag) error {
	return setTags(&cFormat(f).metadata, tags)
}

// TagStream sets the tags of an output's stream.
func TagStream(s *astiav.Stream, tags []media.Tag) error { return setTags(&cStream(s).metadata, tags) }

// setTags leaves out the tags that have no value.
func setTags(to **C.AVDictionary, tags []media.Tag) error {
	for _, t := range tags {
		if t.Value == "" {
			continue
		}
		if C.av_dict_set(to, cText(t.Key), cText(t.Value), 0) < 0 {
			return ErrMemory
		}
	}
	return nil
}
