package transcode

import (
	"bytes"
	"image"
	"io"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestVerifyNamesTheFirstDifference(t *testing.T) {
	clean := newCapture()
	for _, frame := range clean.frames {
		kit.ClearSpareBits(frame)
	}
	original := exactly(t, clean.save(t), "planar.mp4", Options{Layout: layout("yuv422p10le")})
	for _, c := range []struct {
		change func(*capture)
		want   Difference
	}{
		// The second value of a row's third word is the fourth luma.
		{
			func(c *capture) { c.frames[3][2*128+9] ^= 4 },
			Difference{Kind: DifferentPicture, Frame: 3, Component: "Y", Position: image.Pt(3, 2)},
		},
		{func(c *capture) { c.sound[7][3] ^= 1 }, Difference{Kind: DifferentSound, Frame: 7}},
		{func(c *capture) { c.sound = c.sound[:9] }, Difference{Kind: DifferentSound, Frame: 9}},
		{func(c *capture) { c.frames = c.frames[:4] }, Difference{Kind: DifferentFrames, Frame: 4}},
		{func(c *capture) { c.fiel = "0209" }, Difference{Kind: DifferentLabel}},
		{func(c *capture) { c.timecode++ }, Difference{Kind: DifferentTimecode}},
		{func(c *capture) { c.duration-- }, Difference{Kind: DifferentTiming}},
	} {
		changed := newCapture()
		c.change(&changed)
		for _, paths := range [][2]string{{original, changed.save(t)}, {changed.save(t), original}} {
			_, err := Verify(t.Context(), paths[0], paths[1], Input{})
			var got *Difference
			require.ErrorAs(t, err, &got)
			c.want.Message = got.Message
			assert.Equal(t, c.want, *got)
		}
	}
}

// flipper damages whatever holds the second frame's first bytes.
type flipper struct{ io.WriterAt }

func (f flipper) WriteAt(p []byte, offset int64) (int, error) {
	if bytes.HasPrefix(p, newCapture().frames[1]) {
		p = append([]byte{p[0] ^ 1}, p[1:]...)
	}
	return f.WriterAt.WriteAt(p, offset)
}

func TestAnOutputThatFailsVerifyingNeverGetsItsName(t *testing.T) {
	folder := t.TempDir()
	j := newJob(t.Context(), FromPath(newCapture().save(t)), ToPath(filepath.Join(folder, "out.mp4")),
		Options{Verify: true})
	j.wrapOutput = func(w io.WriterAt) io.WriterAt { return flipper{w} }
	_, err := j.run()
	require.ErrorContains(t, err, "frame 1, component Cb, x 0, y 0")
	assert.Empty(t, namesIn(t, folder))
}
