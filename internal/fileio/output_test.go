package fileio

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
)

func namesIn(t *testing.T, folder string) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(folder)
	require.NoError(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// written returns an output that holds "new" and is not yet committed.
func written(t *testing.T, path string, options OutputOptions) *Output {
	t.Helper()
	o, err := NewOutput(path, options)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(o.Path, []byte("new"), 0o600))
	return o
}

func TestASequenceAppearsOnlyOnCommit(t *testing.T) {
	folder := t.TempDir()
	first := filepath.Join(folder, "1.png")
	o := written(t, first, OutputOptions{})
	require.NoError(t, os.WriteFile(filepath.Join(filepath.Dir(o.Path), "2.png"), []byte("more"), 0o600))
	assert.NoFileExists(t, first)

	size, err := o.Commit()
	require.NoError(t, err)
	assert.EqualValues(t, 7, size)
	require.NoError(t, o.Discard())
	assert.Equal(t, []string{"1.png", "2.png"}, namesIn(t, folder))
	assert.Equal(t, "new", string(testkit.Load(t, first)))
}

func TestDiscardLeavesTheOldFile(t *testing.T) {
	path := testkit.Save(t, "out", []byte("old"))
	require.NoError(t, written(t, path, OutputOptions{Overwrite: true}).Discard())
	assert.Equal(t, []string{"out"}, namesIn(t, filepath.Dir(path)))
	assert.Equal(t, "old", string(testkit.Load(t, path)))
}

func TestWhatMustStayIsRefused(t *testing.T) {
	file := testkit.Save(t, "out", nil)
	folder := filepath.Dir(file)
	isInput := func(os.FileInfo) bool { return true }
	for _, c := range []struct {
		path    string
		options OutputOptions
		want    string
	}{
		{file, OutputOptions{}, "file already exists"},
		{file, OutputOptions{Overwrite: true, IsInput: isInput}, "the same file as the input"},
		{folder, OutputOptions{Overwrite: true}, "not a regular file"},
		{filepath.Join(folder, "missing", "out"), OutputOptions{}, "cannot write in its folder"},
	} {
		_, err := NewOutput(c.path, c.options)
		assert.ErrorContains(t, err, c.want)
	}
	assert.Equal(t, []string{"out"}, namesIn(t, folder))
}

func TestOneNameThatIsTakenStopsTheWholeSequence(t *testing.T) {
	second := testkit.Save(t, "2.png", []byte("old"))
	first := filepath.Join(filepath.Dir(second), "1.png")
	o := written(t, first, OutputOptions{NoSync: true})
	require.NoError(t, os.WriteFile(filepath.Join(filepath.Dir(o.Path), "2.png"), nil, 0o600))

	_, err := o.Commit()
	assert.ErrorIs(t, err, fs.ErrExist)
	assert.NoFileExists(t, first)
	assert.Equal(t, "old", string(testkit.Load(t, second)))
}

func TestALinksTargetIsReplacedAndKeepsItsMode(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no modes, and links need a privilege")
	}
	target := testkit.Save(t, "target", []byte("old"))
	require.NoError(t, os.Chmod(target, 0o640))
	link := filepath.Join(t.TempDir(), "link")
	require.NoError(t, os.Symlink(target, link))

	_, err := written(t, link, OutputOptions{Overwrite: true, NoSync: true}).Commit()
	require.NoError(t, err)
	assert.Equal(t, "new", string(testkit.Load(t, target)))
	info, err := os.Stat(link)
	require.NoError(t, err)
	assert.Equal(t, fs.FileMode(0o640), info.Mode())
}
