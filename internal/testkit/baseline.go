package testkit

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Baseline compares the lines of an interface with those committed in ci/api. A
// released line must stay. New ones are recorded by running the tests with UNCV_RECORD_API=1.
func Baseline(t testing.TB, name string, lines []string) {
	t.Helper()
	path := Checkout(t, filepath.Join("ci", "api", name+".txt"))
	released := strings.FieldsFunc(string(Load(t, path)), func(r rune) bool { return r == '\n' })
	without := func(all, some []string) []string {
		return slices.DeleteFunc(slices.Clone(all), func(line string) bool { return slices.Contains(some, line) })
	}
	require.Empty(t, without(released, lines), "these were released, and programs may depend on them")
	if os.Getenv("UNCV_RECORD_API") != "" {
		released = slices.Compact(slices.Sorted(slices.Values(lines)))
		require.NoError(t, os.WriteFile(path, []byte(strings.Join(released, "\n")+"\n"), 0o600))
	}
	added := without(lines, released)
	require.Empty(t, added, "these are new; if they are meant to stay for good, record them with UNCV_RECORD_API=1")
}
