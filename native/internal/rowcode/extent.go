package rowcode

// Extent returns the bytes of a row that hold a plane's values in the passes from first up to end.
// The plane counts into [Row.Planes].
func (r *Row) Extent(plane, first, end int) (from, to int) {
	from = r.Size
	passSize := r.Planes[plane].PassSize
	for _, s := range r.Segments {
		for _, f := range s.Fields {
			if f.Plane != plane {
				continue
			}
			// The field lies in this pass, and then in every period-th.
			pass := f.At / passSize
			period := max(s.Passes, 1)
			firstRepeat := (max(first-pass, 0) + period - 1) / period
			endRepeat := min((max(end-pass, 0)+period-1)/period, s.Count)
			if firstRepeat >= endRepeat {
				continue
			}
			high := r.Higher(f.Low, max(f.Shift+f.Bits-1, 0)/8)
			from = min(from, min(f.Low, high)+firstRepeat*s.Bytes)
			to = max(to, max(f.Low, high)+(endRepeat-1)*s.Bytes+1)
		}
	}
	return min(from, to), to
}
