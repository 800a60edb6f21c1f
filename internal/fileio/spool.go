package fileio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/uncv-go/uncv/internal/interrupt"
	"github.com/uncv-go/uncv/media"
)

// SpoolMemory is the most that a spool keeps in memory.
const SpoolMemory = 32 << 20

// Spool holds bytes for a while: in memory if they are few, else in a temporary
// file. Once Grow has made room, different ranges may be written concurrently.
type Spool struct {
	// Folder is where the file goes; empty means the system's place for such files.
	Folder string

	memory []byte
	file   *os.File
	size   int64

	// shared and ctx are those of the job, if the spool has one. booked is the spool's share of the limit.
	shared       *temporary
	ctx          context.Context //nolint:containedctx // the interfaces of package io take none
	booked       int64
	countsMemory bool
}

// Grow makes the spool at least size bytes long. The new bytes are arbitrary. If it fails, the spool is as it was.
func (s *Spool) Grow(size int64) error {
	if err := s.book(size); err != nil {
		return err
	}
	switch {
	case s.file != nil || size <= int64(len(s.memory)):
	case size <= SpoolMemory:
		s.growMemory(int(size))
	default:
		if err := s.moveToFile(); err != nil {
			return s.explain(err)
		}
	}
	s.size = max(s.size, size)
	return nil
}

// book takes room for a size from the job's limit.
func (s *Spool) book(size int64) error {
	counts := s.countsMemory || size > SpoolMemory
	if s.shared == nil || !counts || size <= s.booked {
		return nil
	}
	if err := s.shared.take(size - s.booked); err != nil {
		return err
	}
	s.booked = size
	return nil
}

// job returns the context that ends the spool's reads and writes.
func (s *Spool) job() context.Context {
	if s.ctx == nil {
		return context.Background()
	}
	return s.ctx
}

func (s *Spool) growMemory(size int) {
	// Growing by steps would leave several times as much garbage; room that is not touched costs nothing.
	if size > SpoolMemory/32 && cap(s.memory) < SpoolMemory {
		s.memory = append(make([]byte, 0, SpoolMemory), s.memory...)
	}
	s.memory = append(s.memory, make([]byte, size-len(s.memory))...)
}

func (s *Spool) moveToFile() error {
	file, err := os.CreateTemp(s.Folder, ".uncv-*")
	if err != nil {
		return err
	}
	// Where an open file can lose its name, not even a kill leaves it behind.
	_ = os.Remove(file.Name())
	if _, err := file.WriteAt(s.memory[:s.size], 0); err != nil {
		_ = discard(file) // the first failure is the one to report
		return err
	}
	s.file = file
	s.memory = nil
	return nil
}

// explain names the folder of the spool's file in an error. The file's own name would mean nothing to the user.
func (s *Spool) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write a temporary file in %s: %w", cmp.Or(s.Folder, os.TempDir()), causeOf(err))
}

// Reset empties the spool and keeps its room.
func (s *Spool) Reset() { s.size = 0 }

// Data returns all that the spool holds.
func (s *Spool) Data() media.Data { return media.Data{Source: s, Size: s.size} }

// WriteAt implements [io.WriterAt] within the room made.
func (s *Spool) WriteAt(p []byte, offset int64) (int, error) {
	switch {
	case s.job().Err() != nil:
		return 0, s.job().Err()
	case offset < 0 || offset+int64(len(p)) > s.size:
		return 0, io.ErrShortWrite
	case s.file != nil:
		n, err := s.file.WriteAt(p, offset)
		return n, s.explain(err)
	default:
		return copy(s.memory[offset:], p), nil
	}
}

// Write appends.
func (s *Spool) Write(p []byte) (int, error) {
	end := s.size
	if err := s.Grow(end + int64(len(p))); err != nil {
		return 0, err
	}
	return s.WriteAt(p, end)
}

// ReadAt implements [io.ReaderAt].
func (s *Spool) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 {
		return 0, fs.ErrInvalid
	}
	if err := s.job().Err(); err != nil {
		return 0, err
	}
	held := p[:min(int64(len(p)), max(s.size-offset, 0))]
	if s.file == nil {
		copy(held, s.View(offset))
	} else {
		n, err := s.file.ReadAt(held, offset)
		if err != nil && !errors.Is(err, io.EOF) {
			return n, err
		}
		// The file ends where the last write did, and the room may go on.
		clear(held[n:])
	}
	if len(held) < len(p) {
		return len(held), io.EOF
	}
	return len(p), nil
}

// View implements [Viewer].
func (s *Spool) View(offset int64) []byte {
	if s.file != nil || offset < 0 || offset > s.size {
		return nil
	}
	return s.memory[offset:s.size]
}

// Close releases the spool's memory or file.
func (s *Spool) Close() error {
	file := s.file
	if s.shared != nil {
		s.shared.used.Add(-s.booked)
	}
	s.memory = nil
	s.file = nil
	s.size = 0
	s.booked = 0
	if file == nil {
		return nil
	}
	// The system takes long to free a large file.
	return interrupt.Finish(s.job(), func() error { return discard(file) })
}

// discard closes and removes a temporary file.
func discard(file *os.File) error {
	err := file.Close()
	// On Windows the file has kept its name until here.
	if removed := os.Remove(file.Name()); !errors.Is(removed, fs.ErrNotExist) {
		err = errors.Join(err, removed)
	}
	return err
}
