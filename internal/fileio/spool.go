package fileio

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/uncv-go/uncv/media"
)

// spoolMemory is the most that a spool keeps in memory.
const spoolMemory = 32 << 20

// Spool holds bytes for a while: in memory if they are few, else in a temporary
// file. Once Grow has made room, different ranges may be written concurrently.
type Spool struct {
	// Folder is where the file goes; empty means the system's place for such files.
	Folder string

	memory []byte
	file   *os.File
	size   int64
}

// Grow makes the spool at least size bytes long. The new bytes are arbitrary.
func (s *Spool) Grow(size int64) error {
	s.size = max(s.size, size)
	switch {
	case s.file != nil || s.size <= int64(len(s.memory)):
		return nil
	case s.size <= spoolMemory:
		s.growMemory()
		return nil
	default:
		return s.moveToFile()
	}
}

func (s *Spool) growMemory() {
	// Growing by steps would leave several times as much garbage; room that is not touched costs nothing.
	if s.size > spoolMemory/32 && cap(s.memory) < spoolMemory {
		s.memory = append(make([]byte, 0, spoolMemory), s.memory...)
	}
	s.memory = append(s.memory, make([]byte, int(s.size)-len(s.memory))...)
}

func (s *Spool) moveToFile() error {
	file, err := os.CreateTemp(s.Folder, ".uncv-*")
	if err != nil {
		return err
	}
	// Where an open file can lose its name, not even a kill leaves it behind.
	_ = os.Remove(file.Name())
	_, err = file.WriteAt(s.memory, 0)
	s.file = file
	s.memory = nil
	return err
}

// Reset empties the spool and keeps its room.
func (s *Spool) Reset() { s.size = 0 }

// Data returns all that the spool holds.
func (s *Spool) Data() media.Data { return media.Data{Source: s, Size: s.size} }

// WriteAt implements [io.WriterAt] within the room made.
func (s *Spool) WriteAt(p []byte, offset int64) (int, error) {
	switch {
	case offset < 0 || offset+int64(len(p)) > s.size:
		return 0, io.ErrShortWrite
	case s.file != nil:
		return s.file.WriteAt(p, offset)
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
	if s.file != nil {
		return s.file.ReadAt(p, offset)
	}
	if n := copy(p, s.View(offset)); n < len(p) {
		return n, io.EOF
	}
	return len(p), nil
}

// View implements [Viewer].
func (s *Spool) View(offset int64) []byte {
	if s.file != nil || offset > s.size {
		return nil
	}
	return s.memory[offset:s.size]
}

// Close releases the spool's memory or file.
func (s *Spool) Close() error {
	file := s.file
	*s = Spool{Folder: s.Folder}
	if file == nil {
		return nil
	}
	err := file.Close()
	// On Windows the file has kept its name until here.
	if removed := os.Remove(file.Name()); !errors.Is(removed, fs.ErrNotExist) {
		err = errors.Join(err, removed)
	}
	return err
}
