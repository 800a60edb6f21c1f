//go:build cgo

package bindings

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
)

func TestAFollowedFileGivesTheFramesOfTheWholeOne(t *testing.T) {
	content := numberedMovie(t, nil, editsOf(30, media.EmptyEdit, 1000, 0))
	whole := movieOf(t, content, MovieReaderOptions{})
	require.NoError(t, whole.Tracks[1].SetFrameSize(1024))

	header := fragmentStarts(content)[0]
	growing := bytes.NewBuffer(slices.Clone(content[:header]))
	r := movieFrom(t, growing, MovieReaderOptions{Follow: true})
	require.NoError(t, r.Tracks[1].SetFrameSize(1024))
	var given []givenFrame
	for part := range slices.Chunk(content[header:], 97) {
		growing.Write(part)
		given = append(given, readToEnd(t, r)...)
	}
	assert.Len(t, givenOf(given, 1), 10)
	assert.Len(t, givenOf(given, 2), 7, "the eighth frame of sound is not whole")
	r.StopFollowing()
	given = append(given, readToEnd(t, r)...)
	assert.Equal(t, readToEnd(t, whole), given)
}

func TestAnEndReleasesEverythingAndTheStreamGoesOn(t *testing.T) {
	content := numberedMovie(t, nil, nil)
	cut := fragmentStarts(content)[2] + 20
	growing := bytes.NewBuffer(slices.Clone(content[:cut]))
	r := movieFrom(t, growing, MovieReaderOptions{})
	require.NoError(t, r.Tracks[1].SetFrameSize(1024))
	given := readToEnd(t, r)
	assert.Equal(t, counting(0, 3200), joinGiven(givenOf(given, 2)))
	growing.Write(content[cut:])
	given = append(given, readToEnd(t, r)...)
	assert.Equal(t, counting(0, 8000), joinGiven(givenOf(given, 2)))
	assert.Len(t, givenOf(given, 1), 10)
}
