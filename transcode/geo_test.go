package transcode

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func doubles(values ...float64) []byte {
	b, _ := binary.Append(nil, binary.BigEndian, values)
	return b
}

func mcrs(text string) []byte       { return kit.Full("mcrs", []byte(text+"\x00")) }
func mtxf(values ...float64) []byte { return kit.Box("mtxf", kit.U32(1), doubles(values...)) }

// tiep takes the column, row, X and Y of each point.
func tiep(points ...[4]int) []byte {
	payload := kit.U16(len(points))
	for _, p := range points {
		payload = slices.Concat(payload, kit.U32(p[0], p[1]), doubles(float64(p[2]), float64(p[3])))
	}
	return kit.Box("tiep", kit.U32(1), payload)
}

func counting(n int) []byte {
	values := make([]byte, n)
	for i := range values {
		values[i] = byte(i + i/256)
	}
	return values
}

// greyItem is a picture of 32x32 with more properties.
func greyItem(properties ...[]byte) kit.Item {
	optional := slices.Concat(properties...)
	return kit.Item{Width: 32, Height: 32, Data: counting(32 * 32), Essential: kit.Grey(), Optional: optional}
}

func greyWith(t *testing.T, properties ...[]byte) string {
	t.Helper()
	return kit.Save(t, "in.heif", kit.HEIF(nil, greyItem(properties...)))
}

func requireHolds(t *testing.T, path string, boxes ...[]byte) {
	t.Helper()
	for _, b := range boxes {
		require.True(t, bytes.Contains(kit.Load(t, path), b), "%q is missing", b)
	}
}

func requireLacks(t *testing.T, path string, b []byte) {
	t.Helper()
	require.False(t, bytes.Contains(kit.Load(t, path), b), "%q is there", b)
}

var (
	utm11     = mcrs("curi[EPSG:32611]")
	utmPixels = mtxf(60, 0, 440720, 0, -60, 3751320)
)

func TestGeoreferencingFollowsARegion(t *testing.T) {
	input := greyWith(t, utm11, utmPixels)
	var warnings []media.Warning
	output := filepath.Join(t.TempDir(), "out.heif")
	options := Options{Region: image.Rect(16, 16, 24, 24), Verify: true, NoSync: true}
	options.Warn = func(w media.Warning) { warnings = append(warnings, w) }
	_, err := Convert(t.Context(), input, output, options)
	require.NoError(t, err)
	assert.Empty(t, warnings)
	requireHolds(t, output, utm11, mtxf(60, 0, 441680, 0, -60, 3750360))

	// Padding moves nothing, and a track has room for the boxes too.
	requireHolds(t, exactly(t, input, "out.heif", Options{Layout: layout("M8:tiles=5x3")}), utm11, utmPixels)
	requireHolds(t, exactly(t, input, "out.mp4", Options{Region: image.Rect(1, 0, 9, 8)}),
		mtxf(60, 0, 440780, 0, -60, 3751320))
}

func TestEssentialGeoreferencingFollowsTheAperture(t *testing.T) {
	// The middle 16x8 starts at column 8 and row 12.
	clap := kit.Box("clap", kit.U32(16, 1, 8, 1, 0, 1, 0, 1))
	input := kit.Save(t, "in.heif", kit.Image(32, 32, counting(32*32), kit.Grey(), utmPixels, clap))
	requireHolds(t, exactly(t, input, "out.heif", Options{Crop: true}), mtxf(60, 0, 441200, 0, -60, 3750600))
}

