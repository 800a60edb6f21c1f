// Package vector runs any row layout on vector units.
//
// Packing and unpacking are both a set of bit moves between byte streams. For
// each output vector the compiler finds a few shuffles, rotations and masks
// that make those moves. Vectors that need the same tables form a loop, which
// runs with its tables in registers. The loops cover the whole row, ends
// included, so every address is known to be in bounds when it is compiled.
package vector

//go:generate go -C gen run . -out ../run_amd64.s -stubs ../run_amd64.go -pkg vector

import (
	"cmp"
	"slices"

	"github.com/uncv-go/uncv/native/internal/rowcode"
)

// Level is an instruction set.
type Level uint8

// The levels, slowest first.
const (
	Portable Level = iota
	AVX2
	// AVX512 includes VBMI and VBMI2.
	AVX512
)

func (l Level) String() string { return [...]string{"portable", "avx2", "avx512"}[l] }

// Direction is the way in which a program moves values.
type Direction uint8

// The directions.
const (
	Unpack Direction = iota
	Pack
)

// MaxStreams bounds the planes of a row, plus one for the packed row.
const MaxStreams = 32

// maxRowBytes bounds the rows worth compiling: a program grows with its row.
const maxRowBytes = 1 << 20

// Program is the compiled form of one direction of a row.
type Program struct {
	level Level
	// streaming, if there, is the code for output that is aligned to vectors
	// and too large to stay in cache.
	code, streaming []int64
	tables          []byte
}

// Stream is where the rows of a plane, or the packed rows, lie in memory.
type Stream struct {
	First  *byte
	Stride int
}

// Compile returns the program of the best level up to the given one that suits
// the row, or nil if the row is too short or too long for all of them.
func Compile(row *rowcode.Row, direction Direction, level Level) *Program {
	var sizes []int
	total := int64(row.Size)
	for _, p := range row.Planes {
		sizes, total = append(sizes, p.Size), total+int64(p.Size)
	}
	sizes = append(sizes, row.Size)
	if len(sizes) > MaxStreams || total > maxRowBytes {
		return nil
	}
	for ; level > Portable; level-- {
		s := map[Level]shape{AVX2: {32, 16}, AVX512: {64, 64}}[level]
		if slices.Min(sizes) >= s.width {
			return compile(sortMoves(row, direction, sizes), direction, newAssembler(level, s), sizes)
		}
	}
	return nil
}

func compile(all sortedMoves, direction Direction, a *assembler, sizes []int) *Program {
	wholeBytes := !slices.ContainsFunc(all.moves, func(m move) bool { return m.mask != 0xFF })
	var moves []move
	for stream, size := range sizes {
		if packed := stream == len(sizes)-1; packed != (direction == Pack) {
			continue
		}
		builder := stepBuilder{shape: a.shape, sizes: sizes}
		for offset := 0; offset < size; offset += a.width {
			// The last vector overlaps the one before.
			to := place{int32(stream), int32(min(offset, size-a.width))}
			moves = append(moves[:0], all.into(to, a.width)...)
			slices.SortFunc(moves, func(a, b move) int {
				return cmp.Or(cmp.Compare(a.from.stream, b.from.stream), cmp.Compare(a.from.offset, b.from.offset), cmp.Compare(a.to.offset, b.to.offset))
			})
			if offset == 0 {
				builder = builder.cheapest(moves, wholeBytes, direction == Unpack && 2*sizes[len(sizes)-1]%size == 0)
			}
			a.add(builder.build(moves, to.offset), to, wholeBytes)
		}
	}
	return a.program()
}
