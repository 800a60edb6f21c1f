//go:build cgo

package bindings

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// statedPixels returns those of a stream's frames, if its header says.
func statedPixels(s *astiav.Stream) int64 {
	return int64(s.CodecParameters().Width()) * int64(s.CodecParameters().Height())
}

// checkStatedSize refuses a main video that is too large by the container's word, before a byte of it is read.
func (d *decoder) checkStatedSize() error {
	streams := d.format.Streams()
	main := slices.IndexFunc(streams, d.isWantedVideo)
	if main < 0 {
		return nil
	}
	return d.request.Limits.Check(media.LimitPixels, statedPixels(streams[main]))
}

// hasLowerLimit reports whether the caller allows fewer pixels than FFmpeg does anyway.
func (d *decoder) hasLowerLimit() bool {
	return d.request.Limits.Max(media.LimitPixels) < math.MaxInt32
}

// probeStreams has FFmpeg look into the streams, within the limit on pixels.
func (d *decoder) probeStreams() error {
	// FFmpeg applies no limit but its own to a stream that it comes upon meanwhile.
	if d.hasLowerLimit() && av.MayAddStreams(d.format) {
		if err := av.ProbeWithoutPictures(d.format); err != nil {
			return err
		}
	}
	return d.calls.run(func() error { return av.ProbeStreams(d.format, d.pixelAllowance) })
}

// pixelAllowance is the most pixels that FFmpeg may allocate for a frame of a stream. That is
// somewhat over the limit, because FFmpeg counts a frame's padding too. Each frame is checked exactly later.
func (d *decoder) pixelAllowance(s *astiav.Stream) int64 {
	const padding, longestSide = 128, 1 << 14
	limit := min(d.request.Limits.Max(media.LimitPixels), math.MaxInt32)
	sides := min(limit, longestSide)
	if statedPixels(s) <= limit {
		sides = max(sides, int64(s.CodecParameters().Width()+s.CodecParameters().Height()))
	}
	return min(limit+padding*(sides+padding), math.MaxInt32)
}

// refusedSize matches the words in which FFmpeg and libdav1d refuse a frame that is over the allowance.
var refusedSize = regexp.MustCompile(`size (\d+)x(\d+) exceeds`)

// overLimit returns the limit's error if the size of a frame is why a decoder has failed.
func (h *inHeader) overLimit(cause error) error {
	pixels := int64(h.codec.Width()) * int64(h.codec.Height())
	if size := refusedSize.FindStringSubmatch(cause.Error() + h.earlierLog); size != nil {
		width, _ := strconv.ParseInt(size[1], 10, 32) // any that is too large becomes the largest
		height, _ := strconv.ParseInt(size[2], 10, 32)
		pixels = width * height
	}
	over := h.request.Limits.Check(media.LimitPixels, pixels)
	// Without its log, all that shows of FFmpeg's refusal is this code, and that the decoder has forgotten the size.
	isRefusal := pixels == 0 && errors.Is(cause, av.ErrInvalid) && h.info.IsVideo()
	if over == nil && isRefusal && h.hasLowerLimit() {
		most := h.request.Limits.Max(media.LimitPixels)
		return fmt.Errorf("%w: a frame has more than %d pixels", media.ErrLimit, most)
	}
	return over
}
