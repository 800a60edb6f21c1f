package convert

import (
	"image"
	"image/color"
	"slices"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// ycbcrUse says when Y'CbCr stays so in an image.
type ycbcrUse uint8

const (
	neverYCbCr ycbcrUse = iota
	exactYCbCr
	anyYCbCr
)

// ycbcrKind is YCbCr or, with a fourth plane, NYCbCrA.
type ycbcrKind struct {
	planes []pixfmt.Plane
	ratio  image.YCbCrSubsampleRatio
}

// ycbcrKindOf returns the type that holds the planes of a rendered picture as they are, if there is one to use.
func ycbcrKindOf(p *media.Picture, use ycbcrUse) (kind ycbcrKind, fits bool) {
	kind.planes = p.Layout.Planes()
	isOtherSize := func(plane pixfmt.Plane) bool { return plane.Bits != 8 }
	if use == neverYCbCr || modelOf(kind.planes) != ycbcr || slices.ContainsFunc(kind.planes, isOtherSize) {
		return kind, false
	}
	kind.ratio = map[pixfmt.Sampling]image.YCbCrSubsampleRatio{
		pixfmt.Sampling444: image.YCbCrSubsampleRatio444,
		pixfmt.Sampling422: image.YCbCrSubsampleRatio422,
		pixfmt.Sampling420: image.YCbCrSubsampleRatio420,
		pixfmt.Sampling411: image.YCbCrSubsampleRatio411,
	}[p.Layout.Sampling]
	colour := labels.Colour(p)
	isBT601 := colour.Matrix == media.MatrixBT470BG || colour.Matrix == media.MatrixSMPTE170M
	// Go gives neighbouring rows the same chroma, which is wrong for fields.
	isExact := isBT601 && colour.FullRange && !hasFieldChroma(p)
	return kind, isExact || use == anyYCbCr
}

func (k ycbcrKind) hasAlpha() bool { return len(k.planes) > 3 }

func (k ycbcrKind) model() color.Model {
	if k.hasAlpha() {
		return color.NYCbCrAModel
	}
	return color.YCbCrModel
}

func (k ycbcrKind) size(r image.Rectangle) int64 { return native.PlanesSize(k.planes, r) }

func (k ycbcrKind) draw(from native.Raster, r image.Rectangle, reuse image.Image) (image.Image, error) {
	planes := k.unwrap(reuse)
	result := reuse
	switch {
	case planes == nil || !k.sameShape(reuse.Bounds(), r):
		planes = new(native.Buffer).Planes(k.planes, r)
		result = k.wrap(planes, r)
	case reuse.Bounds() != r:
		result = k.wrap(planes, r)
	}
	if err := from.ReadRegion(planes, r); err != nil {
		return nil, err
	}
	return result, nil
}

// sameShape reports whether two regions have planes of the same sizes.
func (k ycbcrKind) sameShape(a, b image.Rectangle) bool {
	differs := func(p pixfmt.Plane) bool { return p.Bounds(a).Size() != p.Bounds(b).Size() }
	return !slices.ContainsFunc(k.planes, differs)
}

func (k ycbcrKind) wrap(planes []native.Plane, r image.Rectangle) image.Image {
	colours := image.YCbCr{
		Y:              planes[0].Data,
		Cb:             planes[1].Data,
		Cr:             planes[2].Data,
		YStride:        planes[0].Stride,
		CStride:        planes[1].Stride,
		SubsampleRatio: k.ratio,
		Rect:           r,
	}
	if k.hasAlpha() {
		return &image.NYCbCrA{YCbCr: colours, A: planes[3].Data, AStride: planes[3].Stride}
	}
	return &colours
}

// unwrap returns the planes of an image, or nil if it is of another kind.
func (k ycbcrKind) unwrap(img image.Image) []native.Plane {
	colours, _ := img.(*image.YCbCr)
	var alpha []native.Plane
	if withAlpha, _ := img.(*image.NYCbCrA); withAlpha != nil {
		colours = &withAlpha.YCbCr
		alpha = []native.Plane{{Data: withAlpha.A, Stride: withAlpha.AStride}}
	}
	if colours == nil || colours.SubsampleRatio != k.ratio || k.hasAlpha() != (alpha != nil) {
		return nil
	}
	return append([]native.Plane{
		{Data: colours.Y, Stride: colours.YStride},
		{Data: colours.Cb, Stride: colours.CStride},
		{Data: colours.Cr, Stride: colours.CStride},
	}, alpha...)
}
