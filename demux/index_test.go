package demux_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
)

// threeHours counts frames.
const threeHours = 3 * 3600 * 30

func TestAThreeHourIndexIsSmall(t *testing.T) {
	file := kit.Capture(threeHours)
	var f *demux.File
	var err error
	assert.Less(t, allocated(func() { f, err = demux.NewReader(file, file.Size, demux.Options{}) }), uint64(50<<20))
	require.NoError(t, err)
	assert.EqualValues(t, threeHours*8008/5, f.Tracks[1].Len())
	assert.Equal(t, f.Tracks[0].Offset(0)+323999*kit.CaptureStride, f.Tracks[0].Offset(323999))
}
