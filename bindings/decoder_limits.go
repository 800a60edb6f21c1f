//go:build cgo

package bindings

import (
	"math"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/media"
)

// pixelAllowance is the most pixels that FFmpeg may allocate for a frame of a stream.
func (d *decoder) pixelAllowance(*astiav.Stream) int64 {
	return min(d.request.Limits.Max(media.LimitPixels), math.MaxInt32)
}
