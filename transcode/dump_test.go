package transcode

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestABayerNameBecomesAPatternBox(t *testing.T) {
	values := kit.Noise(1, 8*6*2)
	dump := kit.Save(t, "dump.raw", values)
	output := exactly(t, dump, "shot.heif", Options{Input: headerlessInput("bayer_rggb16le", 8, 6)})

	const gainOfOne = 0x3F800000
	cells := kit.U32(1, gainOfOne, 2, gainOfOne, 2, gainOfOne, 3, gainOfOne)
	assert.True(t, bytes.Contains(kit.Load(t, output), kit.Full("cpat", kit.U16(2, 2), cells)))
	assert.True(t, bytes.Contains(kit.Load(t, output), kit.Cmpd(11, 4, 5, 6)))
	assert.Equal(t, []string{fmt.Sprintf("%x", md5.Sum(values))}, hashes(t, output, Input{}))
}

// xTransDump is two frames of 7x5, which the pattern does not divide, after a header.
func xTransDump(t *testing.T) (frames, file []byte, input Input) {
	t.Helper()
	frames = kit.Noise(2, 2*7*5)
	input = headerlessInput("M8", 7, 5)
	input.HeaderlessOffset = 5000
	require.NoError(t, input.Headerless.SetPattern("GGRGGBGGBGGRBRGRBGGGBGGRGGRGGBRBGBRG"))
	return frames, slices.Concat(kit.Noise(3, 5000), frames), input
}

func TestAnOffsetAndAPatternThatDoesNotDivide(t *testing.T) {
	frames, file, input := xTransDump(t)
	want := []string{fmt.Sprintf("%x", md5.Sum(frames[:35])), fmt.Sprintf("%x", md5.Sum(frames[35:]))}
	dump := kit.Save(t, "dump.bin", file)
	for _, path := range []string{dump, StandardStream} {
		input.Stdin = bytes.NewReader(file)
		assert.Equal(t, want, hashes(t, path, input))

		input.Stdin = bytes.NewReader(file)
		output := exactly(t, path, "clip.mp4", Options{Input: input})
		assert.Equal(t, image.Pt(5, 1), opened(t, output).Tracks[0].Picture().Padding)
		_, err := Verify(t.Context(), dump, output, input)
		require.NoError(t, err)
	}

	raw, _ := convertTo(t, dump, "frames.raw", Options{Input: input, Verify: true})
	assert.Equal(t, frames, kit.Load(t, raw))

	pointer := filepath.Join(filepath.Dir(dump), "pointer.mp4")
	_, err := Convert(t.Context(), dump, pointer, Options{Input: input, Reference: true, Verify: true})
	require.NoError(t, err)
	assert.Equal(t, want, hashes(t, pointer, Input{}))
}

func TestRecoveringFromAnOffset(t *testing.T) {
	frames, file, input := xTransDump(t)
	output := filepath.Join(t.TempDir(), "saved.raw")
	options := Options{Input: input, Overwrite: true}
	options.Stdin = bytes.NewReader(file[:len(file)-1])
	for _, path := range []string{kit.Save(t, "cut.bin", file[:len(file)-1]), StandardStream} {
		_, err := Recover(t.Context(), path, output, "", options)
		require.NoError(t, err)
		assert.Equal(t, frames[:35], kit.Load(t, output))
	}

	flat := bytes.Repeat([]byte{0x80}, 35)
	start := slices.Concat(kit.Box("ftyp", []byte("isom\x00\x00\x00\x00")), kit.U32(0), []byte("mdat"), file[:9])
	options.HeaderlessOffset = int64(len(start))
	_, err := Recover(t.Context(), kit.Save(t, "cut.mp4", slices.Concat(start, flat, flat[:3])), output, "", options)
	require.NoError(t, err)
	assert.Equal(t, flat, kit.Load(t, output))
}

func TestWrongOffsets(t *testing.T) {
	_, file, input := xTransDump(t)
	dump := kit.Save(t, "dump.raw", file)
	for offset, want := range map[int64]error{
		-1: ErrOptions, 4999: media.ErrMalformed, 5070: media.ErrTruncated, 1 << 40: media.ErrTruncated,
	} {
		for _, path := range []string{dump, StandardStream} {
			input.HeaderlessOffset = offset
			input.Stdin = bytes.NewReader(file)
			_, err := Convert(t.Context(), path, filepath.Join(t.TempDir(), "out.mp4"), Options{Input: input})
			require.ErrorIs(t, err, want, "%s at %d", path, offset)
		}
	}
	_, err := Convert(t.Context(), dump, dump+".mp4", Options{Input: Input{HeaderlessOffset: 1}})
	require.ErrorIs(t, err, ErrOptions)
}

func TestABayerLayoutMustBeTrueOfTheOutput(t *testing.T) {
	dump := kit.Save(t, "dump.raw", []byte{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16})
	options := Options{Input: headerlessInput("bayer_rggb8", 4, 4), Layout: layout("bayer_bggr8")}
	_, err := Convert(t.Context(), dump, dump+".raw", options)
	require.ErrorIs(t, err, ErrOptions)
	require.ErrorContains(t, err, "pattern is RG/GB")

	options.Region = image.Rect(1, 1, 3, 3)
	assert.Equal(t, []byte{6, 7, 10, 11}, kit.Load(t, exactly(t, dump, "part.raw", options)))
}

func TestSpareBitsOfADumpAreReported(t *testing.T) {
	options := Options{Input: headerlessInput("M12@2:le", 2, 2), Layout: layout("FA12")}
	require.NoError(t, options.Headerless.SetPattern("RGGB"))
	options.Stdin = bytes.NewReader([]byte{1, 0, 2, 0, 3, 0, 4, 0x10})
	_, losses := convertTo(t, StandardStream, "shot.heif", options)
	require.Len(t, losses, 1)
	assert.Contains(t, losses[0], "spare or padding bits")
}
