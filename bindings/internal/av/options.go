//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"unsafe"

	"github.com/asticode/go-astiav"
)

// HasOption reports whether an output or its muxer has an option for writing.
func HasOption(f *astiav.FormatContext, key string) bool {
	const forWriting = C.AV_OPT_FLAG_ENCODING_PARAM
	return C.av_opt_find(unsafe.Pointer(cFormat(f)), cText(key), nil, forWriting, C.AV_OPT_SEARCH_CHILDREN) != nil
}

// SetOption sets one of a format context, or of its muxer or demuxer.
func SetOption(f *astiav.FormatContext, key, value string) error {
	return check(C.av_opt_set(unsafe.Pointer(cFormat(f)), cText(key), cText(value), C.AV_OPT_SEARCH_CHILDREN))
}

// HasFlag reports whether a flag is set in an option of a muxer, which must have options.
func HasFlag(f *astiav.FormatContext, key, flag string) bool {
	return C.av_opt_flag_is_set(cFormat(f).priv_data, cText(key), cText(flag)) != 0
}

// IsPositive reports whether an option of an output is a number above zero.
func IsPositive(f *astiav.FormatContext, key string) bool {
	var value C.int64_t
	return C.av_opt_get_int(unsafe.Pointer(cFormat(f)), cText(key), C.AV_OPT_SEARCH_CHILDREN, &value) >= 0 && value > 0
}
