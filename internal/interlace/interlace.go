// Package interlace finds rows within the fields of a woven frame.
//
// In every plane the even rows are the top field and the odd ones the bottom
// field. So in 4:2:0, chroma row 0 belongs to luma rows 0 and 2, and chroma
// row 1 to luma rows 1 and 3.
package interlace

// Scale returns the first row that shares pixels with row y, in a plane of another vertical
// resolution. Each plane has a row for every so many rows of pixels. The result may be past the last row.
func Scale(y, fromStep, toStep int) int {
	field := y % 2
	rowOfField := y / 2 * fromStep / toStep
	return 2*rowOfField + field
}

// Nearest returns the row from low up to high that is nearest to y in its field.
// If the only row there is of the other field, it has to do.
func Nearest(y, low, high int) int {
	nearest := min(max(y, low), high-1)
	inOtherField := (nearest-y)%2 != 0
	switch {
	case !inOtherField || high-low < 2:
		return nearest
	case y < low:
		return nearest + 1
	default:
		return nearest - 1
	}
}
