//go:build cgo

package bindings

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/media"
)

// itemBitstream is an item as a decoder takes it.
type itemBitstream struct {
	header, data []byte
	// extended, for HEVC, is data with more bytes after each slice. A whole slice decodes the same with them.
	extended []byte
}

var errBitstreamCut = fmt.Errorf("%w: its bitstream is cut off or damaged", media.ErrMalformed)

// newBitstream joins an item's data and its configuration, and refuses what is plainly not whole.
func newBitstream(item *media.Item, coding itembox.Coding, data []byte) (itemBitstream, error) {
	configuration := itembox.Property(item, coding.Configuration)
	if len(data) == 0 {
		return itemBitstream{}, fmt.Errorf("%w: it has no data", media.ErrMalformed)
	}
	switch coding.Codec {
	case codecJPEG, codecJPEG2000:
		// The configuration is the start of the file, which tiles may share.
		return itemBitstream{data: slices.Concat(configuration, data)}, checkEndMarker(data)
	case codecAV1:
		// Headers follow its four bytes of fields, and the data need not repeat them.
		return itemBitstream{data: slices.Concat(after(configuration, 4), data)}, checkLayers(item)
	case codecVVC:
		// It is a full box.
		configuration = after(configuration, 4)
	}
	sizeBytes, found := nalSizeBytes(coding.Codec, configuration)
	if !found {
		return itemBitstream{}, fmt.Errorf("%w: it has no usable %v property", media.ErrMalformed, coding.Configuration)
	}
	units, err := splitUnits(data, sizeBytes)
	if err != nil {
		return itemBitstream{}, err
	}
	b := itemBitstream{header: configuration, data: data}
	if coding.Codec == codecHEVC {
		// Longer units may need wider sizes.
		b.header = slices.Clone(configuration)
		b.header[sizeFields[codecHEVC].offset] |= 3
		b.data = joinUnits(units, nil)
		b.extended = joinUnits(units, afterSlice)
	}
	return b, checkLayers(item)
}

// after returns what follows so many bytes, which may be nothing.
func after(data []byte, count int) []byte { return data[min(count, len(data)):] }

// checkEndMarker refuses JPEG and JPEG 2000 without their last marker, which FFmpeg would supply.
func checkEndMarker(data []byte) error {
	const endOfImage = "\xFF\xD9"
	if !bytes.HasSuffix(bytes.TrimRight(data, "\x00"), []byte(endOfImage)) {
		return errBitstreamCut
	}
	return nil
}

// checkLayers refuses an item that stands for only some layers of its bitstream. A decoder gives them all.
func checkLayers(item *media.Item) error {
	const anyLayer = "\xFF\xFF"
	layer := itembox.Property(item, "lsel")
	point := itembox.Property(item, "a1op")
	// Of HEVC's layers the decoder gives the lowest.
	isBase := item.Type != "av01" && bytes.Equal(layer, []byte{0, 0})
	if layer != nil && string(layer) != anyLayer && !isBase || len(point) > 0 && point[0] != 0 {
		return fmt.Errorf("%w: it selects a layer of its bitstream (lsel, a1op)", media.ErrUnsupported)
	}
	return nil
}

// sizeFields place the two bits of each configuration that hold the bytes of a NAL unit's size, less one.
var sizeFields = map[string]struct{ offset, shift int }{codecH264: {4, 0}, codecHEVC: {21, 0}, codecVVC: {0, 1}}

// nalSizeBytes returns the bytes of the size that comes before each NAL unit.
func nalSizeBytes(codec string, configuration []byte) (count int, found bool) {
	field := sizeFields[codec]
	if len(configuration) <= field.offset {
		return 0, false
	}
	return int(configuration[field.offset]>>field.shift&3) + 1, true
}

// splitUnits returns the NAL units of an item, without any zeros that fill them up.
func splitUnits(data []byte, sizeBytes int) ([][]byte, error) {
	var units [][]byte
	r := box.Parse(media.Box{Type: "mdat", Payload: data}).Read()
	for r.Len() > 0 && r.Err() == nil {
		unit := bytes.TrimRight(r.Bytes(r.Holds(r.Uint(sizeBytes), 1)), "\x00")
		// The syntax rules this out, so it is a hole in the file. A decoder would make a picture of it.
		if bytes.Contains(unit, make([]byte, 4)) {
			return nil, errBitstreamCut
		}
		if len(unit) > 0 {
			units = append(units, unit)
		}
	}
	if r.Err() != nil || len(units) == 0 {
		return nil, errBitstreamCut
	}
	return units, nil
}

// afterSlice is any bytes that are unlike the zeros which FFmpeg reads beyond a slice.
var afterSlice = bytes.Repeat([]byte{0xD6, 0x9B}, 16)

// joinUnits puts a size of four bytes before each NAL unit of HEVC, and a tail after each slice.
func joinUnits(units [][]byte, tail []byte) []byte {
	const firstNonSliceType = 32
	var w box.Writer
	for _, unit := range units {
		if unit[0]>>1 < firstNonSliceType {
			unit = slices.Concat(unit, tail)
		}
		w.Int(len(unit))
		w.Bytes(unit)
	}
	return w.Data
}
