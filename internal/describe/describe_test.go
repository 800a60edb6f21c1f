package describe

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/source"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func piped(t *testing.T, content []byte) *source.Input {
	t.Helper()
	in, err := source.Open(t.Context(), "-", bytes.NewReader(content))
	require.NoError(t, err)
	t.Cleanup(in.Close)
	return in
}

var (
	codedMovie = kit.Movie(kit.Track{Entry: kit.Visual("avc1", 4, 2), Samples: [][]byte{{1}}})
	greyClip   = kit.Clip(kit.Visual("uncv", 2, 1, kit.Grey()), []byte{1, 2})
)

func TestTheRowsOfAReport(t *testing.T) {
	labelled := kit.Visual("2vuy", 2, 1, kit.Box("pasp", kit.U32(10, 11)), kit.Box("fiel", []byte{2, 14}))
	capture := kit.Movie(
		kit.Track{Entry: labelled, Samples: [][]byte{{1, 2, 3, 4}}, Timescale: 30000, Duration: 1001},
		kit.Track{Handler: "soun", Entry: kit.Sound("twos", 2, 16, 25), Samples: [][]byte{{1, 2, 3, 4}}},
	)
	for _, c := range []struct {
		content []byte
		format  string
		rows    []string
	}{
		{capture, formatQuickTime, []string{
			"Track 1: video, 2vuy",
			"frame rate 30000/1001 (29.970)",
			"pixel aspect 10:11",
			"scan bottom field first",
			"sound 16-bit big-endian PCM, 25 Hz, 2 channels",
		}},
		{greyClip, formatMP4, []string{"size 2x1, 2 bytes a frame", "pixel format gray"}},
		{codedMovie, formatQuickTime, []string{"Track 1: video, avc1", "size 4x2"}},
		{kit.Image(2, 1, []byte{1, 2}, kit.Grey()), formatHEIF, []string{"Item 1: unci, primary", "brands mif1"}},
	} {
		report, err := File(t.Context(), piped(t, c.content), source.Options{})
		require.NoError(t, err)
		require.NoError(t, report.Err)
		assert.Equal(t, c.format, report.Format)
		assert.EqualValues(t, len(c.content), report.Bytes)

		var page strings.Builder
		require.NoError(t, report.WriteText(&page))
		var rows []string
		for line := range strings.Lines(page.String()) {
			rows = append(rows, strings.Join(strings.Fields(line), " "))
		}
		assert.Subset(t, rows, c.rows)
	}
}

func TestAFileThatCannotBeDescribed(t *testing.T) {
	for content, want := range map[string]error{"": media.ErrTruncated, "no boxes here": fault.ErrNeedsCodecs} {
		_, err := File(t.Context(), piped(t, []byte(content)), source.Options{})
		assert.ErrorIs(t, err, want)
		assert.ErrorContains(t, err, "standard stream: ")
	}
}

func TestDamageIsAFindingAndACodedFileIsNot(t *testing.T) {
	for name, c := range map[string]struct {
		content []byte
		breaks  bool
		err     error
	}{
		"whole":     {content: greyClip},
		"cut off":   {content: greyClip[:len(greyClip)-20], breaks: true},
		"coded":     {content: codedMovie, err: demux.ErrCoded},
		"not boxes": {content: []byte("no boxes here"), err: demux.ErrFormat},
	} {
		findings, err := Check(t.Context(), piped(t, c.content), source.Options{})
		assert.ErrorIs(t, err, c.err, name)
		assert.Equal(t, c.breaks, len(findings) > 0, "%s: %v", name, findings)
	}
}
