//go:build cgo && linux

package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// The tests of exec are here, because it needs the libraries.

func TestExecHasTheStatusOfItsCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("script", []byte(`echo "$@"; exit 42`), 0o700))
	put(t, "text", nil)
	o := through(t, "./script", "--help", "--", "--track", "1")
	assert.Equal(t, outcome{status: 42, stdout: "--help -- --track 1\n"}, o)
	assert.Equal(t, outcome{status: -1}, through(t, "sh", "-c", "kill -TERM $$"))
	assert.Equal(t, outcome{status: 127, stderr: "uncv-transcode: missing: command not found\n"}, through(t, "missing"))
	assert.Equal(t, 127, through(t, "./missing").status)
	assert.Equal(t, 126, through(t, "./text").status)
	assert.Equal(t, 2, through(t).status)
}

func TestExecLeavesSignalsAsTheyWere(t *testing.T) {
	for _, start := range []string{"", "trap '' HUP INT;"} {
		const show = " grep -E 'SigIgn|SigBlk' /proc/self/status"
		want := kit.Run(t, "sh", "-c", start+show)
		assert.Equal(t, want, kit.Run(t, "sh", "-c", start+product(t, "uncv-transcode")+" exec"+show))
	}
}

func TestExecKeepsWhatIsPreloaded(t *testing.T) {
	preload := product(t, "libuncv-preload.so")
	t.Setenv("LD_PRELOAD", "libm.so.6")
	assert.Equal(t, "libm.so.6:"+preload+"\n", succeed(t, "printenv LD_PRELOAD").stdout)
}

func TestOurOwnCommandIsNotGivenAView(t *testing.T) {
	command := product(t, "uncv-transcode")
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i testsrc2=size=48x16 -f lavfi -i sine -t 0.2 -c:v v210 -c:a aac in.mov")
	kit.Run(t, command, "in.mov", "in.mp4")
	// To decode the sound, it has FFmpeg open the file.
	loaded := succeed(t, "env LD_DEBUG=files "+command+" --audio-codec pcm_s16le in.mp4 out.mkv").stderr
	assert.Contains(t, loaded, "libuncv-preload.so")
	assert.NotContains(t, loaded, "libuncv.so")
}

func TestExecFindsItsLibrariesInAnyTree(t *testing.T) {
	workplace(t)
	tree := filepath.Join(t.TempDir(), "a b:c")
	place := func(folder, name string) {
		require.NoError(t, os.MkdirAll(filepath.Join(tree, folder), 0o700))
		require.NoError(t, os.Link(product(t, name), filepath.Join(tree, folder, name)))
	}
	place("bin", "uncv-transcode")
	require.NoError(t, os.Symlink(filepath.Join(tree, "bin/uncv-transcode"), "link"))
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	probe := []string{"exec", "ffprobe", "-v", "error", "-show_entries", "stream=pix_fmt", "-of", "csv", "counting.mp4"}

	o := call(t, "./link", probe...)
	assert.Equal(t, 1, o.status)
	assert.Regexp(t, "exec cannot work: libuncv-preload.so is in neither .* serve ", o.stderr)

	place("lib", "libuncv.so.1")
	place("lib", "libuncv-preload.so")
	assert.Equal(t, outcome{stdout: "stream,gray\nstream,\n"}, call(t, "./link", probe...))
}
