package mux

import (
	"fmt"
	"io"

	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/media"
)

// Slot is the place of one sample or item, to be filled in any order, every
// byte once, before the writer is flushed or closed.
type Slot struct {
	to           io.WriterAt
	offset, size int64
}

// WriteAt implements [io.WriterAt]; offsets count from the start of the slot.
func (s *Slot) WriteAt(p []byte, offset int64) (int, error) {
	if offset < 0 || offset+int64(len(p)) > s.size {
		return 0, fmt.Errorf("%d bytes at %d do not fit a slot of %d", len(p), offset, s.size)
	}
	return s.to.WriteAt(p, s.offset+offset)
}

// CopyAt writes data into the slot. Between files it avoids a pass through memory.
func (s *Slot) CopyAt(data media.Data, offset int64) error {
	if offset < 0 || offset+data.Size > s.size {
		return fmt.Errorf("%d bytes at %d do not fit a slot of %d", data.Size, offset, s.size)
	}
	return fileio.Copy(s.to, s.offset+offset, data)
}
