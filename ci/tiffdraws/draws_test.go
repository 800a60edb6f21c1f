package tiffdraws

import (
	"cmp"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// draw is what make.py says of a TIFF.
type draw struct {
	Seed    uint64
	Words   string
	Digests []string
	// These are what a HEIF has no place for.
	Overviews, Premultiplied bool
}

// python calls the function of a script in testdata that has the script's name, and reads its JSON.
func python[T any](t *testing.T, script, folder string, count int) (result T) {
	t.Helper()
	call := fmt.Sprintf("sys.dont_write_bytecode = True\nsys.path.append('testdata')\n"+
		"import %[1]s\n%[1]s.%[1]s(sys.argv[1], %[2]d)", script, count)
	out := testkit.Python(t, []string{"tifffile", "osgeo.gdal"}, call, folder)
	require.NoError(t, json.Unmarshal([]byte(out), &result), out)
	return result
}

func TestDraws(t *testing.T) {
	testkit.Need(t, "tiffcp")
	count, err := strconv.Atoi(cmp.Or(os.Getenv("UNCV_TIFF_DRAWS"), "200"))
	require.NoError(t, err)
	folder := t.TempDir()
	draws := python[[]draw](t, "make", folder, count)
	require.Len(t, draws, count)
	for _, d := range draws {
		t.Run(fmt.Sprint(d.Seed), func(t *testing.T) { d.thereAndBack(t, fmt.Sprintf("%s/%d", folder, d.Seed)) })
	}
	differences := python[map[uint64][]string](t, "judge", folder, count)
	require.Len(t, differences, count)
	for _, d := range draws {
		assert.Empty(t, differences[d.Seed], d.Words)
	}
}

// thereAndBack takes a TIFF to HEIF and back. The paths differ in what follows name.
func (d draw) thereAndBack(t *testing.T, name string) {
	t.Log(d.Words)
	options := transcode.Options{Verify: true, NoSync: true, Strict: !d.Overviews && !d.Premultiplied}
	_, err := transcode.Convert(t.Context(), name+".tif", name+".heif", options)
	require.NoError(t, err)
	require.Equal(t, d.Digests, digests(t, name+".heif"))

	from := name + ".heif"
	if d.Premultiplied {
		from = name + ".tif"
	}
	pick := rand.New(rand.NewPCG(d.Seed, 0))
	options.Compression = []media.Compression{"", media.Deflate, media.LZW, media.PackBits, media.Zstd}[pick.IntN(5)]
	if pick.IntN(2) == 0 {
		options.Layout = rearranged(t, name+".heif", pick)
	}
	options.Strict = !d.Overviews
	t.Logf("back with the layout %v and the compression %v", options.Layout, options.Compression)
	_, err = transcode.Convert(t.Context(), from, name+".back.tif", options)
	require.NoError(t, err)
}

func digests(t *testing.T, path string) (all []string) {
	t.Helper()
	require.NoError(t, transcode.Hash(t.Context(), path, transcode.Input{}, func(_ int64, d transcode.Digest) error {
		all = append(all, hex.EncodeToString(d[:]))
		return nil
	}))
	return all
}

// rearranged returns a layout of a HEIF's values with drawn tiles, interleave and byte order.
func rearranged(t *testing.T, path string, pick *rand.Rand) *pixfmt.Layout {
	t.Helper()
	file, err := demux.Open(path, demux.Options{})
	require.NoError(t, err)
	defer func() { assert.NoError(t, file.Close()) }()
	video, err := file.Video()
	require.NoError(t, err)
	frame, err := video.Frame(0)
	require.NoError(t, err)

	l := pixfmt.Layout{Components: frame.Picture.Layout.Clone().Components, LittleEndian: pick.IntN(2) == 0}
	for i, c := range l.Components {
		l.Components[i].AlignSize = c.ValueSize()
	}
	l.Interleave = []pixfmt.Interleave{pixfmt.InterleavePixel, pixfmt.InterleaveComponent}[pick.IntN(2)]
	l.TileColumns = 1 + pick.IntN(3)
	l.TileRows = 1 + pick.IntN(2)
	return &l
}
