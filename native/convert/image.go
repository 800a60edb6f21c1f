package convert

import (
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// ToImage renders a frame as it is meant to be seen: cropped to its aperture and
// upright. The result is a Gray, Gray16, NRGBA or NRGBA64.
func ToImage(p *media.Picture, frame native.Raster, limits media.Limits) (_ image.Image, err error) {
	defer guard.Contain(&err)
	c := NewChain(p)
	if err := c.Crop(p.Unpadded()); err != nil {
		return nil, err
	}
	for _, step := range []func() error{c.Render, c.CropToAperture, c.Orient} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	bounds := c.Picture.Unpadded()
	layout, wrap := imageType(c.Picture.Layout.Planes(), bounds)
	if err := c.ToLayout(Target{Layout: layout}); err != nil {
		return nil, err
	}
	plan, err := native.NewPlan(layout, bounds.Dx(), bounds.Dy())
	if err != nil {
		return nil, err
	}
	if err := limits.Check(media.LimitMemoryBytes, plan.Size()); err != nil {
		return nil, err
	}
	if p.Orientation.Transposes() {
		// Columns come cheaply from memory only.
		frame, err = inMemory(p, frame, limits)
		if err != nil {
			return nil, err
		}
	}
	values := new(native.Buffer).Planes(layout.Planes(), bounds)
	if err := c.Bind(frame).ReadRegion(values, bounds); err != nil {
		return nil, err
	}
	pixels := make([]byte, plan.Size())
	return wrap(pixels, len(pixels)/bounds.Dy()), plan.Pack(pixels, values)
}

// inMemory reads all of a frame.
func inMemory(p *media.Picture, frame native.Raster, limits media.Limits) (*native.Image, error) {
	whole := &native.Image{Kinds: p.Layout.Planes(), Bounds: p.Bounds()}
	if err := limits.Check(media.LimitMemoryBytes, native.PlanesSize(whole.Kinds, whole.Bounds)); err != nil {
		return nil, err
	}
	whole.Planes = new(native.Buffer).Planes(whole.Kinds, whole.Bounds)
	if err := frame.ReadRegion(whole.Planes, whole.Bounds); err != nil {
		return nil, err
	}
	return whole, nil
}

// imageType picks the type of Go image that holds some rendered planes. It
// returns the layout of that type's pixels, and a function that wraps them.
func imageType(planes []pixfmt.Plane, r image.Rectangle) (pixfmt.Layout, func([]byte, int) image.Image) {
	isGrey := len(planes) == 1
	deep := planes[0].Bits > 8 || planes[len(planes)-1].Bits > 8
	switch {
	case isGrey && deep:
		return pixfmt.MustParse("M16"), func(pixels []byte, stride int) image.Image {
			return &image.Gray16{Pix: pixels, Stride: stride, Rect: r}
		}
	case isGrey:
		return pixfmt.MustParse("M8"), func(pixels []byte, stride int) image.Image {
			return &image.Gray{Pix: pixels, Stride: stride, Rect: r}
		}
	case deep:
		return pixfmt.MustParse("rgba64be"), func(pixels []byte, stride int) image.Image {
			return &image.NRGBA64{Pix: pixels, Stride: stride, Rect: r}
		}
	default:
		return pixfmt.MustParse("rgba"), func(pixels []byte, stride int) image.Image {
			return &image.NRGBA{Pix: pixels, Stride: stride, Rect: r}
		}
	}
}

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
