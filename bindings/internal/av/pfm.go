//go:build cgo

package av

// #include <libavcodec/avcodec.h>
import "C"

// WritesPFMUpsideDown reports whether the encoder puts the top row of a PFM image first, as before FFmpeg 6.
func WritesPFMUpsideDown() bool { return C.LIBAVCODEC_VERSION_MAJOR < 60 }
