//go:build cgo

package bindings

import (
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/raster/dpx"
)

// correctDPX gives a DPX image its picture's colour. FFmpeg's encoder calls every picture linear.
func (e *encoder) correctDPX(image []byte) {
	for _, track := range e.tracks {
		if video, isVideo := track.(*videoOut); isVideo && video.codec.Name() == codecDPX {
			dpx.Label(image, labels.Colour(video.opened))
		}
	}
}
