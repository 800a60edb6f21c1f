//go:build cgo

package bindings

import (
	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/stamps"
	"github.com/uncv-go/uncv/media"
)

// headerRate returns the frame rate that the first image states, or zero.
func (d *decoder) headerRate() media.Rational {
	switch {
	case d.sequence != nil:
		return stamps.ImageRate(d.sequence.head(stamps.ImageHeadSize))
	case d.isImage():
		return stamps.ImageRate(d.io.Head)
	default:
		return media.Rational{}
	}
}

// tellOfGuessedRate announces the rate of a video that neither the input nor the caller has given one.
func (h *inHeader) tellOfGuessedRate() {
	isStill := h.info.Frames == 1
	if isStill || h.request.PictureOnly || h.request.Rate.Num != 0 || h.statesRate() {
		return
	}
	h.note(guessedRate, h.info.Rate)
}

const guessedRate = "the input states no frame rate, so %v frames a second is assumed"

func (h *inHeader) statesRate() bool {
	switch {
	case h.isImage():
		return h.headerRate().Num != 0
	case av.TakesRate(h.format):
		return av.BitstreamRate(h.codec).Num != 0
	default:
		return true
	}
}
