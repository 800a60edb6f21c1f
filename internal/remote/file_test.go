package remote_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/remote"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

var (
	content = testkit.Noise(1, 3<<20)
	quick   = remote.Options{Pause: time.Microsecond}
)

// secret is in the password and the query of every URL here, and may be in no error.
const secret = "hunter2"

// server numbers its requests from 1.
type server struct {
	url      string
	requests atomic.Int64
}

type handler func(number int64, w http.ResponseWriter, r *http.Request)

func serve(t *testing.T, handle handler) *server {
	t.Helper()
	s := &server{}
	listener := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		handle(s.requests.Add(1), w, r)
	}))
	t.Cleanup(listener.Close)
	s.url = strings.Replace(listener.URL, "://", "://me:"+secret+"@", 1) + "/a.mp4?token=" + secret
	return s
}

func plain(_ int64, w http.ResponseWriter, r *http.Request) {
	w.Header().Set("ETag", `"1"`)
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
}

// after answers the first request plainly, and the others in another way.
func after(later handler) handler {
	return func(number int64, w http.ResponseWriter, r *http.Request) {
		if number == 1 {
			plain(number, w, r)
		} else {
			later(number, w, r)
		}
	}
}

func status(code int) handler {
	return func(_ int64, w http.ResponseWriter, r *http.Request) { http.Error(w, r.URL.String(), code) }
}

// partial answers with some bytes, whatever was asked for.
func partial(contentRange string, body []byte) handler {
	return func(_ int64, w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("ETag", `"1"`)
		w.Header().Set("Content-Range", contentRange)
		w.WriteHeader(http.StatusPartialContent)
		_, _ = w.Write(body)
	}
}

// readSome opens a file and reads 100 bytes at 100000.
func readSome(t *testing.T, url string, options remote.Options) error {
	t.Helper()
	f, err := remote.Open(t.Context(), url, options)
	if err == nil {
		defer func() { _ = f.Close() }()
		var got []byte
		if got, err = (media.Data{Source: f, Offset: 100000, Size: 100}).Bytes(); err == nil {
			assert.Equal(t, content[100000:][:100], got)
		}
	}
	assert.NotContains(t, fmt.Sprint(err), secret)
	return err
}

func TestAFileIsReadByRanges(t *testing.T) {
	s := serve(t, func(number int64, w http.ResponseWriter, r *http.Request) {
		_, password, _ := r.BasicAuth()
		assert.Equal(t, secret+secret, password+r.URL.Query().Get("token"))
		plain(number, w, r)
	})
	f, err := remote.Open(t.Context(), s.url, quick)
	require.NoError(t, err)
	defer func() { _ = f.Close() }()
	assert.EqualValues(t, len(content), f.Size())
	assert.True(t, f.NoticesChanges())
	got, err := io.ReadAll(io.NewSectionReader(f, 0, 100))
	require.NoError(t, err)
	assert.Equal(t, content[:100], got)
	assert.EqualValues(t, 1, s.requests.Load(), "the start comes with the size")

	last := make([]byte, 10)
	n, err := f.ReadAt(last, f.Size()-4)
	require.ErrorIs(t, err, io.EOF)
	assert.Equal(t, content[len(content)-4:], last[:n])
}

