//go:build cgo

package main

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestCutOffAndDamagedFilesFail(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, options := range map[string]string{
		"a.mkv":    "-c:v ffv1",
		"live.mkv": "-c:v ffv1 -live 1",
		"a.avi":    "-c:v huffyuv",
		"a.y4m":    "",
		"a.nut":    "-c:v rawvideo",
		"a.mp4":    "-movflags faststart",
		"a.png":    "-frames:v 1",
		"a.jpg":    "-frames:v 1",
		"a.tif":    "-frames:v 1",
		"a.ts":     "-c:v libx264 -qp 0",
		"a.ivf":    "-deadline realtime",
		"a.mxf":    "-r 25",
	} {
		kit.FFmpeg(t, pictures+options+" "+name)
		succeed(t, "-y "+name+" whole.mp4")
		whole := kit.Load(t, name)
		put(t, name, whole[:len(whole)*7/10])
		assert.Contains(t, refuse(t, statusFailed, name+" out.mp4"), name)
		assert.Equal(t, statusFailed, call(t, kit.Load(t, name), "-", "out.mp4").status, name)
		if want := hashes(t, "whole.mp4"); len(want) > 1 && name != "a.mp4" {
			succeed(t, "recover -y "+name+" saved.mp4")
			assert.Equal(t, want[:5], hashes(t, "saved.mp4")[:5], name)
		}
	}
	kit.FFmpeg(t, pictures+"-c:v ffv1 -level 3 -g 1 crc.mkv")
	damaged := kit.Load(t, "crc.mkv")
	position, err := strconv.Atoi(regexp.MustCompile(`\d+`).FindAllString(probe(t, "crc.mkv", "packet=pos"), -1)[7])
	require.NoError(t, err)
	damaged[position+100] ^= 1
	put(t, "crc.mkv", damaged)
	assert.Contains(t, refuse(t, statusFailed, "crc.mkv out.mp4"), "frame 7")
	assert.NoFileExists(t, "out.mp4")
}

func TestAStreamMayStartInAnOpenGroupOfPictures(t *testing.T) {
	t.Chdir(t.TempDir())
	const openGroups = "-x264-params open-gop=1:keyint=12:scenecut=0:b-adapt=0 -bf 3 -c:v libx264"
	kit.FFmpeg(t, "-f lavfi -i testsrc2=size=96x64:duration=2 "+openGroups+" whole.ts")
	for _, name := range []string{"part.ts", "part.mkv"} {
		kit.FFmpeg(t, "-ss 0.7 -i whole.ts -c copy "+name)
		assert.Equal(t, kit.FrameMD5(t, name, ""), hashes(t, name))
	}
}

func TestPlaylistsAreNotFollowedUnasked(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, pictures+"secret.ts")
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
	defer server.Close()
	put(t, "list.mkv", []byte("ffconcat version 1.0\nfile secret.ts\n"))
	put(t, "list.m3u8", []byte("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n"+server.URL+"/a.ts\n#EXT-X-ENDLIST\n"))
	for _, line := range []string{"list.mkv out.mp4", "list.m3u8 out.mp4", "info list.m3u8"} {
		assert.Contains(t, refuse(t, statusFailed, line), "--allow-external")
	}
	refuse(t, statusFailed, server.URL+"/a.ts out.mp4")
	assert.Zero(t, requests.Load())
	assert.Equal(t, hashes(t, "secret.ts"), hashes(t, "--allow-external list.mkv"))
}
