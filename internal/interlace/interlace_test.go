package interlace

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestScale(t *testing.T) {
	for luma, chroma := range []int{0, 1, 0, 1, 2, 3, 2, 3} {
		assert.Equal(t, chroma, Scale(luma, 1, 2), luma)
	}
	for chroma, luma := range []int{0, 1, 4, 5} {
		assert.Equal(t, luma, Scale(chroma, 2, 1), chroma)
	}
}

func TestNearest(t *testing.T) {
	for y, want := range map[int]int{-2: 2, -1: 1, 0: 2, 1: 1, 3: 3, 4: 2, 5: 3} {
		assert.Equal(t, want, Nearest(y, 1, 4), y)
	}
	assert.Equal(t, 0, Nearest(1, 0, 1))
}
