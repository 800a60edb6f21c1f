package sink

import (
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

// codecFITS stores the bottom row first, and reading its files gives that order with a label.
const codecFITS = "fits"

// turnsUpright reports whether the pixels are turned, and not left with a label.
func (s *codedSink) turnsUpright() bool {
	// An image's orientation is part of the picture, and is often a mirror, which few players of video apply.
	isImage := s.source.MainItem != nil || s.source.ImageFile != nil
	// A still image has no header to say how to turn it.
	return isImage || s.offer.Still || s.offer.Codec == codecFITS
}

// asEncoded is the [View] of a picture of the output that its encoder got.
func (s *codedSink) asEncoded(_ *source.Stream, p *media.Picture) (*convert.Chain, error) {
	chain := convert.NewChain(p)
	if s.offer.Codec == codecFITS {
		return chain, chain.Orient()
	}
	return chain, nil
}

// forgetRowOrder takes from an output that is being reviewed the label that only undoes its encoder's order of rows.
func (s *codedSink) forgetRowOrder(output *source.Stream) {
	if s.offer.Codec == codecFITS {
		output.Picture().Orientation = media.Orientation{}
	}
}
