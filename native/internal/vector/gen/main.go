// Command gen writes the assembly that plays a vector.Program.
package main

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These match assemble.go in package vector.
const (
	passGathers    = 4
	kindWholeBytes = 16
	kindAccumulate = 32
	kindStream     = 64
	headerWords    = 3
	trackWords     = 4
)

func main() {
	build.ConstraintExpr("!noasm")
	run(avx2{})
	run(avx512{})
	extendSign()
	build.Generate()
}

// player emits the function that runs a program's passes for each row.
type player struct {
	instructionSet
	code reg.Register
	// These live on the stack: the passes need every register.
	tables, streams, row operand.Mem
}

// run emits the player of one instruction set.
func run(set instructionSet) {
	build.TEXT("run"+set.name(), build.NOSPLIT, "func(code []int64, tables []byte, streams **byte, rows int)")
	build.Pragma("noescape")
	local := func(value reg.Register) operand.Mem {
		slot := build.AllocLocal(8)
		build.MOVQ(value, slot)
		return slot
	}
	p := player{instructionSet: set, code: build.Load(build.Param("code").Base(), build.GP64())}
	length := build.Load(build.Param("code").Len(), build.GP64())
	build.LEAQ(operand.Mem{Base: p.code, Index: length, Scale: 8}, length)
	end := local(length)
	p.tables = local(build.Load(build.Param("tables").Base(), build.GP64()))
	p.streams = local(build.Load(build.Param("streams"), build.GP64()))
	p.row = build.AllocLocal(8)
	build.MOVQ(operand.U32(0), p.row)

	build.Label("pass")
	var kinds []int
	modes := []int{0, kindAccumulate, kindStream}
	if set.twoWindows() {
		// Only AVX-512 programs have a streaming form.
		modes = modes[:2]
	}
	for _, mode := range modes {
		for kind := 1; kind < kindWholeBytes+passGathers; kind++ {
			kinds = append(kinds, mode+kind)
		}
	}
	p.dispatch(kinds)

	build.Label("next")
	build.CMPQ(p.code, end)
	build.JB(operand.LabelRef("pass"))
	build.Load(build.Param("code").Base(), p.code)
	build.INCQ(p.row)
	build.CMPQ(p.row, build.Load(build.Param("rows"), build.GP64()))
	build.JB(operand.LabelRef("pass"))
	build.SFENCE()
	build.VZEROUPPER()
	build.RET()
}

// dispatch finds the pass's kind by halving.
func (p player) dispatch(kinds []int) {
	if len(kinds) == 1 {
		p.pass(kinds[0])
		return
	}
	lower, upper := kinds[:len(kinds)/2], kinds[len(kinds)/2:]
	label := fmt.Sprintf("kinds_%d_to_%d", upper[0], upper[len(upper)-1])
	build.CMPQ(p.word(headerKind), operand.U8(upper[0]))
	build.JAE(operand.LabelRef(label))
	p.dispatch(lower)
	build.Label(label)
	p.dispatch(upper)
}

// word is the ith number of the pass being played.
func (p player) word(i int) operand.Mem { return operand.Mem{Base: p.code, Disp: 8 * i} }

// load emits a load into a new register.
func load(from operand.Mem) reg.GPVirtual {
	r := build.GP64()
	build.MOVQ(from, r)
	return r
}

// track is a pointer that advances through a row.
type track struct {
	here operand.Mem
	// nextRow is the same place a row on, and second the second window. Either may be unset.
	nextRow, second operand.Mem
	step            operand.Mem
}

// The words of a pass's header.
const (
	headerKind = iota
	headerCount
	headerTables
)

// The words of a track.
const (
	trackStream = iota
	trackOffset
	trackStep
	trackSecond
)

