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

// Bands cuts an area into rows whose planes take about so many bytes. They meet on
// even rows of the picture, so that none shares chroma of 4:2:0 with the next.
func Bands(kinds []pixfmt.Plane, area image.Rectangle, size int64) iter.Seq[image.Rectangle] {
	rows := BandRows(kinds, area.Dx(), size)
	return func(yield func(image.Rectangle) bool) {
		for band := area; band.Min.Y < area.Max.Y; band.Min.Y = band.Max.Y {
			band.Max.Y = min(band.Min.Y&^1+rows, area.Max.Y)
			if !yield(band) {
				return
			}
		}
	}
}
