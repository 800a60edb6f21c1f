package fileio

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/uncv-go/uncv/internal/testkit"
)

// amongLinks moves the test to a folder in which link leads to far/deep, so that link/.. is far.
func amongLinks(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("far/deep", 0o700))
	require.NoError(t, os.Symlink("far/deep", "link"))
}

func commit(t *testing.T, o *Output) {
	t.Helper()
	_, err := o.Commit()
	require.NoError(t, err)
	require.NoError(t, o.Discard())
}

var overwriting = OutputOptions{Overwrite: true, NoSync: true}

func TestDotsAfterALinkAreResolvedByTheSystem(t *testing.T) {
	amongLinks(t)
	require.NoError(t, os.WriteFile("out", []byte("unrelated"), 0o600))
	commit(t, written(t, "link/../out", OutputOptions{NoSync: true}))
	assert.Equal(t, "new", string(testkit.Load(t, "far/out")))
	assert.Equal(t, "unrelated", string(testkit.Load(t, "out")))

	for _, path := range []string{"missing/../other", "out/../other", "other/"} {
		_, err := NewOutput(path, overwriting)
		assert.ErrorContains(t, err, path+": cannot write in its folder")
	}
}

func TestTheRealPathStartsFromTheRealWorkingFolder(t *testing.T) {
	amongLinks(t)
	here, err := RealPath(".")
	require.NoError(t, err)
	// This leaves the link in $PWD, as a shell does.
	t.Chdir(here + "/link")
	above, err := RealPath("..")
	require.NoError(t, err)
	assert.Equal(t, here+"/far", above)
}

func TestADanglingLinkIsNeverReplaced(t *testing.T) {
	amongLinks(t)
	require.NoError(t, os.Symlink("../target", "far/deep/second"))
	require.NoError(t, os.Symlink("link/second", "out"))
	_, err := NewOutput("out", OutputOptions{})
	assert.ErrorIs(t, err, fs.ErrExist)

	commit(t, written(t, "out", overwriting))
	assert.Equal(t, "new", string(testkit.Load(t, "far/target")))
	assert.True(t, isLink("out"))

	require.NoError(t, os.Symlink("loop", "loop"))
	_, err = NewOutput("loop", overwriting)
	assert.ErrorIs(t, err, unix.ELOOP)
}

func TestALinkInASequenceIsWrittenThrough(t *testing.T) {
	amongLinks(t)
	require.NoError(t, os.Symlink("far/target", "1.png"))
	o, err := NewOutput("%d.png", overwriting)
	require.NoError(t, err)
	made := filepath.Join(filepath.Dir(o.Path), "1.png")
	require.NoError(t, os.WriteFile(made, []byte("new"), 0o600))

	// This is the way to another file system.
	require.NoError(t, o.publishCopy(move{made: made, final: "far/copy"}))
	assert.Equal(t, "new", string(testkit.Load(t, "far/copy")))

	commit(t, o)
	assert.Equal(t, "new", string(testkit.Load(t, "far/target")))
	assert.True(t, isLink("1.png"))
}

func TestAReplacedFileKeepsItsOwnerAndMode(t *testing.T) {
	path := testkit.Save(t, "out", []byte("old"))
	if err := os.Chown(path, 1234, 5678); err != nil {
		t.Skip("only root can give a file away")
	}
	require.NoError(t, unix.Chmod(path, 0o2750))
	commit(t, written(t, path, overwriting))
	var stat unix.Stat_t
	require.NoError(t, unix.Stat(path, &stat))
	assert.Equal(t, []uint32{1234, 5678, 0o2750}, []uint32{stat.Uid, stat.Gid, stat.Mode & 0o7777})
}

func TestAReplacedFileKeepsItsExtendedAttributes(t *testing.T) {
	path := testkit.Save(t, "out", []byte("old"))
	if err := unix.Setxattr(path, "user.shelf", []byte("B12"), 0); err != nil {
		t.Skip("the file system has no extended attributes")
	}
	commit(t, written(t, path, overwriting))
	value := make([]byte, 8)
	size, err := unix.Getxattr(path, "user.shelf", value)
	require.NoError(t, err)
	assert.Equal(t, "B12", string(value[:size]))
}
