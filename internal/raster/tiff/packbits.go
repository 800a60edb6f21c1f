package tiff

import (
	"bufio"
	"io"
	"slices"
)

// PackBits is runs, each after a signed byte n: n+1 bytes as they are or, if n is negative, one byte 1-n times.
const (
	longestRun = 128
	// emptyRun is skipped.
	emptyRun = -128
)

type packBitsReader struct {
	stored *bufio.Reader
	run    [longestRun]byte
	// rest is what is left of the run.
	rest []byte
}

func openPackBits(stored io.Reader) (io.ReadCloser, error) {
	return io.NopCloser(&packBitsReader{stored: bufio.NewReader(stored)}), nil
}

func (r *packBitsReader) Read(p []byte) (int, error) {
	for len(r.rest) == 0 {
		if err := r.nextRun(); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}

func (r *packBitsReader) nextRun() error {
	head, err := r.stored.ReadByte()
	n := int(int8(head))
	switch {
	case err != nil || n == emptyRun:
		return err
	case n >= 0:
		r.rest = r.run[:n+1]
		_, err = io.ReadFull(r.stored, r.rest)
		return err
	}
	value, err := r.stored.ReadByte()
	r.rest = r.run[:1-n]
	for i := range r.rest {
		r.rest[i] = value
	}
	return err
}

// compressPackBits packs each row on its own, as TIFF wants.
func compressPackBits(to io.Writer, segment []byte, rowSize int) error {
	var packed []byte
	for row := range slices.Chunk(segment, rowSize) {
		for len(row) > 0 {
			n := repeatsAtStart(row)
			if n > 1 {
				packed = append(packed, byte(1-n), row[0])
			} else {
				n = literalsAtStart(row)
				packed = append(packed, byte(n-1))
				packed = append(packed, row[:n]...)
			}
			row = row[n:]
		}
	}
	_, err := to.Write(packed)
	return err
}

func repeatsAtStart(row []byte) int {
	n := 1
	for n < min(len(row), longestRun) && row[n] == row[0] {
		n++
	}
	return n
}

// literalsAtStart counts the bytes before a repeat that is worth a run of its own.
func literalsAtStart(row []byte) int {
	const worthARun = 3
	n := 1
	for n < min(len(row), longestRun) && repeatsAtStart(row[n:]) < worthARun {
		n++
	}
	return n
}
