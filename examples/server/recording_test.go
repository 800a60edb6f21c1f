package main

import (
	"bytes"
	"fmt"
	"image"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func newTestRecording(t *testing.T) (r *recording, post func(path string, body []byte) int) {
	t.Helper()
	r, err := newRecording(filepath.Join(t.TempDir(), "live.mp4"), media.NewPicture(pixfmt.MustParse("M8"), 2, 2), 10)
	require.NoError(t, err)
	require.NoError(t, r.addSound(&media.Sound{Rate: 8000, Channels: 1, Bits: 16, LittleEndian: true}))
	handler := routes(r)
	return r, func(path string, body []byte) int {
		answer := httptest.NewRecorder()
		request := httptest.NewRequestWithContext(t.Context(), http.MethodPost, path, bytes.NewReader(body))
		handler.ServeHTTP(answer, request)
		return answer.Code
	}
}

func greyImage(values []byte) *image.Gray {
	return &image.Gray{Pix: values, Stride: 2, Rect: image.Rect(0, 0, 2, 2)}
}

func TestSegmentsHoldAllPictureAndSoundAtTheirTimes(t *testing.T) {
	r, post := newTestRecording(t)
	r.segmentLength = time.Second
	frameTimes := []int64{0, 1, 9, 10, 11, 35}
	sound := kit.Noise(9, 6*1800)
	for n, at := range frameTimes {
		require.Equal(t, http.StatusOK, post(fmt.Sprintf("/frames?at=%d00ms", at), kit.Noise(uint64(n), 4)))
		require.Equal(t, http.StatusOK, post(fmt.Sprintf("/sound?at=%dus", 5000+112500*n), sound[n*1800:][:1800]))
		img, err := r.viewer.image(int64(n))
		require.NoError(t, err)
		assert.Equal(t, greyImage(kit.Noise(uint64(n), 4)), img)
	}
	assert.Equal(t, http.StatusBadRequest, post("/frames?at=1s", make([]byte, 4)))
	require.NoError(t, r.close())

	var times []int64
	var heard []byte
	for segment := range 3 {
		f, err := demux.Open(r.segmentPath(segment), demux.Options{})
		require.NoError(t, err)
		for _, track := range f.Tracks {
			for n := int64(0); n < track.Len(); {
				p, err := track.Packet(n)
				require.NoError(t, err)
				n += p.Count
				if track.IsVideo() {
					times = append(times, track.Start()+p.Time)
					continue
				}
				assert.EqualValues(t, 40+len(heard)/2, track.Start()+p.Time)
				data, err := p.Data.Bytes()
				require.NoError(t, err)
				heard = append(heard, data...)
			}
		}
		require.NoError(t, f.Close())
	}
	assert.Equal(t, frameTimes, times)
	assert.Equal(t, sound, heard)
}

func TestTheViewerParsesNothingTwice(t *testing.T) {
	r, post := newTestRecording(t)
	defer func() { assert.NoError(t, r.close()) }()
	_, err := r.viewer.image(0)
	require.ErrorIs(t, err, demux.ErrOutOfRange)
	post("/frames", []byte{1, 2, 3, 4})
	_, err = r.viewer.image(0)
	require.NoError(t, err)

	// Whoever read the start again would now find no file.
	spoiler, err := os.OpenFile(r.path, os.O_WRONLY, 0)
	require.NoError(t, err)
	_, err = spoiler.Write(make([]byte, 64))
	require.NoError(t, err)
	require.NoError(t, spoiler.Close())

	post("/frames", []byte{5, 6, 7, 8})
	img, err := r.viewer.image(1)
	require.NoError(t, err)
	assert.Equal(t, greyImage([]byte{5, 6, 7, 8}), img)
}
