//go:build cgo

package av

// #include "shim.h"
// #include "missing_features.h"
import "C"

import (
	"errors"
	"slices"
	"strings"

	"github.com/asticode/go-astiav"
)

// TakeMissingFeature returns the first feature that FFmpeg has said it lacks since the
// last call, if the log is captured, and whether it was a decoder that said so.
func TakeMissingFeature() (feature string, ofDecoder bool) {
	var text [200]C.char
	ofDecoder = C.missing_features_take(&text[0], C.size_t(len(text))) != 0
	return strings.TrimRight(C.GoString(&text[0]), " .!\n"), ofDecoder
}

// ErrInvalid is FFmpeg's error for a request that it refuses, as against data that it cannot read.
var ErrInvalid error = astiav.Error(-C.EINVAL)

// lacks are the errors by which FFmpeg blames itself and not its input.
var lacks = []astiav.Error{
	C.AVERROR_PATCHWELCOME, C.AVERROR_EXPERIMENTAL, -C.ENOSYS, -C.ENOTSUP,
	C.AVERROR_DECODER_NOT_FOUND, C.AVERROR_DEMUXER_NOT_FOUND, C.AVERROR_BSF_NOT_FOUND, C.AVERROR_PROTOCOL_NOT_FOUND,
}

// IsLack reports whether an error means that FFmpeg cannot do what its input asks.
func IsLack(err error) bool {
	var code astiav.Error
	return errors.As(err, &code) && slices.Contains(lacks, code)
}
