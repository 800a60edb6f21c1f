package vector

// maxWidth is the bytes of the widest vector.
const maxWidth = 64

// shape is what the compiler needs to know of an instruction set.
type shape struct {
	// width is the bytes of a vector. A shuffle picks within a window of them.
	width, window int
}

// gather shuffles bytes from one window of a stream per part of the vector.
type gather struct {
	stream int32
	// offsets are -1 until a part needs its window.
	offsets [2]int32
	// picks holds the index within the window plus one, or zero for no byte.
	picks [maxWidth]byte
}

// layer is some gathers merged, rotated within 16-bit lanes, and masked.
type layer struct {
	gathers []gather
	// sources gives the byte that is gathered into each slot that is filled.
	sources [maxWidth]place
	filled  [maxWidth]bool
	// rotations are valid where a lane's mask is not zero.
	rotations [maxWidth / 2]byte
	masks     [maxWidth]byte
}

// conflicts reports whether a slot holds another byte, or its lane has another rotation.
func (l *layer) conflicts(from place, slot int, rotation byte) bool {
	laneInUse := l.masks[slot]|l.masks[slot^1] != 0
	if laneInUse && l.rotations[slot/2] != rotation {
		return true
	}
	return l.filled[slot] && l.sources[slot] != from
}

// stepBuilder finds layers whose union is one output vector.
type stepBuilder struct {
	shape
	// sizes are the bytes of each stream.
	sizes []int
	// share lets a layer take several gathers. That saves rotations but can
	// cost gathers, so both ways are tried.
	share bool
	// aligned keeps windows from straddling cache lines. That too can cost gathers.
	aligned bool
}

// cheapest tries the builder's choices on the moves into the first vector.
// periodic means that every two vectors take a whole number of windows.
func (b stepBuilder) cheapest(moves []move, wholeBytes, periodic bool) stepBuilder {
	b.share = true
	apart := stepBuilder{shape: b.shape, sizes: b.sizes}
	// Whole bytes need no rotations, so for them sharing costs nothing.
	if !wholeBytes && cost(apart.build(moves, 0)) < cost(b.build(moves, 0)) {
		b = apart
	}
	aligned := b
	aligned.aligned = true
	if periodic && cost(aligned.build(moves, 0)) <= cost(b.build(moves, 0)) {
		return aligned
	}
	return b
}

// build takes the moves into the vector at start, sorted by source.
func (b stepBuilder) build(moves []move, start int32) []layer {
	var layers []layer
	for _, m := range moves {
		at := int(m.to.offset - start)
		// A rotation left by 0 to 7 shifts right by taking from the lane's other byte.
		slot := at
		rotation := byte(m.left & 7)
		if m.left < 0 {
			slot ^= 1
		}
		var l *layer
		layers, l = b.layerFor(layers, m.from, slot, rotation)
		l.rotations[at/2] = rotation
		l.masks[at] |= m.mask
		if !l.filled[slot] {
			b.fill(l, m.from, slot)
		}
	}
	return layers
}

// layerFor returns the layer that can bring a byte to a slot at least cost, and the layers with it among them.
func (b stepBuilder) layerFor(layers []layer, from place, slot int, rotation byte) ([]layer, *layer) {
	// usable is the first layer that would do with one more gather.
	var usable *layer
	for i := range layers {
		l := &layers[i]
		if l.conflicts(from, slot, rotation) {
			continue
		}
		if l.filled[slot] || b.reaching(l, from, slot) != nil {
			return layers, l
		}
		if usable == nil && (b.share || l.gathers[0].stream == from.stream) {
			usable = l
		}
	}
	if usable != nil {
		return layers, usable
	}
	layers = append(layers, layer{})
	return layers, &layers[len(layers)-1]
}

// reaching returns a gather of the layer that can bring a byte to a slot: one
// whose window holds the byte, else one whose window is not yet placed, else nil.
func (b stepBuilder) reaching(l *layer, from place, slot int) *gather {
	var unplaced *gather
	for i := range l.gathers {
		g := &l.gathers[i]
		if g.stream != from.stream {
			continue
		}
		offset := g.offsets[slot/b.window]
		switch {
		case offset < 0 && unplaced == nil:
			unplaced = g
		case offset >= 0 && from.offset >= offset && from.offset < offset+int32(b.window):
			return g
		}
	}
	return unplaced
}

// fill makes a layer gather a byte into a slot.
func (b stepBuilder) fill(l *layer, from place, slot int) {
	g := b.reaching(l, from, slot)
	if g == nil {
		l.gathers = append(l.gathers, gather{stream: from.stream, offsets: [2]int32{-1, -1}})
		g = &l.gathers[len(l.gathers)-1]
	}
	offset := &g.offsets[slot/b.window]
	if *offset < 0 {
		*offset = from.offset
		if b.aligned {
			*offset &^= int32(b.window - 1)
		}
		// Near its end the window slides back, so that no load leaves the stream.
		*offset = min(*offset, int32(b.sizes[from.stream]-b.window))
	}
	g.picks[slot] = byte(from.offset-*offset) + 1
	l.filled[slot] = true
	l.sources[slot] = from
}

// cost estimates the work of a vector: one for each layer, and one for each gather.
func cost(layers []layer) int {
	total := len(layers)
	for i := range layers {
		total += len(layers[i].gathers)
	}
	return total
}
