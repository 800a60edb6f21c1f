//go:build cgo

package bindings

import (
	"errors"
	"fmt"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

var errConcealed = errors.New("part of it is damaged or missing")

// damaged returns the error for a frame of the track. Its kind is malformed or truncated.
func (h *inHeader) damaged(frame int64, kind, cause error) error {
	if h.info.Handler == media.HandlerSound {
		return fmt.Errorf("%w: frame %d of sound track %d (%s) cannot be decoded: %w",
			kind, frame, h.info.ID, h.info.Coding, cause)
	}
	return fmt.Errorf("%w: frame %d (%s) cannot be decoded: %w", kind, frame, h.info.Coding, cause)
}

// checkFrame refuses a frame that the decoder has given although something is wrong.
func (h *inHeader) checkFrame(frame *astiav.Frame) error {
	if av.Damaged(frame) {
		return errConcealed
	}
	return nil
}

// checkProgress is called when the decoder has no more to give, for now or for good.
func (h *inHeader) checkProgress(error) error { return nil }

// whyUndecodable explains an error of the track's decoder.
func (h *inHeader) whyUndecodable(err error) error {
	return h.damaged(h.decoded, media.ErrMalformed, explain(err, nil))
}
