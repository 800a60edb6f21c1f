package demux_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

// reusing returns a file whose three frames are the same bytes.
func reusing() []byte {
	frame := make([]byte, 4096)
	entry := kit.Visual("uncv", 64, 64, kit.Grey())
	return kit.Movie(kit.Track{
		Entry:   entry,
		Samples: [][]byte{frame, nil, nil},
		Sizes:   kit.Full("stsz", kit.U32(4096, 3)),
		Chunks:  slices.Concat(kit.Full("stsc", kit.U32(1, 1, 1, 1)), kit.Full("stco", kit.U32(3, 28, 28, 28))),
	})
}

func TestEachLimitRefusesByName(t *testing.T) {
	compressed := kit.Image(2, 2, deflated(t, twoFrames[0]), kit.Grey(), kit.Full("cmpC", []byte("zlib\x00")))
	files := map[media.Limit][]byte{
		media.LimitPixels:            compressed,
		media.LimitDecompressedBytes: compressed,
		media.LimitMemoryBytes:       compressed,
		media.LimitComponents:        kit.Image(1, 1, []byte{1, 2}, kit.Cmpd(0, 7), kit.Planar(8, 8)),
		media.LimitTiles:             kit.Patch(kit.Movie(greyTrack()), "uncC", 33, kit.U32(1)),
		media.LimitTracks:            kit.Movie(greyTrack(), greyTrack()),
		media.LimitReuse:             reusing(),
		media.LimitBoxDepth:          kit.Movie(greyTrack()),
		media.LimitTableBytes:        kit.Movie(greyTrack()),
		media.LimitMetadataBytes:     kit.Movie(greyTrack()),
	}
	limits := media.DefaultLimits()
	delete(limits, media.LimitTemporaryBytes) // reading a file needs no such storage
	for limit := range limits {
		require.NotEmpty(t, frames(t, files[limit]), limit)
		options := demux.Options{Limits: media.Limits{limit: 1}}
		f, err := demux.NewReader(bytes.NewReader(files[limit]), int64(len(files[limit])), options)
		if err == nil {
			_, err = framesOf(f)
		}
		var over *media.LimitError
		require.ErrorAs(t, err, &over, limit)
		assert.Equal(t, limit, over.Limit)
	}
}

func TestHugeCountsCostNothing(t *testing.T) {
	clip := kit.Movie(greyTrack())
	most := kit.Hex("7fffffff")
	for kind, offset := range map[string]int{"stts": 4, "stsc": 4, "stsz": 8, "stco": 4, "cmpd": 0, "uncC": 8} {
		var err error
		assert.Less(t, allocated(func() {
			var f *demux.File
			if f, err = read(kit.Patch(clip, kind, offset, most)); err == nil {
				_, err = framesOf(f)
			}
		}), uint64(1<<20), kind)
		var placed *media.BoxError
		require.ErrorAs(t, err, &placed, kind)
		require.ErrorIs(t, err, media.ErrMalformed)
		assert.Equal(t, kind, path.Base(placed.Path))
		assert.EqualValues(t, bytes.LastIndex(clip, []byte(kind))-4, placed.Offset)
	}
}

// richMovie has most of what a movie can: sound, timecode, groups, timestamps, edits and tags.
func richMovie(t testing.TB, format mux.Format, fragmented bool) (file []byte, ends []int) {
	t.Helper()
	var out kit.Memory
	options := mux.Options{Format: format}
	options.Movie.Tags = []media.Tag{{Key: "title", Value: "T"}}
	w := mux.NewWriter(&out, options)
	if fragmented {
		w = mux.NewFragmentWriter(io.NewOffsetWriter(&out, 0), options)
	}
	p := media.NewPicture(pixfmt.MustParse("2vuy"), 2, 2)
	p.Fields = media.Fields{Scan: media.Interlaced}
	var tracks []*mux.Track
	for _, d := range []*media.Description{
		{Picture: p},
		{Sound: &media.Sound{Rate: 25, Channels: 2, Bits: 24}},
		{Timecode: &media.Timecode{Timescale: 25, FrameDuration: 1, FramesPerSecond: 25}},
	} {
		track, err := w.AddTrack(media.Track{
			Timescale:    25,
			Descriptions: []*media.Description{d},
			Edits:        []media.Edit{{Rate: media.NormalRate}},
		})
		require.NoError(t, err)
		tracks = append(tracks, track)
	}
	for n := range uint64(3) {
		sample := media.Sample{Duration: 1, Timestamp: &media.Timestamp{Nanoseconds: n}, ContentID: "id"}
		require.NoError(t, tracks[0].WritePacket(media.Packet{Sample: sample, Data: media.DataOf(kit.Noise(n, 8))}))
		require.NoError(t, tracks[1].WriteFrame(kit.Noise(n, 6), 1))
		require.NoError(t, tracks[2].WriteFrame(kit.U32(int(n)), 1))
		require.NoError(t, w.Flush())
		ends = append(ends, len(out.Bytes))
	}
	require.NoError(t, w.Close())
	return out.Bytes, ends
}

