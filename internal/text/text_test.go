package text_test

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/text"
)

func TestEscape(t *testing.T) {
	for _, c := range []struct{ name, in, want string }{
		{"nothing", "", ""},
		{"letters of any script", "Größe 日本", "Größe 日本"},
		{"quotes and backslashes", `"a\b"`, `"a\b"`},
		{"line ends and tabs", "a\r\n\tb", `a\r\n\tb`},
		{"a terminal's command", "\x1b[2J", `\x1b[2J`},
		{"a change of direction", "a\u202eb", `a\u202eb`},
		{"a hidden tag", "\U000e0041", `\U000e0041`},
		{"bytes that are not UTF-8", "\xff\xc3", `\xff\xc3`},
		{"a true replacement character", "\ufffd", "\ufffd"},
	} {
		assert.Equal(t, c.want, text.Escape(c.in), c.name)
	}
}

func TestWriteJSON(t *testing.T) {
	for _, c := range []struct {
		name  string
		value any
		want  string
	}{
		{"indented", map[string]int{"a": 1}, "{\n  \"a\": 1\n}"},
		{"letters stay", "é", `"é"`},
		{"a line end within a string", "a\nb", `"a\nb"`},
		{"controls that JSON allows", "\x7f\u009b", `"\u007f\u009b"`},
		{"a surrogate pair", "\U000e0041", `"\udb40\udc41"`},
	} {
		var out strings.Builder
		require.NoError(t, text.WriteJSON(&out, c.value), c.name)
		assert.Equal(t, c.want+"\n", out.String(), c.name)
	}
	assert.Error(t, text.WriteJSON(io.Discard, math.NaN()))
}

func TestCount(t *testing.T) {
	for n, want := range map[int]string{0: "0 frames", 1: "1 frame", 2: "2 frames"} {
		assert.Equal(t, want, text.Count(n, "frame"))
	}
}

func TestBytes(t *testing.T) {
	for n, want := range map[int64]string{
		0:       "0 bytes",
		1:       "1 byte",
		1023:    "1023 bytes",
		1024:    "1.0 KiB",
		1536:    "1.5 KiB",
		5 << 20: "5.0 MiB",
		3 << 29: "1.5 GiB",
		1 << 40: "1.0 TiB",
		1 << 50: "1024.0 TiB",
	} {
		assert.Equal(t, want, text.Bytes(n))
	}
}
