package demux_test

import (
	"bytes"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/native"
)

func read(file []byte) (*demux.File, error) {
	return demux.NewReader(bytes.NewReader(file), int64(len(file)), demux.Options{})
}

func open(t *testing.T, file []byte) *demux.File {
	t.Helper()
	f, err := read(file)
	require.NoError(t, err)
	return f
}

func video(t *testing.T, file []byte) *demux.Video {
	t.Helper()
	v, err := open(t, file).Video()
	require.NoError(t, err)
	return v
}

func planesOf(frame *demux.Frame, r image.Rectangle) ([]byte, error) {
	var buffer native.Buffer
	err := frame.ReadRegion(buffer.Planes(frame.Picture.Layout.Planes(), r), r)
	return buffer.Bytes(), err
}

// framesOf returns the planes of every frame.
func framesOf(f *demux.File) (frames [][]byte, err error) {
	v, err := f.Video()
	for n := int64(0); err == nil && n < v.Len(); n++ {
		var frame demux.Frame
		if frame, err = v.Frame(n); err == nil {
			frames = append(frames, nil)
			frames[n], err = planesOf(&frame, frame.Picture.Bounds())
		}
	}
	return frames, err
}

func frames(t *testing.T, file []byte) [][]byte {
	t.Helper()
	all, err := framesOf(open(t, file))
	require.NoError(t, err)
	return all
}

var twoFrames = [][]byte{{1, 2, 3, 4}, {5, 6, 7, 8}}

func greyTrack(boxes ...[]byte) kit.Track {
	return kit.Track{Entry: kit.Visual("uncv", 2, 2, kit.Grey(), slices.Concat(boxes...)), Samples: twoFrames}
}

// tn2162 is the extensions that a QuickTime entry must have.
func tn2162(fiel string) []byte {
	return slices.Concat(kit.Box("colr", []byte("nclc"), kit.U16(6, 1, 6)), kit.Box("fiel", kit.Hex(fiel)), kit.Box("clap", kit.U32(2, 1, 2, 1, 0, 1, 0, 1)))
}

func interlaceGroup(description byte) []byte {
	return slices.Concat(kit.Box("sgpd", kit.U32(1<<24), []byte("ilce"), kit.U32(1, 1), []byte{description}), kit.Full("sbgp", []byte("ilce"), kit.U32(1, 2, 1)))
}

func trackGroup(kind string) []byte { return kit.Box("trgr", kit.Full(kind, kit.U32(7))) }
