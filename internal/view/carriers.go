package view

import (
	"encoding/binary"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/tiff"
	"github.com/uncv-go/uncv/media"
)

// carrier is a codec that does not compress, in place of raw video. Labels are left to the container.
type carrier struct {
	// tag is QuickTime's for the codec.
	tag media.FourCC
	// layout is that of the values in a packet.
	layout     string
	envelopeOf func(*plan.Plan) (envelope, error)
}

const tagOfEXR = "exr "

// v210 is left as it is: that costs nothing, FFmpeg decodes it to the planes of our hash, and can copy it to QuickTime.
var v210 = &carrier{"v210", "v210", func(*plan.Plan) (envelope, error) { return envelope{}, nil }}

// isV210 reports whether a picture is stored so, and has a size at which FFmpeg decodes that.
func isV210(p *media.Picture) bool {
	// It refuses an odd width. Of fewer rows than this it decodes none, and does not say so.
	const leastHeight = 4
	kind, _ := entry.QuickTimeType(p)
	return kind == v210.tag && p.Padding == image.Point{} && p.Height >= leastHeight
}

// carriers are image files, for the pixel formats that raw video has no tag for.
// Floats cannot go as DPX: FFmpeg 5.1 refuses that.
var carriers = map[string]*carrier{
	"grayf32le":  {tagOfEXR, "M32f@4:le", exrEnvelope},
	"gbrpf32le":  {tagOfEXR, "B32f@4,G32f@4,R32f@4:interleave=row:le", exrEnvelope},
	"gbrapf32le": {tagOfEXR, "A32f@4,B32f@4,G32f@4,R32f@4:interleave=row:le", exrEnvelope},
	"ya16le":     {"tiff", "ya16le", tiffEnvelope},
}

// exrChannels are in the order of their rows, which must be that of the alphabet.
var exrChannels = map[int]string{1: "Y", 3: "BGR", 4: "ABGR"}

// exrEnvelope returns the start of an OpenEXR file of a single tile. Without tiles, each row would need a header.
func exrEnvelope(p *plan.Plan) (envelope, error) {
	const (
		magic, tiledVersion2 = 20000630, 0x202
		floats               = 2
		one                  = 0x3F800000 // as a float
	)
	var channels []byte
	for _, name := range []byte(exrChannels[len(p.Output.Layout.Components)]) {
		channels = slices.Concat(channels, []byte{name, 0}, words(floats, 0, 1, 1))
	}
	width, height := p.Output.Width, p.Output.Height
	window := words(0, 0, width-1, height-1)
	header := slices.Concat(
		words(magic, tiledVersion2),
		exrAttribute("channels", "chlist", append(channels, 0)),
		exrAttribute("compression", "compression", []byte{0}),
		exrAttribute("dataWindow", "box2i", window),
		exrAttribute("displayWindow", "box2i", window),
		exrAttribute("lineOrder", "lineOrder", []byte{0}),
		exrAttribute("pixelAspectRatio", "float", words(one)),
		exrAttribute("screenWindowCenter", "v2f", words(0, 0)),
		exrAttribute("screenWindowWidth", "float", words(one)),
		exrAttribute("tiles", "tiledesc", append(words(width, height), 0)),
		[]byte{0},
	)
	const offsetSize = 8
	tileOffset := words(len(header)+offsetSize, 0)
	tileHead := words(0, 0, 0, 0, int(p.Size)) // its place and its level, then its size
	return envelope{before: slices.Concat(header, tileOffset, tileHead)}, nil
}

func exrAttribute(name, kind string, value []byte) []byte {
	return slices.Concat([]byte(name+"\x00"+kind+"\x00"), words(len(value)), value)
}

// words returns little-endian numbers of 32 bits.
func words(values ...int) (encoded []byte) {
	for _, value := range values {
		encoded = binary.LittleEndian.AppendUint32(encoded, uint32(value))
	}
	return encoded
}

// tiffEnvelope has a TIFF written, all but its values.
func tiffEnvelope(p *plan.Plan) (envelope, error) {
	file := &recorder{valuesSize: p.Size}
	w := tiff.NewWriter(file, raster.Header{}, tiff.WriteOptions{})
	place, err := w.Add(media.NewPicture(p.Output.Layout, p.Output.Width, p.Output.Height))
	if err != nil {
		return envelope{}, err
	}
	// Writing no values at all shows where they start.
	if _, err := place.WriteAt(nil, 0); err != nil {
		return envelope{}, err
	}
	file.valuesStart = file.latest
	err = w.Close()
	return file.envelope, err
}

// recorder takes the writes of an image file.
type recorder struct {
	envelope
	// valuesStart is zero until it is known.
	valuesStart, valuesSize int64
	// latest is the offset of the last write.
	latest int64
}

// WriteAt implements [io.WriterAt].
func (r *recorder) WriteAt(p []byte, offset int64) (int, error) {
	r.latest = offset
	part := &r.before
	if r.valuesStart != 0 && offset > r.valuesStart {
		part = &r.after
		offset -= r.valuesStart + r.valuesSize
	}
	missing := int(offset) + len(p) - len(*part)
	*part = append(*part, make([]byte, max(missing, 0))...)
	return copy((*part)[offset:], p), nil
}
