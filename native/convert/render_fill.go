package convert

import (
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert/internal/colour"
	"github.com/uncv-go/uncv/pixfmt"
)

// values returns every channel's code values for at least the pixels of area.
func (r *renderer) values(w *work, area image.Rectangle) ([]grid, error) {
	if err := w.fetch(area.Inset(-r.margin)); err != nil {
		return nil, err
	}
	w.grids = w.grids[:0]
	for i, f := range r.fixes {
		w.grids = append(w.grids, w.load(i))
		f.apply(w.grids[i], w.from[i].Component)
	}
	for _, ch := range r.channels {
		g := w.grids[ch.source]
		if ch.expand != nil {
			g = ch.expand(w, g, w.area)
		}
		if ch.level != nil {
			g.apply(ch.level)
		}
		w.grids = append(w.grids, g)
	}
	return w.grids[len(r.fixes):], nil
}

// measure finds the extremes of the frame that w reads, unless those of an earlier one have been found.
func (r *renderer) measure(w *work) error {
	r.measuring.Lock()
	defer r.measuring.Unlock()
	if r.measured {
		return nil
	}
	low, high := math.Inf(1), math.Inf(-1)
	rows := max(stripValues/w.fromSize.Dx(), 1)
	for y := 0; y < w.fromSize.Max.Y; y += rows {
		grids, err := r.values(w, image.Rect(0, y, w.fromSize.Max.X, y+rows))
		if err != nil {
			return err
		}
		for _, g := range grids[:min(r.colours, len(grids))] {
			for _, v := range g.values {
				// This leaves out NaN, infinities and values whose span would overflow.
				if math.Abs(v) < math.MaxFloat64/4 {
					low, high = min(low, v), max(high, v)
				}
			}
		}
		w.used = 0
	}
	r.scale = colour.Scale{Offset: low, Span: high - low}
	first := r.channels[0]
	// A flat frame has no span to stretch, and floats from 0 to 1 are signals already.
	hasSpan := high > low
	unitFloats := first.Format == pixfmt.Float && low >= 0 && high <= 1
	if !hasSpan || unitFloats {
		r.scale = colour.ScaleOf(first.Component, true)
	}
	r.measured = true
	return nil
}

// fill renders one strip: code values become signals, and those the result's code values.
func (r *renderer) fill(w *work, planes []native.Plane, area image.Rectangle) error {
	if r.stretch {
		if err := r.measure(w); err != nil {
			return err
		}
	}
	grids, err := r.values(w, area)
	if err != nil {
		return err
	}
	for i, ch := range r.channels {
		scale := colour.ScaleOf(ch.Component, r.full(i))
		if r.stretch && i < r.colours {
			scale = r.scale
		}
		grids[i].apply(scale.Signal)
		if r.curve != nil && i < r.colours {
			grids[i].apply(r.curve)
		}
	}
	if r.model == cmyk {
		grids = removeInks(grids, r.colours)
	}
	for i, plane := range r.outputs {
		store(planes[plane], w.to[plane], area, grids[i], colour.ScaleOf(w.to[plane].Component, r.full(i)))
	}
	return nil
}

// full reports whether channel i is scaled over the full range.
func (r *renderer) full(i int) bool { return r.model != ycbcr || i >= r.colours || r.fullRange }

// removeInks turns cyan, magenta, yellow and any black into red, green and blue.
func removeInks(grids []grid, inks int) []grid {
	for _, g := range grids[:3] {
		for i, ink := range g.values {
			g.values[i] = 1 - ink
			if inks > 3 {
				g.values[i] *= 1 - grids[3].values[i]
			}
		}
	}
	return slices.Delete(grids, 3, inks)
}
