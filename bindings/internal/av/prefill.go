//go:build cgo

package av

// #include "prefill.h"
import "C"

import "github.com/asticode/go-astiav"

// PrefillFrames makes a decoder start each frame with every byte zero, or else one.
func PrefillFrames(decoder *astiav.CodecContext, withOnes bool) {
	C.prefill_frames(cContext(decoder), cBool(withOnes))
}

// SameValues reports whether two planar frames have the same format, size and values.
func SameValues(a, b *astiav.Frame) bool { return C.prefill_same_values(cFrame(a), cFrame(b)) != 0 }
