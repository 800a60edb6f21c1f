//go:build cgo

package bindings

import (
	"bytes"
	"crypto/md5"
	"encoding/binary"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// losslessEncoders are the ffmpeg command's options for each type of item. JPEG alone changes values.
var losslessEncoders = map[string]string{
	// With B-frames, x265 gives a lone frame a time that is made up.
	"hvc1": "libx265 -preset ultrafast -tune zerolatency -x265-params lossless=1:log-level=none:pools=none:wpp=0",
	"av01": "libaom-av1 -cpu-used 8 -aom-params lossless=1",
	"avc1": "libx264 -preset ultrafast -qp 0",
	"j2k1": "jpeg2000 -pred 1 -format j2k",
	"jpeg": "mjpeg",
}

var configurationTypes = map[string]string{"hvc1": "hvcC", "av01": "av1C", "avc1": "avcC"}

// shot asks for one coded picture, which is an area of a test card.
type shot struct {
	itemType string
	// pixelFormat may have more filters after it.
	pixelFormat string
	area        image.Rectangle
	// options go to the encoder.
	options string
}

// codedShot is an item, and the planes that it stands for.
type codedShot struct {
	kit.Item
	planes []byte
}

// shoot codes some pictures in one run of the ffmpeg command.
func shoot(t *testing.T, shots ...shot) []codedShot {
	t.Helper()
	folder := t.TempDir()
	command := "-f lavfi -i testsrc2=s=256x128,format=yuv444p,noise=alls=20"
	for n, s := range shots {
		common := fmt.Sprintf(" -frames:v 1 -vf crop=%d:%d:%d:%d,format=%s",
			s.area.Dx(), s.area.Dy(), s.area.Min.X, s.area.Min.Y, s.pixelFormat)
		command += fmt.Sprintf("%s -f rawvideo %s/%d.raw", common, folder, n)
		command += fmt.Sprintf("%s -c:v %s %s %s/%d.mp4", common, losslessEncoders[s.itemType], s.options, folder, n)
	}
	kit.FFmpeg(t, command)
	var coded []codedShot
	for n, s := range shots {
		movie := kit.Load(t, fmt.Sprintf("%s/%d.mp4", folder, n))
		item := kit.Item{Type: s.itemType, Width: s.area.Dx(), Height: s.area.Dy()}
		item.Data = boxAt(movie, bytes.Index(movie, []byte("mdat")))[8:]
		if name := configurationTypes[s.itemType]; name != "" {
			item.Essential = boxAt(movie, bytes.LastIndex(movie, []byte(name)))
		}
		coded = append(coded, codedShot{item, kit.Load(t, fmt.Sprintf("%s/%d.raw", folder, n))})
	}
	return coded
}

// boxAt returns the box whose type lies at an offset.
func boxAt(file []byte, offset int) []byte {
	return slices.Clone(file[offset-4:][:binary.BigEndian.Uint32(file[offset-4:])])
}

// with returns the item with more essential properties.
func (c codedShot) with(properties ...[]byte) kit.Item {
	c.Essential = slices.Concat(c.Essential, slices.Concat(properties...))
	return c.Item
}

// tilesOf returns the shots of so many tiles of a size, row by row.
func tilesOf(itemType, pixelFormat string, columns, rows int, size image.Point) []shot {
	var shots []shot
	for n := range columns * rows {
		corner := image.Pt(n%columns*size.X, n/columns*size.Y)
		shots = append(shots, shot{itemType, pixelFormat, image.Rectangle{corner, corner.Add(size)}, ""})
	}
	return shots
}

func gridItem(columns, rows, width, height int, properties ...[]byte) kit.Item {
	data := slices.Concat([]byte{0, 0, byte(rows - 1), byte(columns - 1)}, kit.U16(width, height))
	return kit.Item{Type: "grid", Width: width, Height: height, Data: data, Essential: slices.Concat(properties...)}
}

func hiddenItems(shots []codedShot) []kit.Item {
	var items []kit.Item
	for _, s := range shots {
		s.Hidden = true
		items = append(items, s.Item)
	}
	return items
}

func link(kind string, from int, to ...int) []byte {
	return kit.Box(kind, kit.U16(from, len(to)), kit.U16(to...))
}

func links(each ...[]byte) []byte { return kit.Full("iref", each...) }

func nclx(primaries, transfer, matrix int, rangeByte byte) []byte {
	return kit.Box("colr", []byte("nclx"), kit.U16(primaries, transfer, matrix), []byte{rangeByte})
}

func irot(turns byte) []byte { return kit.Box("irot", []byte{turns}) }

var auxiliaryAlpha = kit.Full("auxC", []byte(media.AuxiliaryAlpha+"\x00"))

func saveItems(t *testing.T, extra []byte, items ...kit.Item) string {
	t.Helper()
	return kit.Save(t, "in.heic", kit.HEIF(extra, items...))
}

// mosaic puts planes of a size side by side, and cuts out an area.
func mosaic(tiles [][]byte, columns int, size image.Point, area image.Rectangle) (plane []byte) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			plane = append(plane, tiles[y/size.Y*columns+x/size.X][y%size.Y*size.X+x%size.X])
		}
	}
	return plane
}

// planesFrom returns what follows an offset in each shot's planes.
func planesFrom(shots []codedShot, offset int) (planes [][]byte) {
	for _, s := range shots {
		planes = append(planes, s.planes[offset:])
	}
	return planes
}

func hashOfItem(t *testing.T, path string, input transcode.Input) (sum [md5.Size]byte, err error) {
	t.Helper()
	input.Codecs = Codecs{}
	err = transcode.Hash(t.Context(), path, input, func(_ int64, d transcode.Digest) error {
		sum = d
		return nil
	})
	return sum, err
}

func requirePlanes(t *testing.T, path string, planes []byte, about ...any) {
	t.Helper()
	sum, err := hashOfItem(t, path, transcode.Input{})
	require.NoError(t, err, about...)
	require.Equal(t, md5.Sum(planes), sum, about...)
}

// convertItem converts and verifies. It returns the output's path and the warnings, one a line.
func convertItem(t *testing.T, input, name string, options transcode.Options) (output, warnings string) {
	t.Helper()
	output = filepath.Join(t.TempDir(), name)
	var said []string
	options.Codecs = Codecs{}
	options.Verify = true
	options.Warn = func(w media.Warning) { said = append(said, w.Message) }
	_, err := transcode.Convert(t.Context(), input, output, options)
	require.NoError(t, err)
	return output, strings.Join(said, "\n")
}

// openConforming opens a file in which the checker finds nothing.
func openConforming(t *testing.T, path string) *demux.File {
	t.Helper()
	f, err := demux.Open(path, demux.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, f.Close()) })
	findings, err := f.Check(t.Context())
	require.NoError(t, err)
	require.Empty(t, findings)
	return f
}

// shownByFFmpeg returns an image file's values in a pixel format.
func shownByFFmpeg(t *testing.T, path, pixelFormat string) []byte {
	t.Helper()
	return []byte(kit.FFmpeg(t, "-i "+path+" -pix_fmt "+pixelFormat+" -f rawvideo -"))
}
