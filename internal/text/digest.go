package text

import (
	"crypto/sha256"
	"fmt"
	"strings"
)

// Digest stands for a value that is too long to show.
func Digest(b []byte) string {
	sum := sha256.Sum256(b)
	return fmt.Sprintf("digest %x", sum[:8])
}

// Abridged joins the first few words, and lets a digest stand for the rest. Other lists get other texts.
func Abridged(words []string, most int, separator string) string {
	if len(words) <= most {
		return strings.Join(words, separator)
	}
	rest := Digest([]byte(strings.Join(words[most:], separator)))
	return fmt.Sprintf("%s and %d more (%s)", strings.Join(words[:most], separator), len(words)-most, rest)
}
