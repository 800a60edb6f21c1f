// Package remote reads a file from an HTTP server, by ranges. None of its errors
// holds the query or the password of a URL.
package remote

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"sync/atomic"
	"time"

	"github.com/uncv-go/uncv/internal/fetch"
)

// Options adjust the waiting. Zero values mean the defaults.
type Options struct {
	// Patience is how long a server may be silent.
	Patience time.Duration
	// Pause is the wait before the first retry. Each further one is twice as long.
	Pause time.Duration
	// Transport stands in for the usual one.
	Transport *http.Transport
}

// File is one version of a file on a server. Many goroutines may read it.
type File struct {
	options Options
	client  *http.Client
	// ctx ends all requests. ReadAt has no other way to get one.
	ctx    context.Context //nolint:containedctx // see above
	cancel context.CancelFunc
	// turns has an element for each request that is under way.
	turns chan struct{}

	// given is the caller's URL, and location where its redirects have led.
	given    *url.URL
	location atomic.Pointer[url.URL]

	// version and head come from the first answer.
	version version
	head    []byte
	// multipart is what is known of the server's answer to several ranges in one request.
	multipart atomic.Int32
}

// The values of File.multipart.
const (
	multipartUntried = iota
	multipartWorks
	multipartFails
)

// headSize is what the first request asks for. Its main use is to learn the file's size.
const headSize = 16 << 10

// Open makes the first request. Reading ends when the context does. The caller closes the file.
func Open(ctx context.Context, address string, options Options) (*File, error) {
	u, err := parse(address)
	if err != nil {
		return nil, err
	}
	f := &File{options: options, client: newClient(options), given: u, turns: make(chan struct{}, fetch.AtOnce)}
	f.ctx, f.cancel = context.WithCancel(ctx)
	f.location.Store(u)
	if err := f.request([]fetch.Span{{Size: headSize}}, f.readHead); err != nil {
		_ = f.Close()
		return nil, err
	}
	return f, nil
}

// Size returns the bytes of the file.
func (f *File) Size() int64 { return f.version.size }

// NoticesChanges reports whether the server names the file's version. If not, only a change of size shows.
func (f *File) NoticesChanges() bool { return f.version.tag != "" || f.version.modified != "" }

// Close ends any requests and closes the connections. It never fails.
func (f *File) Close() error {
	f.cancel()
	f.client.CloseIdleConnections()
	return nil
}

// ReadAt implements [io.ReaderAt].
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	return fetch.ReadAt(f, f.Size(), p, offset)
}

const (
	// mostRanges in one request is what the common servers take.
	mostRanges = 200
	// mostWaste is how many times the wanted bytes may be fetched beside them, to save requests.
	mostWaste = 16
)

// ReadPieces implements [fetch.PieceReader].
func (f *File) ReadPieces(pieces []fetch.Piece) error {
	pieces = slices.DeleteFunc(slices.Clone(pieces), f.fillFromHead)
	if len(pieces) > fetch.AtOnce && f.multipart.Load() != multipartFails {
		// Not all servers take several ranges, and object stores do not.
		if err := f.readTogether(pieces); !errors.Is(err, errOneRangeOnly) {
			return err
		}
		f.multipart.Store(multipartFails)
	}
	return fetch.Each(cover(pieces, fetch.AtOnce), func(span fetch.Span) error {
		return f.readSpans([]fetch.Span{span}, pieces)
	})
}

// fillFromHead reports whether the first answer had all of a piece, and then copies it.
func (f *File) fillFromHead(piece fetch.Piece) bool {
	if len(piece.Bytes) == 0 {
		return true
	}
	if piece.Span().End() > int64(len(f.head)) {
		return false
	}
	copy(piece.Bytes, f.head[piece.Offset:])
	return true
}

// readTogether asks for many ranges in each request.
func (f *File) readTogether(pieces []fetch.Piece) error {
	requests := slices.Collect(slices.Chunk(cover(pieces, mostRanges*fetch.AtOnce), mostRanges))
	if f.multipart.Load() == multipartUntried {
		// A server that cannot do it starts to send the whole file, so it is tried with one request.
		if err := f.readSpans(requests[0], pieces); err != nil {
			return err
		}
		f.multipart.Store(multipartWorks)
		requests = requests[1:]
	}
	return fetch.Each(requests, func(spans []fetch.Span) error { return f.readSpans(spans, pieces) })
}

// cover returns ranges that hold the pieces, and so few if that does not cost too many bytes.
func cover(pieces []fetch.Piece, fewEnough int) []fetch.Span {
	var spans []fetch.Span
	var wanted int64
	for _, piece := range pieces {
		spans = append(spans, piece.Span())
		wanted += piece.Span().Size
	}
	return fetch.Merge(spans, fewEnough, mostWaste*wanted)
}

// readSpans makes one request, and fills the pieces that lie between the start and the end of its ranges.
func (f *File) readSpans(spans []fetch.Span, pieces []fetch.Piece) error {
	start := spans[0].Offset
	pieces = within(pieces, fetch.Span{Offset: start, Size: spans[len(spans)-1].End() - start})
	return f.request(spans, func(answer *http.Response) error { return f.readAnswer(answer, len(spans), pieces) })
}
