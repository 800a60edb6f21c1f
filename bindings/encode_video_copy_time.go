//go:build cgo

package bindings

import (
	"bytes"

	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// AVI and MXF are not told when a frame is shown. This file reports where that changes copied video.

// tellOfUntimedStart takes the first frame.
func (v *codedVideoOut) tellOfUntimedStart(first media.Sample, frame []byte) {
	if v.muxer.Is(formatAVI) && v.schedule.Delay > 0 && len(v.tracks) > 1 {
		v.loss("AVI has no times for reordered frames, so the picture of track %d is shown %s late",
			v.info.ID, text.Count(v.schedule.Delay, "frame"))
	}
	if v.muxer.Is(formatMXF) && v.video.Coding == codecH264 && v.schedule.Delay > 0 {
		v.loss("the index of MXF does not get the order in which the frames of track %d are shown", v.info.ID)
	}
	isShownFirst := first.CompositionOffset == 0
	if v.muxer.Is(formatMXF) && v.video.Coding == "mpeg2video" && isShownFirst && !leadsItsGroup(frame) {
		v.loss("track %d starts inside an open group of pictures, whose frames the index of MXF puts in a wrong order",
			v.info.ID)
	}
}

// leadsItsGroup reports whether a frame of MPEG-2 is numbered as the first of its group to be shown.
func leadsItsGroup(frame []byte) bool {
	// The number is the ten bits after the picture's start code.
	_, header, _ := bytes.Cut(frame, []byte{0, 0, 1, 0})
	return len(header) < 2 || header[0] == 0 && header[1]>>6 == 0
}
