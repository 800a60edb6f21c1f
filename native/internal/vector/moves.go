package vector

import (
	"cmp"

	"github.com/uncv-go/uncv/native/internal/rowcode"
)

// place is a byte of a stream. The streams of a row are its planes' rows and,
// last, the packed row itself.
type place struct{ stream, offset int32 }

// move takes a run of bits from one byte to another.
type move struct {
	from, to place
	// left is how far up the bits shift; mask is where they land.
	left int8
	mask byte
}

// eachMove cuts every field of a row at the byte boundaries of both sides.
func eachMove(row *rowcode.Row, direction Direction, visit func(move)) {
	for _, s := range row.Segments {
		for _, f := range s.Fields {
			planeStep := s.Passes * row.Planes[f.Plane].PassSize
			for bit := 0; bit < f.Bits; {
				planeBit := bit % 8
				rowBit := (f.Shift + bit) % 8
				length := min(f.Bits-bit, 8-planeBit, 8-rowBit)
				ones := byte(1<<length - 1)
				planeByte := f.At + bit/8
				rowByte := row.Higher(f.Low, (f.Shift+bit)/8)
				for i := range s.Count {
					plane := place{stream: int32(f.Plane), offset: int32(planeByte + i*planeStep)}
					packed := place{stream: int32(len(row.Planes)), offset: int32(rowByte + i*s.Bytes)}
					if direction == Unpack {
						visit(move{from: packed, to: plane, left: int8(planeBit - rowBit), mask: ones << planeBit})
					} else {
						visit(move{from: plane, to: packed, left: int8(rowBit - planeBit), mask: ones << rowBit})
					}
				}
				bit += length
			}
		}
	}
}

// sortedMoves holds the moves of a row in the order of their destinations.
type sortedMoves struct {
	moves []move
	// starts gives, per stream and byte, the index of the first move there.
	starts [][]int32
}

// sortMoves is a counting sort. sizes are the bytes of each stream.
func sortMoves(row *rowcode.Row, direction Direction, sizes []int) sortedMoves {
	s := sortedMoves{starts: make([][]int32, len(sizes))}
	for stream, size := range sizes {
		s.starts[stream] = make([]int32, size+1)
	}
	// Count the moves into each byte, and sum the counts to where each byte's moves end.
	eachMove(row, direction, func(m move) { s.starts[m.to.stream][m.to.offset]++ })
	var total int32
	for _, ends := range s.starts {
		for i := range ends {
			total += ends[i]
			ends[i] = total
		}
	}
	// Filling from the back turns each end into a start.
	s.moves = make([]move, total)
	eachMove(row, direction, func(m move) {
		at := &s.starts[m.to.stream][m.to.offset]
		*at--
		s.moves[*at] = m
	})
	return s
}

// into returns the moves that land in so many bytes from a place.
func (s sortedMoves) into(p place, size int) []move {
	starts := s.starts[p.stream]
	return s.moves[starts[p.offset]:starts[int(p.offset)+size]]
}

// bySource orders moves by the byte that they take from, then by where they land.
func bySource(a, b move) int {
	return cmp.Or(
		cmp.Compare(a.from.stream, b.from.stream),
		cmp.Compare(a.from.offset, b.from.offset),
		cmp.Compare(a.to.offset, b.to.offset),
	)
}
