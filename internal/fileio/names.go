package fileio

import (
	"path/filepath"
	"regexp"
	"strings"
)

// StandardStream is the path that stands for standard input or standard output.
const StandardStream = "-"

var numberPattern = regexp.MustCompile(`^[^%]*%0?\d*d[^%]*$`)

// IsNumbered reports whether a path stands for a sequence of files, as f%04d.png does.
func IsNumbered(path string) bool {
	return numberPattern.MatchString(filepath.Base(path))
}

// Extension returns a path's extension in lower case, without the dot.
func Extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}
