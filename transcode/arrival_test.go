package transcode

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/guard"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// recording describes a fragmented file of grey frames, built without this project's writer.
type recording struct {
	fragments int
	// height is that of frames which are 16 wide. Zero means 2.
	height                int
	hasSound, hasTimecode bool
	// soundEnds, unless zero, is the first fragment without sound. soundStarts is the first with any.
	soundStarts, soundEnds int
	// start is the time of the first fragment, and gap how much later the third and those after it are, in frames.
	start, gap int
	// changes means that the frames get an aspect ratio in the fourth fragment.
	changes bool
	edits   []byte
	tail    []byte
}

const (
	framesInFragment = 3
	// Frames last 40 ticks of 1000, in which there are 4 instants of sound.
	frameTicks, instantsInFrame = 40, 4
)

func (r recording) rows() int { return max(r.height, 2) }

func (r recording) header() []byte {
	entry := kit.Visual("uncv", 16, r.rows(), kit.Grey())
	tracks := []kit.Track{{Entry: entry, Timescale: 1000, Boxes: r.edits}}
	if r.changes {
		wide := kit.Visual("uncv", 16, r.rows(), kit.Grey(), kit.Box("pasp", kit.U32(2, 1)))
		tracks[0].Entry = slices.Concat(entry, wide)
	}
	if r.hasSound {
		tracks = append(tracks, kit.Track{Handler: "soun", Entry: kit.Sound("twos", 1, 16, 100), Timescale: 100})
	}
	if r.hasTimecode {
		entry := kit.Box("tmcd", kit.U32(0, 1, 0, 0, 1000, frameTicks, 25<<24))
		tracks = append(tracks, kit.Track{Handler: "tmcd", Entry: entry, Timescale: 1000})
	}
	var defaults []byte
	for i := range tracks {
		tracks[i].Chunks = slices.Concat(kit.Full("stsc", kit.U32(0)), kit.Full("stco", kit.U32(0)))
		defaults = append(defaults, kit.Full("trex", kit.U32(i+1, 1, 0, 0, 0))...)
	}
	moov := kit.Box("moov", kit.Moov(0, tracks...)[8:], kit.Box("mvex", defaults))
	if r.changes {
		moov = kit.Patch(moov, "stsd", 4, kit.U32(2))
	}
	return slices.Concat(kit.Box("ftyp", []byte("iso6"), kit.U32(0)), moov)
}

// run is the samples of one track in one fragment.
type run struct{ track, entry, time, count, duration, size int }

func (r recording) fragment(n int) []byte {
	frame := r.start + n*framesInFragment
	if n >= 2 {
		frame += r.gap
	}
	runs := []run{{1, 1, frame * frameTicks, framesInFragment, frameTicks, 16 * r.rows()}}
	if r.changes && n >= 3 {
		runs[0].entry = 2
	}
	if r.hasSound && n >= r.soundStarts && (r.soundEnds == 0 || n < r.soundEnds) {
		runs = append(runs, run{2, 1, frame * instantsInFrame, framesInFragment * instantsInFrame, 1, 2})
	}
	if r.hasTimecode && n == 0 {
		runs = append(runs, run{3, 1, frame * frameTicks, 1, r.fragments * framesInFragment * frameTicks, 4})
	}
	var data []byte
	moof := func(dataOffset int) []byte {
		data = nil
		boxes := kit.Full("mfhd", kit.U32(n+1))
		for _, each := range runs {
			boxes = append(boxes, kit.Box("traf",
				kit.Box("tfhd", kit.U32(0x2001a, each.track, each.entry, each.duration, each.size)),
				kit.Full("tfdt", kit.U32(each.time)),
				kit.Box("trun", kit.U32(1, each.count, dataOffset+len(data))))...)
			samples := bytes.Repeat([]byte{0, 0, byte(n), byte(each.track)}, each.count*each.size/4)
			data = append(data, samples...)
		}
		return kit.Box("moof", boxes)
	}
	return slices.Concat(moof(len(moof(0))+8), kit.Box("mdat", data))
}

func (r recording) bytes() []byte {
	file := r.header()
	for n := range r.fragments {
		file = append(file, r.fragment(n)...)
	}
	return append(file, r.tail...)
}

// outcome is all that a job gives.
type outcome struct {
	output []byte
	report Report
	frames int64
}

func outcomeOf(t *testing.T, from Source, name string, options Options) (o outcome) {
	t.Helper()
	var file kit.CallersFile
	options.Report = func(r Report) { o.report = r }
	done, err := ConvertSource(t.Context(), from, ToWriterAt(name, &file), options)
	require.NoError(t, err)
	o.output = file.Bytes
	o.frames = done.Frames
	return o
}

