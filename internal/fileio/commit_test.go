package fileio

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
)

// withRenamers makes the file system seem to have only some ways to rename.
func withRenamers(t *testing.T, only ...renamer) {
	t.Helper()
	all := renamers
	t.Cleanup(func() { renamers = all })
	renamers = only
}

// numberedOutput returns a sequence of three files that each hold a text.
func numberedOutput(t *testing.T, folder, text string) *Output {
	t.Helper()
	o, err := NewOutput(filepath.Join(folder, "%d.png"), OutputOptions{NoSync: true})
	require.NoError(t, err)
	for n := range 3 {
		require.NoError(t, os.WriteFile(fmt.Sprintf(o.Path, n), []byte(text), 0o600))
	}
	return o
}

func TestOfJobsAtOnceExactlyOneSucceeds(t *testing.T) {
	const jobs = 4
	lacking := func(_, _ string) error { return fs.ErrPermission }
	for _, ways := range [][]renamer{renamers, {lacking, renameByLink}, {lacking, lacking, renameOverClaim}} {
		// No job gets a name until all have found it free.
		var ready sync.WaitGroup
		ready.Add(jobs)
		waitForAll := func(_, to string) error {
			if filepath.Base(to) == "0.png" {
				ready.Done()
				ready.Wait()
			}
			return fs.ErrPermission
		}
		withRenamers(t, append([]renamer{waitForAll}, ways...)...)
		folder := t.TempDir()
		var failures [jobs]error
		var running sync.WaitGroup
		for job := range jobs {
			o := numberedOutput(t, folder, strconv.Itoa(job))
			running.Go(func() {
				_, failures[job] = o.Commit()
				assert.NoError(t, o.Discard())
			})
		}
		running.Wait()

		require.Equal(t, []string{"0.png", "1.png", "2.png"}, namesIn(t, folder))
		winner := string(testkit.Load(t, filepath.Join(folder, "0.png")))
		assert.Equal(t, winner, string(testkit.Load(t, filepath.Join(folder, "2.png"))))
		for job, err := range failures {
			if strconv.Itoa(job) == winner {
				assert.NoError(t, err)
			} else {
				assert.ErrorIs(t, err, fs.ErrExist)
			}
		}
	}
}

func TestASequenceThatLosesALaterNameIsWithdrawn(t *testing.T) {
	folder := t.TempDir()
	last := filepath.Join(folder, "2.png")
	intrude := func(_, to string) error {
		if filepath.Base(to) == "1.png" {
			require.NoError(t, os.WriteFile(last, []byte("other"), 0o600))
		}
		return fs.ErrPermission
	}
	withRenamers(t, intrude, renameOverClaim)
	o := numberedOutput(t, folder, "ours")
	_, err := o.Commit()
	assert.ErrorIs(t, err, fs.ErrExist)
	require.NoError(t, o.Discard())
	assert.Equal(t, []string{"2.png"}, namesIn(t, folder))
	assert.Equal(t, "other", string(testkit.Load(t, last)))
}
