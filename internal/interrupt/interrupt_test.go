package interrupt_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/interrupt"
	kit "github.com/uncv-go/uncv/internal/testkit"
)

// each is a reader and a writer that notes whether it is closed.
type each struct {
	call     func(p []byte) (int, error)
	isClosed bool
}

func (e *each) Read(p []byte) (int, error)            { return e.call(p) }
func (e *each) Write(p []byte) (int, error)           { return e.call(p) }
func (e *each) ReadAt(p []byte, _ int64) (int, error) { return e.call(p) }

func (e *each) Close() error {
	e.isClosed = true
	return nil
}

func TestACallThatIsLeftHasMemoryOfItsOwn(t *testing.T) {
	for _, reads := range []bool{true, false} {
		ctx, cancel := context.WithCancel(t.Context())
		release := make(chan struct{})
		seen := make(chan string)
		late := &each{call: func(p []byte) (int, error) {
			cancel()
			<-release
			content := string(p)
			copy(p, "late")
			seen <- content
			return len(p), nil
		}}
		buffer := []byte("ours")
		var err error
		if reads {
			_, err = interrupt.NewReaderAt(ctx, late).ReadAt(buffer, 0)
		} else {
			_, err = interrupt.Writer(ctx, late).Write(buffer)
		}
		require.ErrorIs(t, err, context.Canceled)
		copy(buffer, "next")
		close(release)
		if content := <-seen; !reads {
			assert.Equal(t, "ours", content)
		}
		assert.Equal(t, "next", string(buffer))
		assert.False(t, late.isClosed)
	}
}

func TestAConnectionCanBeUsedAfterItsReadWasEnded(t *testing.T) {
	near, far := net.Pipe()
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	noLeaks := kit.WatchLeaks(t)
	_, err := interrupt.Reader(ctx, near).Read(make([]byte, 1))
	require.ErrorIs(t, err, context.DeadlineExceeded)
	noLeaks()

	go func() {
		_, err := far.Write([]byte("more"))
		assert.NoError(t, errors.Join(err, far.Close()))
	}()
	rest, err := io.ReadAll(near)
	require.NoError(t, err)
	assert.Equal(t, "more", string(rest))
}

func TestLargeTransfersAreWhole(t *testing.T) {
	content := bytes.Repeat(kit.Noise(1, 4099), 5000)
	var file kit.CallersFile
	n, err := interrupt.WriterAt(t.Context(), &file).WriteAt(content, 0)
	require.NoError(t, err)
	require.Len(t, content, n)
	back := make([]byte, len(content))
	n, err = interrupt.NewReaderAt(t.Context(), &file).ReadAt(back, 1)
	require.ErrorIs(t, err, io.EOF)
	assert.True(t, bytes.Equal(content[1:], back[:n]))
}

func TestAShortWriteAndAPanicAreErrors(t *testing.T) {
	short := &each{call: func([]byte) (int, error) { return 1, nil }}
	_, err := interrupt.Writer(t.Context(), short).Write(make([]byte, 2))
	require.ErrorIs(t, err, io.ErrShortWrite)
	_, err = interrupt.Reader(t.Context(), &each{call: func([]byte) (int, error) { panic("broken") }}).Read(nil)
	require.ErrorIs(t, err, guard.ErrPanic)
}
