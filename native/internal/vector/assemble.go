package vector

import (
	"encoding/binary"
	"slices"
)

// A pass in the code is: its kind, its count, its tables, then a track for the
// output and one per gather. A track is a stream, an offset, a step, and the
// distance to the second window. The generator relies on the same numbers.
const (
	passGathers = 4
	// A kind below kindWholeBytes has bit i set if gather i ends a layer. From
	// there on it counts gathers that need no rotation or mask.
	kindWholeBytes = 16
	// kindAccumulate marks a pass that adds to the output of the one before.
	kindAccumulate = 32
	// kindStream marks a pass whose aligned stores bypass the cache.
	kindStream = 64
	// streamSize is the bytes of a [Stream].
	streamSize = 16
)

// track is a position that advances with a loop.
type track struct{ stream, offset, step, second int32 }

// pass is up to passGathers gathers.
type pass struct {
	kind int
	// gathers is their number, and tables the offset of their tables.
	gathers, tables int
}

// loop is output vectors that differ only in their offsets, by even steps.
type loop struct {
	passes []pass
	// tracks are the output's, then every gather's.
	tracks []track
	count  int32
}

// key is equal for loops that do the same to the same streams, at whatever offsets.
func (l *loop) key() []byte {
	var key []byte
	for _, p := range l.passes {
		key = append(key, byte(p.kind))
		key = binary.AppendUvarint(key, uint64(p.tables))
	}
	for _, t := range l.tracks {
		key = append(key, byte(t.stream))
	}
	return key
}

// extend takes one more vector into the loop if its tracks continue the loop's.
func (l *loop) extend(next []track) bool {
	// The second vector sets the steps, which later ones must keep to.
	stepsKnown := l.count > 1
	for i, t := range l.tracks {
		outOfStep := stepsKnown && next[i].offset != t.offset+l.count*t.step
		if outOfStep || next[i].second != t.second {
			return false
		}
	}
	if !stepsKnown {
		for i := range l.tracks {
			l.tracks[i].step = next[i].offset - l.tracks[i].offset
		}
	}
	l.count++
	return true
}

// assembler collects the output vectors of a row into loops.
type assembler struct {
	shape
	level  Level
	loops  []*loop
	tables []byte
	// latest finds the loop to extend, and known a table, by content.
	latest map[string]*loop
	known  map[string]int
}

func newAssembler(level Level, s shape) *assembler {
	return &assembler{shape: s, level: level, latest: map[string]*loop{}, known: map[string]int{}}
}

// add appends one output vector.
func (a *assembler) add(layers []layer, to place, wholeBytes bool) {
	if len(layers) == 0 {
		// A vector of nothing but padding is still written: an empty gather gives zeros.
		layers = []layer{{gathers: []gather{{}}}}
	}
	next := &loop{
		passes: a.passes(layers, wholeBytes),
		tracks: []track{{stream: to.stream, offset: to.offset}},
		count:  1,
	}
	for i := range layers {
		for _, g := range layers[i].gathers {
			// An unused window reads where the other does.
			first, second := g.offsets[0], g.offsets[1]
			if first < 0 || second < 0 {
				first = max(first, second, 0)
				second = first
			}
			next.tracks = append(next.tracks, track{stream: g.stream, offset: first, second: second - first})
		}
	}
	key := next.key()
	if l := a.latest[string(key)]; l != nil && l.extend(next.tracks) {
		return
	}
	a.latest[string(key)] = next
	a.loops = append(a.loops, next)
}

// passes cuts the gathers into passes. A layer may be cut too: what one part
// does not gather is zero in it.
func (a *assembler) passes(layers []layer, wholeBytes bool) []pass {
	var passes []pass
	var open pass
	var tables []byte
	for i := range layers {
		l := &layers[i]
		for j := range l.gathers {
			tables = a.appendPicks(tables, &l.gathers[j])
			open.gathers++
			full := open.gathers == passGathers
			lastOfLayer := j == len(l.gathers)-1
			lastOfAll := lastOfLayer && i == len(layers)-1
			if wholeBytes {
				open.kind = kindWholeBytes + open.gathers - 1
			} else if full || lastOfLayer {
				open.kind |= 1 << (open.gathers - 1)
				tables = a.appendLayer(tables, l)
			}
			if full || lastOfAll {
				if len(passes) > 0 {
					open.kind += kindAccumulate
				}
				open.tables = a.intern(tables)
				passes = append(passes, open)
				open = pass{}
				tables = tables[:0]
			}
		}
	}
	return passes
}

// appendPicks adds the table of a gather's shuffle.
func (a *assembler) appendPicks(tables []byte, g *gather) []byte {
	for _, pick := range g.picks[:a.width] {
		// The index within the window, or 0xFF for no byte.
		pick--
		// VPSHUFB gives zero for a set top bit; VPERMB gets its mask from a clear one.
		if a.level == AVX512 {
			pick ^= 0x80
		}
		tables = append(tables, pick)
	}
	return tables
}

// appendLayer adds the tables of a layer's rotations and masks.
func (a *assembler) appendLayer(tables []byte, l *layer) []byte {
	for _, rotation := range l.rotations[:a.width/2] {
		if a.level == AVX2 {
			rotation = 1 << rotation // AVX2 rotates by multiplying
		}
		tables = binary.LittleEndian.AppendUint16(tables, uint16(rotation))
	}
	return append(tables, l.masks[:a.width]...)
}

// intern returns the offset of a pass's tables, which are stored once however many passes use them.
func (a *assembler) intern(tables []byte) int {
	offset, ok := a.known[string(tables)]
	if !ok {
		offset = len(a.tables)
		a.known[string(tables)] = offset
		a.tables = append(a.tables, tables...)
	}
	return offset
}

// program encodes the loops.
func (a *assembler) program() *Program {
	// The allocator aligns blocks of whole pages; only speed depends on that.
	const page = 4096
	capacity := (len(a.tables) + page - 1) / page * page
	p := &Program{level: a.level, tables: append(make([]byte, 0, capacity), a.tables...)}
	// streamable holds the places in the code of the kinds that may bypass the cache.
	var streamable []int
	for _, l := range a.loops {
		// Such stores must be aligned, and a second pass would read them back.
		output := l.tracks[0]
		aligned := (output.offset|output.step)%maxWidth == 0
		if aligned && len(l.passes) == 1 {
			streamable = append(streamable, len(p.code))
		}
		gathers := l.tracks[1:]
		for _, ps := range l.passes {
			p.code = append(p.code, int64(ps.kind), int64(l.count), int64(ps.tables))
			for _, t := range slices.Concat(l.tracks[:1], gathers[:ps.gathers]) {
				p.code = append(p.code, int64(t.stream)*streamSize, int64(t.offset), int64(t.step), int64(t.second))
			}
			gathers = gathers[ps.gathers:]
		}
	}
	if a.level == AVX512 {
		p.streaming = slices.Clone(p.code)
		for _, kind := range streamable {
			p.streaming[kind] += kindStream
		}
	}
	return p
}
