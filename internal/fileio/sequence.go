package fileio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/uncv-go/uncv/media"
)

// Sequence is numbered images, each of which is one frame.
type Sequence struct {
	// Folder is empty, or ends with a separator. Pattern is a name such as f%04d.png.
	Folder, Pattern string
	// First is the number of the first of Count files.
	First int
	Count int64
	// Size is the bytes of them all.
	Size int64
}

// numberSyntax parts a pattern such as f%04d.png into what comes before the number, its width, and what follows.
var numberSyntax = regexp.MustCompile(`^(.*)%(\d*)d(.*)$`)

// NumberedName fills in a name for which [IsNumbered] is true. As in FFmpeg, a width always pads with zeros.
func NumberedName(pattern string, n int) string {
	parts := numberSyntax.FindStringSubmatch(pattern)
	width, _ := strconv.Atoi(parts[2]) // none is zero
	return fmt.Sprintf("%s%0*d%s", parts[1], width, n, parts[3])
}

// FindSequence lists the images of a pattern, of which the first may have any number.
func FindSequence(ctx context.Context, path string) (*Sequence, error) {
	folder, pattern := filepath.Split(path)
	numbers, err := numbersIn(cmp.Or(folder, "."), pattern)
	if err != nil {
		return nil, err
	}
	if len(numbers) == 0 {
		return nil, errors.New("there is no such file, and no image has a name of this pattern")
	}
	s := &Sequence{Folder: folder, Pattern: pattern, First: numbers[0], Count: int64(len(numbers))}
	// FFmpeg would take a gap for the end, and so too a file that it cannot get a byte from.
	for i, n := range numbers {
		frame := int64(i)
		if n != s.First+i {
			return nil, fmt.Errorf("%w: the sequence lacks %s", media.ErrMalformed, s.Name(frame))
		}
		if err := cmp.Or(ctx.Err(), s.addFile(frame)); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Name returns that of a frame's file, without the folder.
func (s *Sequence) Name(frame int64) string { return NumberedName(s.Pattern, s.First+int(frame)) }

// Path returns that of a frame's file.
func (s *Sequence) Path(frame int64) string { return s.Folder + s.Name(frame) }

// InSequence returns a test of whether a file is one of a pattern's images, by whatever name or link.
// The images are only listed when it is first used.
func InSequence(path string) func(os.FileInfo) bool {
	// Sorting them by their times saves comparing every file with every other.
	byTime := sync.OnceValue(func() map[int64][]os.FileInfo {
		files := map[int64][]os.FileInfo{}
		folder, pattern := filepath.Split(path)
		numbers, _ := numbersIn(cmp.Or(folder, "."), pattern) // reading the sequence reports any failure
		for _, n := range numbers {
			if info, err := os.Stat(folder + NumberedName(pattern, n)); err == nil {
				changed := info.ModTime().UnixNano()
				files[changed] = append(files[changed], info)
			}
		}
		return files
	})
	return func(file os.FileInfo) bool {
		isSame := func(image os.FileInfo) bool { return os.SameFile(image, file) }
		return slices.ContainsFunc(byTime()[file.ModTime().UnixNano()], isSame)
	}
}

// addFile makes sure that a frame's file has content that can be read, and counts its bytes.
func (s *Sequence) addFile(frame int64) error {
	name := s.Name(frame)
	info, err := os.Stat(s.Folder + name)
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
	s.Size += info.Size()
	file, err := os.Open(s.Folder + name)
	if err != nil {
		return err
	}
	return file.Close()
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
		if err == nil && n >= 0 && NumberedName(pattern, n) == entry.Name() {
			numbers = append(numbers, n)
		}
	}
	slices.Sort(numbers)
	return numbers, nil
}
