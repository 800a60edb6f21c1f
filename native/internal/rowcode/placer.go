package rowcode

import "github.com/uncv-go/uncv/pixfmt"

// placer puts values one after another into bytes or blocks.
type placer struct {
	pixfmt.Layout
	// place gets the byte and the bit at which a value's lowest bit lies.
	place func(s slot, pass, low, shift int)

	// start is the offset of the open byte or block, and used its bits taken.
	start, used int
	open        []pending
}

type pending struct {
	slot
	pass, from, to int
}

func (p *placer) pass(slots []slot, pass int) {
	pixelStart := p.start
	for _, s := range slots {
		p.add(s, pass)
	}
	if p.PixelSize != 0 {
		p.closeBlock()
		p.start, p.used = pixelStart+p.PixelSize, 0
	}
}

func (p *placer) add(s slot, pass int) {
	from, bits := p.used, s.Bits
	if s.AlignSize != 0 {
		from, bits = (from+7)&^7, s.AlignSize*8
	}
	if p.BlockSize == 0 {
		p.used = from + bits
		p.emit(pending{s, pass, from, p.used})
		p.start, p.used = p.start+p.used/8, p.used%8
		return
	}
	if from+bits > p.BlockSize*8 {
		p.closeBlock()
		from = 0
	}
	p.used = from + bits
	p.open = append(p.open, pending{s, pass, from, p.used})
}

func (p *placer) closeBlock() {
	if len(p.open) == 0 {
		return
	}
	for _, v := range p.open {
		if p.BlockReversed {
			v.from, v.to = p.used-v.to, p.used-v.from
		}
		if spare := p.BlockSize*8 - p.used; !p.BlockPadLSB {
			v.from, v.to = v.from+spare, v.to+spare
		}
		p.emit(v)
	}
	p.start, p.used, p.open = p.start+p.BlockSize, 0, p.open[:0]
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
	p.place(v.slot, v.pass, p.start+low, -v.to&7)
}
