//go:build cgo

package av

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/guard"
)

// y4m is three grey frames, which together are longer than the head that an IO keeps.
var y4m = "YUV4MPEG2 W512 H256 F25:1 Cmono\n" + strings.Repeat("FRAME\n"+strings.Repeat("p", 512*256), 3)

var errBroken = errors.New("broken")

// panicker is a reader and a writer with a bug.
type panicker struct{}

func (panicker) Read([]byte) (int, error)  { panic("read") }
func (panicker) Write([]byte) (int, error) { panic("write") }

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, errBroken }

func cancelled(t *testing.T) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	return ctx
}

// newInput returns a reader's IO and a format context for it, which are freed in the right order.
func newInput(ctx context.Context, t *testing.T, r io.Reader) (*IO, *astiav.FormatContext) {
	o, err := NewReader(ctx, r)
	require.NoError(t, err)
	t.Cleanup(o.Free)
	input := astiav.AllocFormatContext()
	t.Cleanup(input.Free)
	return o, input
}

func TestFFmpegReadsThroughAnyReader(t *testing.T) {
	for name, r := range map[string]io.Reader{
		"one that seeks":        strings.NewReader(y4m),
		"a byte at a time":      iotest.OneByteReader(strings.NewReader(y4m)),
		"the end with the data": iotest.DataErrReader(strings.NewReader(y4m)),
	} {
		t.Run(name, func(t *testing.T) {
			o, input := newInput(t.Context(), t, r)
			demuxer, err := o.Probe(input, "input")
			require.NoError(t, err)
			assert.Equal(t, "yuv4mpegpipe", demuxer)
			require.NoError(t, input.OpenInput("input", nil, nil))
			defer input.CloseInput()

			packet := astiav.AllocPacket()
			defer packet.Free()
			for range 3 {
				require.NoError(t, input.ReadFrame(packet))
				assert.Equal(t, strings.Repeat("p", 512*256), string(PacketData(packet)))
				packet.Unref()
			}
			assert.ErrorIs(t, input.ReadFrame(packet), astiav.ErrEof)
			assert.NoError(t, o.Err)
			assert.True(t, o.Ended)
			assert.EqualValues(t, len(y4m), o.End)
			assert.Equal(t, y4m[:headSize], string(o.Head))
		})
	}
}

func TestAReadersFailureIsKept(t *testing.T) {
	for name, c := range map[string]struct {
		reader io.Reader
		want   error
	}{
		"an error": {iotest.ErrReader(errBroken), errBroken},
		"a panic":  {panicker{}, guard.ErrPanic},
		// It is FFmpeg that fails here, not the reader.
		"no content": {strings.NewReader(""), nil},
	} {
		o, input := newInput(t.Context(), t, c.reader)
		_, err := o.Probe(input, "input")
		assert.Error(t, err, name)
		assert.ErrorIs(t, o.Err, c.want, name)
	}
}

func TestNothingIsReadOnceTheContextHasEnded(t *testing.T) {
	o, input := newInput(cancelled(t), t, panicker{})
	_, err := o.Probe(input, "input")
	assert.Error(t, err)
	assert.ErrorIs(t, o.Err, context.Canceled)
}

// writeHeader has FFmpeg write the start of a sound file, and returns what flushing says.
func writeHeader(ctx context.Context, t *testing.T, w io.Writer) error {
	o, err := NewWriter(ctx, w, nil)
	require.NoError(t, err)
	t.Cleanup(o.Free)
	output := newOutput(t, "wav")
	sound := CodedSound{Codec: astiav.CodecIDPcmS16Le, Rate: 8000, Channels: 1}
	require.NoError(t, sound.Write(output.NewStream(nil).CodecParameters()))
	o.Attach(output)
	_ = output.WriteHeader(nil) // whether it writes at once is up to FFmpeg
	return o.Flush()
}

func TestFFmpegWritesThroughAWriter(t *testing.T) {
	var file bytes.Buffer
	require.NoError(t, writeHeader(t.Context(), t, &file))
	assert.Contains(t, file.String(), "WAVEfmt ")

	assert.ErrorIs(t, writeHeader(t.Context(), t, brokenWriter{}), errBroken)
	assert.ErrorIs(t, writeHeader(t.Context(), t, panicker{}), guard.ErrPanic)
	assert.ErrorIs(t, writeHeader(cancelled(t), t, panicker{}), context.Canceled)
}
