package strided

import (
	"image"
	"iter"

	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// BandRows returns the even number of rows whose planes take about so many bytes.
func BandRows(kinds []pixfmt.Plane, width int, size int64) int {
	return 2 * int(max(size/native.PlanesSize(kinds, image.Rect(0, 0, width, 2)), 1))
}

// Bands cuts an area into rows whose planes take about so many bytes. The bands
// count from the area's own corner.
func Bands(kinds []pixfmt.Plane, area image.Rectangle, size int64) iter.Seq[image.Rectangle] {
	rows := BandRows(kinds, area.Dx(), size)
	return func(yield func(image.Rectangle) bool) {
		for y := 0; y < area.Dy(); y += rows {
			if !yield(image.Rect(0, y, area.Dx(), min(y+rows, area.Dy()))) {
				return
			}
		}
	}
}
