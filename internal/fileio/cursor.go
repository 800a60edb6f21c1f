package fileio

import (
	"io"
	"io/fs"
)

// Cursor is an [io.WriteSeeker] on a file that starts empty. Unlike an [io.OffsetWriter] it knows where that ends.
type Cursor struct {
	To             io.WriterAt
	position, size int64
}

// Size returns how far the file has been written.
func (c *Cursor) Size() int64 { return c.size }

func (c *Cursor) Write(p []byte) (int, error) {
	n, err := c.To.WriteAt(p, c.position)
	c.position += int64(n)
	c.size = max(c.size, c.position)
	return n, err
}

// Seek implements [io.Seeker].
func (c *Cursor) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += c.position
	case io.SeekEnd:
		offset += c.size
	}
	if offset < 0 {
		return 0, fs.ErrInvalid
	}
	c.position = offset
	return offset, nil
}
