package demux

import (
	"errors"
	"image"

	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
)

// storedRegion returns the stored pixels that an image is made from, or none if it cannot be made.
//
// Cropping and turning move a region, and filters look beyond it. So this
// starts to render two opposite corners, and sees which pixels they ask for.
func (f *Frame) storedRegion(options convert.ImageOptions) image.Rectangle {
	r := options.Region
	if r == (image.Rectangle{}) {
		return f.Picture.Bounds()
	}
	if r.Empty() {
		return image.Rectangle{}
	}
	var p probe
	pixel := image.Pt(1, 1)
	options.Reuse = nil
	for _, corner := range []image.Point{r.Min, r.Max.Sub(pixel)} {
		options.Region = image.Rectangle{Min: corner, Max: corner.Add(pixel)}
		if _, err := convert.ToImageWith(f.Picture, &p, f.limits, options); !errors.Is(err, errProbed) {
			return image.Rectangle{}
		}
	}
	return p.asked
}

// probe is a raster that only notes what it is asked for.
type probe struct{ asked image.Rectangle }

var errProbed = errors.New("a probe has no values")

// ReadRegion implements [native.Raster].
func (p *probe) ReadRegion(_ []native.Plane, r image.Rectangle) error {
	p.asked = p.asked.Union(r)
	return errProbed
}
