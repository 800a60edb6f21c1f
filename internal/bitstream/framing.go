package bitstream

import (
	"bytes"
	"fmt"

	"github.com/uncv-go/uncv/media"
)

// Framing is how NAL units are told apart: the bytes of the size before each, or [AnnexB].
type Framing int

// AnnexB puts a start code before each unit.
const AnnexB Framing = 0

var startCode = []byte{0, 0, 1}

var errUnitCut = fmt.Errorf("%w: a NAL unit is longer than its frame", media.ErrMalformed)

// Split returns the units of a frame, in its memory, without any zeros that fill them up.
func (f Framing) Split(frame []byte) (units [][]byte, err error) {
	add := func(unit []byte) {
		unit = bytes.TrimRight(unit, "\x00")
		if len(unit) > 0 {
			units = append(units, unit)
		}
	}
	if f == AnnexB {
		for _, unit := range bytes.Split(frame, startCode) {
			add(unit)
		}
		return units, nil
	}
	for len(frame) >= int(f) {
		var size uint64
		for _, b := range frame[:f] {
			size = size<<8 | uint64(b)
		}
		frame = frame[f:]
		if size > uint64(len(frame)) {
			return units, errUnitCut
		}
		add(frame[:size])
		frame = frame[size:]
	}
	if len(bytes.TrimRight(frame, "\x00")) > 0 {
		return units, errUnitCut
	}
	return units, nil
}

// Join is the inverse of [Framing.Split].
func (f Framing) Join(units [][]byte) (frame []byte, err error) {
	for _, unit := range units {
		size := uint64(len(unit))
		if f == AnnexB {
			frame = append(frame, 0, 0, 0, 1)
		} else if size>>(8*f) != 0 {
			return nil, fmt.Errorf("%w: a NAL unit of %d bytes, where sizes have %d", media.ErrUnsupported, size, f)
		}
		for i := f - 1; i >= 0; i-- {
			frame = append(frame, byte(size>>(8*i)))
		}
		frame = append(frame, unit...)
	}
	return frame, nil
}

// Unit is a NAL unit, and where it starts in a stream of bytes.
type Unit struct {
	Data   []byte
	Offset int64
}

// Scanner finds the units in Annex B that comes in pieces of any size. It passes over all before the first start code.
type Scanner struct {
	// Longest, unless zero, is how much of a unit is wanted. The rest is neither kept nor given.
	Longest int

	// unit is the one under way, if there has been a start code.
	unit    Unit
	started bool
	// zeros counts those at the end of what has been scanned, and position all of it.
	zeros, position int64
}

// Position returns how many bytes have been scanned.
func (s *Scanner) Position() int64 { return s.position }

// Scan takes the next piece, and returns the units that it completes.
func (s *Scanner) Scan(piece []byte) (units []Unit) {
	for len(piece) > 0 {
		before, rest, found := bytes.Cut(piece, startCode[2:])
		s.keep(before)
		if !found {
			break
		}
		if s.zeros >= 2 {
			units = append(units, s.End()...)
			s.position++
			s.started = true
			s.unit.Offset = s.position
		} else {
			s.keep(startCode[2:])
		}
		piece = rest
	}
	return units
}

func (s *Scanner) keep(data []byte) {
	s.position += int64(len(data))
	zeros := len(data) - len(bytes.TrimRight(data, "\x00"))
	if zeros < len(data) {
		s.zeros = 0
	}
	s.zeros += int64(zeros)
	if s.Longest > 0 {
		data = data[:min(len(data), s.Longest-len(s.unit.Data))]
	}
	if s.started {
		s.unit.Data = append(s.unit.Data, data...)
	}
}

// End returns the unit that is under way, if there is one.
func (s *Scanner) End() []Unit {
	unit := s.unit
	unit.Data = bytes.TrimRight(unit.Data, "\x00")
	s.unit = Unit{}
	s.started = false
	s.zeros = 0
	if len(unit.Data) == 0 {
		return nil
	}
	return []Unit{unit}
}
