package sink

import (
	"math"

	"github.com/uncv-go/uncv/internal/source"
)

// isOffRate reports whether frame n, which comes after so many seconds, is not where the stream's rate would have it.
func isOffRate(s *source.Stream, n int64, seconds float64) bool {
	// Containers round times to milliseconds.
	const rounding = 0.0011
	return math.Abs(seconds-float64(n)/s.Rate.Float()) > rounding
}
