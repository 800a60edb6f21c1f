package tiff_test

import (
	"bytes"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/raster/tiff"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func scratchFile(t *testing.T) *os.File {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "written.tif"))
	require.NoError(t, err)
	t.Cleanup(func() { _ = file.Close() }) // the test has read it
	return file
}

// write returns the path of a file with one picture, whose bytes fill gives.
func write(t *testing.T, p *media.Picture, options tiff.WriteOptions, fill func(io.WriterAt)) string {
	t.Helper()
	file := scratchFile(t)
	w := tiff.NewWriter(file, raster.Header{}, options)
	to, err := w.Add(p)
	require.NoError(t, err)
	fill(to)
	require.NoError(t, w.Close())
	return file.Name()
}

// inPieces gives bytes in pieces of a size, from the last or from the first.
func inPieces(t *testing.T, data []byte, size int, backwards bool) func(io.WriterAt) {
	return func(to io.WriterAt) {
		var offsets []int
		for offset := 0; offset < len(data); offset += size {
			offsets = append(offsets, offset)
		}
		if backwards {
			slices.Reverse(offsets)
		}
		for _, offset := range offsets {
			_, err := to.WriteAt(data[offset:min(offset+size, len(data))], int64(offset))
			require.NoError(t, err)
		}
	}
}

func directoriesOf(t *testing.T, data media.Data) (ifd.Form, []ifd.Directory) {
	t.Helper()
	r, err := ifd.NewReader(data, nil)
	require.NoError(t, err)
	chain, err := r.Chain(r.First)
	require.NoError(t, err)
	return r.Form, chain
}

// storedBytes returns the strips or tiles of a file's first page, in the order of their numbers.
func storedBytes(t *testing.T, path string) (stored []byte) {
	t.Helper()
	file := load(t, path)
	_, chain := directoriesOf(t, media.DataOf(file))
	sizes := slices.Concat(chain[0].Get(stripSizes).Ints(), chain[0].Get(tileSizes).Ints())
	for i, offset := range slices.Concat(chain[0].Get(stripOffsets).Ints(), chain[0].Get(tileOffsets).Ints()) {
		stored = append(stored, file[offset:][:sizes[i]]...)
	}
	return stored
}

func TestLibtiffExpandsWhatIsCompressed(t *testing.T) {
	// The runs are for PackBits, and the length makes LZW fill its table and start again.
	values := slices.Concat(kit.Noise(1, 300*200*2-1000), bytes.Repeat([]byte{7}, 1000))
	for _, samples := range []string{"M8,M8", "M16s", "M16f"} {
		p := media.NewPicture(tiff.Arrangement{}.Layout(pixfmt.MustParse(samples).Components), 300, 200)
		for _, method := range tiff.Compressions {
			path := write(t, p, tiff.WriteOptions{Compression: method}, inPieces(t, values, 7001, false))
			kit.Run(t, "tiffcp", "-c", "none", "-L", path, path+".plain")
			require.True(t, bytes.Equal(values, storedBytes(t, path+".plain")), "%s, %v", samples, method)
		}
	}
}

func TestTheOrderOfArrivalDoesNotChangeTheFile(t *testing.T) {
	layout := tiff.Arrangement{Planar: true, Tiles: image.Pt(2, 3)}.Layout(pixfmt.MustParse("rgb24").Components)
	p := media.NewPicture(layout, 32, 48)
	values := kit.Noise(2, 32*48*3)
	options := tiff.WriteOptions{Compression: media.Deflate}
	forwards := write(t, p, options, inPieces(t, values, 100, false))
	backwards := write(t, p, options, inPieces(t, values, 100, true))
	require.Equal(t, load(t, forwards), load(t, backwards))
}

func TestSubsampledYCbCrIsWrittenInBlocks(t *testing.T) {
	p := media.NewPicture(pixfmt.MustParse("yuv420p"), 4, 2)
	p.Layout = tiff.BlockLayout(p)
	p.Colour = &media.Colour{Matrix: media.MatrixBT709}
	path := write(t, p, tiff.WriteOptions{}, inPieces(t, kit.Hex("01020304 05060708 a1a2 b1b2"), 5, false))
	require.Equal(t, kit.Hex("01020506 a1b1 03040708 a2b2"), storedBytes(t, path))
	_, chain := directoriesOf(t, media.DataOf(load(t, path)))
	require.Equal(t, []int64{2, 2}, chain[0].Get(subsampling).Ints())
	require.Equal(t, []float64{0.2126, 0.7152, 0.0722}, chain[0].Get(529).Floats())
	require.Equal(t, []float64{16, 235, 128, 240, 128, 240}, chain[0].Get(532).Floats())
}

// No pixel is written here, so the file is nearly all a hole.
func TestAFileBecomesBigTIFFWhenItMust(t *testing.T) {
	for frames, isBig := range map[int]bool{3: false, 4: true} {
		file := scratchFile(t)
		w := tiff.NewWriter(file, raster.Header{}, tiff.WriteOptions{})
		for range frames {
			_, err := w.Add(media.NewPicture(pixfmt.MustParse("M8"), 1<<15, 1<<15))
			require.NoError(t, err)
		}
		require.NoError(t, w.Close())
		info, err := file.Stat()
		require.NoError(t, err)
		form, chain := directoriesOf(t, media.Data{Source: file, Size: info.Size()})
		require.Equal(t, isBig, form.Big)
		require.Len(t, chain, frames)
		require.Contains(t, kit.Run(t, "tiffinfo", file.Name()), "Image Width: 32768")
	}
}
