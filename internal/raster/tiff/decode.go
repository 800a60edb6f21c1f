package tiff

import (
	"io"
	"math/bits"
	"slices"

	"github.com/uncv-go/uncv/internal/expand"
)

// open starts to expand a segment.
func (s *storage) open(n int, stored io.Reader) (io.ReadCloser, error) {
	p := s.page
	rows := s.rowsOf(n)
	if s.isLeftOut(n) {
		return s.openLeftOut(rows)
	}
	if p.hasLowBitFirst() {
		stored = reversedBits{stored}
	}
	var expanded io.ReadCloser
	var err error
	if p.compression.byCodecs {
		expanded, err = s.openByCodecs(n, stored)
	} else {
		expanded, err = p.compression.open(stored)
	}
	if err != nil || p.predictor() == noPredictor {
		return expanded, err
	}
	prediction := newPrediction(p.predictor(), s.layout, rows)
	return &rowReader{ReadCloser: expanded, size: int(rows.RowSize), change: prediction.undo}, nil
}

// expandWhole is the fast way for a small segment of zlib data.
func (s *storage) expandWhole(n int, to []byte) bool {
	if !expand.WholeZlib(to, s.stored(n)) {
		return false
	}
	if kind := s.page.predictor(); kind != noPredictor {
		rows := s.rowsOf(n)
		prediction := newPrediction(kind, s.layout, rows)
		for row := range slices.Chunk(to, int(rows.RowSize)) {
			prediction.undo(row)
		}
	}
	return true
}

func (p *page) hasLowBitFirst() bool { return p.tags.Get(tagFillOrder).IntOr(0) == lowBitFirst }

// reversedBits reads bytes whose bits are stored the other way round.
type reversedBits struct{ io.Reader }

func (r reversedBits) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, b := range p[:n] {
		p[i] = bits.Reverse8(b)
	}
	return n, err
}

// rowReader passes rows on once it has changed them.
type rowReader struct {
	io.ReadCloser
	size   int
	change func(row []byte)
	// row is memory for one that is wanted only in part, and rest is what is left of that.
	row, rest []byte
}

func (r *rowReader) Read(p []byte) (int, error) {
	if len(r.rest) == 0 && len(p) >= r.size {
		if err := r.readRow(p[:r.size]); err != nil {
			return 0, err
		}
		return r.size, nil
	}
	if len(r.rest) == 0 {
		if r.row == nil {
			r.row = make([]byte, r.size)
		}
		if err := r.readRow(r.row); err != nil {
			return 0, err
		}
		r.rest = r.row
	}
	n := copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}

func (r *rowReader) readRow(row []byte) error {
	if _, err := io.ReadFull(r.ReadCloser, row); err != nil {
		return err
	}
	r.change(row)
	return nil
}
