package convert

import (
	"fmt"
	"image"
	"image/color"
	"sync"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// ImageOptions adjust [ToImageWith]. The zero value gives all of the picture, in a new image.
type ImageOptions struct {
	// Region, unless zero, is the part to render. It counts the pixels of the whole image, which
	// is cropped and upright, and becomes the result's bounds. It must lie within that image.
	Region image.Rectangle
	// Reuse is an earlier result. If it has the right type and size its pixels are overwritten.
	Reuse image.Image
	// AnyYCbCr gives 8-bit Y'CbCr as an [*image.YCbCr] whatever its matrix, range and fields, such as for an
	// encoder. Go takes that type for JPEG's colours, so it then shows the others wrongly.
	AnyYCbCr bool
}

// ToImage renders a frame as it is meant to be seen: cropped to its aperture and
// upright. The result is a Gray, Gray16, NRGBA or NRGBA64.
func ToImage(p *media.Picture, frame native.Raster, limits media.Limits) (_ image.Image, err error) {
	defer guard.Contain(&err)
	d, err := newDrawing(p, neverYCbCr)
	if err != nil {
		return nil, err
	}
	return d.draw(frame, limits, ImageOptions{})
}

// ToImageWith is [ToImage] with options. The result may also be a YCbCr or an NYCbCrA, where that
// holds the values and means the same: for 8 bits with the matrix of BT.601 and the full range.
//
// Values without a range of their own, such as signed ones or floats, are stretched to the
// least and the greatest of the frame. A region of those reads the whole frame.
func ToImageWith(
	p *media.Picture, frame native.Raster, limits media.Limits, options ImageOptions,
) (_ image.Image, err error) {
	defer guard.Contain(&err)
	use := exactYCbCr
	if options.AnyYCbCr {
		use = anyYCbCr
	}
	d, err := newDrawing(p, use)
	if err != nil {
		return nil, err
	}
	return d.draw(frame, limits, options)
}

// ImageConfig returns the size and the colour model of what [ToImageWith] makes of a picture without options.
func ImageConfig(p *media.Picture) (_ image.Config, err error) {
	defer guard.Contain(&err)
	d, err := newDrawing(p, exactYCbCr)
	if err != nil {
		return image.Config{}, err
	}
	return image.Config{ColorModel: d.kind.model(), Width: d.bounds.Dx(), Height: d.bounds.Dy()}, nil
}

// drawing is how a picture becomes an image.
type drawing struct {
	// render gives what is to be seen, and finish turns that upright and into the values of the image.
	render, finish *Chain
	bounds         image.Rectangle
	kind           imageKind
}

// imageKind is a type of Go image.
type imageKind interface {
	model() color.Model
	// size returns the bytes of an image.
	size(r image.Rectangle) int64
	// draw returns a region of a raster as an image, in the memory of reuse if that fits.
	draw(from native.Raster, r image.Rectangle, reuse image.Image) (image.Image, error)
}

func newDrawing(p *media.Picture, use ycbcrUse) (*drawing, error) {
	d := &drawing{render: NewChain(p)}
	if err := d.render.Crop(p.Unpadded()); err != nil {
		return nil, err
	}
	if err := d.render.Render(); err != nil {
		return nil, err
	}
	if err := d.render.CropToAperture(); err != nil {
		return nil, err
	}
	d.finish = NewChain(d.render.Picture)
	if err := d.finish.Orient(); err != nil {
		return nil, err
	}
	d.bounds = d.finish.Picture.Unpadded()
	if kind, fits := ycbcrKindOf(d.finish.Picture, use); fits {
		d.kind = kind
		return d, nil
	}
	kind := packedKindOf(d.finish.Picture.Layout.Planes())
	d.kind = kind
	return d, d.finish.ToLayout(Target{Layout: kind.layout})
}

var buffers = sync.Pool{New: func() any { return new(native.Buffer) }}

func (d *drawing) draw(frame native.Raster, limits media.Limits, options ImageOptions) (image.Image, error) {
	r := options.Region
	if r == (image.Rectangle{}) {
		r = d.bounds
	}
	if r.Empty() || !r.In(d.bounds) {
		return nil, fmt.Errorf("region %v is not within the image's %v", r, d.bounds)
	}
	if err := limits.Check(media.LimitMemoryBytes, d.kind.size(r)); err != nil {
		return nil, err
	}
	rendered := d.render.Bind(frame)
	// Columns come cheaply from memory only.
	if p := d.render.Picture; p.Orientation.Transposes() {
		buffer, _ := buffers.Get().(*native.Buffer)
		defer buffers.Put(buffer)
		loaded := &native.Image{Kinds: p.Layout.Planes(), Bounds: d.beforeTurning(r)}
		if err := limits.Check(media.LimitMemoryBytes, native.PlanesSize(loaded.Kinds, loaded.Bounds)); err != nil {
			return nil, err
		}
		loaded.Planes = buffer.Planes(loaded.Kinds, loaded.Bounds)
		if err := rendered.ReadRegion(loaded.Planes, loaded.Bounds); err != nil {
			return nil, err
		}
		rendered = loaded
	}
	return d.kind.draw(d.finish.Bind(rendered), r, options.Reuse)
}

// beforeTurning returns the rendered pixels that a region of the image is made from.
func (d *drawing) beforeTurning(r image.Rectangle) image.Rectangle {
	// margin is more than the filters for chroma reach.
	const margin = 32
	p := d.render.Picture
	return turnedPart(r, d.bounds, p.Orientation.Inverse()).Inset(-margin).Intersect(p.Bounds())
}
