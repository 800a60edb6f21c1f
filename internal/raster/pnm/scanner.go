package pnm

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/media"
)

// scanner reads the text of a file: its headers, and the values of the plain formats.
type scanner struct {
	data   media.Data
	limits media.Limits
	reader *bufio.Reader
	// offset is that of the next byte.
	offset int64
	// comments are those that have been passed, and commentBytes their size.
	comments     []string
	commentBytes int64
}

func newScanner(data media.Data, limits media.Limits) *scanner {
	s := &scanner{data: data, limits: limits, reader: bufio.NewReader(nil)}
	s.seek(0)
	return s
}

func (s *scanner) seek(offset int64) {
	s.offset = offset
	s.reader.Reset(io.NewSectionReader(&s.data, offset, s.data.Size-offset))
}

// skip passes over bytes that the file is known to have.
func (s *scanner) skip(size int64) {
	if size > int64(s.reader.Buffered()) {
		s.seek(s.offset + size)
		return
	}
	_, _ = s.reader.Discard(int(size)) // they are buffered
	s.offset += size
}

func (s *scanner) rest() media.Data { return s.data.Slice(s.offset, s.data.Size-s.offset) }

var errEnded = fmt.Errorf("%w: the PNM image ends early", media.ErrTruncated)

func (s *scanner) rawByte() (byte, error) {
	b, err := s.reader.ReadByte()
	if errors.Is(err, io.EOF) {
		return 0, errEnded
	}
	s.offset++
	return b, err
}

// next returns the next byte. A comment counts as the line break that ends it.
func (s *scanner) next() (byte, error) {
	b, err := s.rawByte()
	if err != nil || b != '#' {
		return b, err
	}
	comment, err := s.line()
	if comment != "" {
		s.comments = append(s.comments, comment)
	}
	return '\n', err
}

// line returns the rest of a line, without the space around it.
func (s *scanner) line() (string, error) {
	var line []byte
	for {
		b, err := s.rawByte()
		if err != nil || b == '\n' || b == '\r' {
			return strings.TrimSpace(string(line)), err
		}
		s.commentBytes++
		if err := s.limits.Check(media.LimitMetadataBytes, s.commentBytes); err != nil {
			return "", err
		}
		line = append(line, b)
	}
}

func isSpace(b byte) bool { return b == ' ' || b >= '\t' && b <= '\r' }

// firstOfWord returns the next byte that is not a space.
func (s *scanner) firstOfWord() (byte, error) {
	for {
		b, err := s.next()
		if err != nil || !isSpace(b) {
			return b, err
		}
	}
}

// word returns the next word and the one space that ends it, which is zero at the end of the file.
func (s *scanner) word() (word string, end byte, err error) {
	const longest = 64
	b, err := s.firstOfWord()
	if err != nil {
		return "", 0, err
	}
	letters := make([]byte, 0, longest)
	for !isSpace(b) {
		if len(letters) == longest {
			return "", 0, fmt.Errorf("%w: the PNM image has %q where a number should be", media.ErrMalformed, letters)
		}
		letters = append(letters, b)
		b, err = s.next()
		if errors.Is(err, errEnded) {
			return string(letters), 0, nil
		}
		if err != nil {
			return "", 0, err
		}
	}
	return string(letters), b, nil
}

// number returns the next word, which must be a number within bounds.
func (s *scanner) number(what string, least, most int) (int, error) {
	word, _, err := s.word()
	if err != nil {
		return 0, err
	}
	n, err := strconv.Atoi(word)
	if err != nil || n < least || n > most {
		return 0, fmt.Errorf("%w: the PNM image has %q as %s", media.ErrMalformed, word, what)
	}
	return n, nil
}

// startsImage passes over any space, and reports whether an image comes next.
func (s *scanner) startsImage() (bool, error) {
	for {
		head, err := s.reader.Peek(magicSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return false, err
		}
		if len(head) == 0 || !isSpace(head[0]) {
			return recognises(head), nil
		}
		s.skip(1)
	}
}
