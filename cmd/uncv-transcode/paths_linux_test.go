package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPathsAreResolvedAsTheSystemResolvesThem(t *testing.T) {
	workplace(t)
	want := hashes(t, "capture.mov")
	require.NoError(t, os.MkdirAll("far/deep", 0o700))
	require.NoError(t, os.Symlink("far/deep", "link"))
	require.NoError(t, os.Rename("capture.mov", "far/capture.mov"))
	put(t, "capture.mov", []byte("the file that the path means as text"))

	succeed(t, "--verify --reference link/../capture.mov link/../pointer.mp4")
	assert.NoFileExists(t, "pointer.mp4")
	for _, path := range []string{"far/pointer.mp4", "link/../pointer.mp4", "--allow-external link/../pointer.mp4"} {
		assert.Equal(t, want, hashes(t, path), path)
	}

	require.NoError(t, os.Symlink("far/target", "dangling.mp4"))
	assert.Contains(t, refuse(t, statusFailed, "far/capture.mov dangling.mp4"), "exists")
	succeed(t, "-y far/capture.mov dangling.mp4")
	assert.Equal(t, want, hashes(t, "far/target"))
}

func TestAMissingTemporaryFolderIsNamed(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("TMPDIR", "no-such-folder")
	// So much of a file of boxes does not stay in memory.
	input := make([]byte, 33<<20)
	copy(input, "\x00\x00\x00\x10ftypisom")
	o := call(t, input, "-", "out.mp4")
	assert.Equal(t, statusFailed, o.status)
	assert.Contains(t, o.stderr, "cannot write a temporary file in no-such-folder: no such file")
}
