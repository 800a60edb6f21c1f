package mux_test

import (
	"bytes"
	"errors"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestARelayKeepsTheTimesOfItsStream(t *testing.T) {
	times := kit.LiveTimes(kit.Seeded(1), 0, 100)
	picture := media.NewPicture(pixfmt.MustParse("M8"), 2, 2)
	var camera, relayed bytes.Buffer
	w := mux.NewFragmentWriter(&camera, mux.Options{})
	track, err := w.AddVideoTrack(picture, 1000)
	require.NoError(t, err)
	for _, time := range times {
		require.NoError(t, errors.Join(track.EndAt(time), track.WriteFrame(make([]byte, 4), 40), w.Flush()))
	}
	require.NoError(t, w.Close())

	stream, err := demux.NewStreamReader(&camera, demux.Options{})
	require.NoError(t, err)
	w = mux.NewFragmentWriter(&relayed, mux.Options{})
	track, err = w.AddTrack(stream.Tracks[0])
	require.NoError(t, err)
	for n := 0; ; n++ {
		_, packet, err := stream.NextPacket()
		if errors.Is(err, io.EOF) {
			break
		}
		require.NoError(t, errors.Join(err, track.WritePacket(packet)))
		if n%3 == 0 {
			require.NoError(t, w.Flush())
		}
	}
	require.NoError(t, w.Close())
	assert.Equal(t, times, kit.ProbedTimes(t, relayed.Bytes(), "v:0"))
}
