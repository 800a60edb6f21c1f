package convert

import (
	"image"
	"math"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// axis is how a plane samples one direction: a value every step pixels, the
// first at an offset.
type axis struct {
	step   int
	offset float64
}

// axes returns the two axes of a plane whose chroma lies at a location.
func axes(p pixfmt.Plane, location media.ChromaLocation) (across, down axis) {
	// Unless the location says otherwise, chroma is on the first column and between the rows.
	across = axis{step: p.StepX}
	down = axis{step: p.StepY, offset: float64(p.StepY-1) / 2}
	switch location {
	case media.ChromaTopLeft, media.ChromaTop, media.ChromaPALDV:
		down.offset = 0
	case media.ChromaBottomLeft, media.ChromaBottom:
		down.offset = float64(p.StepY - 1)
	default:
	}
	if location == media.ChromaCentre || location == media.ChromaTop || location == media.ChromaBottom {
		across.offset = float64(p.StepX-1) / 2
	}
	return across, down
}

// resampler changes the resolution of chroma. If smooth, it interpolates between
// the samples' true positions. Otherwise it repeats and averages, which undo
// each other exactly.
type resampler struct {
	location media.ChromaLocation
	smooth   bool
}

// resampleMargin is the pixels around a region that resampling may use.
const resampleMargin = 4

// tap is the weight of one source value.
type tap struct {
	index  int
	weight float64
}

// mostTaps is room for the taps of one value, at any sampling.
const mostTaps = 8

// appendTaps adds the taps of value i, in a source that spans from low to high.
func (r resampler) appendTaps(taps []tap, i int, from, to axis, low, high int) []tap {
	first := len(taps)
	total := 0.0
	add := func(j int, weight float64) {
		if weight > 0 {
			// Past an edge, the edge's value stands in.
			taps = append(taps, tap{index: min(max(j, low), high-1) - low, weight: weight})
			total += weight
		}
	}
	if r.smooth && from.step != to.step {
		// A triangle around the value's position, in pixels from the source's first value.
		centre := float64(i*to.step) + to.offset - from.offset
		radius := float64(max(from.step, to.step))
		for j := int(math.Ceil((centre - radius) / float64(from.step))); float64(j*from.step) < centre+radius; j++ {
			add(j, 1-math.Abs(float64(j*from.step)-centre)/radius)
		}
	} else {
		// Every source value that shares a pixel with this one counts alike.
		for j := i * to.step / from.step; j*from.step < (i+1)*to.step; j++ {
			add(j, 1)
		}
	}
	for k := range taps[first:] {
		taps[first+k].weight /= total
	}
	return taps
}

// appendRowTaps adds the taps of row y, in a source that has the rows of a rectangle.
func (r resampler) appendRowTaps(taps []tap, s *step, y int, from, to axis, have image.Rectangle) []tap {
	if !s.interlaced || from.step == to.step {
		return r.appendTaps(taps, y, from, to, have.Min.Y, have.Max.Y)
	}
	high := have.Max.Y
	// Rows of padding may be copies of the other field, so they are used only where there are no others.
	if from.step == 1 && s.unpaddedRows-have.Min.Y >= 2 {
		high = min(high, s.unpaddedRows)
	}
	return r.appendFieldTaps(taps, y, from, to, have.Min.Y, high)
}

// resample returns the values that plane to has in area, given a grid of plane from.
func (r resampler) resample(w *work, g grid, from, to pixfmt.Plane, area image.Rectangle) grid {
	if from.StepX == to.StepX && from.StepY == to.StepY {
		return g
	}
	fromAcross, fromDown := axes(from, r.location)
	toAcross, toDown := axes(to, r.location)
	out := w.newGrid(to.Bounds(area))
	line := w.newGrid(image.Rect(0, 0, g.Dx(), 1)).values

	// Each column's taps end with an index of -1.
	w.taps = w.taps[:0]
	for x := out.Min.X; x < out.Max.X; x++ {
		w.taps = append(r.appendTaps(w.taps, x, fromAcross, toAcross, g.Min.X, g.Max.X), tap{index: -1})
	}
	var rowTaps [mostTaps]tap
	for y := out.Min.Y; y < out.Max.Y; y++ {
		// First down, into one line of the source's width, then across.
		clear(line)
		for _, t := range r.appendRowTaps(rowTaps[:0], w.step, y, fromDown, toDown, g.Rectangle) {
			for x, v := range g.row(g.Min.Y + t.index) {
				line[x] += v * t.weight
			}
		}
		row := out.row(y)
		x := 0
		sum := 0.0
		for _, t := range w.taps {
			if t.index >= 0 {
				sum += line[t.index] * t.weight
			} else {
				row[x] = sum
				x++
				sum = 0
			}
		}
	}
	return out
}
