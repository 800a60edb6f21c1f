//go:build cgo

package bindings

import "github.com/uncv-go/uncv/internal/interlace"

// rowRepeats is how the chroma rows of 4:1:0 and 4:4:0 are repeated to fill a plane of the standard's.
type rowRepeats struct {
	// times is how often each row is there, in a plane of so many rows.
	times, rows int
	// inFields means that a row is repeated within its own field.
	inFields bool
}

func (r rowRepeats) sourceRows() int { return (r.rows + r.times - 1) / r.times }

// source returns the row of the frame that row y of the plane repeats.
func (r rowRepeats) source(y int) int {
	if !r.inFields {
		return y / r.times
	}
	return interlace.Nearest(interlace.Scale(y, 1, r.times), 0, r.sourceRows())
}

// copies returns the rows of the plane that repeat row y of the frame.
func (r rowRepeats) copies(y int) (rows []int) {
	// Fields take turns, and the last row of one may have to serve once more.
	for row := max(y-1, 0) * r.times; row < min((y+2)*r.times, r.rows); row++ {
		if r.source(row) == y {
			rows = append(rows, row)
		}
	}
	return rows
}