func TestVerifyComparesTheMeaningOfGeoreferencing(t *testing.T) {
	const wkt = `wkt2PROJCRS["%s",BASEGEOGCRS["WGS 84",ID["EPSG",4326]],ID["EPSG",32611]]`
	plain := greyWith(t, utm11, utmPixels)
	defined := greyWith(t, mcrs(fmt.Sprintf(wkt, "UTM")), utmPixels)
	for _, same := range []string{
		greyWith(t, utmPixels, mcrs("crsuhttp://www.opengis.net/def/crs/EPSG/0/32611")),
		defined,
	} {
		_, err := Verify(t.Context(), plain, same, Input{})
		assert.NoError(t, err)
	}
	for _, c := range [][3]string{
		{"coordinate system", plain, greyWith(t, mcrs("curi[EPSG:32612]"), utmPixels)},
		{"coordinate system", defined, greyWith(t, mcrs(fmt.Sprintf(wkt, "other")), utmPixels)},
		{"map transform", plain, greyWith(t, utm11, mtxf(60, 0, 440720.0000001, 0, -60, 3751320))},
		{"map transform", plain, greyWith(t, utm11)},
		{"tie points", plain, greyWith(t, utm11, utmPixels, tiep([4]int{}))},
	} {
		_, err := Verify(t.Context(), c[1], c[2], Input{})
		var difference *Difference
		require.ErrorAs(t, err, &difference, c[0])
		assert.Equal(t, DifferentMetadata, difference.Kind)
		assert.Contains(t, difference.Message, c[0])
	}
}

// staleOrigin writes the input's transform in place of the region's.
type staleOrigin struct{ io.WriterAt }

func (s staleOrigin) WriteAt(p []byte, offset int64) (int, error) {
	return s.WriterAt.WriteAt(bytes.ReplaceAll(p, doubles(441680), doubles(440720)), offset)
}

func TestARegionInTheWrongPlaceIsNotVerified(t *testing.T) {
	options := Options{Region: image.Rect(16, 16, 24, 24), Verify: true}
	j := newJob(t.Context(), FromPath(greyWith(t, utmPixels)), ToPath(filepath.Join(t.TempDir(), "out.heif")), options)
	j.wrapOutput = func(w io.WriterAt) io.WriterAt { return staleOrigin{w} }
	_, err := j.run()
	require.ErrorContains(t, err, "map transform")
}

func TestWhatCannotFollowARegionIsReported(t *testing.T) {
	region := Options{Region: image.Rect(4, 4, 12, 12), Verify: true}
	output, losses := convertTo(t, greyWith(t, tiep([4]int{0, 0, 1, 2}, [4]int{20, 5, 7, 9})), "out.heif", region)
	requireHolds(t, output, tiep([4]int{16, 1, 7, 9}))
	require.Len(t, losses, 1)
	assert.Contains(t, losses[0], "1 of the 2 are dropped")

	short := mtxf(1, 2, 3)
	output, losses = convertTo(t, greyWith(t, short), "out.heif", region)
	requireLacks(t, output, []byte("mtxf"))
	require.Len(t, losses, 1)
	assert.Contains(t, losses[0], "mtxf box cannot be read")
	requireHolds(t, exactly(t, greyWith(t, short), "out.heif", Options{}), short)
}

func TestAnOutputWithoutBoxesReportsGeoreferencing(t *testing.T) {
	for _, name := range []string{"out.raw", "out.npy"} {
		_, losses := convertTo(t, greyWith(t, utm11, utmPixels), name, Options{Verify: true})
		all := strings.Join(losses, "\n")
		assert.Contains(t, all, "coordinate system (EPSG:32611)", name)
		assert.Contains(t, all, "map transform (origin 440720, 3751320; pixel size 60, -60)", name)
		assert.NotContains(t, all, "not understood", name)
	}
}

func TestAPictureWithAnAlphaItemKeepsItsGeoreferencingForVerify(t *testing.T) {
	alpha := greyItem(kit.Full("auxC", []byte(media.AuxiliaryAlpha+"\x00")))
	references := kit.Full("iref", kit.Box("auxl", kit.U16(2, 1, 1)))
	placed := kit.Save(t, "placed.heif", kit.HEIF(references, greyItem(utmPixels), alpha))
	_, err := Verify(t.Context(), placed, kit.Save(t, "bare.heif", kit.HEIF(references, greyItem(), alpha)), Input{})
	require.ErrorContains(t, err, "map transform")
}
