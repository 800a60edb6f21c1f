package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/uncv-go/uncv/internal/fetch"
)

const (
	defaultPatience = 10 * time.Second
	defaultPause    = 100 * time.Millisecond
	// A request is made up to mostAttempts times. One that times out counts twice, since it takes so long.
	mostAttempts = 5
	// mostRedirects is that of one request.
	mostRedirects = 10
	// leastProgress is the bytes that must come within the patience. Fewer are as bad as silence.
	leastProgress = 16 << 10
)

// refusal is a failure that trying again would not mend.
type refusal struct{ error }

func (r *refusal) Unwrap() error { return r.error }

func refuse(format string, args ...any) error { return &refusal{fmt.Errorf(format, args...)} }

// busy is an answer that asks the client to come back later.
type busy struct {
	error
	wait time.Duration
}

var errSilent = errors.New("the server took too long")

func newClient(options Options) *http.Client {
	transport := options.Transport
	if transport == nil {
		transport = &http.Transport{
			Proxy:               http.ProxyFromEnvironment,
			MaxIdleConnsPerHost: fetch.AtOnce,
			DisableCompression:  true,
		}
	}
	return &http.Client{Transport: transport, CheckRedirect: checkRedirect}
}

func checkRedirect(next *http.Request, before []*http.Request) error {
	// This header would give the query to the next server.
	next.Header.Del("Referer")
	switch {
	case len(before) > mostRedirects:
		return refuse("the server redirects more than %d times", mostRedirects)
	case next.URL.Scheme != "https" && next.URL.Scheme != before[len(before)-1].URL.Scheme:
		return refuse("the server redirects to something that is less safe than %s", before[len(before)-1].URL.Scheme)
	default:
		return nil
	}
}

// request asks for ranges and passes the answer to read. It tries again after a failure that may pass.
func (f *File) request(spans []fetch.Span, read func(*http.Response) error) error {
	select {
	case f.turns <- struct{}{}:
		defer func() { <-f.turns }()
	case <-f.ctx.Done():
		return f.ctx.Err()
	}
	pause := cmp.Or(f.options.Pause, defaultPause)
	left := mostAttempts
	for attempts := 1; ; attempts++ {
		err := f.attempt(spans, read)
		if _, isFinal := errors.AsType[*refusal](err); err == nil || isFinal || f.ctx.Err() != nil {
			return f.blame(err)
		}
		left--
		if errors.Is(err, errSilent) {
			left--
		}
		if left <= 0 {
			return fmt.Errorf("%w, in %d attempts", err, attempts)
		}
		wait := pause
		if asked, ok := errors.AsType[*busy](err); ok {
			wait = max(wait, min(asked.wait, f.patience()))
		}
		select {
		case <-time.After(wait):
			pause *= 2
		case <-f.ctx.Done():
			return f.ctx.Err()
		}
	}
}

// blame returns the context's error in place of any other, since it is then the cause.
func (f *File) blame(err error) error {
	if err == nil {
		return nil
	}
	return cmp.Or(f.ctx.Err(), err)
}

func (f *File) patience() time.Duration { return cmp.Or(f.options.Patience, defaultPatience) }

// attempt makes a request once.
func (f *File) attempt(spans []fetch.Span, read func(*http.Response) error) error {
	ctx, cancel := context.WithCancelCause(f.ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(f.patience(), func() { cancel(errSilent) })
	defer watchdog.Stop()

	answer, err := f.client.Do(f.newRequest(ctx, spans))
	if err != nil {
		return cmp.Or(context.Cause(ctx), withoutSecrets(err))
	}
	defer func() { _ = answer.Body.Close() }() // nothing was written
	if err := f.checkStatus(answer); err != nil {
		return err
	}
	// Following the redirects each time would double the requests.
	f.location.Store(answer.Request.URL)
	watchdog.Reset(f.patience())
	body := &watchedBody{ReadCloser: answer.Body, progress: func() { watchdog.Reset(f.patience()) }}
	answer.Body = body
	err = read(answer)
	if body.err != nil && err != nil {
		return cmp.Or(context.Cause(ctx), withoutSecrets(body.err))
	}
	return err
}

func (f *File) newRequest(ctx context.Context, spans []fetch.Span) *http.Request {
	ranges := make([]string, len(spans))
	for i, span := range spans {
		ranges[i] = fmt.Sprintf("%d-%d", span.Offset, span.End()-1)
	}
	header := http.Header{}
	header.Set("Range", "bytes="+strings.Join(ranges, ","))
	header.Set("Accept-Encoding", "identity")
	header.Set("User-Agent", "uncv")
	f.version.require(header)
	request := http.Request{Method: http.MethodGet, URL: f.location.Load(), Header: header}
	return request.WithContext(ctx)
}

// checkStatus returns an error unless the answer is one to a request for ranges.
func (f *File) checkStatus(answer *http.Response) error {
	// The server's own words might repeat the URL.
	status := fmt.Errorf("the server answers %d %s", answer.StatusCode, http.StatusText(answer.StatusCode))
	isOfSeveralRanges := strings.Contains(answer.Request.Header.Get("Range"), ",")
	switch answer.StatusCode {
	case http.StatusOK, http.StatusPartialContent, http.StatusRequestedRangeNotSatisfiable:
		return nil
	case http.StatusPreconditionFailed:
		return errChanged
	case http.StatusRequestTimeout, http.StatusTooManyRequests, http.StatusInternalServerError,
		http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		if isOfSeveralRanges && f.multipart.Load() == multipartUntried {
			return errOneRangeOnly
		}
		seconds, _ := strconv.ParseUint(answer.Header.Get("Retry-After"), 10, 16) // a date counts as none
		return &busy{error: status, wait: time.Duration(seconds) * time.Second}
	}
	switch {
	case isOfSeveralRanges:
		return errOneRangeOnly
	case answer.Request.URL != f.given && answer.Request.Response == nil:
		// The place that a redirect named may be good for a short time only.
		f.location.Store(f.given)
		return status
	default:
		return &refusal{status}
	}
}

// watchedBody reports progress, and tells a failure of the connection from one in what was read.
type watchedBody struct {
	io.ReadCloser
	progress func()
	unsaid   int
	err      error
}

func (b *watchedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	b.unsaid += n
	if b.unsaid >= leastProgress {
		b.unsaid = 0
		b.progress()
	}
	if err != nil && !errors.Is(err, io.EOF) {
		b.err = err
	}
	return n, err
}
