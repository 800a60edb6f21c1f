package tiff

import (
	"encoding/binary"
	"slices"

	"github.com/uncv-go/uncv/pixfmt"
)

// predictor is a way to store differences between neighbours, which compress better than values.
type predictor int64

const (
	noPredictor predictor = 1
	// wordPredictor takes from each sample the same sample of the pixel before.
	wordPredictor predictor = 2
	// floatPredictor first gathers a row's highest bytes, then the next, and so on.
	// It then takes the differences of bytes.
	floatPredictor predictor = 3
)

// predictor returns that of a page. As in libtiff, only some compressions have one.
func (p *page) predictor() predictor {
	if !p.compression.predicts {
		return noPredictor
	}
	return max(predictor(p.tags.Get(tagPredictor).IntOr(0)), noPredictor)
}

func (p *page) checkPredictor(l pixfmt.Layout) error {
	kind := p.predictor()
	isComplex := l.Components[0].Format == pixfmt.Complex || p.formatOf(0) == complexIntSamples
	switch {
	case kind == noPredictor:
		return nil
	case kind > floatPredictor:
		return unsupported("predictor %d", kind)
	case !canPredict(l.Components):
		return unsupported("a predictor on samples of %d bits", l.Components[0].Bits)
	case isComplex && (p.file.BigEndian || kind == floatPredictor):
		// Programs disagree on whether the word is the sample or each of its parts.
		return unsupported("predictor %d on these complex samples", kind)
	default:
		return nil
	}
}

func canPredict(samples []pixfmt.Component) bool {
	return IsUniform(samples) && slices.Contains([]int{8, 16, 32, 64}, samples[0].Bits)
}

// IsUniform reports whether all samples have one depth and one format.
func IsUniform(samples []pixfmt.Component) bool {
	return !slices.ContainsFunc(samples, func(c pixfmt.Component) bool {
		return c.Bits != samples[0].Bits || c.Format != samples[0].Format
	})
}

// prediction applies a predictor to the rows of one segment, or undoes it.
type prediction struct {
	kind predictor
	// A pixel has so many samples, each of wordSize bytes.
	samples, wordSize int
	isBigEndian       bool
	spare             []byte
}

func newPrediction(kind predictor, l pixfmt.Layout, rows *pixfmt.RowGroup) *prediction {
	wordSize := l.Components[0].Bits / 8
	return &prediction{kind: kind, samples: len(rows.Components), wordSize: wordSize, isBigEndian: !l.LittleEndian}
}

// undo turns a row of differences into values.
func (p *prediction) undo(row []byte) {
	switch {
	case p.kind == floatPredictor:
		addBytes(row, p.samples)
		p.spare = append(p.spare[:0], row...)
		p.eachGathered(len(row), func(inRow, gathered int) { row[inRow] = p.spare[gathered] })
	case p.wordSize == 1:
		addBytes(row, p.samples)
	default:
		pixel := p.samples * p.wordSize
		for i := pixel; i < len(row); i += p.wordSize {
			p.putWord(row[i:], p.word(row[i:])+p.word(row[i-pixel:]))
		}
	}
}

// apply turns a row of values into differences.
func (p *prediction) apply(row []byte) {
	if p.kind == floatPredictor {
		p.spare = append(p.spare[:0], row...)
		p.eachGathered(len(row), func(inRow, gathered int) { row[gathered] = p.spare[inRow] })
	}
	if p.kind == floatPredictor || p.wordSize == 1 {
		for i := len(row) - 1; i >= p.samples; i-- {
			row[i] -= row[i-p.samples]
		}
		return
	}
	pixel := p.samples * p.wordSize
	for i := len(row) - p.wordSize; i >= pixel; i -= p.wordSize {
		p.putWord(row[i:], p.word(row[i:])-p.word(row[i-pixel:]))
	}
}

// addBytes adds to each byte the one that lies a distance before it.
func addBytes(row []byte, distance int) {
	// Most pictures are RGB, and three sums at once are that much faster than one.
	if distance == 3 {
		var red, green, blue byte
		for i := 2; i < len(row); i += 3 {
			red += row[i-2]
			green += row[i-1]
			blue += row[i]
			row[i-2], row[i-1], row[i] = red, green, blue
		}
		return
	}
	for first := range min(distance, len(row)) {
		var sum byte
		for i := first; i < len(row); i += distance {
			sum += row[i]
			row[i] = sum
		}
	}
}

// eachGathered gives the place of every byte in a row of floats, and in the row that has them by significance.
func (p *prediction) eachGathered(rowSize int, move func(inRow, gathered int)) {
	words := rowSize / p.wordSize
	for rank := range p.wordSize {
		inWord := p.wordSize - 1 - rank
		if p.isBigEndian {
			inWord = rank
		}
		for word := range words {
			move(word*p.wordSize+inWord, rank*words+word)
		}
	}
}

func (p *prediction) order() binary.ByteOrder {
	if p.isBigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

func (p *prediction) word(b []byte) uint64 {
	switch p.wordSize {
	case 2:
		return uint64(p.order().Uint16(b))
	case 4:
		return uint64(p.order().Uint32(b))
	default:
		return p.order().Uint64(b)
	}
}

func (p *prediction) putWord(b []byte, value uint64) {
	switch p.wordSize {
	case 2:
		p.order().PutUint16(b, uint16(value))
	case 4:
		p.order().PutUint32(b, uint32(value))
	default:
		p.order().PutUint64(b, value)
	}
}
