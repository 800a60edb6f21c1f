package plan

import (
	"fmt"
	"image"

	"github.com/uncv-go/uncv/media"
)

// roundAperture widens the aperture to whole chroma samples of the output, if it is not that already.
func (d *Draft) roundAperture() {
	p := d.Picture
	if p.Aperture == nil {
		return
	}
	size := p.Unpadded().Size()
	shown := p.Aperture.Rectangle(size)
	unit := image.Pt(d.target.CropsTo.Factors())
	grid := image.Pt(p.Layout.Sampling.Factors())
	if p.Fields.Scan == media.Interlaced {
		// Each field has chroma rows of its own.
		unit.Y = bothFields(unit.Y)
		grid.Y = bothFields(grid.Y)
	}
	if shown.Dx()%unit.X == 0 && shown.Dy()%unit.Y == 0 {
		return
	}
	var rounded image.Rectangle
	rounded.Min.X, rounded.Max.X = roundSpan(shown.Min.X, shown.Max.X, size.X, grid.X, unit.X)
	rounded.Min.Y, rounded.Max.Y = roundSpan(shown.Min.Y, shown.Max.Y, size.Y, grid.Y, unit.Y)
	if rounded.Empty() {
		return
	}
	message := fmt.Sprintf("the codec needs whole chroma samples, so the aperture of %dx%d is cropped as %dx%d+%d+%d",
		shown.Dx(), shown.Dy(), rounded.Dx(), rounded.Dy(), rounded.Min.X, rounded.Min.Y)
	d.Warnings = append(d.Warnings, media.Warning{Message: message})
	p.Aperture = new(media.NewAperture(rounded, size))
}

// bothFields returns the rows of an interlaced frame after which its chroma pattern repeats.
func bothFields(rowsPerChroma int) int {
	if rowsPerChroma == 1 {
		return 1
	}
	return 2 * rowsPerChroma
}

// roundSpan returns a span within the whole that starts on the grid and whose length
// is a multiple of the unit. It covers the given one wherever there is room.
func roundSpan(start, end, whole, grid, unit int) (newStart, newEnd int) {
	start -= start % grid
	length := (end - start + unit - 1) / unit * unit
	if length > whole {
		length -= unit
	}
	start = min(start, whole-length)
	start -= start % grid
	return start, start + length
}
