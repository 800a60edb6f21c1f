package sampletable_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// moofStart is where each fragment lies in its file.
const moofStart = 1000

// flagged returns a full box whose version and flags, and all its fields, have 32 bits.
func flagged(kind string, versionAndFlags int, fields ...int) []byte {
	return kit.Box(kind, kit.U32(versionAndFlags), kit.U32(fields...))
}

func traf(boxes ...[]byte) []byte { return kit.Box("traf", boxes...) }

// readFragment reads a moof of track 1, whose samples by default last 10 ticks and have 4 bytes.
func readFragment(trafs ...[]byte) (*sampletable.Fragmented, *box.Report, error) {
	track := &sampletable.Fragmented{Table: new(sampletable.Table), Entries: 2}
	tracks := map[media.TrackID]*sampletable.Fragmented{1: track}
	mvex, _ := boxtest.Parse(kit.Box("mvex", full("trex", 1, 1, 10, 4, 0)))
	sampletable.ReadDefaults(mvex, tracks)

	report := new(box.Report)
	root := box.Root(media.DataOf(kit.Box("moof", trafs...)), moofStart, report)
	moof, _ := root.ChildAt(0)
	sampletable.ReadFragment(moof, tracks)
	return track, report, root.Err()
}

func TestReadingFragments(t *testing.T) {
	tfhd := full("tfhd", 1)
	oneSample := full("trun", 1)
	for _, c := range []struct {
		name  string
		trafs boxes
		start int64
		want  []record
		loss  bool
	}{
		{
			name:  "the defaults of trex",
			trafs: boxes{traf(tfhd, flagged("trun", 0x1, 2, 50))},
			want:  []record{{Offset: 1050, Size: 4, Duration: 10}, {Offset: 1054, Size: 4, Time: 10, Duration: 10}},
		},
		{
			name:  "the defaults of tfhd, and other flags for the first sample",
			trafs: boxes{traf(flagged("tfhd", 0x3b, 1, 0, 500, 2, 3, 6, 0x10000), flagged("trun", 0x5, 2, -100, 0))},
			want: []record{
				{Offset: 400, Size: 6, Duration: 3, Entry: 1},
				{Offset: 406, Size: 6, Time: 3, Duration: 3, Entry: 1, Dependent: true},
			},
		},
		{
			name:  "every field listed",
			trafs: boxes{traf(tfhd, flagged("trun", 0x1000f00, 1, 7, 8, 0x10000, -2))},
			want:  []record{{Offset: 1000, Size: 8, Duration: 7, Dependent: true, CompositionOffset: -2}},
		},
		{
			name:  "data that follows on, then counts from the moof",
			trafs: boxes{traf(tfhd, oneSample), traf(tfhd, oneSample), traf(flagged("tfhd", 0x20000, 1), oneSample)},
			want: []record{
				{Offset: 1000, Size: 4, Duration: 10},
				{Offset: 1004, Size: 4, Time: 10, Duration: 10},
				{Offset: 1000, Size: 4, Time: 20, Duration: 10},
			},
		},
		{
			name:  "a gap lengthens the sample before it",
			trafs: boxes{traf(tfhd, full("tfdt", 100), oneSample), traf(tfhd, full("tfdt", 125), oneSample)},
			start: 100,
			want:  []record{{Offset: 1000, Size: 4, Duration: 25}, {Offset: 1004, Size: 4, Time: 25, Duration: 10}},
		},
		{
			name:  "a jump back is left out",
			trafs: boxes{traf(tfhd, full("tfdt", 100), oneSample), traf(tfhd, full("tfdt", 0), oneSample)},
			start: 100,
			want:  []record{{Offset: 1000, Size: 4, Duration: 10}, {Offset: 1004, Size: 4, Time: 10, Duration: 10}},
			loss:  true,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			track, report, err := readFragment(c.trafs...)
			require.NoError(t, err)
			assert.Equal(t, c.want, records(track.Table))
			assert.Equal(t, c.start, track.Start)
			assert.Equal(t, c.loss, len(report.Warnings) > 0)
		})
	}
}

func TestAFragmentHasGroupsOfItsOwn(t *testing.T) {
	track, _, err := readFragment(traf(
		full("tfhd", 1),
		full("trun", 2),
		hexBox("sgpd", "01000000", roll, "00000001 00000001 61"),
		kit.Full("sbgp", []byte("roll"), kit.U32(2, 1, 0, 1, 0x10001)),
	))
	require.NoError(t, err)
	assert.Equal(t, []string{"", "a"}, members(track.Table))
}

func TestBadFragments(t *testing.T) {
	tfhd := full("tfhd", 1)
	for want, bad := range map[string][]byte{
		"it has no tfhd box":            traf(),
		"there is no track 2":           traf(full("tfhd", 2)),
		"sample entry 3 does not exist": traf(flagged("tfhd", 0x2, 1, 3)),
		"it counts 2 entries":           traf(tfhd, flagged("trun", 0x200, 2, 4)),
		"it counts 1000000 entries":     traf(flagged("tfhd", 0x10, 1, 0), full("trun", 1000000)),
		"its samples are out of range":  traf(tfhd, flagged("trun", 0x1, 1, -moofStart-1)),
	} {
		_, _, err := readFragment(bad)
		require.ErrorIs(t, err, media.ErrMalformed, want)
		require.ErrorContains(t, err, want)
	}
}

func TestWritingFragments(t *testing.T) {
	const (
		independent = 0x2000000
		notSync     = 0x10000
	)
	first := record{Size: 4, Duration: 10}
	for _, c := range []struct {
		name   string
		second record
		runs   boxes
	}{
		{"alike", record{Offset: 4, Size: 4, Duration: 10}, boxes{flagged("trun", 0x1000001, 2, 100)}},
		{"other size", record{Offset: 4, Size: 5, Duration: 10}, boxes{flagged("trun", 0x1000201, 2, 100, 4, 5)}},
		{
			"apart",
			record{Offset: 9, Size: 4, Duration: 10},
			boxes{flagged("trun", 0x1000001, 1, 100), flagged("trun", 0x1000001, 1, 109)},
		},
		{
			"dependent",
			record{Offset: 4, Size: 4, Duration: 7, Dependent: true, CompositionOffset: -1},
			boxes{flagged("trun", 0x1000d01, 2, 100, 10, independent, 0, 7, notSync, -1)},
		},
	} {
		want := traf(
			flagged("tfhd", 0x2003a, 3, 1, 10, 4, independent),
			flagged("tfdt", 1<<24, 0, 50),
			slices.Concat(c.runs...),
		)
		got := boxtest.Written(func(w *box.Writer) { tableOf(first, c.second).WriteFragment(w, 3, 50, 100) })
		assert.Equal(t, want, got, c.name)
	}
	mvex := boxtest.Written(func(w *box.Writer) { sampletable.WriteDefaults(w, []media.TrackID{3}) })
	assert.Equal(t, kit.Box("mvex", full("trex", 3, 1, 0, 0, 0)), mvex)
}