func TestEveryPrefixIsAnErrorOrItsWholeFragments(t *testing.T) {
	for name, c := range map[string]struct {
		format     mux.Format
		fragmented bool
	}{
		"mp4":       {mux.MP4, false},
		"fragments": {mux.MP4, true},
		"heif":      {mux.HEIF, false},
		"mov":       {mux.QuickTime, false},
	} {
		file, ends := richMovie(t, c.format, c.fragmented)
		whole := frames(t, file)
		for size := range file {
			f, err := read(file[:size])
			var got [][]byte
			if err == nil {
				got, err = framesOf(f)
			}
			if held := slices.Index(ends, size) + 1; c.fragmented && held > 0 {
				require.NoError(t, err)
				assert.Equal(t, whole[:held], got)
			} else {
				require.Error(t, err, "%s cut to %d of %d bytes", name, size, len(file))
			}
		}
	}
	still := writeImage(t, media.Item{Picture: media.NewPicture(pixfmt.MustParse("M8"), 2, 2)}, twoFrames[0])
	for size := range still {
		_, err := read(still[:size])
		require.Error(t, err, size)
	}
}

// streamed returns the planes of up to eight frames, read a byte at a time.
func streamed(file []byte) (all [][]byte, err error) {
	s, err := demux.NewStreamReader(iotest.OneByteReader(bytes.NewReader(file)), demux.Options{Limits: fuzzLimits})
	if err != nil {
		return nil, err
	}
	for range 8 {
		frame, err := s.NextFrame()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return all, err
		}
		planes, err := planesOf(&frame, frame.Picture.Bounds())
		if err != nil {
			return all, err
		}
		all = append(all, planes)
	}
	return all, nil
}

func TestAStreamGivesItsFragmentsAndKnowsWhenItIsCut(t *testing.T) {
	file, ends := richMovie(t, mux.MP4, true)
	whole := frames(t, file)
	firstFragment := bytes.Index(file, []byte("moof")) - 4
	for size := range len(file) + 1 {
		got, err := streamed(file[:size])
		if held := slices.Index(ends, size) + 1; held > 0 || size == firstFragment {
			require.NoError(t, err)
			assert.Equal(t, whole[:held], append([][]byte{}, got...))
		} else if size == len(file) {
			require.NoError(t, err, "the index follows the last fragment")
			assert.Equal(t, whole, got)
		} else {
			require.ErrorIs(t, err, media.ErrTruncated, size)
		}
	}
}

func TestAStreamGivesThePacketsOfEveryTrack(t *testing.T) {
	file, _ := richMovie(t, mux.MP4, true)
	s, err := demux.NewStreamReader(bytes.NewBuffer(file), demux.Options{})
	require.NoError(t, err)
	require.Len(t, s.Tracks, 3)
	for i := range 9 {
		id, p, err := s.NextPacket()
		require.NoError(t, err)
		data, err := p.Data.Bytes()
		require.NoError(t, err)
		n := uint64(i / 3)
		assert.Equal(t, fmt.Sprint(i%3+1, n), fmt.Sprint(id, p.Time))
		assert.Equal(t, [][]byte{kit.Noise(n, 8), kit.Noise(n, 6), kit.U32(int(n))}[i%3], data)
		assert.Equal(t, id == 1, p.Timestamp != nil && p.Timestamp.Nanoseconds == n)
	}
	_, _, err = s.NextPacket()
	require.ErrorIs(t, err, io.EOF)
	assert.Empty(t, s.Warnings())
}
