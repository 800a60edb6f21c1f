package convert

import (
	"image"
	"image/color"
	"sync"

	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// packedKind is a type of Go image whose pixels lie one after the other.
type packedKind struct {
	layout    pixfmt.Layout
	colours   color.Model
	pixelSize int
	// wrap makes an image of some pixels, and unwrap returns those of an image, or none if it has another type.
	wrap   func(pixels native.Plane, r image.Rectangle) image.Image
	unwrap func(image.Image) native.Plane
}

// packedFields is the form that Gray, Gray16, NRGBA and NRGBA64 share.
type packedFields = struct {
	Pix    []uint8
	Stride int
	Rect   image.Rectangle
}

type packedImage[T ~packedFields] interface {
	*T
	image.Image
}

func newPackedKind[T ~packedFields, Pointer packedImage[T]](layout string, pixelSize int) packedKind {
	return packedKind{
		layout:    pixfmt.MustParse(layout),
		colours:   Pointer(new(T)).ColorModel(),
		pixelSize: pixelSize,
		wrap: func(pixels native.Plane, r image.Rectangle) image.Image {
			return Pointer(&T{Pix: pixels.Data, Stride: pixels.Stride, Rect: r})
		},
		unwrap: func(img image.Image) native.Plane {
			typed, ok := img.(Pointer)
			if !ok || typed == nil {
				return native.Plane{}
			}
			fields := packedFields(*typed)
			return native.Plane{Data: fields.Pix, Stride: fields.Stride}
		},
	}
}

// packedKindOf picks the type that holds some rendered planes.
func packedKindOf(planes []pixfmt.Plane) packedKind {
	isGrey := len(planes) == 1
	deep := planes[0].Bits > 8 || planes[len(planes)-1].Bits > 8
	switch {
	case isGrey && deep:
		return newPackedKind[image.Gray16]("M16", 2)
	case isGrey:
		return newPackedKind[image.Gray]("M8", 1)
	case deep:
		return newPackedKind[image.NRGBA64]("rgba64be", 8)
	default:
		return newPackedKind[image.NRGBA]("rgba", 4)
	}
}

func (k packedKind) model() color.Model { return k.colours }

func (k packedKind) size(r image.Rectangle) int64 {
	return int64(r.Dx()) * int64(r.Dy()) * int64(k.pixelSize)
}

// packer packs the rows of an image one by one, which suits any stride.
type packer struct {
	plan *native.Plan
	// The plan is for rows of so many pixels of a size. No two kinds have the same size.
	width, pixelSize int
	buffer           native.Buffer
}

// packers save compiling a plan for each frame of a video.
var packers = sync.Pool{New: func() any { return new(packer) }}

func (p *packer) prepare(k packedKind, width int) error {
	if p.width == width && p.pixelSize == k.pixelSize {
		return nil
	}
	plan, err := native.NewPlan(k.layout, width, 1)
	if err != nil {
		return err
	}
	p.plan = plan
	p.width = width
	p.pixelSize = k.pixelSize
	return nil
}

func (k packedKind) draw(from native.Raster, r image.Rectangle, reuse image.Image) (image.Image, error) {
	rowSize := r.Dx() * k.pixelSize
	pixels := k.unwrap(reuse)
	result := reuse
	switch {
	case pixels.Data == nil || reuse.Bounds().Size() != r.Size():
		pixels = native.Plane{Data: make([]byte, k.size(r)), Stride: rowSize}
		result = k.wrap(pixels, r)
	case reuse.Bounds() != r:
		result = k.wrap(pixels, r)
	}
	p, _ := packers.Get().(*packer)
	defer packers.Put(p)
	if err := p.prepare(k, r.Dx()); err != nil {
		return nil, err
	}
	kinds := k.layout.Planes()
	row := make([]native.Plane, len(kinds))
	for band := range strided.Bands(kinds, r, stripValues*int64(k.pixelSize)) {
		values := p.buffer.Planes(kinds, band)
		if err := from.ReadRegion(values, band); err != nil {
			return nil, err
		}
		for y := range band.Dy() {
			for i, plane := range values {
				row[i] = native.Plane{Data: plane.Row(y, plane.Stride), Stride: plane.Stride}
			}
			if err := p.plan.Pack(pixels.Row(band.Min.Y+y-r.Min.Y, rowSize), row); err != nil {
				return nil, err
			}
		}
	}
	return result, nil
}
