package moviebox_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

var hexBox = boxtest.Hex

// Two matrices, and the start of 1970 counted from 1904.
const (
	identity    = "00010000 00000000 00000000  00000000 00010000 00000000  00000000 00000000 40000000"
	quarterTurn = "00000000 00010000 00000000  ffff0000 00000000 00000000  00000000 00000000 40000000"
	year1970    = "7c25b080"
)

// mvhd returns a header of a movie whose next track is 3. start is all that precedes the rate.
func mvhd(start, matrix string) []byte {
	const rateAndVolume = "00010000 0100"
	reserved := strings.Repeat("00", 10)
	predefined := strings.Repeat("00", 24)
	return hexBox("mvhd", start, rateAndVolume, reserved, matrix, predefined, "00000003")
}

func TestMovieHeadersBothWays(t *testing.T) {
	for _, c := range []struct {
		name     string
		mvhd     []byte
		movie    media.Movie
		duration int64
	}{
		{
			name:     "no dates",
			mvhd:     mvhd("00000000 00000000 00000000 00000258 00000005", identity),
			movie:    media.Movie{Timescale: 600},
			duration: 5,
		},
		{
			name: "dated and turned",
			mvhd: mvhd("00000000"+year1970+"7c25b081 00000258 00000000", quarterTurn),
			movie: media.Movie{
				Timescale: 600,
				Created:   time.Unix(0, 0).UTC(),
				Modified:  time.Unix(1, 0).UTC(),
				Transform: media.Transform{1: 1 << 16, 3: -1 << 16, 8: 1 << 30},
			},
		},
		{
			name:     "long",
			mvhd:     mvhd("01000000 0000000000000000 0000000000000000 00000258 0000000080000000", identity),
			movie:    media.Movie{Timescale: 600},
			duration: 1 << 31,
		},
		{
			name:  "after 2040",
			mvhd:  mvhd("01000000 00000001"+year1970+"0000000000000000 00000258 0000000000000000", identity),
			movie: media.Movie{Timescale: 600, Created: time.Unix(1<<32, 0).UTC()},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			list, _ := boxtest.List(c.mvhd, kit.Full("iods"))
			var got media.Movie
			moviebox.ReadMovie(list, &got)
			require.NoError(t, list.Parent().Err())
			assert.Equal(t, c.movie, got)
			written := boxtest.Written(func(w *box.Writer) { moviebox.WriteMovieHeader(w, &c.movie, c.duration, 3) })
			assert.Equal(t, c.mvhd, written)
		})
	}
}

func TestBadMovieHeaders(t *testing.T) {
	for want, header := range map[string][]byte{
		"it has no mvhd box": nil,
		"it is too short":    hexBox("mvhd", "00000000 00000000 00000000 00000258"),
		"version 2":          mvhd("02000000", identity),
	} {
		list, _ := boxtest.List(header)
		moviebox.ReadMovie(list, new(media.Movie))
		require.ErrorContains(t, list.Parent().Err(), want)
	}
}

func TestBrands(t *testing.T) {
	for payload, want := range map[string][]media.FourCC{
		"isom\x00\x00\x02\x00isommp41":         {"isom", "mp41"},
		"\x00\x00\x00\x00\x00\x00\x00\x00mif1": {"mif1"},
		"qt  2005qt":                           {"qt  "},
		"":                                     nil,
	} {
		ftyp, _ := boxtest.Parse(kit.Box("ftyp", []byte(payload)))
		assert.Equal(t, want, moviebox.ReadBrands(ftyp))
	}
	written := boxtest.Written(func(w *box.Writer) { moviebox.WriteBrands(w, []media.FourCC{"msf1", "isom"}) })
	assert.Equal(t, kit.Box("ftyp", []byte("msf1\x00\x00\x00\x00msf1isom")), written)
}

func TestDataReferences(t *testing.T) {
	dinf, _ := boxtest.Parse(kit.Box("dinf", kit.Full("dref", kit.U32(4),
		hexBox("url ", "00000001"),
		hexBox("alis", "00000001"),
		kit.Full("url ", []byte("a.raw\x00")),
		kit.Full("alis", []byte("a record")),
	)))
	assert.Equal(t, []moviebox.Source{{}, {}, {Location: "a.raw"}, {Alias: true}}, moviebox.ReadSources(dinf))
}
