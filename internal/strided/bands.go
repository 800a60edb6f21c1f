package strided

import (
	"image"
	"iter"

	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// Bands cuts an area into rows whose planes take about so many bytes.
func Bands(kinds []pixfmt.Plane, area image.Rectangle, size int64) iter.Seq[image.Rectangle] {
	rows := 2 * int(max(size/native.PlanesSize(kinds, image.Rect(0, 0, area.Dx(), 2)), 1))
	return func(yield func(image.Rectangle) bool) {
		for y := 0; y < area.Dy(); y += rows {
			if !yield(image.Rect(0, y, area.Dx(), min(y+rows, area.Dy()))) {
				return
			}
		}
	}
}
