package remote

import (
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"sort"
	"strings"

	"github.com/uncv-go/uncv/internal/fetch"
)

var (
	errChanged      = refuse("the file has changed on the server while it was being read")
	errNoRanges     = refuse("the server ignores requests for a range of bytes; download the file instead")
	errWrongRange   = refuse("the server sends another range of bytes than it was asked for")
	errOneRangeOnly = refuse("the server takes only one range at a time")
	errShort        = errors.New("the server sends fewer bytes than it says")
)

// version tells one content of a file from another.
type version struct {
	size int64
	// tag and modified are the headers ETag and Last-Modified.
	tag, modified string
}

func versionOf(answer *http.Response, size int64) version {
	return version{size: size, tag: answer.Header.Get("ETag"), modified: answer.Header.Get("Last-Modified")}
}

// require makes a request fail if the file has changed. Not all servers heed it, so answers are checked as well.
func (v version) require(header http.Header) {
	// A weak tag never matches.
	if strings.HasPrefix(v.tag, `"`) {
		header.Set("If-Match", v.tag)
	} else if v.modified != "" {
		header.Set("If-Unmodified-Since", v.modified)
	}
}

// differs reports whether a later answer is of another version. An answer may leave out the date.
func (v version) differs(later version) bool {
	hasBothDates := v.modified != "" && later.modified != ""
	return v.size != later.size || v.tag != later.tag || hasBothDates && v.modified != later.modified
}

// contentRange reads that header. It fails for a server that does not know the file's size.
func contentRange(text string) (span fetch.Span, size int64, err error) {
	var last int64
	_, err = fmt.Sscanf(text, "bytes %d-%d/%d", &span.Offset, &last, &size)
	if err != nil || span.Offset < 0 || last < span.Offset || last >= size {
		return span, 0, refuse("the server does not say which bytes it sends, and of how many")
	}
	span.Size = last + 1 - span.Offset
	return span, size, nil
}

func checkEncoding(answer *http.Response) error {
	if encoding := answer.Header.Get("Content-Encoding"); encoding != "" && !strings.EqualFold(encoding, "identity") {
		return refuse("the server compresses the file, so its ranges are not those of the file")
	}
	return nil
}

// readHead takes the first answer.
func (f *File) readHead(answer *http.Response) error {
	// An empty file has no range.
	if answer.StatusCode == http.StatusRequestedRangeNotSatisfiable || answer.ContentLength == 0 {
		return nil
	}
	if answer.StatusCode != http.StatusPartialContent {
		return errNoRanges
	}
	if err := checkEncoding(answer); err != nil {
		return err
	}
	span, size, err := contentRange(answer.Header.Get("Content-Range"))
	if err != nil {
		return err
	}
	if span != (fetch.Span{Size: min(size, headSize)}) {
		return errWrongRange
	}
	head := make([]byte, span.Size)
	if err := fill(answer.Body, span, []fetch.Piece{{Bytes: head}}); err != nil {
		return err
	}
	f.head = head
	f.version = versionOf(answer, size)
	return nil
}

// readAnswer fills pieces from the answer to a request for so many ranges.
func (f *File) readAnswer(answer *http.Response, ranges int, pieces []fetch.Piece) error {
	kind, parameters, _ := mime.ParseMediaType(answer.Header.Get("Content-Type")) // any other is a single range
	switch {
	case answer.StatusCode != http.StatusPartialContent && ranges > 1:
		return errOneRangeOnly
	case answer.StatusCode == http.StatusRequestedRangeNotSatisfiable:
		return errChanged
	case answer.StatusCode != http.StatusPartialContent:
		return errNoRanges
	}
	if err := checkEncoding(answer); err != nil {
		return err
	}
	filled := map[int64]bool{}
	var err error
	if kind == "multipart/byteranges" {
		err = f.readParts(answer, parameters["boundary"], ranges, pieces, filled)
	} else {
		err = f.readPart(answer, answer.Header.Get("Content-Range"), answer.Body, pieces, filled)
	}
	switch {
	case err != nil || len(filled) == len(pieces):
		return err
	case ranges > 1:
		return errOneRangeOnly
	default:
		return errWrongRange
	}
}

// readParts reads an answer of several ranges. A server may join those, or change their order.
func (f *File) readParts(answer *http.Response, boundary string, most int, pieces []fetch.Piece,
	filled map[int64]bool,
) error {
	parts := multipart.NewReader(answer.Body, boundary)
	for range most {
		part, err := parts.NextRawPart()
		if err != nil {
			break // the pieces that are missing tell
		}
		if err := f.readPart(answer, part.Header.Get("Content-Range"), part, pieces, filled); err != nil {
			return err
		}
	}
	// The connection can be used again only once the closing boundary has been read.
	_, _ = io.CopyN(io.Discard, answer.Body, leastProgress)
	return nil
}

// readPart fills the pieces that one range holds, and marks their offsets.
func (f *File) readPart(answer *http.Response, rangeText string, body io.Reader, pieces []fetch.Piece,
	filled map[int64]bool,
) error {
	span, size, err := contentRange(rangeText)
	if err != nil {
		return err
	}
	if f.version.differs(versionOf(answer, size)) {
		return errChanged
	}
	isBeyondRequest := span.Offset < pieces[0].Offset || span.End() > pieces[len(pieces)-1].Span().End()
	if isBeyondRequest {
		return errWrongRange
	}
	held := within(pieces, span)
	for _, piece := range held {
		filled[piece.Offset] = true
	}
	return fill(body, span, held)
}

// within returns the pieces that lie wholly in a span.
func within(pieces []fetch.Piece, span fetch.Span) []fetch.Piece {
	first := sort.Search(len(pieces), func(i int) bool { return pieces[i].Offset >= span.Offset })
	end := sort.Search(len(pieces), func(i int) bool { return pieces[i].Span().End() > span.End() })
	return pieces[first:max(first, end)]
}

// fill reads the bytes of a span into the pieces that lie in it.
func fill(body io.Reader, span fetch.Span, pieces []fetch.Piece) error {
	at := span.Offset
	for _, piece := range pieces {
		if _, err := io.CopyN(io.Discard, body, piece.Offset-at); err != nil {
			return errShort
		}
		if _, err := io.ReadFull(body, piece.Bytes); err != nil {
			return errShort
		}
		at = piece.Span().End()
	}
	// A server that sends more than it says has not sent that range.
	if extra, _ := io.CopyN(io.Discard, body, span.End()-at+1); at+extra > span.End() {
		return errWrongRange
	}
	return nil
}
