package source

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

// sketch is an image file of a format that only these tests have. It is stored as JSON.
type sketch struct {
	raster.Header
	// Rows has one row of grey for each frame.
	Rows     []string
	Overview bool
	Declines bool
}

func (s sketch) bytes(t *testing.T) []byte {
	t.Helper()
	content, err := json.Marshal(s)
	require.NoError(t, err)
	return content
}

func readSketch(data media.Data, _ raster.Options) (*raster.File, error) {
	content, err := data.Bytes()
	if err != nil {
		return nil, err
	}
	var s sketch
	if err := json.Unmarshal(content, &s); err != nil {
		return nil, fmt.Errorf("%w: %w", media.ErrMalformed, err)
	}
	if s.Declines {
		return nil, fmt.Errorf("its compression is %w", fault.ErrNeedsCodecs)
	}
	file := &raster.File{Header: s.Header, Frames: int64(len(s.Rows))}
	file.Frame = func(n int64) (raster.Frame, error) {
		row := []byte(s.Rows[n])
		at := bytes.Index(content, slices.Concat([]byte(`"`), row, []byte(`"`))) + 1
		return raster.Frame{Picture: picture("gray", len(row), 1), Data: data.Slice(int64(at), int64(len(row)))}, nil
	}
	if s.Overview {
		file.Images = []raster.Image{{ID: 1, IsFrame: true}, {ID: 2, Role: "overview", Picture: picture("gray", 1, 1)}}
	}
	return file, nil
}

func knowSketches(t *testing.T) {
	t.Helper()
	before := rasterFormats
	t.Cleanup(func() { rasterFormats = before })
	rasterFormats = append(slices.Clone(before), raster.Format{
		Name:       "sketch",
		Title:      "a sketch",
		Recognises: func(head []byte) bool { return bytes.HasPrefix(head, []byte("{")) },
		Read:       readSketch,
	})
}

// sequenceOf opens files that are numbered from 7, and lists what they hold in an account.
func sequenceOf(t *testing.T, options Options, files ...sketch) (*Source, *account.Account) {
	t.Helper()
	knowSketches(t)
	t.Chdir(t.TempDir())
	for i, file := range files {
		require.NoError(t, os.WriteFile(fmt.Sprintf("f%d.x", 7+i), file.bytes(t), 0o600))
	}
	in, err := Open(t.Context(), "f%d.x", nil)
	require.NoError(t, err)
	a := account.Unheard()
	src, err := New(t.Context(), in, options, Request{}, a)
	require.NoError(t, err)
	t.Cleanup(src.Close)
	src.List(a)
	return src, a
}

func wordsOfKind(a *account.Account, kind account.Kind) (words []string) {
	for _, e := range a.Entries() {
		if e.Kind == kind {
			words = append(words, e.Words)
		}
	}
	return words
}

var filmRate = media.Rational{Num: 24, Den: 1}

func TestAnImageFileIsAStreamWithItsHeaderBesideIt(t *testing.T) {
	knowSketches(t)
	file := sketch{Rows: []string{"ab", "cd", "efg", "hi"}, Overview: true}
	file.Rate = filmRate
	file.Timecode = "01:00:00:23"
	file.Tags = []media.Tag{{Key: "title", Value: "Reel 1"}}
	file.Metadata = []raster.Metadata{{Type: media.ItemMIME, ContentType: "text/plain", Data: []byte("note")}}
	file.Extras = []media.Extra{{Kind: media.ExtraProperty, Name: "the gate", Value: "open"}}
	for _, name := range []string{"a.x", "-"} {
		src, err := sourceOf(t, name, file.bytes(t), Options{}, Request{})
		require.NoError(t, err)
		assert.Equal(t, filmRate, src.Main.Rate)
		assert.False(t, src.Main.Timeless)
		assert.Equal(t, "01:00:00:23", src.Timecode.String())
		assert.Equal(t, file.Extras, src.Extras()[1:])
		assert.True(t, src.Items[0].Refers(src.MainItemID(), "cdsc"))
		var held []string
		for _, h := range src.Holdings(src.Streams) {
			held = append(held, h.Words)
		}
		assert.Equal(t, []string{"title", "item 3 (mime)", "item 2 (overview, 1x1)", "the gate"}, held)

		var descriptions []*media.Description
		for n := range src.Main.Frames {
			p, err := src.Main.Index.Packet(n)
			require.NoError(t, err)
			descriptions = append(descriptions, p.Description)
		}
		assert.Same(t, descriptions[0], descriptions[1])
		assert.Equal(t, 3, descriptions[2].Picture.Width)
		assert.Same(t, descriptions[0], descriptions[3])

		src.Main.Index.SkipTo(2)
		frames, err := dataOf(src.Main)
		require.NoError(t, err)
		assert.Equal(t, []string{"efg", "hi"}, frames)
	}
}

