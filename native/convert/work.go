package convert

import (
	"image"

	"github.com/uncv-go/uncv/internal/partial"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert/internal/colour"
	"github.com/uncv-go/uncv/native/convert/internal/number"
	"github.com/uncv-go/uncv/pixfmt"
)

// work is the memory of one call to a step.
type work struct {
	*step
	source native.Raster
	// strip is the part of the caller's planes that is being filled.
	strip []native.Plane

	buffer native.Buffer
	// fetched holds the source's planes for the pixels of area.
	fetched []native.Plane
	area    image.Rectangle

	// floats is the memory of grids, of which the first so many are in use.
	floats [][]float64
	used   int
	// grids and taps are kept only so that their memory is used again.
	grids []grid
	taps  []tap
}

// fetch reads as much of a region as the source has.
func (w *work) fetch(r image.Rectangle) error {
	w.area = r.Intersect(w.fromSize)
	w.fetched = w.buffer.Planes(w.from, w.area)
	return w.source.ReadRegion(w.fetched, w.area)
}

// fetchOnly is fetch for a step that needs only some planes. The source need not read the others.
func (w *work) fetchOnly(r image.Rectangle, wanted func(plane int) bool) error {
	w.area = r.Intersect(w.fromSize)
	source, area := throughCrops(w.source, w.area)
	reader, canLeaveOut := source.(partial.Reader)
	if !canLeaveOut {
		return w.fetch(r)
	}
	w.fetched = w.buffer.PlanesWhere(w.from, w.area, wanted)
	return reader.ReadPlanes(w.fetched, area)
}

// throughCrops returns the raster that a region is only passed on from, and the region there.
func throughCrops(source native.Raster, r image.Rectangle) (native.Raster, image.Rectangle) {
	b, isStep := source.(*boundStep)
	if !isStep || b.shift == nil || !r.Add(*b.shift).In(b.fromSize) {
		return source, r
	}
	return throughCrops(b.source, r.Add(*b.shift))
}

// grid is a region of one component's values, in that component's own coordinates.
type grid struct {
	image.Rectangle
	values []float64
}

func (g grid) row(y int) []float64 { return g.values[(y-g.Min.Y)*g.Dx():][:g.Dx()] }

func (g grid) at(x, y int) *float64 { return &g.values[(y-g.Min.Y)*g.Dx()+x-g.Min.X] }

func (g grid) apply(f func(float64) float64) {
	for i, v := range g.values {
		g.values[i] = f(v)
	}
}

// newGrid returns a grid of arbitrary values that lasts until the next strip.
func (w *work) newGrid(r image.Rectangle) grid {
	if w.used == len(w.floats) {
		w.floats = append(w.floats, nil)
	}
	memory := &w.floats[w.used]
	w.used++
	size := r.Dx() * r.Dy()
	if cap(*memory) < size {
		*memory = make([]float64, size)
	}
	return grid{r, (*memory)[:size]}
}

func (w *work) filledGrid(r image.Rectangle, value float64) grid {
	g := w.newGrid(r)
	for i := range g.values {
		g.values[i] = value
	}
	return g
}

// load returns a fetched plane.
func (w *work) load(plane int) grid {
	kind := w.from[plane]
	g := w.newGrid(kind.Bounds(w.area))
	for y := range g.Dy() {
		number.Load(g.row(g.Min.Y+y), w.fetched[plane].Row(y, g.Dx()*kind.ValueSize()), kind.Component)
	}
	return g
}

// store writes the code values of the signals in a grid to a plane that holds the pixels of r.
func store(to native.Plane, kind pixfmt.Plane, r image.Rectangle, g grid, scale colour.Scale) {
	b := kind.Bounds(r)
	for y := range b.Dy() {
		signals := g.row(b.Min.Y + y)[b.Min.X-g.Min.X:][:b.Dx()]
		number.Store(to.Row(y, b.Dx()*kind.ValueSize()), signals, scale.Offset, scale.Span, kind.Component)
	}
}

// asIs is the scale of values that are code values already.
var asIs = colour.Scale{Span: 1}

// copyPlane fills a plane that holds the pixels of r from a fetched one of the
// same values, repeating chroma if the source has less.
func (w *work) copyPlane(to native.Plane, kind pixfmt.Plane, r image.Rectangle, plane int) {
	from := w.from[plane]
	size := kind.ValueSize()
	wanted := kind.Bounds(r)
	have := from.Bounds(w.area)
	for y := wanted.Min.Y; y < wanted.Max.Y; y++ {
		source := w.fetched[plane].Row(w.sourceRow(y, from, kind, have)-have.Min.Y, have.Dx()*size)
		row := to.Row(y-wanted.Min.Y, wanted.Dx()*size)
		if kind.StepX == from.StepX {
			copy(row, source[(wanted.Min.X-have.Min.X)*size:])
			continue
		}
		for x := wanted.Min.X; x < wanted.Max.X; x++ {
			copy(row[(x-wanted.Min.X)*size:][:size], source[(x*kind.StepX/from.StepX-have.Min.X)*size:])
		}
	}
}
