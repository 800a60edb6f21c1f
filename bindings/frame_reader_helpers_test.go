//go:build cgo

package bindings

import (
	"bytes"
	"crypto/md5"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"testing"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// givenFrame is what a reader has given, copied out of FFmpeg's memory.
type givenFrame struct {
	track         media.TrackID
	pts, duration int64
	seconds       float64
	format        string
	// content is a picture's planes, or those of sound, one after the other.
	content []byte
}

func copyGiven(t *testing.T, track *MovieTrack, frame *astiav.Frame) givenFrame {
	t.Helper()
	g := givenFrame{track: track.ID, pts: frame.Pts(), duration: *av.Duration(frame)}
	g.seconds = float64(g.pts) / float64(track.TimeBase().Den())
	if track.MediaType == astiav.MediaTypeAudio {
		sound := av.SoundOf(frame)
		g.format = fmt.Sprintf("%s %d %d %#x", sound.Samples.Name(), sound.Rate, sound.Channels, sound.Mask)
		g.content = slices.Concat(av.SoundPlanes(frame)...)
		return g
	}
	g.format = fmt.Sprintf("%s %dx%d", frame.PixelFormat().Name(), frame.Width(), frame.Height())
	g.content = pictureBytes(t, frame)
	return g
}

func pictureBytes(t *testing.T, frame *astiav.Frame) []byte {
	t.Helper()
	size, err := frame.ImageBufferSize(1)
	require.NoError(t, err)
	content := make([]byte, size)
	_, err = frame.ImageCopyToBuffer(content, 1)
	require.NoError(t, err)
	return content
}

// readToEnd returns the frames up to the end of a file or stream. It looks at none before it has read all.
func readToEnd(t *testing.T, r *MovieReader) (given []givenFrame) {
	t.Helper()
	var frames []*astiav.Frame
	var tracks []*MovieTrack
	for {
		frame := astiav.AllocFrame()
		defer frame.Free()
		track, err := r.ReadFrame(frame)
		if errors.Is(err, io.EOF) || errors.Is(err, media.ErrTruncated) {
			break
		}
		require.NoError(t, err)
		frames = append(frames, frame)
		tracks = append(tracks, track)
	}
	for i, frame := range frames {
		given = append(given, copyGiven(t, tracks[i], frame))
	}
	return given
}

func givenOf(all []givenFrame, track media.TrackID) []givenFrame {
	return slices.DeleteFunc(slices.Clone(all), func(g givenFrame) bool { return g.track != track })
}

func joinGiven(frames []givenFrame) (content []byte) {
	for _, g := range frames {
		content = append(content, g.content...)
	}
	return content
}

func digestsOfGiven(frames []givenFrame) (digests []string) {
	for _, g := range frames {
		digests = append(digests, fmt.Sprintf("%x", md5.Sum(g.content)))
	}
	return digests
}

// timesOfGiven lists frames as "track@milliseconds".
func timesOfGiven(frames []givenFrame) (times []string) {
	for _, g := range frames {
		times = append(times, fmt.Sprintf("%d@%.0f", g.track, 1000*g.seconds))
	}
	return times
}

func requireInOrder(t *testing.T, frames []givenFrame) {
	t.Helper()
	require.NotEmpty(t, frames)
	for i := 1; i < len(frames); i++ {
		require.LessOrEqual(t, frames[i-1].seconds, frames[i].seconds, "frame %d", i)
	}
}

func openBytes(t *testing.T, content []byte) *demux.File {
	t.Helper()
	file, err := demux.NewReader(bytes.NewReader(content), int64(len(content)), demux.Options{})
	require.NoError(t, err)
	return file
}

func movieOf(t *testing.T, content []byte, options MovieReaderOptions) *MovieReader {
	t.Helper()
	r, err := NewMovieReader(openBytes(t, content), options)
	require.NoError(t, err)
	t.Cleanup(r.Close)
	return r
}

func movieFrom(t *testing.T, from io.Reader, options MovieReaderOptions) *MovieReader {
	t.Helper()
	stream, err := demux.NewStreamReader(from, demux.Options{})
	require.NoError(t, err)
	r, err := NewMovieStreamReader(stream, options)
	require.NoError(t, err)
	t.Cleanup(r.Close)
	return r
}

// ffmpegMovie has ffmpeg write a QuickTime file of ten frames, from input 0, and of two noises mixed, from input 1.
func ffmpegMovie(t *testing.T, options string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "in.mov")
	kit.FFmpeg(t, "-f lavfi -i testsrc2=s=48x32:r=25:d=0.4 "+
		`-f lavfi -i aevalsrc=random(0)-0.5|sin(999*t)/3:s=48000:d=0.4 `+
		"-c:v rawvideo -pix_fmt uyvy422 "+options+" "+path)
	return path
}

// lossLog collects the messages of losses.
type lossLog []string

func (l *lossLog) hear(w media.Warning) {
	if w.Loss {
		*l = append(*l, w.Message)
	}
}
