package main

import (
	"bytes"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

const secret = "hunter2"

// site serves the current folder on loopback.
type site struct {
	address         string
	requests, bytes atomic.Int64
	// oneRange makes it an object store, which answers a request for several ranges with the whole file.
	oneRange atomic.Bool
}

func newSite(t *testing.T) *site {
	t.Helper()
	s := &site{}
	files := http.FileServerFS(os.DirFS("."))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.requests.Add(1)
		if s.oneRange.Load() && strings.Contains(r.Header.Get("Range"), ",") {
			r.Header.Del("Range")
			files.ServeHTTP(w, r)
			return
		}
		files.ServeHTTP(countedWriter{ResponseWriter: w, bytes: &s.bytes}, r)
	}))
	t.Cleanup(server.Close)
	s.address = strings.TrimPrefix(server.URL, "http://")
	return s
}

type countedWriter struct {
	http.ResponseWriter
	bytes *atomic.Int64
}

func (w countedWriter) Write(p []byte) (int, error) {
	w.bytes.Add(int64(len(p)))
	return w.ResponseWriter.Write(p)
}

func (s *site) url(file string) string {
	return fmt.Sprintf("http://me:%s@%s/%s?token=%s&n=1", secret, s.address, file, secret)
}

func TestEveryCommandReadsAURLAsItDoesTheFile(t *testing.T) {
	workplace(t)
	s := newSite(t)
	succeed(t, "--fragment 0.03s capture.mov fragments.mp4")
	for _, file := range []string{"capture.mov", "fragments.mp4"} {
		for _, command := range []string{"hash", "info", "info --json", "check", "verify capture.mov"} {
			got := succeed(t, command+" --allow-url "+s.url(file))
			want := succeed(t, command+" "+file)
			assert.Equal(t, want.stdout, strings.ReplaceAll(got.stdout, "http://"+s.address+"/", ""), command)
		}
		succeed(t, "-y "+file+" local.mp4")
		o := succeed(t, "-y --json --strict --verify --allow-url "+s.url(file)+" remote.mp4")
		assert.True(t, bytes.Equal(kit.Load(t, "local.mp4"), kit.Load(t, "remote.mp4")))
		assert.Contains(t, o.stdout, `"input":"http://`+s.address+"/"+file+`"`)
		assert.NotContains(t, o.stdout+o.stderr, secret)
	}
	put(t, "cut.mp4", kit.Load(t, "fragments.mp4")[:2<<20])
	succeed(t, "recover --allow-url "+s.url("cut.mp4")+" saved.mp4")
	assert.Equal(t, hashes(t, "capture.mov")[:2], hashes(t, "saved.mp4"))
}

func TestNoMessageHasTheSecretsOfAURL(t *testing.T) {
	workplace(t)
	s := newSite(t)
	put(t, "noise.mp4", kit.Noise(1, 5000))
	put(t, "empty.mp4", nil)
	for line, says := range map[string]string{
		"hash --allow-url " + s.url("missing.mp4"):                   "/missing.mp4: the server answers 404",
		"--json --allow-url " + s.url("noise.mp4") + " o.mp4":        "/noise.mp4: ",
		"info --allow-url " + s.url("empty.mp4"):                     "the file is empty",
		"--allow-url --reference " + s.url("capture.mov") + " o.mp4": "refer",
		"--json --allow-url capture.mov " + s.url("o.mp4"):           "an output cannot be a URL",
		"--allow-url=" + s.url("capture.mov") + " o.mp4":             "invalid argument",
		"--layout " + s.url("capture.mov") + " a b":                  "--layout",
		"--frames " + s.url("capture.mov") + `"\ a b`:                "--frames",
	} {
		o := call(t, nil, strings.Fields(line)...)
		assert.NotEqual(t, statusDone, o.status, line)
		assert.Contains(t, o.stderr, says)
		assert.NotContains(t, o.stdout+o.stderr, secret)
	}
}

