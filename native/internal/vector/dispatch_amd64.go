//go:build !noasm

package vector

import (
	"slices"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/uncv-go/uncv/native/internal/rowcode"
)

// Best returns the highest level that this processor runs.
func Best() Level {
	switch {
	case !cpu.X86.HasAVX2:
		return Portable
	case cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VBMI && cpu.X86.HasAVX512VBMI2:
		return AVX512
	default:
		return AVX2
	}
}

// Run moves rows. Each must have the size that the program was compiled for.
// uncached lists the output streams if they are better kept out of the cache.
func (p *Program) Run(streams *[MaxStreams]Stream, rows int, uncached []Stream) {
	switch {
	case p.level == AVX2:
		runAVX2(p.code, p.tables, &streams[0].First, rows)
	case len(uncached) > 0 && !slices.ContainsFunc(uncached, misaligned):
		runAVX512(p.streaming, p.tables, &streams[0].First, rows)
	default:
		runAVX512(p.code, p.tables, &streams[0].First, rows)
	}
}

// misaligned reports whether some row of a stream starts within a vector.
func misaligned(s Stream) bool {
	return (uintptr(unsafe.Pointer(s.First))|uintptr(s.Stride))%maxWidth != 0
}

// ExtendSign does [rowcode.ExtendSign] for a row of a plane that a program filled.
func ExtendSign(values []byte, size, bits int) {
	const width = 32
	whole := len(values) / width * width
	// The assembly works in 64-bit lanes.
	if whole > 0 && size <= 8 {
		extendSignAVX2(values[:whole], rowcode.SignBits(size, bits), uint64(size*8-bits+1))
		values = values[whole:]
	}
	rowcode.ExtendSign(values, size, bits)
}
