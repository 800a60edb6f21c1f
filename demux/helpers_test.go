package demux_test

import (
	"bytes"
	"errors"
	"image"
	"runtime"
	"slices"
	"testing"

	"github.com/klauspost/compress/zlib"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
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
	if err != nil {
		return nil, err
	}
	for n := range v.Len() {
		frame, err := v.Frame(n)
		if err != nil {
			return frames, err
		}
		planes, err := planesOf(&frame, frame.Picture.Bounds())
		if err != nil {
			return frames, err
		}
		frames = append(frames, planes)
	}
	return frames, nil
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
	return slices.Concat(
		kit.Box("colr", []byte("nclc"), kit.U16(6, 1, 6)),
		kit.Box("fiel", kit.Hex(fiel)),
		kit.Box("clap", kit.U32(2, 1, 2, 1, 0, 1, 0, 1)),
	)
}

// interlaceGroup puts two samples into an ilce group.
func interlaceGroup(description byte) []byte {
	return slices.Concat(
		kit.Box("sgpd", kit.U32(1<<24), []byte("ilce"), kit.U32(1, 1), []byte{description}),
		kit.Full("sbgp", []byte("ilce"), kit.U32(1, 2, 1)),
	)
}

func trackGroup(kind string) []byte { return kit.Box("trgr", kit.Full(kind, kit.U32(7))) }

func writeImage(t *testing.T, item media.Item, data []byte) []byte {
	t.Helper()
	var file kit.Memory
	w := mux.NewWriter(&file, mux.Options{Format: mux.HEIF})
	_, err := w.AddItem(item, media.DataOf(data))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return file.Bytes
}

func deflated(t testing.TB, data []byte) []byte {
	t.Helper()
	var out bytes.Buffer
	w := zlib.NewWriter(&out)
	_, err := w.Write(data)
	require.NoError(t, errors.Join(err, w.Close()))
	return out.Bytes()
}

func allocated(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}
