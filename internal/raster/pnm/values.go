package pnm

import (
	"fmt"
	"io"
	"sync"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

// values returns an image's stored bytes in the layout of its picture.
func (h *header) values(stored media.Data, limits media.Limits) media.Data {
	switch {
	case h.kind.isPlain():
		parse := func() ([]byte, error) { return h.parsePlain(stored, limits) }
		return media.Data{Source: &parsed{parse: parse}, Size: h.rowSize() * int64(h.height)}
	case h.kind == bitmap:
		return raster.Altered(stored, h.invertBits)
	case h.kind.isFloat():
		return media.Data{Source: &bottomUp{stored: stored, rowSize: h.rowSize()}, Size: stored.Size}
	case h.bits()%8 != 0:
		return raster.Altered(stored, h.checkRange)
	default:
		return stored
	}
}

// invertBits makes one white, and clears the bits that fill each row's last byte.
func (h *header) invertBits(part []byte, offset int64) error {
	for i := range part {
		part[i] = ^part[i]
	}
	rowSize := h.rowSize()
	usedBits := byte(0xff) << (-h.width & 7)
	for i := rowSize - 1 - offset%rowSize; i < int64(len(part)); i += rowSize {
		part[i] &= usedBits
	}
	return nil
}

// checkRange refuses a value that has more bits than the greatest one, because the layout would cut them off.
func (h *header) checkRange(part []byte, offset int64) error {
	size := h.valueSize()
	var highBytes byte
	for i := int(offset % int64(size)); i < len(part); i += size {
		highBytes |= part[i]
	}
	if highBytes>>(h.bits()%8) != 0 {
		return fmt.Errorf("%w: the PNM image has values above its greatest, %d", media.ErrMalformed, h.maxval)
	}
	return nil
}

// bottomUp gives rows that are stored from the bottom up from the top down.
type bottomUp struct {
	stored  media.Data
	rowSize int64
}

func (b *bottomUp) ReadAt(p []byte, offset int64) (int, error) {
	done := 0
	for done < len(p) {
		at := offset + int64(done)
		if at >= b.stored.Size {
			return done, io.EOF
		}
		row, within := at/b.rowSize, at%b.rowSize
		part := p[done:][:min(int64(len(p)-done), b.rowSize-within)]
		if _, err := b.stored.ReadAt(part, b.stored.Size-(row+1)*b.rowSize+within); err != nil {
			return done, err
		}
		done += len(part)
	}
	return done, nil
}

// parsed is bytes that are only made when some are read.
type parsed struct {
	parse func() ([]byte, error)
	mutex sync.Mutex
	bytes []byte
}

// all does not remember a failure, as its cause may pass.
func (values *parsed) all() ([]byte, error) {
	values.mutex.Lock()
	defer values.mutex.Unlock()
	if values.bytes != nil {
		return values.bytes, nil
	}
	bytes, err := values.parse()
	if err == nil {
		values.bytes = bytes
	}
	return bytes, err
}

func (values *parsed) ReadAt(p []byte, offset int64) (int, error) {
	all, err := values.all()
	if err != nil {
		return 0, err
	}
	data := media.DataOf(all)
	return data.ReadAt(p, offset)
}

func (h *header) parsePlain(text media.Data, limits media.Limits) ([]byte, error) {
	size := h.valueSize()
	values := make([]byte, 0, h.rowSize()*int64(h.height))
	err := newScanner(text, limits).readPlain(h, func(value int) {
		if size == 2 {
			values = append(values, byte(value>>8))
		}
		values = append(values, byte(value))
	})
	return values, err
}

// readPlain passes each value of a plain image to a function.
func (s *scanner) readPlain(h *header, use func(value int)) error {
	for range h.height {
		for range int64(h.width) * int64(h.depth) {
			value, err := s.plainValue(h)
			if err != nil {
				return err
			}
			use(value)
		}
	}
	return nil
}

func (s *scanner) plainValue(h *header) (int, error) {
	if h.kind != plainBitmap {
		return s.number("a value", 0, 1<<h.bits()-1)
	}
	// The digits of a bitmap need no space between them, and one is black.
	digit, err := s.firstOfWord()
	if err == nil && digit != '0' && digit != '1' {
		err = fmt.Errorf("%w: the PBM image has %q as a value", media.ErrMalformed, digit)
	}
	return int('1' - digit), err
}