func TestServersThatAreRefused(t *testing.T) {
	whole := fmt.Sprint("/", len(content))
	changed := func(tag string, modified time.Time, content []byte) handler {
		return func(_ int64, w http.ResponseWriter, r *http.Request) {
			// This server ignores conditions.
			r.Header.Del("If-Match")
			r.Header.Del("If-Unmodified-Since")
			if tag != "" {
				w.Header().Set("ETag", tag)
			}
			http.ServeContent(w, r, "", modified, bytes.NewReader(content))
		}
	}
	ignoring := func(_ int64, w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(content) }
	tests := map[string]struct {
		handle   handler
		says     string
		requests int64
	}{
		"no ranges":        {ignoring, "ignores requests for a range", 1},
		"no ranges, later": {after(ignoring), "ignores requests for a range", 2},
		"not found":        {status(404), "404 Not Found", 1},
		"always busy":      {after(status(503)), "503 Service Unavailable, in 5 attempts", 6},
		"a failed match":   {after(status(412)), "has changed", 2},
		"another tag":      {after(changed(`"2"`, time.Time{}, content)), "has changed", 2},
		"longer":           {after(changed(`"1"`, time.Time{}, append(slices.Clip(content), 0))), "has changed", 2},
		"much shorter":     {after(changed(`"1"`, time.Time{}, content[:9])), "has changed", 2},
		"another date": {func(number int64, w http.ResponseWriter, r *http.Request) {
			changed("", time.Unix(number, 0), content)(number, w, r)
		}, "has changed", 2},
		"another range":   {after(partial("bytes 0-99"+whole, content[:100])), "another range", 2},
		"half the range":  {after(partial("bytes 100000-100049"+whole, content[:50])), "another range", 2},
		"too many bytes":  {after(partial("bytes 100000-100099"+whole, content[:200])), "another range", 2},
		"too few bytes":   {after(partial("bytes 100000-100099"+whole, content[:50])), "fewer bytes", 6},
		"an unknown size": {partial("bytes 0-9/*", content[:10]), "does not say which bytes", 1},
		"compressed": {func(number int64, w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Encoding", "gzip")
			plain(number, w, r)
		}, "compresses", 1},
		"a loop": {func(_ int64, w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, r.URL.String(), http.StatusFound)
		}, "more than 10 times", 11},
		"a redirect to a file": {func(_ int64, w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, "file:///"+secret, http.StatusFound)
		}, "less safe", 1},
		"a bad redirect": {func(_ int64, w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Location", "/%zz?"+secret)
			w.WriteHeader(http.StatusFound)
		}, "not valid HTTP", 5},
		"an echo": {func(_ int64, w http.ResponseWriter, r *http.Request) {
			connection, _, _ := http.NewResponseController(w).Hijack()
			_, _ = io.WriteString(connection, r.RequestURI+"\r\n\r\n")
			_ = connection.Close()
		}, "not valid HTTP", 5},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			s := serve(t, test.handle)
			require.ErrorContains(t, readSome(t, s.url, quick), test.says)
			assert.Equal(t, test.requests, s.requests.Load())
		})
	}
}

func TestFailuresThatPassAreRetried(t *testing.T) {
	s := serve(t, func(number int64, w http.ResponseWriter, r *http.Request) {
		switch number {
		case 1, 3:
			status(503)(number, w, r)
		case 4:
			w.Header().Set("Content-Length", "100")
			partial(fmt.Sprint("bytes 100000-100099/", len(content)), content[:50])(number, w, r)
		case 5:
			status(429)(number, w, r)
		default:
			plain(number, w, r)
		}
	})
	require.NoError(t, readSome(t, s.url, quick))
	assert.EqualValues(t, 6, s.requests.Load())
}

func TestASilentServerTimesOut(t *testing.T) {
	impatient := remote.Options{Pause: time.Microsecond, Patience: 50 * time.Millisecond}
	for _, sendsHeader := range []bool{false, true} {
		s := serve(t, func(number int64, w http.ResponseWriter, r *http.Request) {
			if sendsHeader {
				partial(fmt.Sprint("bytes 0-16383/", len(content)), content[:10])(number, w, r)
				_ = http.NewResponseController(w).Flush()
			}
			<-r.Context().Done()
		})
		require.ErrorContains(t, readSome(t, s.url, impatient), "took too long, in 3 attempts")
	}
}

func TestCancellingEndsARequest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := serve(t, func(_ int64, _ http.ResponseWriter, r *http.Request) {
		cancel()
		<-r.Context().Done()
	})
	_, err := remote.Open(ctx, s.url, remote.Options{Patience: time.Hour})
	require.ErrorIs(t, err, context.Canceled)
}

func TestARedirectIsFollowedOnceAndAgainWhenItHasExpired(t *testing.T) {
	store := serve(t, func(number int64, w http.ResponseWriter, r *http.Request) {
		assert.NotContains(t, fmt.Sprint(r.Header["Referer"]), secret)
		if number == 2 {
			status(403)(number, w, r)
		} else {
			plain(number, w, r)
		}
	})
	front := serve(t, func(_ int64, w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, store.url, http.StatusFound)
	})
	require.NoError(t, readSome(t, front.url, quick))
	assert.EqualValues(t, 2, front.requests.Load())
	assert.EqualValues(t, 3, store.requests.Load())
}

func TestARedirectMayExpireForSeveralRequestsAtOnce(t *testing.T) {
	var arrived sync.WaitGroup
	arrived.Add(fetch.AtOnce)
	store := serve(t, func(number int64, w http.ResponseWriter, r *http.Request) {
		if number == 1 || number > 1+fetch.AtOnce {
			plain(number, w, r)
			return
		}
		arrived.Done()
		arrived.Wait()
		status(403)(number, w, r)
	})
	file, _ := openServed(t, func(_ int64, w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, store.url, http.StatusFound)
	})
	var pieces []fetch.Piece
	for i := range int64(fetch.AtOnce) {
		pieces = append(pieces, fetch.Piece{Offset: (i + 1) << 19, Bytes: make([]byte, 10)})
	}
	require.NoError(t, file.ReadPieces(pieces))
	for _, piece := range pieces {
		assert.Equal(t, content[piece.Offset:][:10], piece.Bytes)
	}
}

