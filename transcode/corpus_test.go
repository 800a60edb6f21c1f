package transcode

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestEveryCorpusFileGivesItsHashesBeforeAndAfterRewrapping(t *testing.T) {
	rows := slices.Collect(strings.Lines(string(kit.Load(t, kit.Corpus(t, "expected.tsv")))))[1:]
	require.NotEmpty(t, rows)
	for _, row := range rows {
		fields := strings.Split(row, "\t")
		t.Run(fields[0], func(t *testing.T) {
			path := kit.Corpus(t, fields[0])
			want := strings.Split(fields[4], ",")
			require.Equal(t, want, hashes(t, path, Input{}))
			for _, name := range []string{"out.mp4", "out.heif"} {
				out, _ := convertTo(t, path, name, Options{Verify: true})
				assert.Equal(t, want, hashes(t, out, Input{}))
				v, err := opened(t, out).Video()
				require.NoError(t, err)
				assert.Equal(t, fields[1]+"x"+fields[2], fmt.Sprintf("%dx%d", v.Picture.Width, v.Picture.Height))
			}
		})
	}
}

func TestEveryCorpusCaptureComesBackWithTheSameSamples(t *testing.T) {
	paths, err := filepath.Glob(kit.Corpus(t, "quicktime/*.mov"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			back := exactly(t, exactly(t, path, "master.mp4", Options{}), "back.mov", Options{})
			before, err := demux.Open(path, demux.Options{})
			require.NoError(t, err)
			defer func() { assert.NoError(t, before.Close()) }()
			after := opened(t, back)
			require.Len(t, after.Tracks, len(before.Tracks))
			assert.Equal(t, before.Tags, after.Tags)
			assert.Equal(t, before.Tracks[0].Coding(), after.Tracks[0].Coding())
			for i, track := range before.Tracks {
				assert.Equal(t, samplesOf(t, track), samplesOf(t, after.Tracks[i]))
				assert.Equal(t, track.Edits, after.Tracks[i].Edits)
			}
			_, err = Verify(t.Context(), path, back, Input{})
			require.NoError(t, err)
		})
	}
}

func TestCorpusTimestampsSurviveAChangeOfLayout(t *testing.T) {
	path := kit.Corpus(t, "heif-enc/timestamps.mp4")
	before := opened(t, exactly(t, path, "same.mp4", Options{})).Tracks[0]
	planar := pixfmt.Planar(before.Picture().Layout.Planes())
	planar.RowAlign = 256
	after := opened(t, exactly(t, path, "out.mp4", Options{Layout: &planar})).Tracks[0]
	require.Greater(t, after.Len(), int64(1))
	for n := range after.Len() {
		p, err := after.Packet(n)
		require.NoError(t, err)
		assert.Equal(t, &media.Timestamp{Nanoseconds: 2e18 + uint64(n)*40e6, Synchronised: true}, p.Timestamp)
		assert.NotEmpty(t, p.ContentID)
	}
}
