package testkit

import (
	"bytes"
	"io"
	"sync"
)

// Store is a file as object storage has it, where every read counts. Many goroutines may read it.
type Store struct {
	Content io.ReaderAt

	mutex   sync.Mutex
	reads   Reads
	failure error
}

// Reads is how much was asked of a [Store].
type Reads struct{ Count, Bytes int64 }

// NewStore returns a store of some bytes.
func NewStore(content []byte) *Store { return &Store{Content: bytes.NewReader(content)} }

// ReadAt implements [io.ReaderAt].
func (s *Store) ReadAt(p []byte, offset int64) (int, error) {
	s.mutex.Lock()
	s.reads.Count++
	s.reads.Bytes += int64(len(p))
	failure := s.failure
	s.failure = nil
	s.mutex.Unlock()
	if failure != nil {
		return 0, failure
	}
	return s.Content.ReadAt(p, offset)
}

// Take returns the reads since the last call.
func (s *Store) Take() Reads {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	reads := s.reads
	s.reads = Reads{}
	return reads
}

// FailOnce makes the next read fail.
func (s *Store) FailOnce(err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.failure = err
}
