package transcode

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func inMemory(name string, content []byte) Source {
	return FromReaderAt(name, kit.NewStore(content), int64(len(content)))
}

// largeFrames returns headerless frames, and how to read them.
func largeFrames(width, height, frames int) ([]byte, Options) {
	content := bytes.Repeat(kit.Noise(1, 4099), width*height*frames/4099+1)[:width*height*frames]
	return content, Options{Input: headerlessInput("gray", width, height), NoSync: true}
}

// withoutTemporaryFiles makes any temporary file a failure.
func withoutTemporaryFiles(t *testing.T, options Options) Options {
	t.Helper()
	options.TempFolder = filepath.Join(t.TempDir(), "missing")
	options.Limits = media.Limits{media.LimitTemporaryBytes: 1}
	return options
}

func TestAWriterAtGetsWhatAFileWould(t *testing.T) {
	movie := newCapture().bytes()
	for name, options := range map[string]Options{
		"a.mp4": {}, "a.mov": {}, "a.heif": {}, "a.yuv": {}, "a.tif": {}, "a.npy": {Components: []int{1}},
		"fragments.mp4": {Fragment: 1}, "one.heif": {Frames: 1, Compression: media.Deflate},
		"one.tif": {Frames: 1, Layout: layout("rgb48le")}, "one.dpx": {Frames: 1},
	} {
		var want, got Report
		options.Report = func(r Report) { want = r }
		path := filepath.Join(t.TempDir(), name)
		_, err := Convert(t.Context(), kit.Save(t, "in.mov", movie), path, options)
		require.NoError(t, err, name)

		options.Report = func(r Report) { got = r }
		for _, isReadable := range []bool{true, false} {
			for _, from := range []Source{inMemory("in.mov", movie), FromReader("", kit.Pipe(movie))} {
				var file kit.CallersFile
				to := ToWriterAt(name, &file)
				if !isReadable {
					to = ToWriterAt(name, kit.WriteOnly(&file))
				}
				done, err := ConvertSource(t.Context(), from, to, options)
				require.NoError(t, err, name)
				assert.Equal(t, kit.Load(t, path), file.Bytes, name)
				assert.Len(t, file.Bytes, int(done.Bytes), name)
				assert.Equal(t, want, got, name)
			}
		}
	}
}

func TestALargeOutputNeedsNoTemporaryFile(t *testing.T) {
	for name, size := range map[string][2]int{"a.mp4": {1000, 50}, "a.npy": {1000, 50}, "a.tif": {52000, 1}} {
		frames, options := largeFrames(1024, size[0], size[1])
		options = withoutTemporaryFiles(t, options)
		file, err := os.OpenFile(filepath.Join(t.TempDir(), name), os.O_WRONLY|os.O_CREATE, 0o600)
		require.NoError(t, err)
		_, err = ConvertSource(t.Context(), inMemory("a.raw", frames), ToWriterAt(name, file), options)
		require.NoError(t, errors.Join(err, file.Close()), name)
		_, err = CompareSources(t.Context(), inMemory("a.raw", frames), FromPath(file.Name()), options.Input,
			DifferentTiming)
		require.NoError(t, err, name)
	}
	// A second of these frames would not fit in memory.
	frames, options := largeFrames(2048, 1024, 20)
	options = withoutTemporaryFiles(t, options)
	_, err := ConvertSource(t.Context(), inMemory("a.raw", frames), ToWriter("a.mp4", io.Discard), options)
	require.NoError(t, err)
}

// forgetful is a file that loses a bit of the first frame.
type forgetful struct{ kit.CallersFile }

func (f *forgetful) WriteAt(p []byte, offset int64) (int, error) {
	n, err := f.CallersFile.WriteAt(p, offset)
	if len(p) == captureFrameSize {
		f.Bytes[offset] ^= 1
	}
	return n, err
}

func TestVerifyingReadsTheCallersFileBack(t *testing.T) {
	var report Report
	options := withoutTemporaryFiles(t, Options{Verify: true, Report: func(r Report) { report = r }})
	from := inMemory("in.mov", newCapture().bytes())
	_, err := ConvertSource(t.Context(), from, ToWriterAt("a.mov", new(kit.CallersFile)), options)
	require.NoError(t, err)
	assert.EqualValues(t, 5, report.Verified.Frames)

	_, err = ConvertSource(t.Context(), from, ToWriterAt("a.mov", new(forgetful)), options)
	require.ErrorAs(t, err, new(*Difference))
	assert.Nil(t, report.Verified)
}

func TestAnOutputThatCannotBeReadIsVerifiedBeforeItIsSent(t *testing.T) {
	from := inMemory("in.mov", newCapture().bytes())
	var plain, verified bytes.Buffer
	_, err := ConvertSource(t.Context(), from, ToWriter("a.mp4", &plain), Options{})
	require.NoError(t, err)
	var report Report
	options := Options{Verify: true, Report: func(r Report) { report = r }}
	_, err = ConvertSource(t.Context(), from, ToWriter("a.mp4", &verified), options)
	require.NoError(t, err)
	assert.Equal(t, plain.Bytes(), verified.Bytes())
	assert.EqualValues(t, 5, report.Verified.Frames)

	var stream bytes.Buffer
	var file kit.CallersFile
	for _, to := range []Destination{ToWriter("a.mp4", &stream), ToWriterAt("a.mp4", kit.WriteOnly(&file))} {
		_, err = ConvertSource(t.Context(), from, to, withoutTemporaryFiles(t, options))
		require.ErrorIs(t, err, media.ErrLimit)
		_, err = ConvertSource(t.Context(), from, to, Options{Verify: true, Layout: layout("yuv420p")})
		require.ErrorAs(t, err, new(*Difference))
	}
	assert.Empty(t, stream.Bytes())
	assert.Empty(t, file.Bytes)
}

