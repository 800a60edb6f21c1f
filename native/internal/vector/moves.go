package vector

import "github.com/uncv-go/uncv/native/internal/rowcode"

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
				planeBit, rowBit := bit%8, (f.Shift+bit)%8
				length := min(f.Bits-bit, 8-planeBit, 8-rowBit)
				for i := range s.Count {
					plane := place{int32(f.Plane), int32(f.At + bit/8 + i*planeStep)}
					packed := place{int32(len(row.Planes)), int32(row.Higher(f.Low, (f.Shift+bit)/8) + i*s.Bytes)}
					if direction == Unpack {
						visit(move{packed, plane, int8(planeBit - rowBit), byte(1<<length-1) << planeBit})
					} else {
						visit(move{plane, packed, int8(rowBit - planeBit), byte(1<<length-1) << rowBit})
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

func sortMoves(row *rowcode.Row, direction Direction, sizes []int) sortedMoves {
	s := sortedMoves{starts: make([][]int32, len(sizes))}
	for stream, size := range sizes {
		s.starts[stream] = make([]int32, size+1)
	}
	eachMove(row, direction, func(m move) { s.starts[m.to.stream][m.to.offset]++ })
	var total int32
	for _, ends := range s.starts {
		for i := range ends {
			total += ends[i]
			ends[i] = total
		}
	}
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
