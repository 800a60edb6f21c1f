package testkit

import (
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// Little32 returns little-endian numbers of 32 bits.
func Little32(values ...int) (b []byte) {
	for _, v := range values {
		b = binary.LittleEndian.AppendUint32(b, uint32(v))
	}
	return b
}

// Segment returns one of a JPEG.
func Segment(marker byte, parts ...[]byte) []byte {
	content := slices.Concat(parts...)
	return slices.Concat([]byte{0xFF, marker}, U16(len(content)+2), content)
}

// Chunk returns one of a PNG.
func Chunk(name string, parts ...[]byte) []byte {
	body := slices.Concat([]byte(name), slices.Concat(parts...))
	return slices.Concat(U32(len(body)-len(name)), body, U32(int(crc32.ChecksumIEEE(body))))
}

// RIFFChunk returns one of a WebP, which is itself such a chunk.
func RIFFChunk(name string, parts ...[]byte) []byte {
	content := slices.Concat(parts...)
	return slices.Concat([]byte(name), Little32(len(content)), content, make([]byte, len(content)%2))
}

// EXRType is the type of the values of an OpenEXR channel.
type EXRType int

// The types.
const (
	EXRInteger EXRType = iota
	EXRHalf
	EXRFloat
)

// EXRChannels returns the attribute that lists some channels, which must be in alphabetical order.
func EXRChannels(kind EXRType, names ...string) []byte {
	var list []byte
	for _, name := range names {
		list = slices.Concat(list, []byte(name+"\x00"), Little32(int(kind), 0, 1, 1))
	}
	return EXRAttribute("channels", "chlist", append(list, 0))
}

// EXRAttribute returns one of an OpenEXR header.
func EXRAttribute(name, kind string, value []byte) []byte {
	return slices.Concat([]byte(name+"\x00"+kind+"\x00"), Little32(len(value)), value)
}

// EXR returns an uncompressed OpenEXR file of one row, in which the channels follow each other.
func EXR(width int, row []byte, attributes ...[]byte) []byte {
	const floatOne, offsetSize = 0x3F800000, 8
	window := Little32(0, 0, width-1, 0)
	header := slices.Concat(Hex("762f3101 02000000"), slices.Concat(attributes...),
		EXRAttribute("compression", "compression", []byte{0}),
		EXRAttribute("dataWindow", "box2i", window),
		EXRAttribute("displayWindow", "box2i", window),
		EXRAttribute("lineOrder", "lineOrder", []byte{0}),
		EXRAttribute("pixelAspectRatio", "float", Little32(floatOne)),
		EXRAttribute("screenWindowCenter", "v2f", Little32(0, 0)),
		EXRAttribute("screenWindowWidth", "float", Little32(floatOne)),
		[]byte{0})
	return slices.Concat(header, Little32(len(header)+offsetSize, 0), Little32(0, len(row)), row)
}

// Exiftool returns the tags of each file as exiftool reads them, by names such as "GPS:GPSLatitude".
// The values are as stored, in JSON.
func Exiftool(t testing.TB, paths ...string) []map[string]string {
	t.Helper()
	var files []map[string]json.RawMessage
	out := Run(t, "exiftool", append([]string{"-json", "-n", "-G1", "-a"}, paths...)...)
	require.NoError(t, json.Unmarshal([]byte(out), &files))
	require.Len(t, files, len(paths))
	var all []map[string]string
	for _, file := range files {
		tags := map[string]string{}
		for name, value := range file {
			tags[name] = string(value)
		}
		all = append(all, tags)
	}
	return all
}
