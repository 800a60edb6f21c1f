package demux_test

import (
	"cmp"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

// threeHours is the index of a capture with a chunk of sound per frame in each of two tracks.
func threeHours(t testing.TB) *kit.Sparse {
	t.Helper()
	var file kit.Sparse
	w := mux.NewWriter(&file, mux.Options{Format: mux.QuickTime})
	pictures, err := w.AddVideoTrack(media.NewPicture(pixfmt.MustParse("v210"), 720, 486), 30000)
	require.NoError(t, err)
	var sounds [2]*mux.Track
	for i := range sounds {
		stereo := &media.Description{Sound: &media.Sound{Rate: 48000, Channels: 2, Bits: 24}}
		sounds[i], err = w.AddTrack(media.Track{Timescale: 48000, Descriptions: []*media.Description{stereo}})
		require.NoError(t, err)
	}
	for n := range int64(3 * 3600 * 30) {
		_, err = pictures.Reserve(media.Sample{Duration: 1001, Size: 1920 * 486})
		for i, sound := range sounds {
			chunk := media.Packet{Sample: media.Sample{Duration: 1, Size: 6}, Count: 1601 + n%5%2}
			err = cmp.Or(err, sound.Refer("", n*950000+int64(i)*9612, chunk))
		}
		require.NoError(t, err)
	}
	_, err = pictures.Reserve(media.Sample{Duration: 1001, Size: 4e9})
	_, again := pictures.Reserve(media.Sample{Duration: 1001, Size: 4e9})
	require.NoError(t, errors.Join(err, again, w.Close()))
	return &file
}

func TestAThreeHourIndexIsSmall(t *testing.T) {
	file := threeHours(t)
	var f *demux.File
	var err error
	assert.Less(t, allocated(func() { f, err = demux.NewReader(file, file.Size, demux.Options{}) }), uint64(50<<20))
	require.NoError(t, err)
	assert.EqualValues(t, 324000*1601+324000*2/5, f.Tracks[1].Len())
	assert.Equal(t, f.Tracks[0].Offset(0)+323999*1920*486, f.Tracks[0].Offset(323999))
}

func BenchmarkOpenThreeHours(b *testing.B) {
	file := threeHours(b)
	b.ReportAllocs()
	for b.Loop() {
		_, err := demux.NewReader(file, file.Size, demux.Options{})
		require.NoError(b, err)
	}
}
