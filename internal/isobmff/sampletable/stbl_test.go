package sampletable_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

type (
	record = sampletable.Record
	boxes  = [][]byte
)

var hexBox = boxtest.Hex

// full returns a full box of version 0 whose fields all have 32 bits.
func full(kind string, fields ...int) []byte { return kit.Full(kind, kit.U32(fields...)) }

// threeSamples is a chunk at offset 100, of three samples of 4 bytes and 10 ticks.
func threeSamples() boxes {
	return boxes{full("stts", 1, 3, 10), full("stsc", 1, 1, 3, 1), full("stsz", 4, 3), full("stco", 1, 100)}
}

// read reads a table with two sample entries. Of two boxes that do one job, the first counts.
func read(stbl ...[]byte) (*sampletable.Table, error) {
	list, _ := boxtest.List(stbl...)
	table := new(sampletable.Table)
	table.Read(list, []*entry.Entry{{}, {}})
	return table, list.Parent().Err()
}

// readWith reads threeSamples with some boxes added or replaced.
func readWith(changes ...[]byte) (*sampletable.Table, error) {
	return read(slices.Concat(changes, threeSamples())...)
}

func records(table *sampletable.Table) []record {
	var all []record
	for n := range table.Len() {
		r, _ := table.At(n)
		all = append(all, r)
	}
	return all
}

func tableOf(samples ...record) *sampletable.Table {
	table := new(sampletable.Table)
	for _, r := range samples {
		table.Append(r, 1)
	}
	return table
}

func write(t *testing.T, table *sampletable.Table) []byte {
	t.Helper()
	var w box.Writer
	require.NoError(t, table.Write(&w))
	return w.Data
}

func TestTablesBothWays(t *testing.T) {
	for _, c := range []struct {
		name    string
		stbl    boxes
		samples []record
	}{
		{name: "empty", stbl: boxes{full("stts", 0), full("stsc", 0), full("stsz", 0, 0), full("stco", 0)}},
		{
			name: "all alike",
			stbl: threeSamples(),
			samples: []record{
				{Offset: 100, Size: 4, Time: 0, Duration: 10},
				{Offset: 104, Size: 4, Time: 10, Duration: 10},
				{Offset: 108, Size: 4, Time: 20, Duration: 10},
			},
		},
		{
			name: "several chunks and entries",
			stbl: boxes{
				full("stts", 2, 1, 5, 4, 7),
				full("stsc", 2, 1, 2, 1, 3, 1, 2),
				full("stsz", 0, 5, 1, 2, 3, 4, 5),
				full("stco", 3, 100, 50, 57),
			},
			samples: []record{
				{Offset: 100, Size: 1, Time: 0, Duration: 5},
				{Offset: 101, Size: 2, Time: 5, Duration: 7},
				{Offset: 50, Size: 3, Time: 12, Duration: 7},
				{Offset: 53, Size: 4, Time: 19, Duration: 7},
				{Offset: 57, Size: 5, Time: 26, Duration: 7, Entry: 1},
			},
		},
		{
			name: "reordered, beyond 4 GiB",
			stbl: boxes{
				full("stts", 1, 3, 1),
				kit.Box("ctts", kit.U32(1<<24, 3, 1, 0, 1, 1, 1, -1)),
				full("stss", 1, 2),
				full("stsc", 1, 1, 3, 1),
				full("stsz", 2, 3),
				full("co64", 1, 1, 0),
			},
			samples: []record{
				{Offset: 1 << 32, Size: 2, Time: 0, Duration: 1, Dependent: true},
				{Offset: 1<<32 + 2, Size: 2, Time: 1, Duration: 1, CompositionOffset: 1},
				{Offset: 1<<32 + 4, Size: 2, Time: 2, Duration: 1, CompositionOffset: -1, Dependent: true},
			},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			table, err := read(c.stbl...)
			require.NoError(t, err)
			assert.Equal(t, c.samples, records(table))
			assert.Equal(t, slices.Concat(c.stbl...), write(t, tableOf(c.samples...)))
		})
	}
}

