package expand

import "github.com/uncv-go/uncv/internal/fetch"

// IsNear implements [fetch.Derived].
func (r *reader) IsNear() bool { return r.count() == 0 || fetch.IsNear(r.Stored(0).Source) }

// Want implements [fetch.Derived]. It names the units that have to be expanded for a span.
func (r *reader) Want(b *fetch.Batch, span fetch.Span) {
	first, _ := r.At(span.Offset)
	for unit := first; unit < r.count() && r.Starts[unit] < span.End(); unit++ {
		size := r.size(unit)
		from := max(span.Offset-r.Starts[unit], 0)
		to := min(span.End()-r.Starts[unit], size)
		// A few rows of a large unit are no reason to fetch all of it.
		isMostlyWanted := size <= PageSize || to-from >= size/2
		lastPage := position{r, unit, (to - 1) / PageSize * PageSize}
		if isMostlyWanted && !r.cache.has(lastPage) {
			b.AddData(r.Stored(unit))
		}
	}
}