func TestTheOptionsApplyToAnImageFile(t *testing.T) {
	knowSketches(t)
	content := sketch{Rows: []string{"ab"}, Header: raster.Header{Rate: filmRate}}.bytes(t)
	for words, options := range map[string]Options{
		"there is no item 2":        {Item: 2},
		"there is no video track 2": {Track: 2},
		"over the pixels limit":     {Limits: media.Limits{media.LimitPixels: 1}},
		"over the memory-bytes":     {Limits: media.Limits{media.LimitMemoryBytes: 1}},
	} {
		_, err := sourceOf(t, "a.x", content, options, Request{})
		assert.ErrorContains(t, err, words)
	}
	given := media.Rational{Num: 18, Den: 1}
	src, err := sourceOf(t, "a.x", content, Options{Rate: given}, Request{})
	require.NoError(t, err)
	assert.Equal(t, given, src.Main.Rate)

	// Whoever chooses an image leaves the others on purpose.
	src, err = sourceOf(t, "a.x", sketch{Rows: []string{"ab"}, Overview: true}.bytes(t), Options{Item: 1}, Request{})
	require.NoError(t, err)
	assert.Empty(t, src.Holdings(src.Streams))
}

func TestWhatAFormatDeclinesGoesToTheCodecs(t *testing.T) {
	knowSketches(t)
	declined := sketch{Declines: true}.bytes(t)
	_, err := sourceOf(t, "a.x", declined, Options{}, Request{})
	assert.ErrorContains(t, err, "its compression is unsupported without FFmpeg")

	planes := []byte("P5 2 3 255\nabcdef")
	for name, content := range map[string][]byte{"a.x": declined, "-": declined, "a.pgmyuv": planes} {
		codecs := &fakeCodecs{streams: []codec.Stream{decodedVideo(1)}}
		src, err := sourceOf(t, name, content, Options{Codecs: codecs}, Request{})
		require.NoError(t, err)
		assert.Nil(t, src.ImageFile, name)
		given, err := io.ReadAll(codecs.request.Reader)
		require.NoError(t, err)
		assert.Equal(t, content, given, name)
	}
}

func stamped(row, timecode string) sketch {
	return sketch{Rows: []string{row}, Header: raster.Header{Rate: filmRate, Timecode: timecode}}
}

func TestAnOrdinarySequenceHoldsOnlyItsFirstHeader(t *testing.T) {
	last := stamped("ef", "00:00:00:01")
	last.Tags = []media.Tag{{Key: "encoder", Value: "another"}}
	src, a := sequenceOf(t, Options{}, stamped("ab", "23:59:59:23"), stamped("cd", "00:00:00:00"), last)
	frames, err := dataOf(src.Main)
	require.NoError(t, err)
	assert.Equal(t, []string{"ab", "cd", "ef"}, frames)
	assert.Equal(t, "23:59:59:23", src.Timecode.String())
	assert.Empty(t, wordsOfKind(a, account.SideData))
	assert.Empty(t, a.Warnings())
}

