package fileio

import (
	"io"
	"io/fs"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func contentOf(t *testing.T, s *Spool, offset, size int64) string {
	t.Helper()
	content, err := s.Data().Slice(offset, size).Bytes()
	require.NoError(t, err)
	return string(content)
}

func TestASpoolKeepsItsBytesAsItGrows(t *testing.T) {
	for _, c := range []struct {
		size     int64
		inMemory bool
	}{
		{10, true},
		{SpoolMemory, true},
		{SpoolMemory + 1, false},
	} {
		s := &Spool{Folder: t.TempDir()}
		_, err := io.WriteString(s, "head")
		require.NoError(t, err)
		require.NoError(t, s.Grow(c.size-4))
		require.NoError(t, s.Grow(1))
		_, err = io.WriteString(s, "tail")
		require.NoError(t, err)
		_, err = s.WriteAt([]byte("E"), 1)
		require.NoError(t, err)

		assert.Equal(t, c.size, s.Data().Size)
		assert.Equal(t, "hEad", contentOf(t, s, 0, 4))
		assert.Equal(t, "tail", contentOf(t, s, c.size-4, 4))
		assert.Equal(t, c.inMemory, len(s.View(0)) > 0, c.size)

		s.Reset()
		_, err = io.WriteString(s, "new")
		require.NoError(t, err)
		assert.EqualValues(t, 3, s.Data().Size)
		assert.Equal(t, "new", contentOf(t, s, 0, 3))

		require.NoError(t, s.Close())
		assert.Zero(t, s.Data().Size)
		assert.Empty(t, namesIn(t, s.Folder))
	}
}

func TestASpoolEndsWhereItsRoomDoes(t *testing.T) {
	var s Spool
	require.NoError(t, s.Grow(4))
	for _, offset := range []int64{-1, 3, 5} {
		_, err := s.WriteAt([]byte("ab"), offset)
		assert.ErrorIs(t, err, io.ErrShortWrite, offset)
	}
	n, err := s.ReadAt(make([]byte, 2), 3)
	assert.Equal(t, 1, n)
	assert.ErrorIs(t, err, io.EOF)
}

func TestOnlyALargeSpoolNeedsItsFolder(t *testing.T) {
	s := Spool{Folder: filepath.Join(t.TempDir(), "missing")}
	assert.NoError(t, s.Grow(1))
	assert.ErrorIs(t, s.Grow(SpoolMemory+1), fs.ErrNotExist)
}

func TestASpoolThatCannotGrowStaysAsItWas(t *testing.T) {
	s := Spool{Folder: filepath.Join(t.TempDir(), "missing")}
	_, err := io.WriteString(&s, "head")
	require.NoError(t, err)
	assert.ErrorContains(t, s.Grow(SpoolMemory+1), "cannot write a temporary file in "+s.Folder+": ")
	_, err = io.WriteString(&s, "tail")
	require.NoError(t, err)
	assert.Equal(t, "headtail", contentOf(t, &s, 0, s.Data().Size))
}

func TestASpoolInAFileEndsWhereItsRoomDoes(t *testing.T) {
	s := Spool{Folder: t.TempDir()}
	require.NoError(t, s.Grow(SpoolMemory+1))
	assert.Len(t, contentOf(t, &s, SpoolMemory-1, 2), 2, "room that was never written can be read")
	_, err := s.WriteAt([]byte("old bytes"), 0)
	require.NoError(t, err)
	s.Reset()
	require.NoError(t, s.Grow(3))
	n, err := s.ReadAt(make([]byte, 9), 0)
	assert.Equal(t, 3, n)
	assert.ErrorIs(t, err, io.EOF)
	require.NoError(t, s.Close())
}
