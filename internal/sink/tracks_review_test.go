package sink

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
)

func TestTracksThatCannotBeReadBackAreNotTakenToBeKept(t *testing.T) {
	src := sourceOf(t, capture())
	src.Movie.Tags = []media.Tag{{Key: "title", Value: "Tape 12"}}
	r, err := write(t, src, 0, Options{Path: "a.mp4"})
	require.NoError(t, err)
	require.Empty(t, r.lost())

	r.ReadBack().Review(nil)
	assert.Equal(t, []string{"title", "the headers"}, r.lost())
	assert.Contains(t, r.account.Warnings(), media.Warning{
		Loss:    true,
		Message: "the output cannot be read back, so nothing in it is known to be kept",
	})
}