func TestWhatLaterFilesHoldOfTheirOwnIsListed(t *testing.T) {
	const differs = " (that of f8.x differs from the first file's)"
	const jump = "each file's own timecode (f8.x has 02:00:00:00, not 01:00:00:01)"
	const further = "every picture but the first of a file that has several (such as f8.x)"
	for _, c := range []struct {
		words  string
		change func(*sketch)
	}{
		{jump, func(s *sketch) { s.Timecode = "02:00:00:00" }},
		{"each file's own frame rate" + differs, func(s *sketch) { s.Rate.Num = 25 }},
		{"each file's own text" + differs, func(s *sketch) { s.Tags = []media.Tag{{Key: "title", Value: "b"}} }},
		{"each file's own Exif or XMP" + differs, func(s *sketch) { s.Metadata = []raster.Metadata{{}} }},
		{"each file's own header data" + differs, func(s *sketch) { s.Extras = []media.Extra{{Name: "b"}} }},
		{further, func(s *sketch) { s.Rows = append(s.Rows, "ef") }},
		{further, func(s *sketch) { s.Overview = true }},
	} {
		second := stamped("cd", "01:00:00:01")
		c.change(&second)
		src, a := sequenceOf(t, Options{}, stamped("ab", "01:00:00:00"), second)
		frames, err := dataOf(src.Main)
		require.NoError(t, err)
		assert.Equal(t, []string{"ab", "cd"}, frames)
		assert.Equal(t, []string{c.words}, wordsOfKind(a, account.SideData))
	}
}

func TestAFaultInASequenceNamesItsFile(t *testing.T) {
	limits := media.Limits{media.LimitPixels: 2}
	for words, content := range map[string][]byte{
		"f8.x: malformed: it is not a sketch":     []byte("no image"),
		"f8.x: malformed: unexpected end":         []byte("{"),
		"f8.x: 3 is over the pixels limit":        stamped("cde", "").bytes(t),
		"f8.x: unsupported: only FFmpeg reads it": sketch{Declines: true}.bytes(t),
	} {
		src, _ := sequenceOf(t, Options{Limits: limits, Codecs: &fakeCodecs{}}, stamped("ab", ""), stamped("cd", ""))
		require.NoError(t, os.WriteFile("f8.x", content, 0o600))
		_, err := dataOf(src.Main)
		assert.ErrorContains(t, err, words)
	}

	src, _ := sequenceOf(t, Options{}, stamped("ab", ""), stamped("cd", ""))
	p, err := src.Main.Index.Packet(1)
	require.NoError(t, err)
	require.NoError(t, os.Truncate("f8.x", 1))
	_, err = p.Data.Bytes()
	assert.ErrorContains(t, err, "f8.x: cut off")

	src, a := sequenceOf(t, Options{Salvage: true}, stamped("ab", ""), stamped("cd", ""))
	require.NoError(t, os.Truncate("f8.x", 1))
	frames, err := dataOf(src.Main)
	require.NoError(t, err)
	assert.Equal(t, []string{"ab"}, frames)
	assert.Contains(t, a.Warnings()[0].Message, "the rest is left out: f8.x")
}

func TestAFrameOfASequenceCanBeReadLongAfterItsTurn(t *testing.T) {
	var files []sketch
	for n := range 40 {
		files = append(files, sketch{Rows: []string{fmt.Sprintf("n%02d", n)}})
	}
	src, a := sequenceOf(t, Options{}, files...)
	assert.True(t, src.Main.Timeless)
	assert.Contains(t, a.Warnings()[0].Message, "states no frame rate")
	samples := make([]Sample, len(files))
	for n := range samples {
		require.NoError(t, src.Main.Reader.Read(&samples[n]))
	}
	for n, sample := range samples {
		row, err := sample.Data.Bytes()
		require.NoError(t, err)
		assert.Equal(t, files[n].Rows[0], string(row))
	}
}
