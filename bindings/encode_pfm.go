//go:build cgo

package bindings

import (
	"bytes"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
)

// correctPFM gives a PFM image its bottom row first, where FFmpeg's encoder has not.
// Inside a container it stays as it is, because only the same FFmpeg's decoder reads it there.
func (h *outHeader) correctPFM(codec *astiav.CodecContext) {
	isFile := h.writesImages() || h.muxer.Is(formatImagePipe)
	if !isFile || !av.WritesPFMUpsideDown() || codec.CodecID().Name() != codecPFM {
		return
	}
	const headerLines = 3
	rows := bytes.SplitN(av.PacketData(h.packet), []byte("\n"), headerLines+1)[headerLines]
	height := codec.Height()
	rowSize := len(rows) / height
	spare := make([]byte, rowSize)
	for y := range height / 2 {
		top := rows[y*rowSize:][:rowSize]
		bottom := rows[(height-1-y)*rowSize:][:rowSize]
		copy(spare, top)
		copy(top, bottom)
		copy(bottom, spare)
	}
}