func TestHTTPS(t *testing.T) {
	unsafe := serve(t, plain)
	listener := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/away" {
			http.Redirect(w, r, unsafe.url, http.StatusFound)
		} else {
			plain(0, w, r)
		}
	}))
	listener.Config.ErrorLog = log.New(io.Discard, "", 0)
	listener.StartTLS()
	defer listener.Close()
	trusting := quick
	trusting.Transport, _ = listener.Client().Transport.(*http.Transport)

	require.NoError(t, readSome(t, listener.URL+"/?"+secret, trusting))
	require.ErrorContains(t, readSome(t, listener.URL+"/?"+secret, quick), "certificate")
	require.ErrorContains(t, readSome(t, listener.URL+"/away", trusting), "less safe than https")
	misnamed := strings.Replace(unsafe.url, "http", "https", 1)
	require.ErrorContains(t, readSome(t, misnamed, quick), "does not speak https")
	assert.Zero(t, unsafe.requests.Load())
}

func TestManyRangesOnEveryKindOfServer(t *testing.T) {
	// oneRange has a server's own way with a request for several.
	oneRange := func(otherwise handler) handler {
		return func(number int64, w http.ResponseWriter, r *http.Request) {
			if strings.Contains(r.Header.Get("Range"), ",") {
				otherwise(number, w, r)
			} else {
				plain(number, w, r)
			}
		}
	}
	rewritten := func(rewrite func(ranges string) string) handler {
		return oneRange(func(number int64, w http.ResponseWriter, r *http.Request) {
			r.Header.Set("Range", rewrite(r.Header.Get("Range")))
			plain(number, w, r)
		})
	}
	joining := func(s string) string { return strings.Split(s, "-")[0] + s[strings.LastIndex(s, "-"):] }
	const rows = 250
	tests := map[string]struct {
		handle   handler
		requests int64
	}{
		"all of them":    {plain, 2},
		"joined":         {rewritten(joining), 2},
		"only the first": {rewritten(func(s string) string { return strings.Split(s, ",")[0] }), 1 + rows},
		"the whole file": {rewritten(func(string) string { return "" }), 1 + rows},
		"an error":       {oneRange(status(400)), 1 + rows},
		"a crash":        {oneRange(status(500)), 1 + rows},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			f, s := openServed(t, test.handle)
			var pieces []fetch.Piece
			for row := range int64(rows) {
				pieces = append(pieces, fetch.Piece{Offset: 20000 + row*12000, Bytes: make([]byte, 100)})
			}
			require.NoError(t, f.ReadPieces(pieces))
			for _, piece := range pieces {
				require.Equal(t, content[piece.Offset:][:100], piece.Bytes)
			}
			assert.Equal(t, 1+test.requests, s.requests.Load())
		})
	}
}

func openServed(t *testing.T, handle handler) (*remote.File, *server) {
	t.Helper()
	s := serve(t, handle)
	f, err := remote.Open(t.Context(), s.url, quick)
	require.NoError(t, err)
	t.Cleanup(func() { _ = f.Close() })
	return f, s
}

func TestOnlyAFewRequestsAreUnderWayAtATime(t *testing.T) {
	var underWay atomic.Int64
	f, _ := openServed(t, func(number int64, w http.ResponseWriter, r *http.Request) {
		assert.LessOrEqual(t, underWay.Add(1), int64(fetch.AtOnce))
		time.Sleep(2 * time.Millisecond)
		underWay.Add(-1)
		plain(number, w, r)
	})
	var readers sync.WaitGroup
	for range 20 {
		readers.Go(func() {
			_, err := f.ReadAt(make([]byte, 10), 1<<20)
			assert.NoError(t, err)
		})
	}
	readers.Wait()
}

func TestANameHasNoSecret(t *testing.T) {
	for address, want := range map[string]string{
		"https://me:hunter2@host:8443/a%20b/c.mp4?k=hunter2#hunter2": "https://host:8443/a%20b/c.mp4",
		"HTTP://hunter2@[::1]/a.mp4":                                 "http://[::1]/a.mp4",
		"http://host/a@2x.mp4?mail=me@hunter2":                       "http://host/a@2x.mp4",
		"http://me:hun?ter2@host/a.mp4":                              "http://...",
		"http://me:12?hunter2@host/a.mp4":                            "http://...",
		"http://me:12/hunter2@host/a.mp4":                            "http://...",
		"http://me:hunter2@ho st/%zz":                                "http://...",
		"folder/a?b.mp4":                                             "folder/a?b.mp4",
	} {
		assert.Equal(t, want, remote.Name(address))
	}
	_, err := remote.Open(t.Context(), "http://me:hunter2@/", quick)
	require.EqualError(t, err, "it is not a valid URL")
}
