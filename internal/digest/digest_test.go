package digest

import (
	"crypto/md5"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func frameOf(t *testing.T, layout string, width int, stored []byte) frame.Frame {
	t.Helper()
	f, err := new(frame.Unpacker).Frame(media.NewPicture(pixfmt.MustParse(layout), width, 1), media.DataOf(stored))
	require.NoError(t, err)
	return f
}

func TestTheHashIsOfThePlanesWhateverTheLayout(t *testing.T) {
	// This is the MD5 of "abc", from RFC 1321.
	const want = "900150983cd24fb0d6963f7d28e17f72"
	var h Hasher
	for _, c := range []struct {
		layout, stored string
		width          int
	}{
		{"gray", "abc", 3},
		{"yuv444p", "abc", 1},
		{"rgb24", "cab", 1},
		{"v308", "cab", 1},
	} {
		f := frameOf(t, c.layout, c.width, []byte(c.stored))
		whole, err := h.Frame(t.Context(), &f, f.Picture.Bounds())
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprintf("%x", whole), c.layout)

		for mostKept := range int64(3) {
			banded, err := h.inBands(t.Context(), &f, f.Picture.Bounds(), mostKept)
			require.NoError(t, err)
			assert.Equal(t, whole, banded, c.layout)
		}
	}
}

func TestALargeFrameIsNotReadOnceForEachPlane(t *testing.T) {
	// Each of the 20 planes has 1 MiB, and together they are more than one band.
	const count, side = 20, 1024
	stored := testkit.Noise(1, count*side*side)
	var byPlane []byte
	for plane := range count {
		for at := plane; at < len(stored); at += count {
			byPlane = append(byPlane, stored[at])
		}
	}
	for _, c := range []struct {
		interleave string
		stored     []byte
		passes     int
	}{{"pixel", stored, 2}, {"component", byPlane, 1}} {
		layout := pixfmt.MustParse("M8" + strings.Repeat(",M8", count-1) + ":interleave=" + c.interleave)
		store := testkit.NewStore(c.stored)
		data := media.Data{Source: store, Size: int64(len(stored))}
		f, err := new(frame.Unpacker).Frame(media.NewPicture(layout, side, side), data)
		require.NoError(t, err)
		var h Hasher
		h.planesOf(&f)
		sum, err := h.inBands(t.Context(), &f, f.Picture.Bounds(), 9<<20)
		require.NoError(t, err)
		assert.Equal(t, md5.Sum(byPlane), sum, c.interleave)
		assert.EqualValues(t, c.passes*len(stored), store.Take().Bytes, c.interleave)
	}
}

func TestFramesAreReportedInOrderUpToAFailure(t *testing.T) {
	broken := errors.New("broken")
	for _, c := range []struct {
		threads, frames int
		transient       bool
		end, want       error
	}{
		{threads: 1, frames: 3, end: io.EOF},
		{threads: 4, frames: 2, end: io.EOF},
		{threads: 3, frames: 20, end: io.EOF, transient: true},
		{threads: 3, frames: 7, end: broken, want: broken},
		{threads: 3, frames: 0, end: broken, want: broken},
	} {
		stream := &source.Stream{Transient: c.transient}
		// Every transient frame is in the same memory.
		memory := make([]byte, 1)
		var want, got []Sum
		next := func() (*source.Sample, error) {
			if len(want) == c.frames {
				return nil, c.end
			}
			if !c.transient {
				memory = make([]byte, 1)
			}
			memory[0] = byte(len(want))
			want = append(want, md5.Sum(memory))
			return &source.Sample{Stream: stream, Frame: frameOf(t, "gray", 1, memory)}, nil
		}
		err := Frames(t.Context(), next, c.threads, func(n int64, sum Sum) error {
			assert.EqualValues(t, len(got), n)
			got = append(got, sum)
			return nil
		})
		assert.ErrorIs(t, err, c.want)
		assert.Equal(t, want, got, "%+v", c)
	}
}
