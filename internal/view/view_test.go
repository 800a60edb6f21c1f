package view

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// mixed returns a file with lanes of several kinds.
func mixed(t testing.TB) []byte {
	t.Helper()
	var tracks []stored
	for _, layout := range []string{"nv12", "v210", "rgb565le", "ya16le", "rgbf32le"} {
		p := picture(layout, 47, 9)
		p.Fields = media.Fields{Scan: media.Interlaced}
		tracks = append(tracks, video(p, noiseOf(p, 1), noiseOf(p, 2), noiseOf(p, 3)))
	}
	deep := media.Sound{Rate: 44100, Channels: 3, Bits: 24}
	sound := edited(pcm(deep, testkit.Noise(1, 3000*deep.FrameSize())), pause(10), show(100, 20), pause(5), show(0, 40))
	return movie(t, append([]stored{sound}, tracks...)...)
}

func TestAnyRangeIsThatOfTheWholeFile(t *testing.T) {
	large := picture("2vuy", 1024, 1200)
	coded := testkit.Save(t, "in.mp4", nil)
	testkit.FFmpeg(t, "-f lavfi -i sine=d=1 -c:a aac "+coded)
	for _, file := range [][]byte{
		mixed(t),
		movie(t, counting(3000)),
		movie(t, counting(20), tracksOf(t, coded)[0]),
		movie(t, video(large, testkit.Noise(1, 1024*1200*2))),
	} {
		whole := open(t, file, Options{}).bytes(t)
		v := open(t, file, Options{Source: source.Options{Threads: 3}})
		var readers sync.WaitGroup
		for seed := range uint64(4) {
			readers.Go(func() {
				random := rand.New(rand.NewPCG(seed, 0))
				for range 300 {
					offset := random.IntN(len(whole))
					p := testkit.Noise(seed, 1+random.IntN(min(1<<random.IntN(22), len(whole)-offset)))
					_, err := v.ReadAt(p, int64(offset))
					assert.NoError(t, err)
					assert.True(t, bytes.Equal(whole[offset:][:len(p)], p), "%d bytes at %d", len(p), offset)
				}
			})
		}
		readers.Wait()
	}
}

func TestTheEndsOfAView(t *testing.T) {
	v := open(t, movie(t, counting(2)), Options{})
	p := make([]byte, 10)
	n, err := v.ReadAt(p, v.Size()-4)
	assert.Equal(t, 4, n)
	assert.Equal(t, io.EOF, err)
	_, err = v.ReadAt(p, v.Size()+1)
	assert.Equal(t, io.EOF, err)
	_, err = v.ReadAt(p, -1)
	assert.ErrorIs(t, err, fs.ErrInvalid)
	v.Close()
	_, err = v.ReadAt(p, 0)
	assert.ErrorIs(t, err, fs.ErrClosed)
}

// watched counts the bytes that are read of a file, and fails when it is told to.
type watched struct {
	io.ReaderAt
	bytes atomic.Int64
	fails bool
}

var errDisk = errors.New("the disk has failed")

func (w *watched) ReadAt(p []byte, offset int64) (int, error) {
	if w.fails {
		return 0, errDisk
	}
	w.bytes.Add(int64(len(p)))
	return w.ReaderAt.ReadAt(p, offset)
}

func TestAFailedReadNamesTheFileAndIsNotRemembered(t *testing.T) {
	file := movie(t, video(picture("M8s", 2, 1), []byte{0, 100}), pcm(stereo, make([]byte, 40)))
	disk := &watched{ReaderAt: bytes.NewReader(file)}
	v, err := New(t.Context(), source.OfReader("in.mp4", disk, int64(len(file))), Options{}, account.Unheard())
	require.NoError(t, err)
	defer v.Close()
	p := make([]byte, v.Size())
	disk.fails = true
	_, err = v.ReadAt(p, 0)
	assert.ErrorIs(t, err, errDisk)
	assert.ErrorContains(t, err, "in.mp4: ")
	disk.fails = false
	_, err = v.ReadAt(p, 0)
	require.NoError(t, err)
	assert.Equal(t, open(t, file, Options{}).bytes(t), p)
}