func digestsOf(t *testing.T, from Source, input Input) (list []Digest, err error) {
	t.Helper()
	err = HashSource(t.Context(), from, input, func(_ int64, d Digest) error {
		list = append(list, d)
		return nil
	})
	return list, err
}

func TestFragmentsOnAPipeGiveWhatTheFileDoes(t *testing.T) {
	jobs := map[string]Options{
		"a.mp4": {}, "a.heif": {}, "a.yuv": {}, "fragments.mp4": {Fragment: 200 * time.Millisecond},
		"cut.mp4": {Start: 4, Frames: 9}, "applied.mp4": {Input: Input{ApplyEdits: true}},
		"until.mp4": {Until: Position{Time: time.Second}},
	}
	for about, c := range map[string]struct {
		recording
		// spooled are the jobs that need the whole file.
		spooled []string
	}{
		"plain":             {},
		"sound":             {recording: recording{hasSound: true}},
		"a late start":      {recording: recording{hasSound: true, start: 7}},
		"a gap":             {recording: recording{hasSound: true, gap: 5}},
		"a jump back":       {recording: recording{gap: -4}},
		"late sound":        {recording: recording{hasSound: true, soundStarts: 2}},
		"another entry":     {recording: recording{changes: true}},
		"bytes after it":    {recording: recording{tail: []byte("no box at all")}},
		"zeros after it":    {recording: recording{tail: make([]byte, 20)}},
		"an open edit":      {recording: recording{hasSound: true, edits: kit.Edits(100, -1, 0, 0)}},
		"an edit that cuts": {recording{edits: kit.Edits(200, 80)}, []string{"all"}},
		"a timecode":        {recording{hasSound: true, hasTimecode: true}, []string{"cut.mp4", "until.mp4"}},
	} {
		c.fragments = 6
		file := c.bytes()
		for name, options := range jobs {
			if c.tail != nil && options.Frames > 0 {
				continue // the job ends before the pipe does
			}
			t.Run(about+"/"+name, func(t *testing.T) {
				want := outcomeOf(t, inMemory("in", file), name, options)
				if !slices.Contains(c.spooled, name) && !slices.Contains(c.spooled, "all") {
					options = withoutTemporaryFiles(t, options)
				}
				got := outcomeOf(t, FromReader("in", kit.Pipe(file)), name, options)
				assert.ElementsMatch(t, want.report.Warnings, got.report.Warnings)
				assert.ElementsMatch(t, want.report.Account, got.report.Account)
				assert.Equal(t, want.frames, got.frames)
				// A sample is stored later if it has to wait to learn its length, or where a cut ends.
				mayWait := c.hasTimecode || c.hasSound && options.selection().Cuts()
				if mayWait && !bytes.Equal(want.output, got.output) {
					a, b := inMemory("a", want.output), inMemory("b", got.output)
					_, err := CompareSources(t.Context(), a, b, Input{})
					require.NoError(t, err)
					return
				}
				assert.True(t, bytes.Equal(want.output, got.output))
			})
		}
		want, err := digestsOf(t, inMemory("in", file), Input{})
		require.NoError(t, err)
		got, err := digestsOf(t, FromReader("in", kit.Pipe(file)), withoutTemporaryFiles(t, Options{}).Input)
		require.NoError(t, err, about)
		assert.Equal(t, want, got, about)
	}
}

func TestAPipeThatIsCutOffFailsWhereTheFileDoes(t *testing.T) {
	r := recording{fragments: 3, hasSound: true}
	file := r.bytes()
	for size := len(r.header()) - 9; size < len(file); size++ {
		want, fileErr := digestsOf(t, inMemory("in", file[:size]), Input{})
		got, pipeErr := digestsOf(t, FromReader("in", kit.Pipe(file[:size])), Input{})
		if fileErr == nil {
			require.NoError(t, pipeErr, size)
			require.Equal(t, want, got, size)
			continue
		}
		require.Error(t, pipeErr, size)
		require.Equal(t, errors.Is(fileErr, media.ErrTruncated), errors.Is(pipeErr, media.ErrTruncated),
			"%d: %v against %v", size, fileErr, pipeErr)
	}
}

