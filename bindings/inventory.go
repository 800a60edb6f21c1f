//go:build cgo

package bindings

import (
	"io"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// describeImage makes an image's texts the movie's, so that an output either keeps them or says that it does not.
func (v *videoIn) describeImage() {
	usualGamma := media.Tag{Key: "gamma", Value: "45455/100000"}
	for _, t := range av.FrameTags(v.frames[0]) {
		if !ofTheOldImage.MatchString(t.Key) && t != usualGamma {
			v.movie.Tags = append(v.movie.Tags, t)
		}
	}
	file, canLook := v.request.Reader.(io.ReaderAt)
	if canLook && v.info.Coding == codecTIFF && hasMorePages(file) {
		v.loss("only the first page of the TIFF file is read")
	}
}

func (v *videoIn) warnOfSideData(frame *astiav.Frame) {
	if av.HasCaptions(frame) {
		v.loss("the closed captions inside the video's bitstream are dropped")
	}
	if av.HasDynamicHDR(frame) {
		v.loss("the dynamic HDR metadata (HDR10+ or Dolby Vision) is dropped")
	}
}
