//go:build cgo

package bindings

import (
	"context"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/media"
)

// sequence is numbered images while FFmpeg reads them.
type sequence struct {
	*fileio.Sequence
	// read counts the files that the demuxer has given.
	read int64
}

func findSequence(ctx context.Context, path string) (*sequence, error) {
	files, err := fileio.FindSequence(ctx, path)
	if err != nil {
		return nil, err
	}
	return &sequence{Sequence: files}, nil
}

// url adds to the demuxer's options, and returns the URL to open the sequence by.
func (s *sequence) url(options map[string]string) string {
	options["protocol_whitelist"] = "file"
	options["pattern_type"] = "sequence"
	options["start_number"] = strconv.Itoa(s.First)
	// To FFmpeg the folder is part of the pattern.
	return "file:" + strings.ReplaceAll(s.Folder, "%", "%%") + s.Pattern
}

// head returns the start of the first file, or as much of it as can be read.
func (s *sequence) head(size int64) []byte {
	file, err := os.Open(s.Path(0))
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()               // nothing was written
	head, _ := io.ReadAll(io.LimitReader(file, size)) // the demuxer meets any error again
	return head
}

// whyNoMore tells the end of the sequence from a file that the demuxer could not read.
func (s *sequence) whyNoMore(err error) error {
	if s.read >= s.Count {
		return io.EOF
	}
	// The cause is only quoted, lest its "end of file" pass for the end.
	return fmt.Errorf("%w: %s cannot be read: %s", media.ErrMalformed, s.Name(s.read), err.Error())
}
