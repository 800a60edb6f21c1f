package entry_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

var (
	hexBox = boxtest.Hex

	iso       = entry.Target{}
	quickTime = entry.Target{QuickTime: true}
)

// header is the six reserved bytes of an entry and the first data reference.
const header = "000000000000 0001"

// read returns an entry, the report on it, and the error that would stop the whole file.
func read(b []byte, handler media.FourCC) (*entry.Entry, *box.Report, error) {
	n, report := boxtest.Parse(b)
	e := entry.Read(n, handler)
	return e, report, n.Err()
}

func write(t *testing.T, d media.Description, target entry.Target) []byte {
	t.Helper()
	written, err := entry.Write(&d, target)
	require.NoError(t, err)
	return boxtest.Join(written.Box)
}

func TestTimecodesBothWays(t *testing.T) {
	for _, c := range []struct {
		tmcd []byte
		want media.Timecode
	}{
		{
			hexBox("tmcd", header, "00000000 00000003 00007530 000003e9 1e 00"),
			media.Timecode{
				Timescale:       30000,
				FrameDuration:   1001,
				FramesPerSecond: 30,
				DropFrame:       true,
				WrapsAt24Hours:  true,
			},
		},
		{
			kit.Box("tmcd",
				kit.Hex(header+"00000000 0000000c 00000019 00000001 19 00"),
				kit.Box("name", kit.U16(2, 0), []byte("A1")),
				kit.U32(0),
			),
			media.Timecode{
				Timescale:       25,
				FrameDuration:   1,
				FramesPerSecond: 25,
				AllowsNegative:  true,
				Counter:         true,
				Reel:            "A1",
			},
		},
	} {
		e, _, err := read(c.tmcd, media.HandlerTimecode)
		require.NoError(t, err)
		assert.Equal(t, &c.want, e.Timecode)
		assert.Equal(t, c.tmcd, write(t, media.Description{Timecode: &c.want}, quickTime))
	}
}

func TestRubbishAfterATimecodeIsIgnored(t *testing.T) {
	e, _, err := read(hexBox("tmcd", header, "00000000 00000000 00000019 00000001 19 00 ffffffff 61616161"), "tmcd")
	require.NoError(t, err)
	assert.Equal(t, &media.Timecode{Timescale: 25, FrameDuration: 1, FramesPerSecond: 25}, e.Timecode)
}

func TestOtherEntriesAreCarried(t *testing.T) {
	e, _, err := read(hexBox("c608", "000000000000 0002 abcd"), "clcp")
	require.NoError(t, err)
	assert.Equal(t, 2, e.DataReference)
	assert.Equal(t, hexBox("c608", header, "abcd"), write(t, e.Description, iso))
	assert.Equal(t, kit.Hex("000000000000 0002 abcd"), e.Entry.Payload, "writing leaves the description alone")
}

func TestBadEntries(t *testing.T) {
	for _, short := range [][]byte{hexBox("c608", "0000"), hexBox("tmcd", header), hexBox("twos", header)} {
		_, _, err := read(short, media.HandlerSound)
		require.ErrorIs(t, err, media.ErrMalformed)
	}
	_, err := entry.Write(&media.Description{}, iso)
	require.ErrorIs(t, err, media.ErrMalformed)
}

func TestTimestampsBothWays(t *testing.T) {
	for digits, want := range map[string]media.Timestamp{
		"0000000000000001 80": {Nanoseconds: 1, Synchronised: true},
		"8000000000000000 40": {Nanoseconds: 1 << 63, Failed: true},
		"0000000000000000 20": {Modified: true},
	} {
		r := box.Parse(media.Box{Type: "stai", Payload: kit.Hex(digits)}).Read()
		assert.Equal(t, &want, entry.ReadTimestamp(r))
		assert.Equal(t, kit.Hex(digits), boxtest.Written(func(w *box.Writer) { entry.WriteTimestamp(w, &want) }))
	}
}