func TestCompactSizes(t *testing.T) {
	for _, stz2 := range []string{"04 00000003 12f0", "08 00000003 01020f", "10 00000003 0001 0002 000f"} {
		table, err := readWith(hexBox("stz2", "00000000 000000", stz2))
		require.NoError(t, err)
		require.EqualValues(t, 3, table.Len())
		assert.Equal(t, record{Offset: 103, Size: 15, Time: 20, Duration: 10}, records(table)[2])
	}
}

func TestBadTables(t *testing.T) {
	for want, bad := range map[string][]byte{
		"3 samples have sizes but 2 have durations": full("stts", 1, 2, 10),
		"it describes too many samples":             full("stts", 1, -1, -1),
		"the chunks hold 2 of 3 samples":            full("stsc", 1, 1, 2, 1),
		"the chunks hold 0 of 3 samples":            full("stco", 0),
		"sample entry 3 does not exist":             full("stsc", 1, 1, 3, 3),
		"sample entry 0 does not exist":             full("stsc", 1, 1, 3, 0),
		"its sizes are out of range":                full("stz2", 5, 3),
		"it counts 3 entries but has 8 bytes":       full("stsz", 0, 3, 4, 4),
	} {
		table, err := readWith(bad)
		require.ErrorIs(t, err, media.ErrMalformed, want)
		require.ErrorContains(t, err, want)
		assert.Zero(t, table.Len())
	}
}

func TestSoundListedByTheByteGetsItsTrueSizes(t *testing.T) {
	for packet, want := range map[entry.Packing]record{
		{Frames: 1, Bytes: 6}:   {Offset: 106, Size: 6, Time: 1, Duration: 1},
		{Frames: 64, Bytes: 34}: {Offset: 134, Size: 34, Time: 64, Duration: 64},
		{}:                      {Offset: 101, Size: 1, Time: 1, Duration: 1},
	} {
		list, _ := boxtest.List(
			full("stts", 1, 128, 1),
			full("stsc", 1, 1, 128, 1),
			full("stsz", 1, 128),
			full("stco", 1, 100),
		)
		var table sampletable.Table
		table.Read(list, []*entry.Entry{{Packet: packet}})
		require.NoError(t, list.Parent().Err())
		assert.Equal(t, want, records(&table)[1])
		assert.EqualValues(t, 128, table.Duration())
	}
}

func TestABillionSamplesAreOneRun(t *testing.T) {
	const count = 1_000_000_000
	table, err := read(
		full("stts", 1, count, 2),
		full("stsc", 1, 1, count, 1),
		full("stsz", 6, count),
		full("stco", 1, 100),
	)
	require.NoError(t, err)
	r, alike := table.At(count - 10)
	assert.Equal(t, record{Offset: 100 + 6*(count-10), Size: 6, Time: 2 * (count - 10), Duration: 2}, r)
	assert.EqualValues(t, 10, alike)

	table.Append(r, 1<<32)
	require.ErrorIs(t, table.Write(new(box.Writer)), media.ErrUnsupported)
}

func TestFindingSamples(t *testing.T) {
	table, err := readWith(full("stts", 2, 2, 10, 1, 3))
	require.NoError(t, err)
	for time, want := range map[int64]int64{0: 0, 9: 0, 10: 1, 22: 2, 23: 3} {
		assert.Equal(t, want, table.SampleAt(time), "at %d", time)
	}
	for size, want := range map[int64]int64{0: 0, 103: 0, 104: 1, 111: 2, 112: 3} {
		assert.Equal(t, want, table.Whole(func(int) int64 { return size }), "in %d bytes", size)
	}
	duration, steady := table.SteadyDuration()
	assert.EqualValues(t, 10, duration)
	assert.True(t, steady, "the last sample may differ")

	table.Truncate(2)
	table.SetLastDuration(4)
	assert.EqualValues(t, 14, table.Duration())
	assert.EqualValues(t, 8, table.Bytes())
}
