package describe

import (
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/pixfmt"
)

// addImageFile names the format of a TIFF or the like, and lists its images and its metadata as items.
func (r *Report) addImageFile(src *source.Source) {
	format := src.ImageFile.Format
	r.Format = format.Name
	r.title = format.Title
	r.Bytes = src.ImageFile.Size
	for _, image := range src.ImageFile.Images {
		r.Items = append(r.Items, newImage(image, format))
	}
	for _, item := range src.Items {
		r.Items = append(r.Items,
			Item{ID: item.ID, Type: item.Type.String(), ContentType: item.ContentType, Bytes: item.Data.Size})
	}
}

func newImage(image raster.Image, format raster.Format) Item {
	out := Item{ID: image.ID, Type: format.Name, Name: image.Role, Primary: image.IsFrame}
	if image.Err != nil {
		out.Error = image.Err.Error()
	}
	if image.Picture != nil {
		// The codecs string is only defined for ISO/IEC 23001-17.
		out.Picture = newPicture(image.Picture, func(pixfmt.Layout, int) string { return "" })
		out.Bytes = out.Picture.FrameBytes
	}
	return out
}
