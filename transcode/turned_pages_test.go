package transcode

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster/ifd"
)

// turnedPages returns a TIFF with a page of one pixel for each orientation.
func turnedPages(t *testing.T, orientations ...int64) string {
	t.Helper()
	const dataStart, dataEnd = 8, 10
	var pages []ifd.Directory
	for _, orientation := range orientations {
		pages = append(pages, ifd.Directory{
			ifd.Ints(256, ifd.Long, 1), ifd.Ints(257, ifd.Long, 1), ifd.Ints(258, ifd.Short, 8),
			ifd.Ints(262, ifd.Short, 1), ifd.Ints(273, ifd.Long, dataStart), ifd.Ints(274, ifd.Short, orientation),
		})
	}
	var form ifd.Form
	file := slices.Concat(form.Header(dataEnd)[:dataStart], []byte("a "), form.Chain(dataEnd, pages...))
	path := filepath.Join(t.TempDir(), "pages.tif")
	require.NoError(t, os.WriteFile(path, file, 0o600))
	return path
}

func TestATrackTellsOfPagesThatAreTurnedDifferently(t *testing.T) {
	const upright, upsideDown = 1, 3
	exactly(t, turnedPages(t, upsideDown, upsideDown), "out.mp4", Options{})
	_, losses := convertTo(t, turnedPages(t, upright, upsideDown), "out.mp4", Options{Verify: true})
	require.Equal(t, []string{"the orientation changes within the track, and the output states only the first"}, losses)
}
