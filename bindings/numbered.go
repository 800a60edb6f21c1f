//go:build cgo

package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/media"
)

// sequence is numbered images.
type sequence struct{}

// numberSyntax parts a pattern such as f%04d.png into what comes before the number, its width, and what follows.
var numberSyntax = regexp.MustCompile(`^(.*)%(\d*)d(.*)$`)

// numberedName fills in a pattern as FFmpeg does: a width always pads with zeros.
func numberedName(pattern string, n int) string {
	parts := numberSyntax.FindStringSubmatch(pattern)
	width, _ := strconv.Atoi(parts[2]) // none is zero
	return fmt.Sprintf("%s%0*d%s", parts[1], width, n, parts[3])
}

// findNumbered looks for the first of a sequence of images, which may have any
// number. It adds to the demuxer's options, and returns the URL to open the sequence by.
func findNumbered(path string, options map[string]string) (url string, err error) {
	folder, pattern := filepath.Split(path)
	numbers, err := numbersIn(cmp.Or(folder, "."), pattern)
	if err != nil {
		return "", err
	}
	if len(numbers) == 0 {
		return "", errors.New("there is no such file, and no image has a name of this pattern")
	}
	// FFmpeg would take a gap for the end.
	first := numbers[0]
	for i, n := range numbers {
		if n != first+i {
			return "", fmt.Errorf("%w: the sequence lacks %s", media.ErrMalformed, numberedName(pattern, first+i))
		}
	}
	options["protocol_whitelist"] = "file"
	options["pattern_type"] = "sequence"
	options["start_number"] = strconv.Itoa(first)
	// To FFmpeg the folder is part of the pattern.
	return "file:" + strings.ReplaceAll(folder, "%", "%%") + pattern, nil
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
