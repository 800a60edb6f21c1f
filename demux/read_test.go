package demux_test

import (
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestOdditiesReadLikeACleanFile(t *testing.T) {
	track := greyTrack()
	data := slices.Concat(twoFrames...)
	clean := kit.Movie(track)
	ftyp := kit.Box("ftyp", []byte("isom"), kit.U32(0))
	mdat := kit.Box("mdat", data)
	moovSize := len(kit.Moov(0, track))
	with := func(change func(*kit.Track)) []byte {
		changed := track
		change(&changed)
		return kit.Movie(changed)
	}
	for name, file := range map[string][]byte{
		"clean":            clean,
		"moov first":       slices.Concat(ftyp, kit.Moov(16+moovSize+8, track), mdat),
		"size of 0":        slices.Concat(ftyp, kit.Moov(16+moovSize+8, track), kit.U32(0), []byte("mdat"), data),
		"64-bit size":      slices.Concat(ftyp, kit.U32(1), []byte("mdat"), kit.U32(0, 24), data, kit.Moov(32, track)),
		"no ftyp":          slices.Concat(kit.Box("wide"), mdat, kit.Moov(16, track)),
		"free and unknown": slices.Concat(ftyp, kit.Box("free", data), kit.Box("what"), mdat, kit.Moov(48, track)),
		"empty brand":      kit.Patch(clean, "ftyp", 0, kit.U32(0)),
		"bytes after":      append(slices.Clone(clean), "some trailing text"...),
		"zeros after":      append(slices.Clone(clean), make([]byte, 100)...),
		"list terminator":  kit.Movie(greyTrack(kit.U32(0))),
		"uncC before cmpd": kit.Clip(kit.Visual("uncv", 2, 2, kit.Planar(8), kit.Cmpd(0)), twoFrames...),
		"longer samples":   with(func(t *kit.Track) { t.Samples = [][]byte{{1, 2, 3, 4, 9}, {5, 6, 7, 8, 9, 9}} }),
		"stz2 of 4 bits":   with(func(t *kit.Track) { t.Sizes = kit.Full("stz2", kit.U32(4, 2), []byte{0x44}) }),
		"stz2 of 16 bits":  with(func(t *kit.Track) { t.Sizes = kit.Full("stz2", kit.U32(16, 2), kit.U16(4, 4)) }),
		"pict handler":     with(func(t *kit.Track) { t.Handler = "pict" }),
		"auxv handler":     with(func(t *kit.Track) { t.Handler = "auxv" }),
		"empty track":      kit.Movie(kit.Track{Entry: track.Entry}, track),
	} {
		t.Run(name, func(t *testing.T) { assert.Equal(t, twoFrames, frames(t, file)) })
	}
}

func TestItemsAreFoundByEveryKindOfLocation(t *testing.T) {
	for name, boxes := range map[string][]byte{
		"version 0 with a base": kit.Full("iloc", kit.U16(0x4440, 1, 1, 0), kit.U32(28), kit.U16(1), kit.U32(2, 4)),
		"version 1, two extents": kit.Box("iloc", kit.U32(1<<24),
			kit.U16(0x4400, 1, 1, 0, 0, 2),
			kit.U32(28+2, 1, 28+6, 3),
		),
		"version 2, 64 bits": kit.Box("iloc", kit.U32(2<<24),
			kit.U16(0x8804), kit.U32(1, 1), kit.U16(0, 0, 1),
			kit.U32(0, 0, 30, 0, 4),
		),
		"idat": slices.Concat(
			kit.Box("iloc", kit.U32(1<<24), kit.U16(0x4400, 1, 1, 1, 0, 1), kit.U32(1, 0)),
			kit.Box("idat", []byte{9, 1, 2, 3, 4}),
		),
	} {
		item := kit.Item{Width: 2, Height: 2, Data: []byte{9, 9, 1, 2, 3, 4, 2, 3, 4}, Essential: kit.Grey()}
		file := kit.HEIF(boxes, item)
		assert.Equal(t, twoFrames[:1], frames(t, file), name)
	}
}

func TestQuickTimeTypesHaveTheirValues(t *testing.T) {
	for _, c := range []struct{ kind, extra, sample, planes string }{
		{"2vuy", "", "80 10 90 11", "10 11 80 90"},
		{"yuv2", "", "10 00 11 ff", "10 11 80 7f"},
		{"v308", "", "030102 060405", "0104 0205 0306"},
		{"v408", "", "02010304 06050708", "0105 0206 0307 0408"},
		{"v216", "0c", "1000 2000 3000 4000", "0200 0400 0100 0300"},
		{"v410", "", "0420c000 00000000", "0200 0000 0100 0000 0300 0000"},
		{"v210", "", "01083000 04000000" + strings.Repeat("00", 120), "0200 0400 0100 0300"},
		{"v210", "", "01083000 04000000" + strings.Repeat("00", 8), "0200 0400 0100 0300"},
	} {
		entry := kit.Visual(c.kind, 2, 1, kit.Box("sgbt", kit.Hex(c.extra)))
		assert.Equal(t, [][]byte{kit.Hex(c.planes)}, frames(t, kit.Clip(entry, kit.Hex(c.sample))), c.kind)
	}
}

func TestFieldsAreWoven(t *testing.T) {
	for description, want := range map[byte][]byte{
		0x60: {1, 2, 3, 4},
		0x40: {1, 3, 2, 4},
		0x58: {3, 1, 4, 2},
		0xC0: {1, 3, 2, 4},
	} {
		entry := kit.Visual("uncv", 1, 4, kit.Grey())
		track := kit.Track{Entry: entry, Samples: twoFrames, Tables: interlaceGroup(description)}
		assert.Equal(t, want, frames(t, kit.Movie(track))[0], "%#x", description)
	}
	single := kit.Track{Entry: kit.Visual("uncv", 2, 4, kit.Grey()), Samples: twoFrames, Tables: interlaceGroup(0x90)}
	assert.Equal(t, twoFrames, frames(t, kit.Movie(single)))
}

func TestUnlabelledFilesGetTheAppendixsLabels(t *testing.T) {
	f := open(t, kit.Clip(kit.Visual("2vuy", 720, 486), make([]byte, 720*486*2)))
	p := f.Tracks[0].Picture()
	assert.Equal(t, "10/11 bottom field first 704 by 480", fmt.Sprint(p.Aspect, p.Fields, p.Aperture))
	assert.Equal(t, &media.Colour{Primaries: 6, Transfer: 1, Matrix: 6}, p.Colour)
	require.Len(t, f.Warnings, 1)
}

func TestPartsComposeIntoOnePicture(t *testing.T) {
	part := func(component, x int, group string, samples ...[]byte) kit.Track {
		entry := kit.Visual("uncv", 1, 2, kit.Cmpd(component), kit.Planar(8))
		return kit.Track{Entry: entry, Samples: samples, X: x, Boxes: trackGroup(group)}
	}
	components := kit.Movie(
		part(4, 0, "scvg", []byte{1, 2}),
		part(5, 0, "scvg", []byte{3, 4}),
		part(6, 0, "scvg", []byte{5, 6}),
	)
	assert.Equal(t, [][]byte{{3, 4, 5, 6, 1, 2}}, frames(t, components))
	tiles := kit.Movie(part(0, 1, "stvg", []byte{1, 2}), part(0, 0, "stvg", []byte{3, 4}))
	assert.Equal(t, [][]byte{{3, 1, 4, 2}}, frames(t, tiles))

	tile := func(data ...byte) kit.Item {
		return kit.Item{Width: 2, Height: 1, Data: data, Essential: kit.Grey(), Hidden: true}
	}
	grid := kit.HEIF(
		kit.Full("iref", kit.Box("dimg", kit.U16(1, 2, 3, 2))),
		kit.Item{Type: "grid", Width: 3, Height: 1, Data: kit.Hex("00 00 00 01 0003 0001")},
		tile(1, 2),
		tile(3, 4),
	)
	assert.Equal(t, [][]byte{{3, 4, 1}}, frames(t, grid))

	alpha := tile(8, 9)
	alpha.Essential = slices.Concat(alpha.Essential, kit.Full("auxC", []byte(media.AuxiliaryAlpha+"\x00")))
	v, err := video(t, kit.HEIF(kit.Full("iref", kit.Box("auxl", kit.U16(2, 1, 1))), tile(1, 2), alpha)).WithAlpha()
	require.NoError(t, err)
	frame, err := v.Frame(0)
	require.NoError(t, err)
	planes, err := planesOf(&frame, frame.Picture.Bounds())
	require.NoError(t, err)
	assert.Equal(t, []byte{1, 2, 8, 9}, planes)
	assert.True(t, v.Picture.Layout.Has(pixfmt.Alpha))
}

func TestCompressedRowsAreExpandedAndChecked(t *testing.T) {
	first := deflated(t, []byte{1, 2})
	second := deflated(t, []byte{3, 4})
	// The second row is stored before the first.
	icef := kit.Full("icef", []byte{0x20}, kit.U32(2),
		kit.U16(len(second)), []byte{byte(len(first))},
		kit.U16(0), []byte{byte(len(second))},
	)
	boxes := slices.Concat(kit.Grey(), kit.Full("cmpC", []byte("zlib\x03")), icef)
	data := slices.Concat(second, first)
	assert.Equal(t, twoFrames[:1], frames(t, kit.Image(2, 2, data, boxes)))
	data[len(data)-1]++
	_, err := framesOf(open(t, kit.Image(2, 2, data, boxes)))
	require.ErrorIs(t, err, media.ErrMalformed)
}

type counter struct {
	io.ReaderAt
	bytes int
}

func (c *counter) ReadAt(p []byte, offset int64) (int, error) {
	c.bytes += len(p)
	return c.ReaderAt.ReadAt(p, offset)
}

func TestARegionOfAHugeImageReadsOnlyItsTiles(t *testing.T) {
	var file kit.Sparse
	w := mux.NewWriter(&file, mux.Options{Format: mux.HEIF})
	huge := media.NewPicture(pixfmt.MustParse("rgb3:tiles=100x100"), 40000, 40000)
	_, slot, err := w.ReserveItem(media.Item{Picture: huge}, 40000*40000*3)
	require.NoError(t, err)
	_, err = slot.WriteAt([]byte{1, 2, 3}, 40000*40000*3-3)
	require.NoError(t, errors.Join(err, w.Close()))

	counted := &counter{ReaderAt: &file}
	f, err := demux.NewReader(counted, file.Size, demux.Options{})
	require.NoError(t, err)
	v, err := f.Video()
	require.NoError(t, err)
	frame, err := v.Frame(0)
	require.NoError(t, err)
	planes, err := planesOf(&frame, image.Rect(39998, 39999, 40000, 40000))
	require.NoError(t, err)
	assert.Equal(t, []byte{0, 2, 0, 3, 0, 1}, planes)
	assert.Less(t, counted.bytes, 4096)
}

func TestFramesAreFoundByTimeFromManyGoroutines(t *testing.T) {
	track := kit.Track{Entry: kit.Visual("uncv", 64, 4, kit.Grey()), Timescale: 30000, Duration: 1001}
	for n := range uint64(50) {
		track.Samples = append(track.Samples, kit.Noise(n, 256))
	}
	v := video(t, kit.Movie(track))
	var readers sync.WaitGroup
	for range 8 {
		readers.Go(func() {
			for n, want := range track.Samples {
				frame, err := v.FrameAt(time.Duration(n) * 1001 * time.Second / 30000)
				assert.NoError(t, err)
				got, err := planesOf(&frame, v.Picture.Bounds())
				assert.NoError(t, err)
				assert.Equal(t, want, got)
			}
		})
	}
	readers.Wait()
	_, err := v.FrameAt(time.Minute)
	require.ErrorIs(t, err, demux.ErrOutOfRange)
}

func TestReferencesStayInTheFolder(t *testing.T) {
	outside := kit.Save(t, "outside.raw", slices.Concat(twoFrames...))
	folder := filepath.Join(filepath.Dir(outside), "folder")
	require.NoError(t, os.Mkdir(folder, 0o700))
	require.NoError(t, os.Link(outside, filepath.Join(folder, "a b.raw")))
	require.NoError(t, os.Symlink(outside, filepath.Join(folder, "link.raw")))
	follow := func(location string, options demux.Options) ([][]byte, error) {
		track := greyTrack()
		track.Location = location
		require.NoError(t, os.WriteFile(filepath.Join(folder, "small.mp4"), kit.Movie(track), 0o600))
		f, err := demux.Open(filepath.Join(folder, "small.mp4"), options)
		require.NoError(t, err)
		defer func() { require.NoError(t, f.Close()) }()
		return framesOf(f)
	}
	got, err := follow("a%20b.raw", demux.Options{})
	require.NoError(t, err)
	assert.Equal(t, twoFrames, got)
	escapes := []string{"../outside.raw", "%2e%2e/outside.raw", outside, "file://" + outside, "link.raw"}
	for _, location := range escapes {
		_, err := follow(location, demux.Options{})
		require.Error(t, err, location)
		got, err := follow(location, demux.Options{AllowExternal: true})
		require.NoError(t, err)
		assert.Equal(t, twoFrames, got)
	}
}
