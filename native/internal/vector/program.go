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

// shapes has an entry for each level but the portable one.
var shapes = [...]shape{
	AVX2:   {width: 32, window: 16},
	AVX512: {width: 64, window: 64},
}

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
		sizes = append(sizes, p.Size)
		total += int64(p.Size)
	}
	sizes = append(sizes, row.Size)
	if len(sizes) > MaxStreams || total > maxRowBytes {
		return nil
	}
	for ; level > Portable; level-- {
		s := shapes[level]
		// Loads and stores are whole vectors, which every stream must hold.
		if slices.Min(sizes) >= s.width {
			return compile(sortMoves(row, direction, sizes), direction, newAssembler(level, s), sizes)
		}
	}
	return nil
}

// compile builds each vector of each output stream. The packed row is the last stream.
func compile(all sortedMoves, direction Direction, a *assembler, sizes []int) *Program {
	wholeBytes := !slices.ContainsFunc(all.moves, func(m move) bool { return m.mask != 0xFF })
	packed := len(sizes) - 1
	var moves []move
	for stream, size := range sizes {
		isOutput := (stream == packed) == (direction == Pack)
		if !isOutput {
			continue
		}
		builder := stepBuilder{shape: a.shape, sizes: sizes}
		for offset := 0; offset < size; offset += a.width {
			// The last vector overlaps the one before.
			to := place{stream: int32(stream), offset: int32(min(offset, size-a.width))}
			moves = append(moves[:0], all.into(to, a.width)...)
			slices.SortFunc(moves, bySource)
			if offset == 0 {
				periodic := direction == Unpack && 2*sizes[packed]%size == 0
				builder = builder.cheapest(moves, wholeBytes, periodic)
			}
			a.add(builder.build(moves, to.offset), to, wholeBytes)
		}
	}
	return a.program()
}
