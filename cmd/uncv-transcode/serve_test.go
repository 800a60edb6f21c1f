package main

import (
	"bufio"
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// serving runs the command until the test ends, and returns the URLs of so many files.
func serving(t *testing.T, files int, args ...string) (urls []string) {
	t.Helper()
	ctx, interrupt := context.WithCancel(t.Context())
	printed, stdout := io.Pipe()
	var stderr strings.Builder
	status := make(chan int, 1)
	go func() {
		status <- run(ctx, append([]string{"serve"}, args...), console{nil, stdout, &stderr})
		assert.NoError(t, stdout.Close())
	}()
	t.Cleanup(func() {
		interrupt()
		assert.Equal(t, statusDone, <-status, stderr.String())
	})
	for lines := bufio.NewScanner(printed); len(urls) < files && lines.Scan(); {
		urls = append(urls, lines.Text())
	}
	require.Len(t, urls, files)
	return urls
}

func TestFFmpegReadsAndSeeksInWhatIsServed(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i testsrc2=s=96x64:r=30000/1001:d=2 -f lavfi -i sine=d=2:r=48000"+
		" -c:v v210 -c:a pcm_s24be in.mov")
	succeed(t, "--fields bottom-first --matrix smpte170m in.mov master.mp4")
	succeed(t, "--start 7 --frames 1 --audio-codec none --layout y210le:tiles=2x2 in.mov still.heif")
	wanted := kit.FrameMD5(t, "in.mov", "")
	urls := serving(t, 2, "master.mp4", "still.heif")
	assert.Regexp(t, `^http://127\.0\.0\.1:\d+/\w{26}/master\.mkv$`, urls[0])

	assert.Equal(t, wanted, kit.FrameMD5(t, urls[0], ""))
	assert.Equal(t, wanted[7:8], kit.FrameMD5(t, urls[1], ""))
	assert.Equal(t, wanted[45:], kit.Digests(kit.FFmpeg(t, "-ss 1.5015 -i "+urls[0]+" -an -f framemd5 -")))
	soundOf := func(input string) string { return kit.FFmpeg(t, "-i "+input+" -vn -c:a pcm_s24le -f md5 -") }
	assert.Equal(t, soundOf("in.mov"), soundOf(urls[0]))
	seen := kit.Run(t, "ffprobe", "-v", "error", "-show_streams", urls[0])
	facts := []string{"r_frame_rate=30000/1001", "color_space=smpte170m", "field_order=bt", "sample_rate=48000"}
	assert.Subset(t, strings.Fields(seen), facts)
}

func TestServeRefusesBeforeItListens(t *testing.T) {
	workplace(t)
	put(t, "notes.txt", []byte("these are not pictures"))
	put(t, "bands.heif", kit.Image(1, 1, []byte{1, 2}, kit.Cmpd(0, 0), kit.Planar(8, 8)))
	assert.Contains(t, refuse(t, statusUsage, "serve"), "at least one FILE")
	assert.Contains(t, refuse(t, statusUsage, "serve --listen 70000 capture.mov"), "--listen takes a port")
	assert.Contains(t, refuse(t, statusFailed, "serve capture.mov missing.mp4"), "missing.mp4: no such file")
	assert.Contains(t, refuse(t, statusFailed, "serve notes.txt"), "notes.txt: unsupported: only an uncompressed")
	assert.Contains(t, refuse(t, statusFailed, "serve --strict bands.heif"), "bands.heif: refused")
}

func TestOnlyAnAddressThatIsSpelledOutIsNotLoopback(t *testing.T) {
	for flag, wanted := range map[string]string{
		"": "127.0.0.1:0", "8080": "127.0.0.1:8080", " :8080 ": "127.0.0.1:8080", "localhost": "localhost:0",
		"0.0.0.0:80": "0.0.0.0:80", "[::1]:80": "[::1]:80", "::1": "[::1]:0", "[::1]": "[::1]:0",
		"localhost:":          "localhost:0",
		"http://localhost:80": "", "localhost:http": "", "localhost:-1": "", "a b": "", "1:2:3": "",
	} {
		address, err := listenAddress(flag)
		assert.Equal(t, wanted, address, flag)
		assert.Equal(t, wanted == "", err != nil, flag)
	}
}
