//go:build linux

package launch

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// compile makes a program or a library in the current folder, with some text among its constants.
func compile(t *testing.T, name, text string, flags ...string) string {
	t.Helper()
	source := kit.Save(t, "main.c", []byte(`const char text[] = "`+text+`"; int main(void) { return 0; }`))
	kit.Run(t, "cc", append([]string{source, "-o", name, "-Wl,--no-as-needed"}, flags...)...)
	return name
}

func TestOnlyAProgramWhoseFFmpegIsOutOfReachIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	linked := compile(t, "libavformat.so.61", "", "-shared")
	other := compile(t, "libavformat.so.60", "", "-shared")
	compile(t, libraryName, "", "-shared", linked)
	compile(t, preloadName, "", "-shared")
	require.NoError(t, os.WriteFile("ffprobe", []byte("#!/bin/sh\n"), 0o700))
	p, err := findPlugin("uncv-transcode")
	require.NoError(t, err)

	for program, want := range map[string]string{
		"ffprobe":                           "",
		compile(t, "ffmpeg", "", linked):    "",
		compile(t, "plain", ""):             "",
		compile(t, "static", "", "-static"): "",

		compile(t, "player", "", other):                 "refused: .*links libavformat.so.60, .*61",
		compile(t, "ffmpeg-7", "", "-static"):           "refused: .*statically",
		compile(t, "editor", "Format not on whitelist"): "refused: .*statically",
		compile(t, "ffplay", ""):                        "warned: .*does not link libavformat.so.61",
	} {
		said := ""
		if err := p.check(program, func(w media.Warning) { said = "warned: " + w.Message }); err != nil {
			assert.ErrorIs(t, err, ErrCannotHelp)
			said = "refused: " + err.Error()
		}
		assert.Equal(t, want == "", said == "", "%s: %s", program, said)
		assert.Regexp(t, want, said)
	}
}

func TestTextIsFoundAcrossTheEndOfTheWindow(t *testing.T) {
	for before := 256<<10 - 5; before <= 256<<10; before++ {
		assert.True(t, contains(bytes.NewReader(append(make([]byte, before), "text"...)), []byte("text")))
		assert.False(t, contains(bytes.NewReader(append(make([]byte, before), "tex"...)), []byte("text")))
	}
}

func TestAPathThatTheLoaderWouldSplitGetsALink(t *testing.T) {
	const library = "/my tools/lib/" + preloadName
	cache := t.TempDir()
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	// The second run finds the first one's link, and the third has no cache to use.
	runs := []struct{ cache, want string }{{cache, cache}, {cache, cache}, {filepath.Join(cache, "a b"), temporary}}
	for _, run := range runs {
		t.Setenv("XDG_CACHE_HOME", run.cache)
		link, err := nameForLoader(library)
		require.NoError(t, err)
		assert.True(t, strings.HasPrefix(link, run.want+"/"), link)
		target, err := os.Readlink(link)
		require.NoError(t, err)
		assert.Equal(t, library, target)
	}
}
