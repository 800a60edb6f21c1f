//go:build cgo

package bindings

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"
	"time"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
)

func TestAStreamOfFFmpegsGivesWhatFFmpegDecodes(t *testing.T) {
	path := ffmpegMovie(t, "-c:a pcm_s24le -movflags empty_moov -frag_duration 120000")
	content := kit.Load(t, path)
	var both [][]givenFrame
	for _, r := range fileAndStream(t, content, MovieReaderOptions{PixelFormat: "yuv422p"}) {
		require.NoError(t, r.Tracks[1].SetFrameSize(1000))
		both = append(both, readToEnd(t, r))
	}
	all := both[1]
	requireInOrder(t, all)
	assert.Equal(t, kit.FrameMD5(t, path, "-pix_fmt yuv422p"), digestsOfGiven(givenOf(all, 1)))
	assert.True(t, bytes.Equal([]byte(kit.FFmpeg(t, "-i "+path+" -f s32le -")), joinGiven(givenOf(all, 2))))
	assert.Equal(t, timesOfGiven(both[0]), timesOfGiven(all))
}

// fragmentStarts returns where each moof is.
func fragmentStarts(content []byte) (starts []int) {
	for at := 0; at < len(content); at += int(binary.BigEndian.Uint32(content[at:])) {
		if string(content[at+4:at+8]) == "moof" {
			starts = append(starts, at)
		}
	}
	return starts
}

func TestAFragmentIsGivenBeforeTheNextArrives(t *testing.T) {
	content := numberedMovie(t, nil, nil)
	arrived := bytes.NewReader(content)
	r := movieFrom(t, arrived, MovieReaderOptions{})
	frame := astiav.AllocFrame()
	defer frame.Free()
	var given []givenFrame
	for range 3 {
		track, err := r.ReadFrame(frame)
		require.NoError(t, err)
		given = append(given, copyGiven(t, track, frame))
	}
	assert.Equal(t, []string{"1@0", "2@0", "1@100"}, timesOfGiven(given))
	assert.Equal(t, fragmentStarts(content)[1], len(content)-arrived.Len())
}

func TestALateSegmentKeepsItsTimes(t *testing.T) {
	content := numberedMovie(t, nil, nil)
	starts := fragmentStarts(content)
	// The third fragment is missing too.
	segment := slices.Concat(content[:starts[0]], content[starts[1]:starts[2]], content[starts[3]:starts[4]])
	for _, r := range fileAndStream(t, segment, MovieReaderOptions{}) {
		require.NoError(t, r.Tracks[1].SetFrameSize(2400))
		all := readToEnd(t, r)
		assert.Equal(t, []string{"1@200", "2@200", "1@300", "2@500", "1@600", "1@700"}, timesOfGiven(all))
		want := slices.Concat(counting(1600, 3200), make([]byte, 2*1600), counting(4800, 6400))
		assert.Equal(t, want, joinGiven(givenOf(all, 2)))
	}
}

func TestDescriptionsMayChangeOnTheWay(t *testing.T) {
	var out bytes.Buffer
	w := mux.NewFragmentWriter(&out, mux.Options{})
	pictures := []*media.Description{greyOf(2), greyOf(4), greyOf(6)}
	sounds := []*media.Description{monoAt(8000, 16), monoAt(8000, 32), monoAt(4000, 16)}
	picture := addGreyTrack(t, w, nil, pictures...)
	sound := addSoundTrack(t, w, nil, sounds...)
	for i, d := range pictures {
		sample := media.Sample{Description: d, Duration: 100, Size: int64(d.Picture.Width)}
		black := media.DataOf(make([]byte, sample.Size))
		require.NoError(t, picture.WritePacket(media.Packet{Sample: sample, Data: black}))
		rate := int(sounds[i].Sound.Rate)
		writeInstants(t, sound, sounds[i], uint32(8000/rate), kit.Noise(1, rate/10*sounds[i].Sound.FrameSize()))
		require.NoError(t, w.Flush())
	}
	require.NoError(t, w.Close())

	readers := fileAndStream(t, out.Bytes(), MovieReaderOptions{PixelFormat: "rgb24", SampleFormat: "s32"})
	for _, r := range readers {
		require.NoError(t, r.Tracks[1].SetFrameSize(1000))
		all := readToEnd(t, r)
		assert.Equal(t, []string{"1@0", "2@0", "1@100", "2@125", "1@200", "2@200"}, timesOfGiven(all))
		var formats []string
		for _, g := range all {
			formats = append(formats, g.format)
		}
		assert.Equal(t, []string{
			"rgb24 2x1", "s32 8000 1 0x4", "rgb24 4x1", "s32 8000 1 0x4", "rgb24 6x1", "s32 4000 1 0x4",
		}, formats)
		assert.Equal(t, kit.Noise(1, 3200), joinGiven(givenOf(all, 2))[3200:6400])
	}
	require.NoError(t, readers[0].SeekTime(250*time.Millisecond))
	assert.Equal(t, []string{"1@200", "2@250"}, timesOfGiven(readToEnd(t, readers[0])))
}

func TestAMissingTrackHoldsTheOthersUpOnlySoLong(t *testing.T) {
	var out bytes.Buffer
	w := mux.NewFragmentWriter(&out, mux.Options{})
	picture := addGreyTrack(t, w, nil, greyOf(1))
	addSoundTrack(t, w, nil, monoAt(8000, 16))
	for n := range byte(6) {
		require.NoError(t, picture.WriteFrame([]byte{n}, 100))
		require.NoError(t, w.Flush())
	}
	follow := func(options MovieReaderOptions) []byte {
		options.Follow = true
		return joinGiven(readToEnd(t, movieFrom(t, bytes.NewReader(out.Bytes()), options)))
	}
	assert.Equal(t, []byte{0}, follow(MovieReaderOptions{}))
	assert.Equal(t, []byte{0, 1, 2, 3, 4, 5}, follow(MovieReaderOptions{MaxWait: 250 * time.Millisecond}))
	few := media.Limits{media.LimitMemoryBytes: 2}
	assert.Equal(t, []byte{0, 1, 2, 3, 4, 5}, follow(MovieReaderOptions{Limits: few}))
}