// track emits the setting up of the pass's ith track in the current row.
func (p player) track(i int, prefetch, second bool) track {
	word := func(field int) operand.Mem { return p.word(headerWords + i*trackWords + field) }
	stream := load(p.streams)
	build.ADDQ(word(trackStream), stream)
	stride := operand.Mem{Base: stream, Disp: 8}
	pointer := load(stride)
	build.IMULQ(p.row, pointer)
	build.ADDQ(operand.Mem{Base: stream}, pointer)
	build.ADDQ(word(trackOffset), pointer)
	t := track{here: operand.Mem{Base: pointer}, step: word(trackStep)}
	if prefetch {
		build.MOVQ(stride, stream)
		t.nextRow = t.here.Idx(stream, 1)
	}
	if second {
		t.second = t.here.Idx(load(word(trackSecond)), 1)
	}
	return t
}

// pass emits the loop of one kind of pass: load its tables, set up its tracks, then make a vector a turn.
func (p player) pass(kind int) {
	accumulate := kind&kindAccumulate != 0
	stream := kind&kindStream != 0
	layerEnds := kind % kindAccumulate
	gathers := bits.Len(uint(layerEnds))
	if layerEnds >= kindWholeBytes {
		gathers = layerEnds - kindWholeBytes + 1
		layerEnds = 0
	}
	tables := load(p.tables)
	build.ADDQ(p.word(headerTables), tables)
	offset := 0
	table := func() operand.Mem {
		offset += p.width()
		return operand.Mem{Base: tables, Disp: offset - p.width()}
	}
	var gather []gatherer
	finish := map[int]finisher{}
	for i := range gathers {
		gather = append(gather, p.gatherer(table()))
		if layerEnds>>i&1 == 1 {
			finish[i] = p.finisher(table(), table())
		}
	}
	// Second windows take the registers that prefetching the next row needs.
	prefetch := !p.twoWindows()
	tracks := []track{p.track(0, prefetch && !accumulate && !stream, false)}
	for i := range gathers {
		tracks = append(tracks, p.track(1+i, prefetch, p.twoWindows()))
	}
	count := load(p.word(headerCount))
	label := fmt.Sprintf("loop_%d", kind)

	build.Label(label)
	var result, gathered reg.VecVirtual
	if accumulate {
		result = p.vector()
		p.move(tracks[0].here, result)
	}
	for i := range gathers {
		gathered = gather[i](gathered, tracks[1+i])
		if finish[i] != nil {
			result = finish[i](result, gathered)
			gathered = nil
		}
	}
	if layerEnds == 0 {
		result = p.or(result, gathered)
	}
	if stream {
		build.VMOVNTDQ(result, tracks[0].here)
	} else {
		p.move(result, tracks[0].here)
	}
	for _, t := range tracks {
		if t.nextRow.Base != nil {
			build.PREFETCHT0(t.nextRow)
		}
		build.ADDQ(t.step, t.here.Base)
	}
	build.DECQ(count)
	build.JNZ(operand.LabelRef(label))
	build.ADDQ(operand.U32(8*(headerWords+len(tracks)*trackWords)), p.code)
	build.JMP(operand.LabelRef("next"))
}

// extendSign emits the extension of signs in 64-bit lanes. A sign bit shifted past
// the top of its value, less the bit itself, is ones from the sign upwards.
func extendSign() {
	build.TEXT("extendSignAVX2", build.NOSPLIT, "func(values []byte, signs, spread uint64)")
	build.Pragma("noescape")
	values := operand.Mem{Base: build.Load(build.Param("values").Base(), build.GP64())}
	left := build.Load(build.Param("values").Len(), build.GP64())
	signs := build.YMM()
	spread := build.XMM()
	sign := build.YMM()
	filled := build.YMM()
	build.VMOVQ(build.Load(build.Param("signs"), build.GP64()), signs.AsX())
	build.VPBROADCASTQ(signs.AsX(), signs)
	build.VMOVQ(build.Load(build.Param("spread"), build.GP64()), spread)
	build.Label("loop")
	build.VPAND(values, signs, sign)
	build.VPSLLQ(spread, sign, filled)
	build.VPSUBQ(sign, filled, filled)
	build.VPOR(values, filled, filled)
	build.VMOVDQU(filled, values)
	build.ADDQ(operand.U8(32), values.Base)
	build.SUBQ(operand.U8(32), left)
	build.JNZ(operand.LabelRef("loop"))
	build.VZEROUPPER()
	build.RET()
}