func TestABoxThatArrivesTooLateIsALoss(t *testing.T) {
	file := recording{fragments: 4, tail: kit.Box("odd!", []byte("late"))}.bytes()
	options := Options{Strict: true}
	_, err := ConvertSource(t.Context(), FromReader("in", kit.Pipe(file)), ToWriter("a.mp4", io.Discard), options)
	require.ErrorIs(t, err, ErrStrict)
	require.ErrorContains(t, err, "odd!")
}

func TestAHugeFragmentIsSpooledAndNotHeldInMemory(t *testing.T) {
	start := slices.Concat(recording{}.header(), kit.U32(300<<20), []byte("mdat"))
	var read bytes.Buffer
	pipe := io.TeeReader(io.MultiReader(bytes.NewReader(start), endlessZeros{}), &read)
	_, err := digestsOf(t, FromReader("in", pipe), withoutTemporaryFiles(t, Options{}).Input)
	require.ErrorContains(t, err, "temporary storage")
	assert.Less(t, read.Len(), 1<<20)
}

// live gives a recording a fragment at a time, and counts them.
type live struct {
	recording
	sent int
	rest []byte
}

func (l *live) Read(p []byte) (int, error) {
	if len(l.rest) == 0 {
		if l.sent == l.fragments {
			return 0, io.EOF
		}
		if l.sent == 0 {
			l.rest = l.header()
		}
		l.rest = append(l.rest, l.fragment(l.sent)...)
		l.sent++
	}
	n := copy(p, l.rest)
	l.rest = l.rest[n:]
	return n, nil
}

type writerFunc func(p []byte)

func (f writerFunc) Write(p []byte) (int, error) {
	f(p)
	return len(p), nil
}

func TestEachHashComesBeforeTheNextFragmentIsAskedFor(t *testing.T) {
	stdin := &live{recording: recording{fragments: 5, hasSound: true}}
	var frames int
	require.NoError(t, Hash(t.Context(), StandardStream, Input{Stdin: stdin}, func(n int64, _ Digest) error {
		assert.Equal(t, int(n)/framesInFragment+1, stdin.sent)
		frames++
		return nil
	}))
	assert.Equal(t, 5*framesInFragment, frames)
}

func TestOutputKeepsUpWithALongInputInLittleMemory(t *testing.T) {
	for _, name := range []string{"mp4", "raw"} {
		// Neither sound that ends nor a timecode that never comes again may hold the picture up.
		stdin := &live{recording: recording{fragments: 400, height: 4096, hasSound: true, hasTimecode: true}}
		stdin.soundEnds = 200
		heap := func() int64 {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			return int64(stats.HeapAlloc)
		}
		before := heap()
		var written, mostBehind int
		options := withoutTemporaryFiles(t, Options{Format: name})
		options.Stdin = stdin
		options.Stdout = writerFunc(func(p []byte) {
			mostBehind = max(mostBehind, stdin.sent-written/(framesInFragment*16*4096))
			written += len(p)
		})
		options.Progress = func(p Progress) {
			if p.Frames%500 == 0 {
				assert.Less(t, heap()-before, int64(45<<20), name)
			}
		}
		done, err := Convert(t.Context(), StandardStream, StandardStream, options)
		require.NoError(t, err)
		assert.EqualValues(t, 400*framesInFragment, done.Frames)
		assert.Less(t, mostBehind, 20, name)
	}
}

// FuzzFragmentsOnAPipe holds the reader of a pipe to the frames that the file has.
func FuzzFragmentsOnAPipe(f *testing.F) {
	f.Add(recording{fragments: 3}.bytes())
	f.Add(recording{fragments: 5, hasSound: true, hasTimecode: true, gap: 2, changes: true}.bytes())
	f.Add(recording{fragments: 2, start: 3, edits: kit.Edits(100, -1, 0, 0), tail: kit.Box("odd!")}.bytes())
	f.Fuzz(func(t *testing.T, file []byte) {
		input := Input{Limits: media.Limits{media.LimitPixels: 1 << 12, media.LimitMemoryBytes: 1 << 20}}
		input.Limits[media.LimitReuse] = 4
		want, fileErr := digestsOf(t, inMemory("in", file), input)
		got, pipeErr := digestsOf(t, FromReader("in", kit.Pipe(file)), input)
		require.NotErrorIs(t, pipeErr, guard.ErrPanic)
		if fileErr == nil && pipeErr == nil {
			require.Equal(t, want, got)
		}
		options := Options{Input: input}
		_, err := ConvertSource(t.Context(), FromReader("in", kit.Pipe(file)), ToWriter("a.mp4", io.Discard), options)
		require.NotErrorIs(t, err, guard.ErrPanic)
	})
}
