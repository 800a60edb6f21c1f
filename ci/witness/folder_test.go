//go:build cgo

package witness

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// folder is where one draw's files are. It remembers how they were made.
type folder struct {
	t       *testing.T
	dir     string
	history []string
}

func newFolder(t *testing.T) *folder { return &folder{t: t, dir: t.TempDir()} }

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f *folder) read(name string) []byte {
	data, err := os.ReadFile(f.path(name))
	require.NoError(f.t, err)
	return data
}

func (f *folder) write(name string, data []byte) {
	require.NoError(f.t, os.WriteFile(f.path(name), data, 0o644))
}

func (f *folder) record(format string, args ...any) {
	f.history = append(f.history, fmt.Sprintf(format, args...))
}

// run returns a program's standard output. Spaces part the arguments.
func (f *folder) run(program, args string) ([]byte, error) {
	var complaints strings.Builder
	process := exec.CommandContext(f.t.Context(), program, strings.Fields(args)...)
	process.Dir = f.dir
	process.Stderr = &complaints
	out, err := process.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w: %s", program, args, err, strings.TrimSpace(complaints.String()))
	}
	return out, nil
}

// ffmpeg makes files, and records the command as a shell would take it.
func (f *folder) ffmpeg(args string) {
	words := strings.Fields(args)
	for i, word := range words {
		if strings.ContainsAny(word, `();\?*`) {
			words[i] = "'" + word + "'"
		}
	}
	f.record("ffmpeg %s", strings.Join(words, " "))
	_, err := f.run("ffmpeg", "-v error -nostdin -y "+args)
	require.NoError(f.t, err)
}

func (f *folder) keepAs(dir string) {
	require.NoError(f.t, os.RemoveAll(dir))
	require.NoError(f.t, os.CopyFS(dir, os.DirFS(f.dir)))
}
