package testkit

import (
	"bytes"
	"io"
	"os"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// CallersFile is a file that grows as it is written. It is not safe for several writers, and fills its holes with junk.
type CallersFile struct{ Bytes []byte }

// WriteAt implements [io.WriterAt].
func (m *CallersFile) WriteAt(p []byte, offset int64) (int, error) {
	if missing := int(offset) + len(p) - len(m.Bytes); missing > 0 {
		m.Bytes = append(m.Bytes, bytes.Repeat([]byte{0xAA}, missing)...)
	}
	return copy(m.Bytes[offset:], p), nil
}

// ReadAt implements [io.ReaderAt].
func (m *CallersFile) ReadAt(p []byte, offset int64) (int, error) {
	return bytes.NewReader(m.Bytes).ReadAt(p, offset)
}

// WriteOnly hides that a file can be read.
func WriteOnly(w io.WriterAt) io.WriterAt { return struct{ io.WriterAt }{w} }

// Pipe returns content that can only be read in order.
func Pipe(content []byte) io.Reader { return struct{ io.Reader }{bytes.NewReader(content)} }

// WatchLeaks returns a check that no goroutine or descriptor has been added since. The test must not be parallel.
func WatchLeaks(t testing.TB) (check func()) {
	t.Helper()
	count := func() (goroutines, descriptors int) {
		open, _ := os.ReadDir("/proc/self/fd") // other systems count none
		return runtime.NumGoroutine(), len(open)
	}
	count() // the first use of a file starts the poller, which has descriptors of its own
	goroutines, descriptors := count()
	return func() {
		t.Helper()
		deadline := time.Now().Add(time.Minute)
		for g, d := count(); g > goroutines || d > descriptors; g, d = count() {
			require.True(t, time.Now().Before(deadline), "%d goroutines and %d descriptors are left",
				g-goroutines, d-descriptors)
			time.Sleep(time.Millisecond)
		}
	}
}
