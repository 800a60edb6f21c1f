package moviebox_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// inPlace writes over its own bytes.
type inPlace []byte

func (b inPlace) WriteAt(p []byte, offset int64) (int, error) { return copy(b[offset:], p), nil }

func TestALeadIsShownWithoutMovingAnyBox(t *testing.T) {
	movie := func(edits ...[]byte) []byte {
		return kit.Movie(kit.Track{Entry: kit.Visual("avc1", 2, 2), Boxes: slices.Concat(edits...)})
	}
	// The movie counts milliseconds, and the track hundredths of a second.
	for start, want := range map[int64][]byte{
		0:  movie(kit.Edits(1500, 10), kit.Box("free", make([]byte, 4))),
		20: movie(kit.Edits(200, -1, 1300, 30)),
	} {
		file := movie(kit.Edits(500, -1, 1000, 60))
		leads := []moviebox.Lead{{Start: start, Length: 50 - start, Timescale: 100}}
		found, err := moviebox.ShowLeads(media.DataOf(file[:len(file)-1]), inPlace(file), leads)
		require.NoError(t, err)
		assert.False(t, found)
		found, err = moviebox.ShowLeads(media.DataOf(file), inPlace(file), leads)
		require.NoError(t, err)
		assert.True(t, found)
		assert.Equal(t, want, file)
	}
}