func TestWhatHasNoView(t *testing.T) {
	hidden := movie(t, edited(counting(2), show(90000, 100)))
	whole := movie(t, counting(2))
	for _, c := range []struct {
		file []byte
		kind error
	}{
		{testkit.Clip(testkit.Visual("avc1", 2, 2), []byte{0}), ErrCoded},
		{[]byte("P5 1 1 255 x"), ErrCoded},
		{[]byte("this is some other kind of file"), ErrCoded},
		{whole[:len(whole)-20], media.ErrTruncated},
		{hidden, errNothingShown},
	} {
		in := source.OfReader("in", bytes.NewReader(c.file), int64(len(c.file)))
		_, err := New(t.Context(), in, Options{}, account.Unheard())
		assert.ErrorIs(t, err, c.kind)
		assert.ErrorContains(t, err, "in: ")
	}
}

// threeHours counts frames.
const threeHours = 3 * 3600 * 30

func TestALongCaptureOpensWithItsIndexAloneAndIsReadByRows(t *testing.T) {
	capture := testkit.Capture(threeHours)
	disk := &watched{ReaderAt: capture}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	v, err := New(t.Context(), source.OfReader("long.mp4", disk, capture.Size), Options{}, account.Unheard())
	runtime.ReadMemStats(&after)
	require.NoError(t, err)
	defer v.Close()
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(50<<20))
	assert.Less(t, disk.bytes.Load(), int64(20<<20))
	assert.Greater(t, v.Size(), int64(threeHours)*testkit.CaptureFrameSize)

	disk.bytes.Store(0)
	_, err = v.ReadAt(make([]byte, 100), v.Size()/2)
	require.NoError(t, err)
	assert.LessOrEqual(t, disk.bytes.Load(), int64(2*testkit.CaptureRowSize))
}

func BenchmarkOpenThreeHours(b *testing.B) {
	capture := testkit.Capture(threeHours)
	b.ReportAllocs()
	for b.Loop() {
		v, err := New(b.Context(), source.OfReader("long.mov", capture, capture.Size), Options{}, account.Unheard())
		require.NoError(b, err)
		_, err = v.ReadAt(make([]byte, 1<<15), 0)
		require.NoError(b, err)
		v.Close()
	}
}

func FuzzView(f *testing.F) {
	f.Add(mixed(f))
	f.Add(movie(f, edited(counting(9), pause(10), show(2000, 100), show(0, 50)), pcm(stereo, make([]byte, 8000))))
	f.Add(testkit.Image(3, 2, []byte{1, 2, 3, 4, 5, 6}, testkit.Grey()))
	esds := testkit.Full("esds", testkit.Hex("0319 0001 00 0411 40 15 000000 00000000 00000000 0502 1190 060102"))
	f.Add(testkit.Movie(
		testkit.Track{Entry: testkit.Visual("uncv", 1, 1, testkit.Grey()), Samples: [][]byte{{1}, {2}}},
		testkit.Track{
			Handler: "soun",
			Entry:   testkit.Sound("mp4a", 2, 16, 48000, esds),
			Samples: [][]byte{{1}, {2, 3}},
		},
		testkit.Track{Handler: "sbtl", Entry: testkit.Box("tx3g", make([]byte, 8)), Samples: [][]byte{{0, 1, 'a'}}},
	))
	limits := media.Limits{media.LimitPixels: 1 << 16, media.LimitDecompressedBytes: 1 << 20}
	f.Fuzz(func(t *testing.T, file []byte) {
		in := source.OfReader("in", bytes.NewReader(file), int64(len(file)))
		v, err := New(t.Context(), in, Options{Source: source.Options{Limits: limits}}, account.Unheard())
		require.NotErrorIs(t, err, guard.ErrPanic)
		if err != nil {
			return
		}
		defer v.Close()
		p := make([]byte, 1<<14)
		for _, offset := range []int64{0, v.Size() / 3, v.Size() / 2, max(v.Size()-int64(len(p)), 0)} {
			_, err := v.ReadAt(p, offset)
			require.NotErrorIs(t, err, guard.ErrPanic)
		}
	})
}