func TestTemporaryStorageHasOneLimitAndOneFolder(t *testing.T) {
	movie := newCapture().bytes()
	input := Input{Limits: media.Limits{media.LimitTemporaryBytes: int64(len(movie)) * 3 / 2}}
	_, err := CompareSources(t.Context(), FromReader("a", kit.Pipe(movie)), inMemory("b", movie), input)
	require.NoError(t, err)
	_, err = CompareSources(t.Context(), FromReader("a", kit.Pipe(movie)), FromReader("b", kit.Pipe(movie)), input)
	var over *media.LimitError
	require.ErrorAs(t, err, &over)
	assert.Equal(t, media.LimitTemporaryBytes, over.Limit)

	endless := func() io.Reader { return io.MultiReader(bytes.NewReader(movie), endlessZeros{}) }
	options := Options{Input: Input{Stdin: endless(), TempFolder: t.TempDir()}}
	options.Limits = media.Limits{media.LimitTemporaryBytes: 33 << 20}
	_, err = Convert(t.Context(), StandardStream, filepath.Join(options.TempFolder, "a.mp4"), options)
	require.ErrorAs(t, err, &over)
	assert.Empty(t, namesIn(t, options.TempFolder))

	options.TempFolder = filepath.Join(options.TempFolder, "missing")
	_, err = ConvertSource(t.Context(), FromReader("a", endless()), ToWriter("a.mp4", io.Discard), options)
	require.ErrorContains(t, err, options.TempFolder)
}

type endlessZeros struct{}

func (endlessZeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func TestAnOpenFileIsCutToItsOutputAndIsNeverTheInput(t *testing.T) {
	input := newCapture().save(t)
	file, err := os.OpenFile(kit.Save(t, "a.mp4", make([]byte, 1<<16)), os.O_RDWR, 0)
	require.NoError(t, err)
	defer func() { assert.NoError(t, file.Close()) }()
	done, err := ConvertSource(t.Context(), FromPath(input), ToWriterAt("a.mp4", file), Options{Verify: true})
	require.NoError(t, err)
	assert.Len(t, kit.Load(t, file.Name()), int(done.Bytes))

	_, err = ConvertSource(t.Context(), FromPath(file.Name()), ToWriterAt("a.mp4", file), Options{})
	require.ErrorIs(t, err, ErrSameFile)
	from := FromReaderAt("a", file, done.Bytes)
	_, err = ConvertSource(t.Context(), from, ToPath(file.Name()), Options{Overwrite: true})
	require.ErrorIs(t, err, ErrSameFile)
}

func TestEndpointsThatCannotWorkAreWrongOptions(t *testing.T) {
	from := inMemory("in.mov", newCapture().bytes())
	to := ToWriterAt("a.mp4", new(kit.CallersFile))
	for i, c := range []struct {
		from    Source
		to      Destination
		options Options
	}{
		{FromReader("a", nil), to, Options{}},
		{FromReaderAt("a", new(kit.CallersFile), -1), to, Options{}},
		{from, ToWriter("a.mp4", nil), Options{}},
		{from, ToWriterAt("", new(kit.CallersFile)), Options{}},
		{from, ToPath(filepath.Join(t.TempDir(), "a.mp4")), Options{Reference: true}},
		{FromPath(newCapture().save(t)), to, Options{Reference: true}},
	} {
		_, err := ConvertSource(t.Context(), c.from, c.to, c.options)
		require.ErrorIs(t, err, ErrOptions, i)
	}
}

func TestRecoveringFromAReader(t *testing.T) {
	file := recording{fragments: 3}.bytes()
	var out kit.CallersFile
	from := FromReader("cut.mp4", kit.Pipe(file[:bytes.LastIndex(file, []byte("moof"))+9]))
	done, err := RecoverSource(t.Context(), from, ToWriterAt("a.mp4", &out), Source{}, Options{Verify: true})
	require.NoError(t, err)
	assert.EqualValues(t, 2*framesInFragment, done.Frames)
}

func TestManyJobsRunAtOnce(t *testing.T) {
	file := recording{fragments: 6, hasSound: true}.bytes()
	outputs := make([]kit.CallersFile, 16)
	var jobs errgroup.Group
	for i := range outputs {
		from := []Source{inMemory("a", file), FromReader("a", kit.Pipe(file))}[i%2]
		jobs.Go(func() error {
			_, err := ConvertSource(t.Context(), from, ToWriterAt("a.mp4", &outputs[i]), Options{Verify: i%4 < 2})
			return err
		})
	}
	require.NoError(t, jobs.Wait())
	for _, out := range outputs {
		assert.Equal(t, outputs[0], out)
	}
}
