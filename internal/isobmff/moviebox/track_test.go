package moviebox_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// trak returns an enabled track of video, with the ID 2 and more boxes after its header.
func trak(boxes ...[]byte) []byte {
	return kit.Box("trak",
		hexBox("tkhd",
			"00000003 00000000 00000000", // flags, created, modified
			"00000002 00000000 00000009", // ID, reserved, duration
			"0000000000000000",           // reserved
			"ffff 0001 0000 0000",        // layer, alternate group, volume, reserved
			identity,
			"00028000 00010000", // width, height
		),
		slices.Concat(boxes...),
		kit.Box("mdia",
			hexBox("mdhd", "00000000 00000000 00000000 00000019 00000007 10b5 0000"),
			kit.Full("hdlr", kit.U32(0), []byte("vide"), make([]byte, 12), []byte("Cam\x00")),
			kit.Box("minf",
				hexBox("vmhd", "00000001 0000 0000 0000 0000"),
				kit.Box("dinf", kit.Full("dref", kit.U32(1), hexBox("url ", "00000001"))),
				kit.Box("stbl", kit.Box("stsd")),
			),
		),
	)
}

// plainTrack is what trak says.
func plainTrack() media.Track {
	return media.Track{
		ID:             2,
		Handler:        media.HandlerVideo,
		Name:           "Cam",
		Timescale:      25,
		Language:       "deu",
		Layer:          -1,
		AlternateGroup: 1,
		DisplayWidth:   5 << 15,
		DisplayHeight:  1 << 16,
	}
}

func readTrack(file []byte) (media.Track, error) {
	n, _ := boxtest.Parse(file)
	track, _, _ := moviebox.ReadTrack(n)
	return track, n.Err()
}

func writeTrack(track media.Track, quickTime bool) []byte {
	return boxtest.Written(func(w *box.Writer) {
		moviebox.WriteTrack(w, &track, moviebox.TrackBody{
			QuickTime:     quickTime,
			Duration:      9,
			MediaDuration: 7,
			Sources:       []moviebox.Source{{}},
			SampleTable:   kit.Box("stsd"),
		})
	})
}

func edts(digits ...string) []byte { return kit.Box("edts", hexBox("elst", digits...)) }

func TestTracksBothWays(t *testing.T) {
	for _, c := range []struct {
		name   string
		trak   []byte
		change func(t *media.Track)
	}{
		{"plain", trak(), func(*media.Track) {}},
		{"disabled", kit.Patch(trak(), "tkhd", 3, []byte{2}), func(t *media.Track) { t.Disabled = true }},
		{"not in the movie", kit.Patch(trak(), "tkhd", 3, []byte{1}), func(t *media.Track) { t.NotInMovie = true }},
		{"volume", kit.Patch(trak(), "tkhd", 36, kit.U16(0x80)), func(t *media.Track) { t.Volume = new(int16(0x80)) }},
		{"no language", kit.Patch(trak(), "mdhd", 20, kit.U16(0x55C4)), func(t *media.Track) { t.Language = "" }},
		{"references", trak(kit.Box("tref", kit.Box("tmcd", kit.U32(3, 4)))), func(t *media.Track) {
			t.References = []media.TrackReference{{Type: "tmcd", Tracks: []media.TrackID{3, 4}}}
		}},
		{"groups", trak(kit.Box("trgr", kit.Full("stvg", kit.U32(7), []byte{1}))), func(t *media.Track) {
			t.Groups = []media.TrackGroup{{Type: "stvg", ID: 7, Data: []byte{1}}}
		}},
		{
			"edits",
			trak(edts("00000000 00000002", "00000004 ffffffff 00010000", "00000005 00000006 00008000")),
			func(t *media.Track) {
				t.Edits = []media.Edit{
					{Duration: 4, MediaTime: media.EmptyEdit, Rate: media.NormalRate},
					{Duration: 5, MediaTime: 6, Rate: media.NormalRate / 2},
				}
			},
		},
		{
			"a late edit",
			trak(edts("01000000 00000001", "0000000000000005 0000000080000000 00010000")),
			func(t *media.Track) {
				t.Edits = []media.Edit{{Duration: 5, MediaTime: 1 << 31, Rate: media.NormalRate}}
			},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			want := plainTrack()
			c.change(&want)
			got, err := readTrack(c.trak)
			require.NoError(t, err)
			assert.Equal(t, want, got)
			assert.Equal(t, c.trak, writeTrack(want, false))
		})
	}
}

func TestEditsOutOfRangeAreTamed(t *testing.T) {
	for elst, want := range map[string]media.Edit{
		"00000000 00000001 ffffffff fffffff0 00000000":                 {MediaTime: media.EmptyEdit},
		"01000000 00000001 ffffffffffffffff 7fffffffffffffff 00000000": {MediaTime: 1 << 60},
		"01000000 00000001 00000000ffffffff 0000000000000000 00000000": {Duration: 1<<32 - 1},
	} {
		got, err := readTrack(trak(edts(elst)))
		require.NoError(t, err)
		assert.Equal(t, []media.Edit{want}, got.Edits)
	}
}

func TestLanguages(t *testing.T) {
	for code, want := range map[int]string{
		0:      "eng",
		11:     "jpn",
		94:     "epo",
		95:     "",
		128:    "cym",
		138:    "jav",
		0x15C7: "eng",
		0x0400: "", // a, and two that are no letters
		0x7FFF: "",
	} {
		got, err := readTrack(kit.Patch(trak(), "mdhd", 20, kit.U16(code)))
		require.NoError(t, err)
		assert.Equal(t, want, got.Language, "%#x", code)
	}
}

func TestQuickTimeHasItsOwnHeaders(t *testing.T) {
	track := media.Track{Handler: media.HandlerTimecode, Name: "TC"}
	track.Tags = []media.Tag{{Key: "title", Value: "T"}}
	written := writeTrack(track, true)
	for _, want := range [][]byte{
		hexBox("mdhd", "00000000 00000000 00000000 00000000 00000007 7fff 0000"),
		kit.Full("hdlr", []byte("mhlrtmcd"), make([]byte, 12), []byte("\x02TC")),
		kit.Full("hdlr", []byte("dhlrurl "), make([]byte, 13)),
		kit.Box("gmhd",
			hexBox("gmin", "00000000 0040 8000 8000 8000 0000 0000"),
			kit.Box("tmcd", hexBox("tcmi", "00000000 0000 0000 000c 0000  0000 0000 0000  ffff ffff ffff 00")),
		),
		udta(kit.Box("name", []byte("T"))),
	} {
		assert.True(t, bytes.Contains(written, want), "%q", want)
	}
	got, err := readTrack(written)
	require.NoError(t, err)
	assert.Equal(t, "TC", got.Name)
	assert.Nil(t, got.MediaHeader)
}

func TestBadTracks(t *testing.T) {
	for _, kind := range []string{"tkhd", "mdia", "mdhd", "hdlr", "minf", "stbl"} {
		_, err := readTrack(bytes.Replace(trak(), []byte(kind), []byte("free"), 1))
		require.ErrorContains(t, err, "it has no "+kind+" box")
	}
	_, err := readTrack(trak(edts("00000000 00000002 00000004 00000000 00010000")))
	require.ErrorIs(t, err, media.ErrMalformed)
}
