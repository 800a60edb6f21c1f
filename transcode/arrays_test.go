package transcode

import (
	"bytes"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

const printArrays = `
for path in sys.argv[1:]:
    a = numpy.load(path)
    print(a.dtype, a.shape, a.ravel().tolist())
`

func TestNumPyReadsTheNumbersThatThePictureHas(t *testing.T) {
	var paths, want []string
	for _, c := range []struct {
		layout, frames, array string
		options               Options
		loss                  string
	}{
		{layout: "M8", frames: "0102 0304", array: "uint8 (2, 1, 2, 1) [1, 2, 3, 4]"},
		{layout: "M1", frames: "80", array: "bool (1, 2, 1) [True, False]"},
		{layout: "M12", frames: "99d fff", array: "uint16 (1, 2, 1) [2461, 4095]"},
		{layout: "M12s", frames: "f9c 001", array: "int16 (1, 2, 1) [-100, 1]"},
		{layout: "M16f", frames: "bc00 63d0", array: "float16 (1, 2, 1) [-1.0, 1000.0]"},
		{
			layout: "M64", frames: "ffffffffffffffff 0020000000000001",
			array: "uint64 (1, 2, 1) [18446744073709551615, 9007199254740993]",
		},
		{layout: "M64c", frames: "3f800000 40000000 00000000 bf800000", array: "complex64 (1, 2, 1) [(1+2j), -1j]"},
		{layout: "A8,B8,G8,R8", frames: "04030201 08070605", array: "uint8 (1, 2, 4) [1, 2, 3, 4, 5, 6, 7, 8]"},
		{layout: "M8,M8,M8", frames: "010203 040506", array: "uint8 (1, 2, 3) [1, 2, 3, 4, 5, 6]"},
		{layout: "R5,G6,B5", frames: "ffff 0843", array: "uint8 (1, 2, 3) [31, 63, 31, 1, 2, 3]"},
		{
			layout: "rgb24", frames: "010203 040506", array: "uint8 (1, 1, 3) [6, 5, 4]",
			options: Options{Layout: layout("bgr24"), Region: image.Rect(1, 0, 2, 1)},
			loss:    "B, G, R will be read as R, G, B",
		},
		{
			layout: "2vuy", frames: "0a 01 0b 02", array: "uint8 (1, 2, 3) [1, 10, 11, 2, 10, 11]",
			loss: "Y, Cb, Cr will be read as R, G, B",
		},
		{
			layout: "M16,D32f", frames: "ffff 3f000000 0001 c0000000",
			array: "float32 (1, 2, 2) [65535.0, 0.5, 1.0, -2.0]",
			loss:  "M, D will be read as M, M",
		},
		{layout: "FA10", frames: "ffc010", array: "uint16 (1, 2, 1) [1023, 1]", loss: "FA will be read as M"},
	} {
		c.options.Headerless = headerlessInput(c.layout, 2, 1).Headerless
		c.options.Verify = true
		input := kit.Save(t, "in.raw", kit.Hex(c.frames))
		output, losses := convertTo(t, input, "out.npy", c.options)
		assert.Equal(t, c.loss == "", losses == nil, "%s: %v", c.layout, losses)
		assert.Contains(t, strings.Join(losses, "\n"), c.loss)
		paths = append(paths, output)
		want = append(want, c.array)
	}
	got := kit.Python(t, []string{"numpy"}, printArrays, paths...)
	assert.Equal(t, want, strings.Split(strings.TrimSpace(got), "\n"))
}

func TestAnArrayAccountsForAllThatACaptureHas(t *testing.T) {
	input := newCapture().save(t)
	_, losses := convertTo(t, input, "out.npy", Options{Verify: true})
	for _, lost := range []string{"sound track", "timecode track", "odd!", "pixel aspect", "frame rate (30000/1001)"} {
		assert.Contains(t, strings.Join(losses, "\n"), lost)
	}
}

// greyFrames is a PGM stream of two pixels a frame, which count up from "a".
func greyFrames(count int) (content []byte) {
	for n := range count {
		content = fmt.Appendf(content, "P5 2 1 255\n%c%c", 'a'+2*n, 'b'+2*n)
	}
	return content
}

func TestImageFilesGoToNumberedFilesAndBack(t *testing.T) {
	input := kit.Save(t, "in.pgm", greyFrames(4))
	// Numbered files need not say their rate, but the user is told.
	options := Options{Start: 1, Frames: 2, Input: Input{Rate: media.Rational{Num: 24, Den: 1}}}
	pattern := exactly(t, input, "f%03d.npy", options)
	assert.Equal(t, []string{"f001.npy", "f002.npy"}, namesIn(t, filepath.Dir(pattern)))
	assert.Equal(t, "cdef", string(kit.Load(t, exactly(t, pattern, "out.raw", Options{}))))
	assert.Equal(t, hashes(t, input, Input{})[1:3], hashes(t, pattern, Input{}))

	// A file that is not selected is not read.
	require.NoError(t, os.WriteFile(filepath.Join(filepath.Dir(pattern), "f003.npy"), []byte("damaged"), 0o600))
	assert.Equal(t, "ef", string(kit.Load(t, exactly(t, pattern, "out.raw", Options{Start: 1, Frames: 1}))))
}

func TestTheFilesOfASequenceAreNeverOverwritten(t *testing.T) {
	pattern := filepath.Join(t.TempDir(), "f%d.npy")
	var frames Options
	frames.Headerless = media.NewPicture(pixfmt.MustParse("M8"), 2, 1)
	_, err := Convert(t.Context(), kit.Save(t, "in.raw", []byte{1, 2, 3, 4}), pattern, frames)
	require.NoError(t, err)
	second := fmt.Sprintf(pattern, 2)
	before := kit.Load(t, second)

	for _, output := range []string{pattern, second} {
		_, err = Convert(t.Context(), pattern, output, Options{Overwrite: true, Region: image.Rect(0, 0, 1, 1)})
		require.ErrorContains(t, err, "same file as the input")
		require.Equal(t, before, kit.Load(t, second))
	}
}

func TestAnImageOnStandardOutputIsReviewedFirst(t *testing.T) {
	input := kit.Save(t, "in.pgm", greyFrames(2))
	var stdout bytes.Buffer
	options := Options{Format: "npy", Stdout: &stdout, Strict: true}
	_, err := Convert(t.Context(), input, StandardStream, options)
	require.NoError(t, err)
	assert.Equal(t, kit.Load(t, exactly(t, input, "out.npy", Options{})), stdout.Bytes())

	stdout.Reset()
	options.Rate = media.Rational{Num: 24, Den: 1}
	_, err = Convert(t.Context(), input, StandardStream, options)
	assert.ErrorIs(t, err, ErrStrict)
	assert.ErrorContains(t, err, "frame rate")
	assert.Zero(t, stdout.Len())
}

// spoiling changes the byte at an offset on its way to a file.
type spoiling struct {
	io.WriterAt
	offset int64
}

func (s spoiling) WriteAt(p []byte, offset int64) (int, error) {
	if at := s.offset - offset; at >= 0 && at < int64(len(p)) {
		p = bytes.Clone(p)
		p[at]++
	}
	return s.WriterAt.WriteAt(p, offset)
}

func TestAnImageThatIsWrittenWronglyDoesNotPass(t *testing.T) {
	input := kit.Save(t, "in.pgm", greyFrames(1))
	for words, c := range map[string]struct {
		offset  int64
		options Options
	}{
		"cannot be read back": {offset: 6},
		"98 against 99":       {offset: 129, options: Options{Verify: true}},
	} {
		folder := t.TempDir()
		j := newJob(t.Context(), FromPath(input), ToPath(filepath.Join(folder, "out.npy")), c.options)
		j.wrapOutput = func(to io.WriterAt) io.WriterAt { return spoiling{to, c.offset} }
		_, err := j.run()
		assert.ErrorContains(t, err, words)
		assert.Empty(t, namesIn(t, folder))
	}
}

func TestMetadataDescribesTheMainImageOfAHEIF(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.Python(t, []string{"numpy", "tifffile"}, `
xmp = b'<x:xmpmeta xmlns:x="adobe:ns:meta/"/>'
for n in 1, 2:
    tifffile.imwrite("f%d.tif" % n, numpy.full((2, 2), n, "u1"), metadata=None, extratags=[(700, 1, len(xmp), xmp)])
`)
	for _, input := range []string{"f1.tif", "f%d.tif"} {
		file := opened(t, exactly(t, input, "out.heif", Options{}))
		var described []media.ItemID
		for _, item := range file.Items {
			if item.Type == media.ItemMIME {
				described = item.Refers("cdsc")
			}
		}
		require.Len(t, described, 1, input)
		assert.True(t, file.Item(described[0]).Primary, input)
	}
}
