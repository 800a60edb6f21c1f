package rowcode

import "github.com/uncv-go/uncv/pixfmt"

// placer puts values one after another into bytes or blocks.
type placer struct {
	pixfmt.Layout
	// place gets the byte and the bit at which a value's lowest bit lies.
	place func(s slot, pass, low, shift int)

	// start is the offset of the open byte or block, and used its bits taken.
	start, used int
	// open holds the values of the open block. Where they lie is known only once it is full.
	open []pending
}

// pending is a value that is not yet placed.
type pending struct {
	slot
	pass int
	// from and to are the bits that it spans, with any alignment.
	from, to int
}

// pass adds one value for each slot.
func (p *placer) pass(slots []slot, pass int) {
	pixelStart := p.start
	for _, s := range slots {
		p.add(s, pass)
	}
	if p.PixelSize != 0 {
		p.closeBlock()
		p.start = pixelStart + p.PixelSize
		p.used = 0
	}
}

// add puts a value after those before it.
func (p *placer) add(s slot, pass int) {
	from := p.used
	bits := s.Bits
	if s.AlignSize != 0 {
		// An aligned value starts on a byte and takes whole bytes.
		from = (from + 7) &^ 7
		bits = s.AlignSize * 8
	}
	if p.BlockSize == 0 {
		p.used = from + bits
		p.emit(pending{slot: s, pass: pass, from: from, to: p.used})
		p.start += p.used / 8
		p.used %= 8
		return
	}
	// No value straddles two blocks.
	if from+bits > p.BlockSize*8 {
		p.closeBlock()
		from = 0
	}
	p.used = from + bits
	p.open = append(p.open, pending{slot: s, pass: pass, from: from, to: p.used})
}

// closeBlock places the values of the open block, and opens the next.
func (p *placer) closeBlock() {
	if len(p.open) == 0 {
		return
	}
	for _, v := range p.open {
		if p.BlockReversed {
			v.from, v.to = p.used-v.to, p.used-v.from
		}
		if !p.BlockPadLSB {
			// The padding is above the values.
			spare := p.BlockSize*8 - p.used
			v.from, v.to = v.from+spare, v.to+spare
		}
		p.emit(v)
	}
	p.start += p.BlockSize
	p.used = 0
	p.open = p.open[:0]
}

// emit places a value whose word spans the bits from v.from to v.to, counted
// from the highest bit of the open byte or block.
func (p *placer) emit(v pending) {
	low := (v.to - 1) / 8
	switch {
	case p.LittleEndian:
		low = v.from / 8
	case p.BlockLittleEndian:
		low = p.BlockSize - 1 - low
	}
	// The value ends so many bits short of a whole byte.
	shift := -v.to & 7
	p.place(v.slot, v.pass, p.start+low, shift)
}
