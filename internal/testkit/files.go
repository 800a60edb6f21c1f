package testkit

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// Memory is a file in memory.
type Memory struct {
	Bytes []byte
	lock  sync.Mutex
}

// WriteAt implements [io.WriterAt].
func (m *Memory) WriteAt(p []byte, offset int64) (int, error) {
	m.lock.Lock()
	defer m.lock.Unlock()
	m.Bytes = append(m.Bytes, make([]byte, max(int(offset)+len(p)-len(m.Bytes), 0))...)
	return copy(m.Bytes[offset:], p), nil
}

// Sparse is a file of any size that is zero wherever it was not written.
type Sparse struct {
	Size   int64
	pieces []piece
}

type piece struct {
	offset int64
	data   []byte
}

// WriteAt implements [io.WriterAt], for one goroutine.
func (s *Sparse) WriteAt(p []byte, offset int64) (int, error) {
	s.Size = max(s.Size, offset+int64(len(p)))
	s.pieces = append(s.pieces, piece{offset, slices.Clone(p)})
	return len(p), nil
}

// ReadAt implements [io.ReaderAt].
func (s *Sparse) ReadAt(p []byte, offset int64) (n int, err error) {
	if left := max(s.Size-offset, 0); left < int64(len(p)) {
		p = p[:left]
		err = io.EOF
	}
	clear(p)
	for _, each := range s.pieces {
		// at is where the piece starts in p, which is negative if it starts before.
		at := each.offset - offset
		if at < int64(len(p)) && -at < int64(len(each.data)) {
			copy(p[max(at, 0):], each.data[max(-at, 0):])
		}
	}
	return len(p), err
}

// Save writes a file in a folder of the test's own, and returns its path.
func Save(t testing.TB, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, content, 0o600))
	return path
}

// Load reads a file.
func Load(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return content
}

// Corpus returns the path of a public test file, or skips the test.
func Corpus(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("UNCV_CORPUS")
	if folder == "" {
		t.Skip("UNCV_CORPUS does not name the folder of public test files")
	}
	return filepath.Join(folder, name)
}

// Checkout returns the path of a file of the project.
func Checkout(t testing.TB, name string) string {
	t.Helper()
	folder, err := os.Getwd()
	for ; err == nil && folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, missing := os.Stat(filepath.Join(folder, "go.mod")); missing == nil {
			return filepath.Join(folder, name)
		}
	}
	require.FailNow(t, "the test does not run in the checkout")
	return ""
}
