package convert

import (
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// FromImage returns an image as a frame. Grey, straight-alpha, Y'CbCr and CMYK
// images keep their values; premultiplied alpha is divided out.
func FromImage(img image.Image) (*media.Picture, []byte) {
	b := img.Bounds()
	frame := func(layout string, pixels []byte) (*media.Picture, []byte) {
		return media.NewPicture(pixfmt.MustParse(layout), b.Dx(), b.Dy()), pixels
	}
	rows := func(pixels []byte, stride, pixelSize int) (packed []byte) {
		for y := range b.Dy() {
			packed = append(packed, pixels[y*stride:][:b.Dx()*pixelSize]...)
		}
		return packed
	}
	switch v := img.(type) {
	case *image.Gray:
		return frame("M8", rows(v.Pix, v.Stride, 1))
	case *image.Gray16:
		return frame("M16", rows(v.Pix, v.Stride, 2))
	case *image.NRGBA:
		return frame("rgba", rows(v.Pix, v.Stride, 4))
	case *image.NRGBA64:
		return frame("rgba64be", rows(v.Pix, v.Stride, 8))
	case *image.CMYK:
		return frame("C8,Mg8,Ye8,K8", rows(v.Pix, v.Stride, 4))
	case *image.YCbCr:
		p, pixels := frame("Y8,Cb8,Cr8", eachPixel(b, func(to []byte, x, y int) []byte {
			c := v.YCbCrAt(x, y)
			return append(to, c.Y, c.Cb, c.Cr)
		}))
		// Go's Y'CbCr is that of JPEG.
		p.Colour = &media.Colour{
			Primaries: media.PrimariesBT709,
			Transfer:  media.TransferSRGB,
			Matrix:    media.MatrixBT470BG,
			FullRange: true,
		}
		return p, pixels
	case *image.RGBA, *image.Paletted:
		straight := image.NewNRGBA(b)
		draw.Draw(straight, b, img, b.Min, draw.Src)
		return FromImage(straight)
	default:
		return frame("rgba64be", eachPixel(b, func(to []byte, x, y int) []byte {
			c, _ := color.NRGBA64Model.Convert(img.At(x, y)).(color.NRGBA64)
			return binary.BigEndian.AppendUint64(to, uint64(c.R)<<48|uint64(c.G)<<32|uint64(c.B)<<16|uint64(c.A))
		}))
	}
}

// eachPixel returns what add appends for the pixels of r, row by row.
func eachPixel(r image.Rectangle, add func(to []byte, x, y int) []byte) (pixels []byte) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			pixels = add(pixels, x, y)
		}
	}
	return pixels
}
