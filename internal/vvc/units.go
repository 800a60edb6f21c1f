// Package vvc reads the headers of VVC (ITU-T H.266) that a container needs, and decodes nothing.
package vvc

import (
	"bytes"

	"github.com/Eyevinn/mp4ff/bits"
	nal "github.com/Eyevinn/mp4ff/vvc"
)

const headerSize = 2

// noKind is the type of a unit that is too short to have one.
const noKind = nal.NaluType(0xFF)

func kindOf(unit []byte) nal.NaluType {
	if len(unit) < headerSize {
		return noKind
	}
	return nal.NaluType(unit[1] >> 3)
}

func layerOf(unit []byte) uint8 { return unit[0] & 0x3F }

// IsSlice reports whether a unit is a part of a picture.
func IsSlice(unit []byte) bool { return kindOf(unit) <= nal.NALU_RSV_IRAP }

// TemporalID returns the sublayer of a slice.
func TemporalID(slice []byte) uint8 { return max(slice[1]&7, 1) - 1 }

// firstSlice returns that of an access unit, or nil.
func firstSlice(units [][]byte) []byte {
	for _, unit := range units {
		if IsSlice(unit) {
			return unit
		}
	}
	return nil
}

// IsKey reports whether decoding can start with an access unit.
func IsKey(units [][]byte) bool {
	first := firstSlice(units)
	for _, unit := range units {
		// A picture may mix the slices of a key frame with others.
		if IsSlice(unit) && layerOf(unit) == layerOf(first) && kindOf(unit) < nal.NALU_IDR_W_RADL {
			return false
		}
	}
	return first != nil
}

// startsPicture reports whether a unit is a picture header, or a slice with one in it.
func startsPicture(unit []byte) bool {
	hasOwnHeader := IsSlice(unit) && len(unit) > headerSize && unit[headerSize]&0x80 != 0
	return hasOwnHeader || kindOf(unit) == nal.NALU_PH
}

// Delimiter returns the unit that a transport stream needs before an access unit, or nil if that has one.
func Delimiter(units [][]byte) []byte {
	slice := firstSlice(units)
	if slice == nil || kindOf(units[0]) == nal.NALU_AUD {
		return nil
	}
	// aud_pic_type 2 allows any slices, and the stop bit follows it.
	payload := byte(2<<4 | 1<<3)
	if IsKey(units) {
		payload |= 0x80
	}
	return []byte{layerOf(slice), byte(nal.NALU_AUD)<<3 | slice[1]&7, payload}
}

// reader reads the fields of a unit. After an error, all are zero.
type reader struct{ *bits.EBSPReader }

func newReader(unit []byte) reader {
	return reader{bits.NewEBSPReader(bytes.NewReader(unit[headerSize:]))}
}

func (r reader) ok() bool { return r.AccError() == nil }

func (r reader) u8() uint8 { return uint8(r.Read(8)) }

// u32 reads in halves, which a uint has room for on any machine.
func (r reader) u32() uint32 { return uint32(r.Read(16))<<16 | uint32(r.Read(16)) }

// number reads an Exp-Golomb code that is a count or a size. It is bounded, so that sums cannot overflow.
func (r reader) number() int { return int(min(r.ReadExpGolomb(), 1<<24)) }

func (r reader) skipBits(count int) {
	for ; count > 0 && r.ok(); count-- {
		r.Read(1)
	}
}

// skipNumbers passes over Exp-Golomb codes, with or without a sign.
func (r reader) skipNumbers(count int) {
	for ; count > 0 && r.ok(); count-- {
		r.ReadExpGolomb()
	}
}

// skipFlagged reads a flag and, if it is set, passes over so many bits.
func (r reader) skipFlagged(count int) bool {
	isSet := r.ReadFlag()
	if isSet {
		r.skipBits(count)
	}
	return isSet
}

func (r reader) align() { r.skipBits(8 - r.NrBitsReadInCurrentByte()) }
