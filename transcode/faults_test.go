package transcode

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// faulty fails one call, counted from 1, of reading or of writing.
type faulty struct {
	io.ReaderAt
	io.WriterAt
	left *atomic.Int64
	fail func() error
}

func (f faulty) ReadAt(p []byte, offset int64) (int, error) {
	if f.left.Add(-1) == 0 {
		return 0, f.fail()
	}
	return f.ReaderAt.ReadAt(p, offset)
}

func (f faulty) WriteAt(p []byte, offset int64) (int, error) {
	if f.left.Add(-1) == 0 {
		return 0, f.fail()
	}
	return f.WriterAt.WriteAt(p, offset)
}

func TestAFailureAtAnyReadOrWriteLosesNothing(t *testing.T) {
	movie := newCapture().bytes()
	compressed := Options{Frames: 1, Layout: layout("y210:tiles=2x2"), Compression: media.Zlib}
	still, _ := convertTo(t, kit.Save(t, "in.mov", movie), "in.heif", compressed)
	broken := errors.New("the disk is broken")
	for _, c := range []struct {
		input   []byte
		name    string
		options Options
	}{
		{movie, "out.mp4", Options{Verify: true}},
		{movie, "out.mp4", Options{Fragment: time.Millisecond}},
		{movie, "out.mov", Options{Codec: "v216", Start: 1}},
		{movie, "out.yuv", Options{}},
		{movie, "out.heif", Options{Frames: 1, Compression: media.Brotli}},
		{kit.Load(t, still), "out.heif", Options{}},
	} {
		for _, fault := range []string{"read", "write", "short read", "panic"} {
			in := kit.Save(t, "in", c.input)
			out := kit.Save(t, c.name, []byte("older"))
			c.options.Overwrite = true
			c.options.NoSync = true
			fail := func() error {
				if fault == "panic" {
					panic("broken")
				}
				return map[string]error{"read": broken, "write": broken, "short read": io.EOF}[fault]
			}
			for call := int64(1); ; call++ {
				var left atomic.Int64
				left.Store(call)
				j := newJob(t.Context(), FromPath(in), ToPath(out), c.options)
				if fault == "write" {
					j.wrapOutput = func(w io.WriterAt) io.WriterAt {
						return faulty{WriterAt: w, left: &left, fail: fail}
					}
				} else {
					j.wrapInput = func(r io.ReaderAt) io.ReaderAt {
						return faulty{ReaderAt: r, left: &left, fail: fail}
					}
				}
				_, err := j.run()
				if left.Load() > 0 {
					require.NoError(t, err)
					require.Greater(t, call, int64(2))
					break
				}
				require.Error(t, err, "%s %d of %s %+v", fault, call, c.name, c.options)
				if fault == "read" || fault == "write" {
					require.ErrorIs(t, err, broken)
				}
				require.Equal(t, "older", string(kit.Load(t, out)))
				require.Equal(t, []string{c.name}, namesIn(t, filepath.Dir(out)))
			}
			assert.Equal(t, c.input, kit.Load(t, in))
		}
	}
}

func TestCancellingOrAShrinkingInputLeavesNothing(t *testing.T) {
	for want, disturb := range map[error]func(string, context.CancelFunc){
		context.Canceled:   func(_ string, cancel context.CancelFunc) { cancel() },
		media.ErrTruncated: func(in string, _ context.CancelFunc) { assert.NoError(t, os.Truncate(in, 1<<20)) },
	} {
		for _, name := range []string{"out.mp4", "out.yuv"} {
			in := kit.Save(t, "in.raw", make([]byte, 20<<20))
			folder := t.TempDir()
			ctx, cancel := context.WithCancel(t.Context())
			options := Options{Input: headerlessInput("2vuy", 1024, 512)}
			options.Progress = func(Progress) { disturb(in, cancel) }
			_, err := Convert(ctx, in, filepath.Join(folder, name), options)
			cancel()
			require.ErrorIs(t, err, want)
			assert.Empty(t, namesIn(t, folder))
		}
	}
}

func TestNothingIsOverwrittenUnaskedAndNeverTheInput(t *testing.T) {
	in := newCapture().save(t)
	existing := kit.Save(t, "out.mp4", []byte("older"))
	_, err := Convert(t.Context(), in, existing, Options{})
	require.ErrorIs(t, err, fs.ErrExist)
	assert.Equal(t, "older", string(kit.Load(t, existing)))

	hard, soft := in+".hard.mp4", in+".soft.mp4"
	require.NoError(t, errors.Join(os.Link(in, hard), os.Symlink(in, soft)))
	for _, out := range []string{in, hard, soft} {
		_, err := Convert(t.Context(), in, out, Options{Overwrite: true})
		require.ErrorIs(t, err, ErrSameFile)
	}
	assert.Equal(t, newCapture().bytes(), kit.Load(t, in))
}
