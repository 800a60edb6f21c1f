package demux_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/guard"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
)

var fuzzLimits = media.Limits{
	media.LimitPixels:            1 << 14,
	media.LimitComponents:        64,
	media.LimitDecompressedBytes: 1 << 20,
	media.LimitMemoryBytes:       1 << 22,
}

// exercise does all that a reader may, and checks that whatever it accepts can be written and read back.
func exercise(t *testing.T, file []byte) {
	t.Helper()
	for _, salvage := range []bool{false, true} {
		options := demux.Options{Limits: fuzzLimits, Salvage: salvage}
		// A store is opened through its index, unless it is salvaged.
		f, err := demux.NewReader(kit.NewStore(file), int64(len(file)), options)
		require.NotErrorIs(t, err, guard.ErrPanic)
		if err != nil {
			continue
		}
		_, err = f.Check(t.Context())
		if !errors.Is(err, media.ErrLimit) {
			require.NoError(t, err)
		}
		for _, track := range f.Tracks {
			_, _ = track.Packet(track.Len() - 1)
			_, _, _ = track.StartTimecode()
		}
		v, err := f.Video()
		if err != nil {
			continue
		}
		if withAlpha, err := v.WithAlpha(); err == nil {
			v = withAlpha
		}
		if frame, err := v.Frame(v.Len() - 1); err == nil {
			_, err = frame.Image()
			require.NotErrorIs(t, err, guard.ErrPanic)
			rewrite(t, &frame)
		}
	}
}

func rewrite(t *testing.T, frame *demux.Frame) {
	t.Helper()
	want, err := planesOf(frame, frame.Picture.Bounds())
	require.NotErrorIs(t, err, guard.ErrPanic)
	if err != nil || frame.Data.Source == nil {
		return
	}
	var out kit.Memory
	w := mux.NewWriter(&out, mux.Options{})
	track, err := w.AddVideoTrack(frame.Picture, 1)
	if err != nil {
		return
	}
	err = track.WritePacket(media.Packet{Sample: media.Sample{Duration: 1}, Data: frame.Data})
	// An unknown box of an item may mean something in a track.
	if err != nil || len(frame.Picture.Boxes) > 0 {
		return
	}
	require.NoError(t, w.Close())
	require.Equal(t, [][]byte{want}, frames(t, out.Bytes))
}

func addSeeds(f *testing.F, brand string) {
	f.Helper()
	for _, file := range brokenFiles() {
		if bytes.Contains(file, []byte(brand)) {
			f.Add(file)
		}
	}
}

func FuzzMovie(f *testing.F) {
	addSeeds(f, "moov")
	for _, format := range []mux.Format{mux.MP4, mux.QuickTime} {
		for _, fragmented := range []bool{false, true} {
			file, _ := richMovie(f, format, fragmented)
			f.Add(file)
		}
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		exercise(t, file)
		_, err := streamed(file)
		require.NotErrorIs(t, err, guard.ErrPanic)
	})
}

func FuzzHEIF(f *testing.F) {
	addSeeds(f, "mif1")
	tile := kit.Item{
		Width:     2,
		Height:    2,
		Data:      deflated(f, twoFrames[0]),
		Essential: slices.Concat(kit.Grey(), kit.Full("cmpC", []byte("zlib\x02"))),
	}
	grid := kit.Item{
		Type:      "grid",
		Width:     3,
		Height:    2,
		Data:      kit.Hex("00 00 00 01 0003 0002"),
		Essential: kit.Box("irot", []byte{1}),
	}
	iref := kit.Full("iref", kit.Box("dimg", kit.U16(1, 2, 3, 2)), kit.Box("auxl", kit.U16(2, 1, 1)))
	f.Add(kit.HEIF(iref, grid, tile, tile))
	cpat := kit.Full("cpat", kit.Hex("0002 0001 00000002 3f800000 00000001 40000000"))
	f.Add(kit.Image(2, 2, twoFrames[0], kit.Cmpd(11, 4, 5), kit.Planar(8), cpat))
	f.Fuzz(exercise)
}
