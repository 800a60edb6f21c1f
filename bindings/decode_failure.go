//go:build cgo

package bindings

import (
	"errors"
	"fmt"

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
