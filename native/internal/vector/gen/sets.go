package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// gatherer emits a shuffle of a track's bytes, merged into gathered unless that is nil.
type gatherer func(gathered reg.VecVirtual, t track) reg.VecVirtual

// finisher emits the rotation and mask of a layer, merged into result unless that is nil.
type finisher func(result, gathered reg.VecVirtual) reg.VecVirtual

// instructionSet emits the parts of a pass that differ between levels.
// gatherer and finisher first emit the loading of their tables.
type instructionSet interface {
	name() string
	width() int
	twoWindows() bool
	vector() reg.VecVirtual
	move(from, to operand.Op)
	// or returns b with a merged in, unless a is nil.
	or(a, b reg.VecVirtual) reg.VecVirtual
	gatherer(picks operand.Mem) gatherer
	finisher(rotations, masks operand.Mem) finisher
}

// loaded emits a load into a new register.
func loaded(set instructionSet, from operand.Mem) reg.VecVirtual {
	v := set.vector()
	set.move(from, v)
	return v
}

// avx2 shuffles within each half of a vector, so each half loads a window of its own.
type avx2 struct{}

func (avx2) name() string             { return "AVX2" }
func (avx2) width() int               { return 32 }
func (avx2) twoWindows() bool         { return true }
func (avx2) vector() reg.VecVirtual   { return build.YMM() }
func (avx2) move(from, to operand.Op) { build.VMOVDQU(from, to) }

func (avx2) or(a, b reg.VecVirtual) reg.VecVirtual {
	if a != nil {
		build.VPOR(a, b, b)
	}
	return b
}

func (set avx2) gatherer(table operand.Mem) gatherer {
	picks := loaded(set, table)
	return func(gathered reg.VecVirtual, t track) reg.VecVirtual {
		v := set.vector()
		build.VBROADCASTI128(t.here, v)
		build.VINSERTI128(operand.U8(1), t.second, v, v)
		build.VPSHUFB(picks, v, v)
		return set.or(gathered, v)
	}
}

func (set avx2) finisher(rotations, masks operand.Mem) finisher {
	// Multiplying a lane by a power of two gives a rotation: the product's two halves, merged.
	factors := loaded(set, rotations)
	mask := loaded(set, masks)
	return func(result, gathered reg.VecVirtual) reg.VecVirtual {
		high := set.vector()
		build.VPMULHUW(factors, gathered, high)
		build.VPMULLW(factors, gathered, gathered)
		build.VPAND(mask, set.or(high, gathered), gathered)
		return set.or(result, gathered)
	}
}

// avx512 shuffles across the whole vector.
type avx512 struct{}

func (avx512) name() string             { return "AVX512" }
func (avx512) width() int               { return 64 }
func (avx512) twoWindows() bool         { return false }
func (avx512) vector() reg.VecVirtual   { return build.ZMM() }
func (avx512) move(from, to operand.Op) { build.VMOVDQU64(from, to) }

func (avx512) or(a, b reg.VecVirtual) reg.VecVirtual {
	if a != nil {
		build.VPORQ(a, b, b)
	}
	return b
}

func (set avx512) gatherer(table operand.Mem) gatherer {
	picks := loaded(set, table)
	used := build.K()
	// The top bit of a pick says whether it is used.
	build.VPMOVB2M(picks, used)
	return func(gathered reg.VecVirtual, t track) reg.VecVirtual {
		if gathered == nil {
			gathered = set.vector()
			build.VPERMB_Z(t.here, picks, used, gathered)
		} else {
			build.VPERMB(t.here, picks, used, gathered)
		}
		return gathered
	}
}

func (set avx512) finisher(rotations, masks operand.Mem) finisher {
	counts := loaded(set, rotations)
	mask := loaded(set, masks)
	return func(result, gathered reg.VecVirtual) reg.VecVirtual {
		build.VPSHLDVW(counts, gathered, gathered)
		if result == nil {
			build.VPANDQ(mask, gathered, gathered)
			return gathered
		}
		// The truth table of result | gathered&mask.
		const orOfAnd = 0xF8
		build.VPTERNLOGQ(operand.U8(orOfAnd), mask, gathered, result)
		return result
	}
}
