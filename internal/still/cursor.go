package still

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"
	"unicode/utf8"
)

// cursor reads a header from its start. Past the end it gives zeros, and remembers that.
type cursor struct {
	rest  []byte
	order binary.ByteOrder
	isCut bool
}

func bigEndian(b []byte) *cursor    { return &cursor{rest: b, order: binary.BigEndian} }
func littleEndian(b []byte) *cursor { return &cursor{rest: b, order: binary.LittleEndian} }

func (c *cursor) hasMore() bool { return len(c.rest) > 0 }

// take returns the next bytes, or nil if there are not so many.
func (c *cursor) take(n int64) []byte {
	if n < 0 || n > int64(len(c.rest)) {
		c.rest = nil
		c.isCut = true
		return nil
	}
	taken := c.rest[:n:n]
	c.rest = c.rest[n:]
	return taken
}

// word is take for the bytes of a number.
func (c *cursor) word(size int64) []byte {
	if b := c.take(size); b != nil {
		return b
	}
	return make([]byte, size)
}

func (c *cursor) u8() int64  { return int64(c.word(1)[0]) }
func (c *cursor) u16() int64 { return int64(c.order.Uint16(c.word(2))) }
func (c *cursor) u32() int64 { return int64(c.order.Uint32(c.word(4))) }
func (c *cursor) s32() int64 { return int64(int32(c.u32())) }

func (c *cursor) float() float64 { return float64(math.Float32frombits(uint32(c.u32()))) }

// terminated reads a text and the zero that ends it.
func (c *cursor) terminated() string {
	s := string(c.take(int64(bytes.IndexByte(c.rest, 0))))
	c.take(1)
	return s
}

// skip passes over a signature, and reports whether it was there.
func (c *cursor) skip(signature string) (found bool) {
	c.rest, found = bytes.CutPrefix(c.rest, []byte(signature))
	return found
}

// textOf returns bytes that are UTF-8 or else Latin-1, without the zeros that end them.
func textOf(b []byte) string {
	b = bytes.TrimRight(b, "\x00")
	if utf8.Valid(b) {
		return string(b)
	}
	var s strings.Builder
	for _, code := range b {
		s.WriteRune(rune(code))
	}
	return s.String()
}

// isPadding reports whether bytes only fill room.
func isPadding(b []byte) bool {
	for _, code := range b {
		if code != 0 && code != 0xFF && code != '\r' && code != '\n' {
			return false
		}
	}
	return true
}
