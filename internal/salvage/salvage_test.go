package salvage

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// smooth is a frame of 64x8 2vuy whose luma rises across each row.
func smooth() (frame []byte) {
	for i := range 64 * 8 / 2 {
		luma := byte(40 + i%32)
		frame = append(frame, 120, luma, 140, luma)
	}
	return frame
}

// died returns a capture whose mdat never got its size, or an index.
func died(parts ...[]byte) []byte {
	return slices.Concat(
		kit.Box("ftyp", []byte("qt  "), kit.U32(0)),
		kit.U32(0),
		[]byte("mdat"),
		slices.Concat(parts...),
	)
}

func TestWhereTheMediaDataIs(t *testing.T) {
	wide := kit.Box("wide")
	for name, c := range map[string]struct {
		file     []byte
		want     string
		complete bool
		err      error
	}{
		"size zero":      {file: slices.Concat(wide, kit.U32(0), []byte("mdatabc")), want: "abc"},
		"size too large": {file: slices.Concat(wide, kit.U32(99), []byte("mdatabc")), want: "abc"},
		"header only":    {file: slices.Concat(wide, kit.Box("mdat"), []byte("abc")), want: "abc"},
		"cut in the index": {
			file: slices.Concat(wide, kit.Box("mdat", []byte("abc")), kit.U32(99), []byte("moov")),
			want: "abc", complete: true,
		},
		"none": {file: wide, err: media.ErrTruncated},
	} {
		data, err := findMediaData(media.DataOf(c.file))
		require.ErrorIs(t, err, c.err, name)
		got, err := data.Bytes()
		require.NoError(t, err)
		assert.Equal(t, c.want, string(got), name)
		assert.Equal(t, c.complete, data.complete, name)
	}
}

func TestOnlyWholeFramesThatAreCertainAreSaved(t *testing.T) {
	frame := smooth()
	described := Hints{Picture: media.NewPicture(pixfmt.MustParse("2vuy"), 64, 8)}
	firstOnly := described
	firstOnly.Frames = 1
	video := kit.Track{Entry: kit.Visual("2vuy", 64, 8), Samples: [][]byte{frame, frame}}
	sound := kit.Track{Handler: "soun", Entry: kit.Sound("twos", 1, 16, 25), Samples: [][]byte{{1, 2}}}
	like := func(file []byte) Hints { return Hints{Like: source.Origin{Name: kit.Save(t, "good", file)}} }

	for name, c := range map[string]struct {
		file   []byte
		hints  Hints
		frames int64
		lost   bool
		err    error
	}{
		"described":        {file: died(frame, frame), hints: described, frames: 2},
		"like a good file": {file: died(frame, frame), hints: like(kit.Movie(video)), frames: 2},
		"like a piped file": {
			file: died(frame), hints: Hints{Like: source.Origin{Name: "-"},
				Stdin: bytes.NewReader(kit.Movie(video))}, frames: 1,
		},
		"part of a frame":    {file: died(frame, frame[:9]), hints: described, frames: 1, lost: true},
		"a timecode first":   {file: died(kit.U32(90000), frame, frame), hints: described, frames: 2},
		"with an index":      {file: kit.Movie(video), frames: 2},
		"no hint":            {file: died(frame), err: demux.ErrNoIndex},
		"less than a frame":  {file: died(frame[:9]), hints: described, err: media.ErrTruncated},
		"noise between":      {file: died(frame, kit.Noise(1, 300), frame), hints: described, err: ErrInterleaved},
		"silence between":    {file: died(frame, make([]byte, 300), frame), hints: described, err: ErrInterleaved},
		"before the silence": {file: died(frame, make([]byte, len(frame))), hints: firstOnly, frames: 2},
		"a recorder of sound": {
			file: died(frame), hints: like(kit.Movie(video, sound)), err: ErrInterleaved,
		},
		"like an image": {
			file: died(frame), hints: like(kit.Image(1, 1, []byte{1}, kit.Grey())), err: media.ErrUnsupported,
		},
	} {
		a := account.Unheard()
		in := &source.Input{Name: "broken", Data: media.DataOf(c.file)}
		src, err := c.hints.Open(t.Context(), in, source.Options{}, source.Request{}, a)
		require.ErrorIs(t, err, c.err, name)
		if err != nil {
			continue
		}
		assert.Equal(t, c.frames, src.Main.Frames, name)
		assert.Equal(t, c.lost, a.LostAny(account.Other), name)
		first, err := src.Main.Index.Packet(0)
		require.NoError(t, err)
		got, err := first.Data.Bytes()
		require.NoError(t, err)
		assert.True(t, bytes.Equal(frame, got), name)
		src.Close()
	}
}
