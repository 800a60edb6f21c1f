package transcode

import (
	"bytes"
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// stuck is a file of which one call cancels the job, and then does not return until it is released.
type stuck struct {
	file     kit.CallersFile
	position int64
	// left counts the calls before that one, and late those after it.
	left, late atomic.Int64
	cancel     func()
	released   chan struct{}
	lock       sync.Mutex
}

func (s *stuck) call(p []byte, do func() (int, error)) (int, error) {
	switch left := s.left.Add(-1); {
	case left == -1:
		s.cancel()
		<-s.released
		// The race detector sees this, if the job has kept the memory.
		clear(p)
		return 0, io.ErrClosedPipe
	case left < -1:
		s.late.Add(1)
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	return do()
}

func (s *stuck) ReadAt(p []byte, offset int64) (int, error) {
	return s.call(p, func() (int, error) { return s.file.ReadAt(p, offset) })
}

func (s *stuck) WriteAt(p []byte, offset int64) (int, error) {
	return s.call(p, func() (int, error) { return s.file.WriteAt(p, offset) })
}

func (s *stuck) Read(p []byte) (int, error) {
	const atOnce = 500
	n, err := s.ReadAt(p[:min(len(p), atOnce)], s.position)
	s.position += int64(n)
	return n, err
}

func (s *stuck) Write(p []byte) (int, error) { return s.WriteAt(p, int64(len(s.file.Bytes))) }

func TestACancelledJobLeavesAnyCallThatIsStuck(t *testing.T) {
	movie := newCapture().bytes()
	fragments := recording{fragments: 5, hasSound: true}.bytes()
	folder := t.TempDir()
	options := Options{Input: Input{TempFolder: folder, Threads: 2}, NoSync: true, Overwrite: true}
	verifying := options
	verifying.Verify = true
	convert := func(ctx context.Context, from Source, to Destination, options Options) error {
		_, err := ConvertSource(ctx, from, to, options)
		return err
	}
	toFile := ToPath(filepath.Join(folder, "a.mp4"))
	whole := func(s *stuck) Source { return FromReaderAt("in", s, int64(len(s.file.Bytes))) }
	for name, c := range map[string]struct {
		content []byte
		job     func(context.Context, *stuck) error
	}{
		"spooling": {movie, func(ctx context.Context, s *stuck) error {
			return convert(ctx, FromReader("in", s), toFile, verifying)
		}},
		"fragments": {fragments, func(ctx context.Context, s *stuck) error {
			return convert(ctx, FromReader("in", s), toFile, options)
		}},
		"reading": {movie, func(ctx context.Context, s *stuck) error {
			return convert(ctx, whole(s), toFile, verifying)
		}},
		"writing": {nil, func(ctx context.Context, s *stuck) error {
			return convert(ctx, inMemory("in", movie), ToWriter("a.mp4", s), options)
		}},
		"writing and verifying": {nil, func(ctx context.Context, s *stuck) error {
			return convert(ctx, inMemory("in", fragments), ToWriterAt("a.npy", s), verifying)
		}},
		"hashing": {fragments, func(ctx context.Context, s *stuck) error {
			return Hash(ctx, StandardStream, Input{Stdin: s}, func(int64, Digest) error { return nil })
		}},
		"comparing": {movie, func(ctx context.Context, s *stuck) error {
			_, err := CompareSources(ctx, whole(s), inMemory("b", movie), Input{})
			return err
		}},
		"recovering": {fragments[:len(fragments)-9], func(ctx context.Context, s *stuck) error {
			_, err := RecoverSource(ctx, whole(s), toFile, Source{}, options)
			return err
		}},
		"viewing": {movie, func(ctx context.Context, s *stuck) error {
			_, err := NewView(ctx, "in", s, int64(len(movie)), ViewOptions{})
			return err
		}},
	} {
		for calls := int64(0); ; calls += 1 + calls/2 {
			noLeaks := kit.WatchLeaks(t)
			ctx, cancel := context.WithCancel(t.Context())
			s := &stuck{file: kit.CallersFile{Bytes: c.content}, cancel: cancel, released: make(chan struct{})}
			s.left.Store(calls)
			err := c.job(ctx, s)
			cancel()
			close(s.released)
			noLeaks()
			if s.left.Load() >= 0 {
				require.NoError(t, err, name)
				require.NotZero(t, calls, name)
				require.NoError(t, os.RemoveAll(filepath.Join(folder, "a.mp4")))
				break
			}
			require.ErrorIs(t, err, context.Canceled, "%s, call %d", name, calls)
			assert.LessOrEqual(t, s.late.Load(), int64(options.Threads), "%s, call %d", name, calls)
			assert.Empty(t, namesIn(t, folder), name)
		}
	}
}

// cancelledSoon is for a job that is going to block. It works whether or not the job has got that far.
func cancelledSoon(t *testing.T) context.Context {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	t.Cleanup(cancel)
	return ctx
}

func TestACancelledJobEndsItsCallOnAPipeOrAConnection(t *testing.T) {
	frames, options := largeFrames(1024, 1024, 4)
	for name, open := range map[string]func() (io.ReadCloser, io.WriteCloser){
		"io.Pipe":  func() (io.ReadCloser, io.WriteCloser) { return io.Pipe() },
		"net.Conn": func() (io.ReadCloser, io.WriteCloser) { return net.Pipe() },
		"os.Pipe": func() (io.ReadCloser, io.WriteCloser) {
			r, w, err := os.Pipe()
			require.NoError(t, err)
			return r, w
		},
	} {
		for _, reads := range []bool{true, false} {
			r, w := open()
			noLeaks := kit.WatchLeaks(t)
			options.Stdin = bytes.NewReader(frames)
			options.Stdout = w
			if reads {
				options.Stdin = r
				options.Stdout = io.Discard
			}
			options.Format = "mp4"
			_, err := Convert(cancelledSoon(t), StandardStream, StandardStream, options)
			require.ErrorIs(t, err, context.DeadlineExceeded, name)
			noLeaks()
			require.NoError(t, r.Close())
			require.NoError(t, w.Close())
		}
	}
}

func TestACancelledJobEndsItsReadOfAnHTTPBody(t *testing.T) {
	left := make(chan struct{})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		assert.NoError(t, http.NewResponseController(w).Flush())
		<-r.Context().Done()
		close(left)
	}))
	defer server.Close()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, server.URL, nil)
	require.NoError(t, err)
	response, err := server.Client().Do(request)
	require.NoError(t, err)
	defer func() { assert.NoError(t, response.Body.Close()) }()

	ctx, cancel := context.WithCancel(t.Context())
	body := noticing{ReadCloser: response.Body, notice: cancel}
	err = HashSource(ctx, FromReader("in", body), Input{}, nil)
	require.ErrorIs(t, err, context.Canceled)
	<-left
}

