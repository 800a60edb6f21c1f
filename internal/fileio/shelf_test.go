package fileio

import (
	"fmt"
	"io/fs"
	"os"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
)

// fillShelf adds so many files, each of which holds its own name.
func fillShelf(t *testing.T, shelf *Shelf, count int) (contents []media.Data) {
	t.Helper()
	t.Chdir(t.TempDir())
	for n := range count {
		name := fmt.Sprint(n)
		require.NoError(t, os.WriteFile(name, []byte(name), 0o600))
		data, err := shelf.Add(name)
		require.NoError(t, err)
		contents = append(contents, data)
	}
	return contents
}

func TestAShelfReadsManyFilesWithFewOpen(t *testing.T) {
	var shelf Shelf
	contents := fillShelf(t, &shelf, 5*mostOpen)
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			for n, data := range contents {
				got, err := data.Bytes()
				assert.NoError(t, err)
				assert.Equal(t, fmt.Sprint(n), string(got))
			}
		})
	}
	readers.Wait()
	require.Len(t, shelf.open, mostOpen)

	last := shelf.open[0].file
	require.NoError(t, shelf.Close())
	assert.ErrorIs(t, last.Close(), fs.ErrClosed)
	_, err := contents[0].Bytes()
	assert.ErrorIs(t, err, fs.ErrClosed)
}

func TestAShelfNoticesAFileThatHasChanged(t *testing.T) {
	var shelf Shelf
	contents := fillShelf(t, &shelf, mostOpen+1)
	require.NoError(t, os.WriteFile("0", []byte("another"), 0o600))
	_, err := contents[0].Bytes()
	assert.ErrorIs(t, err, errReplaced)
	require.NoError(t, shelf.Close())
}
