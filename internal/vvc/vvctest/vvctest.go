// Package vvctest makes the NAL units of VVC for tests, field by field from ITU-T H.266.
// Its slices have headers, and no picture that could be decoded.
package vvctest

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The values of nal_unit_type.
const (
	Trailing  = 0
	RADL      = 2
	RASL      = 3
	IDR       = 7
	CRA       = 9
	DCI       = 13
	SPS       = 15
	PPS       = 16
	Header    = 19
	Delimiter = 20
	End       = 21
	PrefixSEI = 23
	SuffixSEI = 24
)

// Unit returns a NAL unit. Its fields are parted by spaces: binary digits as they are, "8:255" for a
// number of so many bits, "ue:5" for an Exp-Golomb code, and "|" for zeros up to the next byte.
func Unit(kind, temporalID int, fields ...string) []byte {
	var bits string
	for field := range strings.FieldsSeq(strings.Join(fields, " ") + " 1 |") {
		size, text, isNumber := strings.Cut(field, ":")
		number, _ := strconv.ParseUint(text, 10, 64)
		switch {
		case field == "|":
			bits += strings.Repeat("0", -len(bits)&7)
		case !isNumber:
			bits += field
		case size == "ue":
			code := strconv.FormatUint(number+1, 2)
			bits += strings.Repeat("0", len(code)-1) + code
		default:
			bits += fmt.Sprintf("%0"+size+"b", number)
		}
	}
	unit := []byte{0, byte(kind<<3 | (temporalID + 1))}
	for ; bits != ""; bits = bits[8:] {
		b, _ := strconv.ParseUint(bits[:8], 2, 8)
		if b <= 3 && strings.HasSuffix(string(unit), "\x00\x00") {
			// This keeps it from looking like a start code.
			unit = append(unit, 3)
		}
		unit = append(unit, byte(b))
	}
	return unit
}

// Plain describes a sequence of 128x96 in 4:2:0, of two sublayers and without any coding tool.
type Plain struct {
	// Profile, Level and Bits are 1, 16 and 10 if they are zero.
	Profile, Level, Bits int
	HighTier, HasFields  bool
	// Rate, unless zero, is the frames in a second.
	Rate int
	// VUI, unless empty, is its fields, of which there must be 33 to 39 bits.
	VUI string
}

// Colour returns the fields of a VUI for a progressive source.
func Colour(primaries, transfer, matrix int) string {
	return fmt.Sprintf("1 0 0 0 0 0 1 8:%d 8:%d 8:%d 0 0", primaries, transfer, matrix)
}

func bit(isSet bool) string {
	if isSet {
		return "1"
	}
	return "0"
}

// SPS returns the sequence parameter set. Picture order counts have 4 bits.
func (p Plain) SPS() []byte {
	timing := "0"
	if p.Rate != 0 {
		timing = fmt.Sprintf("1 32:1 32:%d 0 0  0  1 ue:0", p.Rate)
	}
	usability := "0"
	if p.VUI != "" {
		usability = "1 ue:4 | " + p.VUI + " 1 |"
	}
	return Unit(SPS, 0,
		"4:0 4:0 3:1 2:1 2:0 1", // its numbers, sublayers, chroma and tree size, and that a profile follows
		fmt.Sprintf("7:%d %s 8:%d %s 0 0 | 0 | 8:0",
			max(p.Profile, 1), bit(p.HighTier), max(p.Level, 16), bit(!p.HasFields)),
		"0 0 ue:128 ue:96 0 0", // the size
		fmt.Sprintf("ue:%d 0 0 4:0 0 2:0 2:0", cmp.Or(p.Bits, 10)-8),
		"0 ue:3 ue:2 ue:0",                // the buffer, with two frames reordered
		"ue:0 0 ue:1 ue:0 0 ue:1 ue:0",    // partitioning
		"0 0 0 0 1 ue:0 ue:0 ue:0 ue:0",   // transforms, and one table of quantisers
		"0 0 0 0 0 0 0 1 ue:0",            // filters and references
		"0 0 0 0 0 0 0 ue:5 0 0 0 0 ue:0", // inter prediction
		"0 0 0 0 1 1 0 0 0 0 0 0 0",       // intra prediction, and the rest
		timing, "0", usability, "0")
}

// PictureSet returns a picture parameter set for such a sequence.
func PictureSet() []byte {
	return Unit(PPS, 0, "6:0 4:0 0 ue:128 ue:96 0 0 0 1 0 0 ue:0 ue:0 0 0 0 0 ue:0 0 0 0 0 0 0")
}

// Slice returns a whole picture of such a sequence, which has the low bits of its count in its header.
func Slice(kind, temporalID, count int) []byte {
	start := "0 0"
	rest := "ue:0 ue:0" // empty lists of references
	if kind == IDR || kind == CRA {
		start = "1 0 0"
		rest = "0 " + rest
	}
	if kind == IDR {
		rest = "0"
	}
	data := fmt.Sprintf("16:%d", 0xA500+count&0xFF)
	return Unit(kind, temporalID, "1", start, fmt.Sprintf("0 ue:0 4:%d", count&15), rest, "ue:0 1 |", data)
}

// AnnexB puts a start code before each of some units.
func AnnexB(units ...[]byte) (stream []byte) {
	for _, unit := range units {
		stream = slices.Concat(stream, []byte{0, 0, 0, 1}, unit)
	}
	return stream
}
