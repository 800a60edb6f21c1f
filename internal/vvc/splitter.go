package vvc

import (
	"slices"

	nal "github.com/Eyevinn/mp4ff/vvc"

	"github.com/uncv-go/uncv/internal/bitstream"
)

// AccessUnit is the units of all the pictures of one instant.
type AccessUnit []bitstream.Unit

// Data returns the units without their places.
func (a AccessUnit) Data() (units [][]byte) {
	for _, unit := range a {
		units = append(units, unit.Data)
	}
	return units
}

// Splitter finds the access units in Annex B that comes in pieces of any size (H.266, 7.4.2.4.3).
type Splitter struct {
	scanner bitstream.Scanner
	units   AccessUnit
	// afterSlices is where the units start that follow the last slice, or zero without one. layer is that slice's.
	afterSlices int
	layer       uint8
}

// Position returns how many bytes have been taken.
func (s *Splitter) Position() int64 { return s.scanner.Position() }

// Split takes the next piece, and returns the access units that it completes.
func (s *Splitter) Split(piece []byte) []AccessUnit { return s.add(s.scanner.Scan(piece)) }

// End returns the rest. Units that follow the last picture go with it.
func (s *Splitter) End() []AccessUnit {
	whole := s.add(s.scanner.End())
	if s.afterSlices > 0 {
		whole = append(whole, s.units)
	}
	s.units = nil
	s.afterSlices = 0
	return whole
}

func (s *Splitter) add(units []bitstream.Unit) (whole []AccessUnit) {
	for _, unit := range units {
		s.units = append(s.units, unit)
		// A picture of a higher layer is of the same instant.
		if s.afterSlices > 0 && startsPicture(unit.Data) && layerOf(unit.Data) <= s.layer {
			end := s.afterSlices + slices.IndexFunc(s.units[s.afterSlices:], leads)
			whole = append(whole, s.units[:end:end])
			s.units = slices.Clone(s.units[end:])
			s.afterSlices = 0
		}
		if IsSlice(unit.Data) {
			s.afterSlices = len(s.units)
			s.layer = layerOf(unit.Data)
		}
	}
	return whole
}

// trailingKinds are the units that belong to the picture before them.
var trailingKinds = []nal.NaluType{
	nal.NALU_SUFFIX_APS, nal.NALU_EOS, nal.NALU_EOB, nal.NALU_SEI_SUFFIX, nal.NALU_FD,
	nal.NALU_RSV_NVCL_27, nal.NALU_UNSPEC_30, nal.NALU_UNSPEC_31, noKind,
}

func leads(unit bitstream.Unit) bool { return !slices.Contains(trailingKinds, kindOf(unit.Data)) }
