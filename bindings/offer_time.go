//go:build cgo

package bindings

import "github.com/uncv-go/uncv/bindings/internal/av"

// isUntimed reports whether the container has rates in place of timestamps.
func (c choice) isUntimed() bool {
	return c.isBareCopy() || c.muxer.Is(formatAVI, formatY4M, formatMXF, "mxf_opatom", "mxf_d10", "dv", "gxf")
}

// isBareCopy reports whether the output is a bitstream without a container, whose rate no encoder is there to set.
func (c choice) isBareCopy() bool { return c.copies() && c.muxer.IsBare() }

// storesSoundInFrames reports whether each frame has its share of the sound, and neither is written without the other.
func (c choice) storesSoundInFrames() bool { return c.isUntimed() && !c.muxer.Is(formatAVI) }

// holdsEdits reports whether the container is one of those that have edit lists.
func (c choice) holdsEdits() bool {
	return c.muxer.Is(formatMOV, "mp4", "ipod", "3gp", "3g2", "psp", "f4v")
}

func (c choice) holdsPCM() bool {
	holds, _ := c.muxer.Holds(av.FindEncoder("pcm_s16le").ID())
	return holds || c.isUntimed() && !c.isBareCopy()
}
