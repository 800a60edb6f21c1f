package transcode

import (
	"context"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestANamedPipeIsWaitedForUntilTheJobIsCancelled(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	require.NoError(t, syscall.Mkfifo(path, 0o600))
	noLeaks := kit.WatchLeaks(t)
	require.ErrorIs(t, Hash(cancelledSoon(t), path, Input{}, nil), context.DeadlineExceeded)
	noLeaks()

	go func() {
		<-cancelledSoon(t).Done()
		assert.NoError(t, os.WriteFile(path, newCapture().bytes(), 0o600))
	}()
	assert.Equal(t, hashes(t, newCapture().save(t), Input{}), hashes(t, path, Input{}))
}
