//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"strings"
	"unsafe"

	"github.com/asticode/go-astiav"
)

// ProbeStreams has FFmpeg decode the start of an input's streams, to learn what the header does not say.
// No frame gets more pixels than are allowed its stream, unless the stream only turns up meanwhile.
func ProbeStreams(f *astiav.FormatContext, mostPixels func(*astiav.Stream) int64) error {
	streams := f.Streams()
	// One more, so that there is a first even without streams.
	options := make([]*C.AVDictionary, len(streams)+1)
	defer func() {
		for i := range options {
			C.av_dict_free(&options[i])
		}
	}()
	for i, s := range streams {
		if err := check(C.av_dict_set_int(&options[i], cText("max_pixels"), C.int64_t(mostPixels(s)), 0)); err != nil {
			return err
		}
	}
	return check(C.avformat_find_stream_info(cFormat(f), &options[0]))
}

// MayAddStreams reports whether an input has no header that lists all its streams.
func MayAddStreams(f *astiav.FormatContext) bool {
	return cFormat(f).ctx_flags&C.AVFMTCTX_NOHEADER != 0
}

// ProbeWithoutPictures keeps [ProbeStreams] from decoding any video. It still parses the headers in the bitstreams.
func ProbeWithoutPictures(f *astiav.FormatContext) error {
	var allowed []string
	for _, c := range astiav.Codecs() {
		if c.IsDecoder() && cCodec(c)._type != C.AVMEDIA_TYPE_VIDEO {
			allowed = append(allowed, c.Name())
		}
	}
	list := cText(strings.Join(allowed, ","))
	return check(C.av_opt_set(unsafe.Pointer(cFormat(f)), cText("codec_whitelist"), list, 0))
}

// TakesRate reports whether an input's demuxer has to be told a frame rate, as that of a bare bitstream has.
func TakesRate(f *astiav.FormatContext) bool {
	class := cFormat(f).iformat.priv_class
	if class == nil {
		return false
	}
	return C.av_opt_find(unsafe.Pointer(&class), cText("framerate"), nil, 0, C.AV_OPT_SEARCH_FAKE_OBJ) != nil
}
