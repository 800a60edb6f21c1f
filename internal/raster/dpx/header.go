// Package dpx reads and writes DPX files (SMPTE ST 268).
//
// A file is a header of fixed fields and up to eight image elements. An element
// is rows of values, which the standard calls datums, of one or more components.
package dpx

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"github.com/uncv-go/uncv/media"
)

// The first four bytes, which tell the byte order.
const (
	magicBigEndian    = "SDPX"
	magicLittleEndian = "XPDS"
)

// The header's parts end at these offsets. User data may follow.
const (
	imageHeaderEnd   = 1408
	genericHeaderEnd = 1664
	headerSize       = 2048
)

// place is the offset of a field.
type place int

// The fields that say how to read and show the image. Those that only describe it are in fields.go.
const (
	atImageOffset    place = 4
	atVersion        place = 8
	atFileSize       place = 16
	atDittoKey       place = 20
	atGenericSize    place = 24
	atIndustrySize   place = 28
	atUserSize       place = 32
	atEncryptionKey  place = 660
	atDatumDirection place = 668
	atOrientation    place = 768
	atElementCount   place = 770
	atWidth          place = 772
	atHeight         place = 776
	atFirstElement   place = 780
	atAspect         place = 1628
	atFilmRate       place = 1724
	atTimecode       place = 1920
	atUserBits       place = 1924
	atInterlace      place = 1928
	atTelevisionRate place = 1940
	atBlackLevel     place = 1952
	atWhiteLevel     place = 1964
)

// The fields of an element, from its start.
const (
	atSign         place = 0
	atLowCode      place = 4
	atLowQuantity  place = 8
	atHighCode     place = 12
	atHighQuantity place = 16
	atDescriptor   place = 20
	atTransfer     place = 21
	atColorimetry  place = 22
	atBits         place = 23
	atPacking      place = 24
	atEncoding     place = 26
	atDataOffset   place = 28
	atLinePadding  place = 32
	atImagePadding place = 36
	atDescription  place = 40
)

const mostElements = 8

// atElement returns where the fields of an element start.
func atElement(n int) place {
	const elementSize = 72
	return atFirstElement + place(n*elementSize)
}

// A number that is undefined has all its bits set.
const (
	undefined8  = math.MaxUint8
	undefined16 = math.MaxUint16
	undefined32 = math.MaxUint32
)

// header is the first [headerSize] bytes of a file. What a short one lacks is undefined.
type header struct {
	bytes        []byte
	littleEndian bool
}

func undefinedHeader(littleEndian bool) header {
	return header{bytes: bytes.Repeat([]byte{undefined8}, headerSize), littleEndian: littleEndian}
}

func recognises(head []byte) bool {
	return bytes.HasPrefix(head, []byte(magicBigEndian)) || bytes.HasPrefix(head, []byte(magicLittleEndian))
}

func readHeader(file media.Data) (header, error) {
	if file.Size < imageHeaderEnd {
		return header{}, fmt.Errorf("%w: the file ends within its DPX header", media.ErrTruncated)
	}
	head, err := file.Slice(0, min(file.Size, headerSize)).Bytes()
	if err != nil {
		return header{}, err
	}
	if !recognises(head) {
		return header{}, fmt.Errorf("%w: it is not a DPX file", media.ErrMalformed)
	}
	h := undefinedHeader(bytes.HasPrefix(head, []byte(magicLittleEndian)))
	copy(h.bytes, head)
	// The pixels may start where the later parts of the header would.
	for i := max(h.count(atImageOffset), imageHeaderEnd); i < headerSize; i++ {
		h.bytes[i] = undefined8
	}
	return h, nil
}

func byteOrder(littleEndian bool) binary.ByteOrder {
	if littleEndian {
		return binary.LittleEndian
	}
	return binary.BigEndian
}

func (h header) u8(at place) uint8 { return h.bytes[at] }

func (h header) u16(at place) uint16 { return byteOrder(h.littleEndian).Uint16(h.bytes[at:]) }

func (h header) u32(at place) uint32 { return byteOrder(h.littleEndian).Uint32(h.bytes[at:]) }

// count returns a number of 32 bits, or zero if it is undefined.
func (h header) count(at place) int64 {
	if h.u32(at) == undefined32 {
		return 0
	}
	return int64(h.u32(at))
}

// real returns a floating-point number, or zero if it is undefined in any of the ways that writers have.
func (h header) real(at place) float64 {
	value := float64(math.Float32frombits(h.u32(at)))
	// Some convert the undefined integer to a float.
	if math.IsNaN(value) || math.Abs(value) >= undefined32 {
		return 0
	}
	return value
}

// text returns a string, or nothing if it is undefined.
func (h header) text(at place, size int) string {
	text := h.bytes[at:][:size]
	for i, b := range text {
		if b == 0 || b == undefined8 {
			text = text[:i]
			break
		}
	}
	return strings.TrimSpace(string(text))
}

func (h header) setU8(at place, value uint8) { h.bytes[at] = value }

func (h header) setU16(at place, value uint16) {
	byteOrder(h.littleEndian).PutUint16(h.bytes[at:], value)
}

func (h header) setU32(at place, value uint32) {
	byteOrder(h.littleEndian).PutUint32(h.bytes[at:], value)
}

func (h header) setReal(at place, value float64) { h.setU32(at, math.Float32bits(float32(value))) }

// setText leaves the field empty if the text does not fit.
func (h header) setText(at place, size int, text string) {
	field := h.bytes[at:][:size]
	clear(field)
	if len(text) <= size {
		copy(field, text)
	}
}
