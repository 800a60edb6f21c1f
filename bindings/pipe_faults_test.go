//go:build cgo

package bindings

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// failsOnce gives a failure and then the usual end, as the body of a request that is broken off does.
type failsOnce struct{ err error }

func (f *failsOnce) Read([]byte) (int, error) {
	err := f.err
	f.err = io.EOF
	return 0, err
}

// hashPipe hashes a pipe's frames, and returns what was said about them.
func hashPipe(t *testing.T, pipe io.Reader) (warnings []media.Warning, err error) {
	t.Helper()
	CaptureLog()
	input := transcode.Input{Codecs: Codecs{}, Stdin: pipe}
	input.Warn = func(w media.Warning) { warnings = append(warnings, w) }
	ignore := func(int64, transcode.Digest) error { return nil }
	err = transcode.Hash(t.Context(), transcode.StandardStream, input, ignore)
	return warnings, err
}

func TestAPipeThatFailsOnceIsNotTakenForWhole(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+"a.ts -c:v ffv1 a.nut -c:v v210 -movflags +frag_keyframe+empty_moov a.mov")
	broken := errors.New("broken")
	lost := fmt.Errorf("lost: %w", io.EOF)
	for _, name := range []string{"a.ts", "a.nut", "a.mov"} {
		for failure, want := range map[error]error{broken: broken, lost: io.ErrUnexpectedEOF} {
			_, err := hashPipe(t, io.MultiReader(kit.Pipe(kit.Load(t, name)), &failsOnce{failure}))
			require.ErrorIs(t, err, want, name)
		}
	}
}

func TestCodedFragmentsOnAPipeAreJudgedAsTheFileIs(t *testing.T) {
	t.Chdir(t.TempDir())
	const coded = smallFrames + secondOfHum + "-c:v mpeg4 -g 5 -c:a aac "
	kit.FFmpeg(t, coded+"-movflags +frag_keyframe+empty_moov+separate_moof a.mp4")
	content := kit.Load(t, "a.mp4")
	warnings, err := hashPipe(t, kit.Pipe(content))
	require.NoError(t, err)
	assert.Empty(t, warnings, "sound that comes after the first fragment is not an empty track")

	const sizeOfSize = 4
	beforeLastData := bytes.LastIndex(content, []byte("mdat")) - sizeOfSize
	_, err = hashPipe(t, kit.Pipe(content[:beforeLastData]))
	require.ErrorIs(t, err, media.ErrTruncated)
}

func TestAnEncoderSpendsAsManyBitsOnAPipeAsOnAFile(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+"-c:v v210 -movflags +frag_keyframe+empty_moov a.mov")
	options := transcode.Options{Codec: "mpeg4"}
	reported(t, transcode.FromPath("a.mov"), transcode.ToPath("file.mkv"), options)
	reported(t, transcode.FromReader("a.mov", kit.Pipe(kit.Load(t, "a.mov"))), transcode.ToPath("pipe.mkv"), options)
	assert.Equal(t, kit.FrameMD5(t, "file.mkv", "-an"), kit.FrameMD5(t, "pipe.mkv", "-an"))
}
