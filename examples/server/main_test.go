package main

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestFramesCanBeFetchedWhileMoreArrive(t *testing.T) {
	picture := media.NewPicture(pixfmt.MustParse("M8"), 8, 4)
	r, err := newRecording(filepath.Join(t.TempDir(), "live.mp4"), picture, 25)
	require.NoError(t, err)
	defer func() { assert.NoError(t, r.close()) }()
	server := httptest.NewServer(routes(r))
	defer server.Close()
	call := func(method, path string, body []byte) (int, []byte) {
		request, _ := http.NewRequestWithContext(t.Context(), method, server.URL+path, bytes.NewReader(body))
		response, err := server.Client().Do(request)
		if !assert.NoError(t, err) {
			return 0, nil
		}
		content, err := io.ReadAll(response.Body)
		assert.NoError(t, errors.Join(err, response.Body.Close()))
		return response.StatusCode, content
	}

	var viewers sync.WaitGroup
	for n := range uint64(20) {
		status, _ := call(http.MethodPost, "/frames", kit.Noise(n, 32))
		require.Equal(t, http.StatusOK, status)
		viewers.Go(func() {
			_, content := call(http.MethodGet, fmt.Sprint("/frames/", n), nil)
			img, err := png.Decode(bytes.NewReader(content))
			assert.NoError(t, err)
			assert.Equal(t, &image.Gray{Pix: kit.Noise(n, 32), Stride: 8, Rect: image.Rect(0, 0, 8, 4)}, img)
		})
	}
	viewers.Wait()
	status, _ := call(http.MethodPost, "/frames", make([]byte, 31))
	assert.Equal(t, http.StatusBadRequest, status)
	status, _ = call(http.MethodGet, "/frames/20", nil)
	assert.Equal(t, http.StatusNotFound, status)
}
