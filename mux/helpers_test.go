package mux_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

func greyPicture(width int) *media.Picture { return media.NewPicture(pixfmt.MustParse("M8"), width, 2) }

// write returns the file that fill makes.
func write(t *testing.T, options mux.Options, fill func(w *mux.Writer) error) []byte {
	t.Helper()
	var file kit.Memory
	w := mux.NewWriter(&file, options)
	require.NoError(t, fill(w))
	require.NoError(t, w.Close())
	return file.Bytes
}

func open(t *testing.T, file []byte) *demux.File {
	t.Helper()
	f, err := demux.NewReader(bytes.NewReader(file), int64(len(file)), demux.Options{})
	require.NoError(t, err)
	findings, err := f.Check(t.Context())
	require.NoError(t, err)
	assert.Empty(t, slices.DeleteFunc(findings, func(f media.Finding) bool { return f.Advice }))
	return f
}

func oneSample(t *testing.T, format mux.Format, d *media.Description, sample []byte) []byte {
	t.Helper()
	return write(t, mux.Options{Format: format}, func(w *mux.Writer) error {
		track, err := w.AddTrack(media.Track{Timescale: 25, Descriptions: []*media.Description{d}})
		if err != nil {
			return err
		}
		return track.WriteFrame(sample, 1)
	})
}
