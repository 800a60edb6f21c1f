//go:build cgo

package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/media"
)

// sequence is numbered images, each of which is one frame.
type sequence struct {
	folder, pattern string
	// first is the number of the first of count files.
	first, count int
	// read counts the files that the demuxer has given.
	read int64
}

// numberSyntax parts a pattern such as f%04d.png into what comes before the number, its width, and what follows.
var numberSyntax = regexp.MustCompile(`^(.*)%(\d*)d(.*)$`)

// numberedName fills in a pattern as FFmpeg does: a width always pads with zeros.
func numberedName(pattern string, n int) string {
	parts := numberSyntax.FindStringSubmatch(pattern)
	width, _ := strconv.Atoi(parts[2]) // none is zero
	return fmt.Sprintf("%s%0*d%s", parts[1], width, n, parts[3])
}

// findSequence lists the images of a pattern, of which the first may have any number.
func findSequence(path string) (*sequence, error) {
	folder, pattern := filepath.Split(path)
	numbers, err := numbersIn(cmp.Or(folder, "."), pattern)
	if err != nil {
		return nil, err
	}
	if len(numbers) == 0 {
		return nil, errors.New("there is no such file, and no image has a name of this pattern")
	}
	s := &sequence{folder: folder, pattern: pattern, first: numbers[0], count: len(numbers)}
	// FFmpeg would take a gap for the end, and so too a file that it cannot get a byte from.
	for i, n := range numbers {
		frame := int64(i)
		if n != s.first+i {
			return nil, fmt.Errorf("%w: the sequence lacks %s", media.ErrMalformed, s.name(frame))
		}
		if err := s.checkFile(frame); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// name returns that of a frame's file, without the folder.
func (s *sequence) name(frame int64) string { return numberedName(s.pattern, s.first+int(frame)) }

// checkFile makes sure that a frame's file has content that can be read.
func (s *sequence) checkFile(frame int64) error {
	name := s.name(frame)
	info, err := os.Stat(s.folder + name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w: %s is a link that leads nowhere", media.ErrMalformed, name)
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return fmt.Errorf("%w: %s is not a regular file", media.ErrMalformed, name)
	case info.Size() == 0:
		return fmt.Errorf("%w: %s is empty", media.ErrTruncated, name)
	}
	file, err := os.Open(s.folder + name)
	if err != nil {
		return err
	}
	return file.Close()
}

// url adds to the demuxer's options, and returns the URL to open the sequence by.
func (s *sequence) url(options map[string]string) string {
	options["protocol_whitelist"] = "file"
	options["pattern_type"] = "sequence"
	options["start_number"] = strconv.Itoa(s.first)
	// To FFmpeg the folder is part of the pattern.
	return "file:" + strings.ReplaceAll(s.folder, "%", "%%") + s.pattern
}

// head returns the start of the first file, or as much of it as can be read.
func (s *sequence) head(size int64) []byte {
	file, err := os.Open(s.folder + s.name(0))
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()               // nothing was written
	head, _ := io.ReadAll(io.LimitReader(file, size)) // the demuxer meets any error again
	return head
}

// whyNoMore tells the end of the sequence from a file that the demuxer could not read.
func (s *sequence) whyNoMore(err error) error {
	if s.read >= int64(s.count) {
		return io.EOF
	}
	// The cause is only quoted, lest its "end of file" pass for the end.
	return fmt.Errorf("%w: %s cannot be read: %s", media.ErrMalformed, s.name(s.read), err.Error())
}

// numbersIn returns, in order, the numbers of a folder's files whose names are of a pattern.
func numbersIn(folder, pattern string) ([]int, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	parts := numberSyntax.FindStringSubmatch(pattern)
	if parts == nil {
		return nil, fs.ErrNotExist
	}
	prefix, suffix := parts[1], parts[3]
	var numbers []int
	for _, entry := range entries {
		digits := strings.TrimSuffix(strings.TrimPrefix(entry.Name(), prefix), suffix)
		n, err := strconv.Atoi(digits)
		if err == nil && n >= 0 && numberedName(pattern, n) == entry.Name() {
			numbers = append(numbers, n)
		}
	}
	slices.Sort(numbers)
	return numbers, nil
}
