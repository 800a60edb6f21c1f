// Package serve offers a fixed list of files over HTTP: read-only, by ranges, and each
// behind a path that cannot be guessed.
package serve

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"
)

// File is what a [Server] offers. Many goroutines read it.
type File interface {
	io.ReaderAt
	Size() int64
	ContentType() string
}

// Server has no files at first. They are all added before it runs.
type Server struct {
	// Failed hears of each read of a file that fails, from one goroutine at a time.
	Failed func(error)
	// Patience is how long a client may take over its request. Stall is how long it may
	// take no bytes of an answer, which a paused player and a slow encoder do.
	Patience, Stall time.Duration

	// files are found by the digest of their secret, so that the time of a lookup gives nothing away.
	files   map[[sha256.Size]byte]File
	failing sync.Mutex
}

// New returns a server with the usual timeouts.
func New(failed func(error)) *Server {
	return &Server{
		Failed:   failed,
		Patience: 10 * time.Second,
		Stall:    15 * time.Minute,
		files:    map[[sha256.Size]byte]File{},
	}
}

// Add returns the path of a file in a URL. The name comes last, and is only there for players to show.
func (s *Server) Add(name string, f File) string {
	secret := rand.Text()
	s.files[sha256.Sum256([]byte(secret))] = f
	return "/" + secret + "/" + url.PathEscape(name)
}

// Run answers requests until the context ends. Then it cuts them off, and returns once no file is being read.
func (s *Server) Run(ctx context.Context, listener net.Listener) error {
	var connections sync.WaitGroup
	server := &http.Server{
		Handler:           s,
		ReadHeaderTimeout: s.Patience,
		ReadTimeout:       s.Patience,
		WriteTimeout:      s.Stall,
		IdleTimeout:       s.Stall,
		MaxHeaderBytes:    16 << 10,
		ErrorLog:          log.New(io.Discard, "", 0),
		ConnState: func(_ net.Conn, state http.ConnState) {
			switch state {
			case http.StateNew:
				connections.Add(1)
			case http.StateClosed:
				connections.Done()
			default:
			}
		},
	}
	stop := context.AfterFunc(ctx, func() { _ = listener.Close() }) // Serve then returns
	defer stop()
	err := server.Serve(listener)
	_ = server.Close() // nothing is left to do about a failure
	connections.Wait()
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// ServeHTTP implements [http.Handler].
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	secret, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	f, isKnown := s.files[sha256.Sum256([]byte(secret))]
	if !isKnown {
		http.NotFound(w, r)
		return
	}
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		w.Header().Set("Allow", "GET, HEAD")
		http.Error(w, "the file can only be read", http.StatusMethodNotAllowed)
		return
	}
	w.Header().Set("Content-Type", f.ContentType())
	w.Header().Set("X-Content-Type-Options", "nosniff")
	// Frames are large and private, and cheap to make again.
	w.Header().Set("Cache-Control", "no-store")
	content := io.NewSectionReader(watched{f, s}, 0, f.Size())
	http.ServeContent(patientWriter{w, s.Stall}, r, "", time.Time{}, content)
}

// watched reports the failures of a file. All that its client sees of them is an answer that ends too soon.
type watched struct {
	file   io.ReaderAt
	server *Server
}

func (w watched) ReadAt(p []byte, offset int64) (int, error) {
	n, err := w.file.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		w.server.failing.Lock()
		defer w.server.failing.Unlock()
		w.server.Failed(err)
	}
	return n, err
}

// patientWriter gives each write its own deadline, because a whole answer may take hours.
type patientWriter struct {
	http.ResponseWriter
	stall time.Duration
}

func (w patientWriter) Write(p []byte) (int, error) {
	// A writer that has no deadlines needs none.
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(w.stall))
	return w.ResponseWriter.Write(p)
}

// ReadFrom copies in large pieces, each of which converts many rows at once.
func (w patientWriter) ReadFrom(r io.Reader) (int64, error) {
	onlyWriter := struct{ io.Writer }{w}
	return io.CopyBuffer(onlyWriter, r, make([]byte, 1<<20))
}