func TestWithoutTheFlagAURLIsAPath(t *testing.T) {
	workplace(t)
	s := newSite(t)
	said := refuse(t, statusFailed, "hash "+s.url("capture.mov"))
	assert.Contains(t, said, "no such file or directory; --allow-url")
	assert.NotContains(t, said, secret)

	require.NoError(t, os.MkdirAll("http:/"+s.address, 0o700))
	put(t, "http:/"+s.address+"/a.mov", kit.Load(t, "capture.mov"))
	assert.Equal(t, hashes(t, "capture.mov"), hashes(t, "http://"+s.address+"/a.mov"))
	assert.Zero(t, s.requests.Load())
}

func TestAFileThatChangesLeavesNoOutput(t *testing.T) {
	workplace(t)
	content := kit.Load(t, "capture.mov")
	var requests atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("ETag", fmt.Sprintf(`"%t"`, requests.Add(1) > 4))
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
	}))
	defer server.Close()
	assert.Contains(t, refuse(t, statusFailed, "--allow-url "+server.URL+"/a.mov o.mp4"), "has changed")
	assert.NoFileExists(t, "o.mp4")
}

func TestARegionOfALargeImageTakesTenRequestsAtMost(t *testing.T) {
	t.Chdir(t.TempDir())
	s := newSite(t)
	const side = 4096
	pixels := kit.Noise(1, side*side*3)
	put(t, "all.raw", pixels)
	var want []byte
	for y := range 300 {
		want = append(want, pixels[((2300+y)*side+1020)*3:][:300*3]...)
	}
	for _, flags := range []string{
		"--layout rgb3:tiles=16x16 a.heif",
		"--layout rgb3:tiles=4x4 b.heif",
		"--layout R8,G8,B8:tiles=32x32 c.heif",
		"--layout rgb3:tiles=16x16 --compress zlib d.heif",
		"--layout rgb3:tiles=16x16 e.tif",
	} {
		succeed(t, "--no-sync --input-layout rgb3 --size 4096x4096 all.raw "+flags)
		file := flags[strings.LastIndex(flags, " ")+1:]
		for _, oneRange := range []bool{false, true} {
			s.oneRange.Store(oneRange)
			s.requests.Store(0)
			s.bytes.Store(0)
			succeed(t, "-y --allow-url --region 300x300+1020+2300 --layout rgb3 "+s.url(file)+" part.raw")
			assert.True(t, bytes.Equal(want, kit.Load(t, "part.raw")), flags)
			assert.LessOrEqual(t, s.requests.Load(), int64(10), flags)
			assert.Less(t, s.bytes.Load(), int64(len(pixels)/16), flags)
			t.Logf("%s: %d requests, %d bytes", flags, s.requests.Load(), s.bytes.Load())
		}
		require.NoError(t, os.Remove(file))
	}
}

func TestInfoFetchesOnlyTheHeaderOfAnImage(t *testing.T) {
	t.Chdir(t.TempDir())
	s := newSite(t)
	put(t, "all.raw", make([]byte, 1<<20))
	for _, file := range []string{"a.heif", "a.tif", "a.npy"} {
		succeed(t, "--no-sync --input-layout M8 --size 1024x1024 all.raw "+file)
		s.bytes.Store(0)
		succeed(t, "info --allow-url "+s.url(file))
		assert.Less(t, s.bytes.Load(), int64(64<<10), file)
	}
}

func TestOneBandOfAURLIsFetchedWithoutTheRest(t *testing.T) {
	t.Chdir(t.TempDir())
	s := newSite(t)
	const bandSize = 256 * 256
	bands := kit.Noise(1, 100*bandSize)
	put(t, "all.raw", bands)
	succeed(t, "--input-layout M8"+strings.Repeat(",M8", 99)+":interleave=component --size 256x256 all.raw a.heif")
	succeed(t, "--allow-url --components 60 --region 256x128+0+128 "+s.url("a.heif")+" band.raw")
	assert.True(t, bytes.Equal(bands[60*bandSize:][bandSize/2:bandSize], kit.Load(t, "band.raw")))
	assert.Less(t, s.bytes.Load(), int64(2*bandSize))
}
