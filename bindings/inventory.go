//go:build cgo

package bindings

import (
	"io"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// inventory is what a decoder has found that no track hands over.
type inventory struct {
	// streamCount is how many streams the file had when it was opened.
	streamCount int
}

// examinePacket looks at the packet that has just been read.
func (d *decoder) examinePacket() error {
	index := d.packet.StreamIndex()
	if index >= d.inventory.streamCount && !d.request.PictureOnly {
		d.loss("stream %d starts only later in the file and is dropped", index)
	}
	return nil
}

// examineStart looks at a track once it has been described.
func (h *inHeader) examineStart() {
	if h.isImage() && !h.request.PictureOnly {
		h.describeImage()
	}
}

// describeImage makes an image's texts the movie's, so that an output either keeps them or says that it does not.
func (h *inHeader) describeImage() {
	usualGamma := media.Tag{Key: "gamma", Value: "45455/100000"}
	for _, t := range av.FrameTags(h.frames[0]) {
		if !ofTheOldImage.MatchString(t.Key) && t != usualGamma {
			h.movie.Tags = append(h.movie.Tags, t)
		}
	}
	file, canLook := h.request.Reader.(io.ReaderAt)
	if canLook && h.info.Coding == codecTIFF && hasMorePages(file) {
		h.loss("only the first page of the TIFF file is read")
	}
}

// examineFrame looks at a frame that is being given.
func (h *inHeader) examineFrame(frame *astiav.Frame) {
	if h.request.PictureOnly {
		return
	}
	if av.HasCaptions(frame) {
		h.loss("the closed captions inside the video's bitstream are dropped")
	}
	if av.HasDynamicHDR(frame) {
		h.loss("the dynamic HDR metadata (HDR10+ or Dolby Vision) is dropped")
	}
}
