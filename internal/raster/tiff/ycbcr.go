package tiff

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// lumaWeights are the shares of red, green and blue in luma. The first is what a file means that states none.
var lumaWeights = []struct {
	matrix  media.Matrix
	weights []float64
}{
	{media.MatrixBT470BG, []float64{0.299, 0.587, 0.114}},
	{media.MatrixSMPTE170M, []float64{0.299, 0.587, 0.114}},
	{media.MatrixBT709, []float64{0.2126, 0.7152, 0.0722}},
	{media.MatrixBT2020NCL, []float64{0.2627, 0.678, 0.0593}},
}

// references returns the values of ReferenceBlackWhite: black and white of luma, then zero and the top of each chroma.
func references(bits int, isFull bool) []float64 {
	unit := math.Ldexp(1, bits-8)
	if isFull {
		top := math.Ldexp(1, bits) - 1
		return []float64{0, top, 128 * unit, top, 128 * unit, top}
	}
	return []float64{16 * unit, 235 * unit, 128 * unit, 240 * unit, 128 * unit, 240 * unit}
}

func within(tolerance float64, a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= tolerance })
}

// subsampling returns how many pixels across and down share their chroma.
func (p *page) subsampling() image.Point {
	factors := p.tags.Get(tagYCbCrSubsampling).Ints()
	if len(factors) != 2 {
		return image.Pt(2, 2)
	}
	return image.Pt(int(factors[0]), int(factors[1]))
}

func (p *page) readYCbCrLabels() {
	colour := media.UnspecifiedColour()
	weights := p.tags.Get(tagYCbCrCoefficients).Floats()
	for _, known := range slices.Backward(lumaWeights) {
		if within(0.0002, weights, known.weights) {
			colour.Matrix = known.matrix
		}
	}
	if len(weights) > 0 && colour.Matrix == media.MatrixUnspecified {
		p.hold("the weights of luma", fmt.Sprint(weights))
	}

	// The example in TIFF 6.0 has black at 15, and writers have copied it.
	const slack = 1
	stated := p.tags.Get(tagReferenceBlackWhite).Floats()
	bits := p.picture.Layout.Components[0].Bits
	colour.FullRange = !within(slack, stated, references(bits, false))
	if colour.FullRange && len(stated) > 0 && !within(slack, stated, references(bits, true)) {
		p.hold(referencesName, fmt.Sprint(stated))
	}
	p.picture.Colour = &colour

	switch {
	case p.picture.Layout.Sampling == pixfmt.Sampling444:
	case p.tags.Get(tagYCbCrPositioning).IntOr(centredChroma) == cositedChroma:
		p.picture.ChromaLocation = media.ChromaTopLeft
	default:
		p.picture.ChromaLocation = media.ChromaCentre
	}
}

// samplings has that of ISO/IEC 23001-17 for each of TIFF's. Where it has none so coarse, chroma is repeated.
var samplings = map[image.Point]pixfmt.Sampling{
	{2, 1}: pixfmt.Sampling422,
	{2, 2}: pixfmt.Sampling420,
	{4, 1}: pixfmt.Sampling411,
	{1, 2}: pixfmt.Sampling444,
	{4, 2}: pixfmt.Sampling420,
	{4, 4}: pixfmt.Sampling420,
}

// readBlocks is for subsampled Y'CbCr. It is stored in blocks: the luma of the pixels
// that share their chroma, then Cb and Cr. So it is read as a smaller picture of many bands.
func (p *page) readBlocks(samples []pixfmt.Component) (err error) {
	block := p.subsampling()
	sampling, isKnown := samplings[block]
	switch {
	case !isKnown:
		return unsupported("Y'CbCr subsampled by %dx%d", block.X, block.Y)
	case !IsPlainYCbCr(pixfmt.Layout{Components: samples}):
		return unsupported("subsampled Y'CbCr that is not three samples of 8 bits")
	case p.tags.Get(tagPlanarConfiguration).IntOr(chunky) == planar:
		return unsupported("subsampled Y'CbCr in planes")
	case p.predictor() != noPredictor:
		return unsupported("subsampled Y'CbCr with a predictor")
	}
	if p.storage, err = p.findStorage(layoutOfBlocks(block), block); err != nil {
		return err
	}
	p.picture = media.NewPicture(pixfmt.Layout{Components: samples, Sampling: sampling}, p.size.X, p.size.Y)
	kinds := p.picture.Layout.Planes()
	p.translate = func(stored native.Raster) native.Raster {
		return &blocks{stored: stored, bands: p.storage.layout.Planes(), size: block, kinds: kinds}
	}
	return nil
}

// layoutOfBlocks returns that of a picture with a pixel for each block.
func layoutOfBlocks(block image.Point) pixfmt.Layout {
	bands := slices.Repeat([]pixfmt.Component{{Bits: 8}}, block.X*block.Y+2)
	return pixfmt.Layout{Components: bands, Interleave: pixfmt.InterleavePixel}
}

// blocks is Y'CbCr whose stored picture has a pixel for each block.
type blocks struct {
	stored       native.Raster
	bands, kinds []pixfmt.Plane
	size         image.Point
}

func (b *blocks) ReadRegion(planes []native.Plane, r image.Rectangle) error {
	area := pixfmt.Plane{StepX: b.size.X, StepY: b.size.Y}.Bounds(r)
	bands := new(native.Buffer).Planes(b.bands, area)
	if err := b.stored.ReadRegion(bands, area); err != nil {
		return err
	}
	lumaBands := b.size.X * b.size.Y
	for i, kind := range b.kinds {
		wanted := kind.Bounds(r)
		for y := wanted.Min.Y; y < wanted.Max.Y; y++ {
			row := planes[i].Row(y-wanted.Min.Y, wanted.Dx())
			for x := range row {
				pixel := image.Pt((wanted.Min.X+x)*kind.StepX, y*kind.StepY)
				band := bands[lumaBands+i-1]
				if kind.Type == pixfmt.Luma {
					band = bands[pixel.Y%b.size.Y*b.size.X+pixel.X%b.size.X]
				}
				row[x] = band.Data[(pixel.Y/b.size.Y-area.Min.Y)*band.Stride+pixel.X/b.size.X-area.Min.X]
			}
		}
	}
	return nil
}
