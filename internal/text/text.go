// Package text formats words and numbers for people, and makes text from files safe to print.
package text

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Escape replaces all that a terminal would act on, or hide, by Go's escapes.
func Escape(s string) string {
	var out strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		invalid := r == utf8.RuneError && size == 1
		if unicode.IsGraphic(r) && !invalid {
			out.WriteString(s[:size])
		} else {
			out.WriteString(strings.Trim(strconv.QuoteToASCII(s[:size]), `"`))
		}
		s = s[size:]
	}
	return out.String()
}

// WriteJSON writes indented JSON that is also safe to show on a terminal.
func WriteJSON[T any](w io.Writer, value T) error {
	plain, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return writeEscapedJSON(w, plain)
}

// WriteJSONLine is [WriteJSON] in a single line.
func WriteJSONLine[T any](w io.Writer, value T) error {
	plain, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return writeEscapedJSON(w, plain)
}

func writeEscapedJSON(w io.Writer, plain []byte) (err error) {
	var safe []byte
	for _, r := range string(plain) {
		if r == '\n' || unicode.IsGraphic(r) {
			safe = utf8.AppendRune(safe, r)
			continue
		}
		// Such a character can only be within a string, where JSON escapes it as UTF-16.
		for _, unit := range utf16.AppendRune(nil, r) {
			safe = fmt.Appendf(safe, `\u%04x`, unit)
		}
	}
	_, err = w.Write(append(safe, '\n'))
	return err
}

// Count returns "1 frame" or "2 frames".
func Count[T int | int64](n T, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Bytes returns a size in the unit that suits it.
func Bytes(n int64) string {
	size := float64(n)
	unit := ""
	for _, larger := range []string{"KiB", "MiB", "GiB", "TiB"} {
		if size >= 1024 {
			size /= 1024
			unit = larger
		}
	}
	if unit == "" {
		return Count(n, "byte")
	}
	return fmt.Sprintf("%.1f %s", size, unit)
}

// List returns "a", "a and b" or "a, b and c".
func List(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " and " + words[last]
}
