package picturebox

import (
	"image"
	"math"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

const (
	// indexSize is the bytes of an index into cmpd, and of a count of them.
	indexSize = 4
	// appliedFlag means that the stored values are already corrected or repaired.
	appliedFlag = 0x80
	// noFilter stands in splz for the angle of a pixel that has none.
	noFilter = 0xFFFFFFFF
)

// readPatternSize reads a width and a height, and makes sure that so many cells of cellSize bytes follow.
func readPatternSize(r *box.Reader, cellSize int) (width, height, cells int) {
	width = int(r.U16())
	height = int(r.U16())
	if width == 0 || height == 0 {
		r.Malformed("the pattern is empty")
	}
	return width, height, r.Holds(uint64(width)*uint64(height), cellSize)
}

func readFloats(r *box.Reader, count int) []float32 {
	values := make([]float32, count)
	for i := range values {
		values[i] = r.F32()
	}
	return values
}

func readPattern(r *box.Reader, e *media.Extensions, d definitions) {
	width, height, cells := readPatternSize(r, 8)
	e.Pattern = &media.Pattern{Width: width, Height: height}
	for range cells {
		cell := media.PatternCell{Component: d.read(r, indexSize)[0], Gain: r.F32()}
		e.Pattern.Cells = append(e.Pattern.Cells, cell)
	}
}

func writePattern(e *media.Extensions, d definitions, add func(func(*box.Writer))) {
	if e.Pattern == nil {
		return
	}
	add(func(w *box.Writer) {
		w.U16(uint16(e.Pattern.Width), uint16(e.Pattern.Height))
		for _, cell := range e.Pattern.Cells {
			w.Int(d.entries(cell.Component)[0])
			w.F32(cell.Gain)
		}
	})
}

func readPolarization(r *box.Reader, e *media.Extensions, d definitions) {
	list := d.readList(r, indexSize)
	width, height, cells := readPatternSize(r, 4)
	e.Polarizations = append(e.Polarizations, media.Polarization{
		Components: list,
		Width:      width,
		Height:     height,
		Angles:     readFloats(r, cells), // noFilter is a NaN
	})
}

func writePolarizations(e *media.Extensions, d definitions, add func(func(*box.Writer))) {
	for _, p := range e.Polarizations {
		add(func(w *box.Writer) {
			d.writeList(w, p.Components)
			w.U16(uint16(p.Width), uint16(p.Height))
			for _, angle := range p.Angles {
				if math.IsNaN(float64(angle)) {
					w.U32(noFilter)
				} else {
					w.F32(angle)
				}
			}
		})
	}
}

func readCorrection(r *box.Reader, e *media.Extensions, d definitions) {
	c := media.Correction{
		Components: d.readList(r, indexSize),
		Applied:    r.U8()&appliedFlag != 0,
		Width:      r.Int(),
		Height:     r.Int(),
	}
	pixels := r.Holds(uint64(c.Width)*uint64(c.Height), 8)
	c.Gains = readFloats(r, pixels)
	c.Offsets = readFloats(r, pixels)
	e.Corrections = append(e.Corrections, c)
}

func writeCorrections(e *media.Extensions, d definitions, add func(func(*box.Writer))) {
	for _, c := range e.Corrections {
		add(func(w *box.Writer) {
			d.writeList(w, c.Components)
			w.U8(box.Flag[uint8](c.Applied, appliedFlag))
			w.Int(c.Width, c.Height)
			w.F32(c.Gains...)
			w.F32(c.Offsets...)
		})
	}
}

func readBadPixels(r *box.Reader, e *media.Extensions, d definitions) {
	b := media.BadPixels{
		Components: d.readList(r, indexSize),
		Repaired:   r.U8()&appliedFlag != 0,
	}
	rows := r.Uint(4)
	columns := r.Uint(4)
	pixels := r.Uint(4)
	for range r.Holds(rows, 4) {
		b.Rows = append(b.Rows, r.Int())
	}
	for range r.Holds(columns, 4) {
		b.Columns = append(b.Columns, r.Int())
	}
	for range r.Holds(pixels, 8) {
		b.Pixels = append(b.Pixels, image.Point{Y: r.Int(), X: r.Int()})
	}
	e.BadPixels = append(e.BadPixels, b)
}

func writeBadPixels(e *media.Extensions, d definitions, add func(func(*box.Writer))) {
	for _, b := range e.BadPixels {
		add(func(w *box.Writer) {
			d.writeList(w, b.Components)
			w.U8(box.Flag[uint8](b.Repaired, appliedFlag))
			w.Int(len(b.Rows), len(b.Columns), len(b.Pixels))
			w.Int(b.Rows...)
			w.Int(b.Columns...)
			for _, pixel := range b.Pixels {
				w.Int(pixel.Y, pixel.X)
			}
		})
	}
}
