package serve

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
)

type file struct {
	io.ReaderAt
	size int64
}

func (f file) Size() int64       { return f.size }
func (file) ContentType() string { return "video/x-test" }

func text(s string) file { return file{strings.NewReader(s), int64(len(s))} }

// start runs a server on loopback. stop returns once it has ended.
func start(t *testing.T, s *Server) (address string, stop func()) {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		assert.NoError(t, s.Run(ctx, listener))
	}()
	stop = func() {
		cancel()
		<-ended
	}
	t.Cleanup(stop)
	return listener.Addr().String(), stop
}

type answer struct {
	status int
	header http.Header
	body   string
	err    error
}

func ask(t *testing.T, method, url, bytes string) answer {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, nil)
	require.NoError(t, err)
	if bytes != "" {
		request.Header.Set("Range", "bytes="+bytes)
	}
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer func() { assert.NoError(t, response.Body.Close()) }()
	body, err := io.ReadAll(response.Body)
	return answer{response.StatusCode, response.Header, string(body), err}
}

func TestOnlyTheAddedFilesCanBeRead(t *testing.T) {
	s := New(func(err error) { t.Error(err) })
	first, second := s.Add("a b#1.mkv", text("0123456789")), s.Add("a b#1.mkv", text("other"))
	assert.Regexp(t, `^/[A-Z2-7]{26}/a%20b%231\.mkv$`, first)
	address, _ := start(t, s)
	host := "http://" + address

	whole := ask(t, http.MethodGet, host+first, "")
	assert.Equal(t, "0123456789", whole.body)
	assert.Equal(t, "video/x-test", whole.header.Get("Content-Type"))
	assert.Equal(t, "bytes", whole.header.Get("Accept-Ranges"))
	assert.Equal(t, "other", ask(t, http.MethodGet, host+second, "").body)
	assert.Equal(t, "10", ask(t, http.MethodHead, host+first, "").header.Get("Content-Length"))

	part := ask(t, http.MethodGet, host+first, "3-5")
	assert.Equal(t, http.StatusPartialContent, part.status)
	assert.Equal(t, "345", part.body)
	assert.Equal(t, http.StatusRequestedRangeNotSatisfiable, ask(t, http.MethodGet, host+first, "10-").status)

	for _, path := range []string{"/", "/a%20b%231.mkv", first[:26], strings.ToLower(first), "/../" + "serve.go"} {
		assert.Equal(t, http.StatusNotFound, ask(t, http.MethodGet, host+path, "").status, path)
	}
	for _, method := range []string{http.MethodPut, http.MethodPost, http.MethodDelete} {
		assert.Equal(t, http.StatusMethodNotAllowed, ask(t, method, host+first, "").status)
	}
}

type broken struct{}

var errDisk = errors.New("the disk has failed")

func (broken) ReadAt([]byte, int64) (int, error) { return 0, errDisk }

func TestAFailedReadIsReportedAndCutsTheAnswerOff(t *testing.T) {
	failures := make(chan error, 1)
	s := New(func(err error) { failures <- err })
	path := s.Add("a", file{broken{}, 100})
	address, _ := start(t, s)
	assert.ErrorIs(t, ask(t, http.MethodGet, "http://"+address+path, "").err, io.ErrUnexpectedEOF)
	assert.ErrorIs(t, <-failures, errDisk)
}

// send opens a connection and writes to it. It stays open for much longer than any timeout of these tests.
func send(t *testing.T, address, request string) net.Conn {
	t.Helper()
	c, err := new(net.Dialer).DialContext(t.Context(), "tcp", address)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, c.Close()) })
	require.NoError(t, c.SetDeadline(time.Now().Add(time.Minute)))
	_, err = io.WriteString(c, request)
	require.NoError(t, err)
	return c
}

func TestSlowClientsAreDropped(t *testing.T) {
	s := New(func(err error) { t.Error(err) })
	s.Patience = 200 * time.Millisecond
	s.Stall = 50 * time.Millisecond
	const endless = 1 << 40
	path := s.Add("a", file{&testkit.Sparse{Size: endless}, endless})
	address, _ := start(t, s)

	stalled := send(t, address, "GET "+path+" HTTP/1.1\r\nHost: x\r\n\r\n")
	// By the time that these have been dropped, the first has long taken nothing.
	for range 3 {
		_, err := io.Copy(io.Discard, send(t, address, "GET / HTT"))
		require.NoError(t, err)
	}
	_, err := io.Copy(io.Discard, stalled)
	assert.NoError(t, err, "the answer ends")
}

func TestStoppingEndsAnAnswerThatIsUnderWay(t *testing.T) {
	s := New(func(err error) { t.Error(err) })
	const endless = 1 << 40
	path := s.Add("a", file{&testkit.Sparse{Size: endless}, endless})
	address, stop := start(t, s)
	c := send(t, address, "GET "+path+" HTTP/1.1\r\nHost: x\r\n\r\n")
	_, err := c.Read(make([]byte, 1))
	require.NoError(t, err)
	stop()
	_, err = io.Copy(io.Discard, c)
	assert.NotErrorIs(t, err, os.ErrDeadlineExceeded)
}
