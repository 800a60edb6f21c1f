package fetch

import (
	"iter"
	"slices"
)

// shelf keeps some units of a file in memory. Its user locks it.
type shelf struct {
	unit int64
	most int
	// isCareful means that a unit stays until it has been used up or has long been idle. Without
	// that, more readers than the shelf has room for would each throw out what the others need.
	isCareful bool

	// dropped, unless nil, hears of each unit that makes room for another.
	dropped func(number int64)

	// entries has the one that was used longest ago first.
	entries []*entry
	// clock counts the lookups.
	clock int64
}

// entry is one unit.
type entry struct {
	Span
	// served counts the bytes that were asked of it, and lastUse is the shelf's clock then.
	served, lastUse int64

	// loaded is closed once bytes and err are set.
	loaded chan struct{}
	bytes  []byte
	err    error
}

// idleAfter is how many lookups of other units show that nobody is coming back to one.
const idleAfter = 512

// parts cuts a piece where it crosses from one unit to the next.
func (s *shelf) parts(piece Piece) iter.Seq[Piece] {
	return func(yield func(Piece) bool) {
		for len(piece.Bytes) > 0 {
			size := min(int64(len(piece.Bytes)), s.unit-piece.Offset%s.unit)
			if !yield(Piece{Offset: piece.Offset, Bytes: piece.Bytes[:size]}) {
				return
			}
			piece = Piece{Offset: piece.Offset + size, Bytes: piece.Bytes[size:]}
		}
	}
}

// find returns the unit with a number, or nil.
func (s *shelf) find(number int64) *entry {
	// The latest is the likeliest.
	for _, e := range slices.Backward(s.entries) {
		if e.Offset == number*s.unit {
			return e
		}
	}
	return nil
}

// use is find for a reader that takes a part of the unit.
func (s *shelf) use(number int64, part Piece) *entry {
	s.clock++
	e := s.find(number)
	if e != nil {
		e.served += int64(len(part.Bytes))
		e.lastUse = s.clock
		s.remove(e)
		s.entries = append(s.entries, e)
	}
	return e
}

// add returns a new entry, for the caller to load, or nil if there is no room.
func (s *shelf) add(number, fileSize int64) *entry {
	if len(s.entries) == s.most {
		victim := slices.IndexFunc(s.entries, s.mayGo)
		if victim < 0 {
			return nil
		}
		if s.dropped != nil {
			s.dropped(s.entries[victim].Offset / s.unit)
		}
		s.entries = slices.Delete(s.entries, victim, victim+1)
	}
	offset := number * s.unit
	e := &entry{
		Span:    Span{Offset: offset, Size: min(s.unit, fileSize-offset)},
		lastUse: s.clock,
		loaded:  make(chan struct{}),
	}
	s.entries = append(s.entries, e)
	return e
}

func (s *shelf) mayGo(e *entry) bool {
	// The headers between the samples are not asked for.
	isUsedUp := e.served >= e.Size-e.Size/16
	return !s.isCareful || isUsedUp || s.clock-e.lastUse > idleAfter
}

func (s *shelf) remove(e *entry) {
	s.entries = slices.DeleteFunc(s.entries, func(other *entry) bool { return other == e })
}