type noticing struct {
	io.ReadCloser
	notice func()
}

func (n noticing) Read(p []byte) (int, error) {
	n.notice()
	return n.ReadCloser.Read(p)
}

func TestAViewOutlastsTheContextThatOpenedIt(t *testing.T) {
	movie := newCapture().bytes()
	ctx, cancel := context.WithCancel(t.Context())
	ofPath, err := OpenView(ctx, kit.Save(t, "a.mov", movie), ViewOptions{})
	require.NoError(t, err)
	ofReader, err := NewView(ctx, "a.mov", kit.NewStore(movie), int64(len(movie)), ViewOptions{})
	require.NoError(t, err)
	cancel()
	time.Sleep(10 * time.Millisecond) // what the end of a context starts runs in the background
	for _, v := range []*View{ofPath, ofReader} {
		_, err := v.ReadAt(make([]byte, v.Size()), 0)
		require.NoError(t, err)
		require.NoError(t, v.Close())
	}
}

func TestAJobThatIsCancelledAtItsLastFrameLeavesNoOutput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	folder := t.TempDir()
	frames, options := largeFrames(64, 64, 1)
	options.Compression = media.Deflate
	options.Progress = func(Progress) { cancel() }
	_, err := Convert(ctx, kit.Save(t, "a.raw", frames), filepath.Join(folder, "a.heif"), options)
	require.ErrorIs(t, err, context.Canceled)
	assert.Empty(t, namesIn(t, folder))
}
