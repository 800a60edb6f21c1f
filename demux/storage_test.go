package demux_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

// openStored opens a file as one in object storage, and holds the opening to four reads.
func openStored(t *testing.T, file []byte) (*demux.File, *kit.Store) {
	t.Helper()
	store := kit.NewStore(file)
	f, err := demux.NewReader(store, int64(len(file)), demux.Options{})
	require.NoError(t, err)
	assert.LessOrEqual(t, store.Take().Count, int64(4), "reads to open")
	return f, store
}

// recording returns a movie of grey frames of unequal length, with sound. Frame n is Noise(n).
func recording(t testing.TB, options mux.Options, frames, width, framesPerFragment int) []byte {
	t.Helper()
	var out kit.Memory
	w := mux.NewWriter(&out, options)
	if framesPerFragment > 0 {
		w = mux.NewFragmentWriter(io.NewOffsetWriter(&out, 0), options)
	}
	picture, err := w.AddVideoTrack(media.NewPicture(pixfmt.MustParse("M8"), width, 2), 1000)
	require.NoError(t, err)
	pcm := &media.Description{Sound: &media.Sound{Rate: 100, Channels: 1, Bits: 16}}
	sound, err := w.AddTrack(media.Track{Timescale: 100, Descriptions: []*media.Description{pcm}})
	require.NoError(t, err)
	for n := range frames {
		err = errors.Join(err,
			picture.WriteFrame(kit.Noise(uint64(n), 2*width), uint32(39+n%3)),
			sound.WritePacket(media.Packet{Data: media.DataOf(kit.Noise(uint64(n), 8))}))
		if framesPerFragment > 0 && (n+1)%framesPerFragment == 0 {
			err = errors.Join(err, w.Flush())
		}
	}
	require.NoError(t, errors.Join(err, w.Close()))
	return out.Bytes
}

// packetsOf lists every sample of every track, with its bytes.
func packetsOf(t *testing.T, f *demux.File) (all []string) {
	t.Helper()
	for _, track := range f.Tracks {
		for n := int64(0); n < track.Len(); {
			p, err := track.Packet(n)
			require.NoError(t, err)
			data, err := p.Data.Bytes()
			require.NoError(t, err)
			data = append(data, kit.U32(int(p.Time), int(p.Duration), int(p.Count), int(track.Offset(n)))...)
			all = append(all, string(data)+p.ContentID)
			n += p.Count
		}
	}
	return all
}

func TestAPlainFileOpensInFourReads(t *testing.T) {
	large := media.Box{Type: "uuid", Payload: kit.Noise(0, 100_000)}
	rich, _ := richMovie(t, mux.MP4, false)
	for name, file := range map[string][]byte{
		"rich":              rich,
		"a long index":      recording(t, mux.Options{}, 15000, 2, 0),
		"QuickTime's order": kit.Movie(greyTrack()),
		"a sequence":        recording(t, mux.Options{Format: mux.HEIF}, 50, 50_000, 0),
		"large metadata": recording(t,
			mux.Options{Movie: media.Movie{FileBoxes: []media.Box{large, large}}}, 9, 9000, 0),
	} {
		t.Run(name, func(t *testing.T) {
			f, _ := openStored(t, file)
			assert.Equal(t, packetsOf(t, open(t, file)), packetsOf(t, f))
		})
	}
}

func TestFifteenThousandFragmentsOpenInFourReadsAndAFrameTakesOne(t *testing.T) {
	large := media.Box{Type: "uuid", Payload: kit.Noise(0, 10_000)}
	file := recording(t, mux.Options{Movie: media.Movie{FileBoxes: []media.Box{large}}}, 15000, 2, 1)
	f, store := openStored(t, file)
	v, err := f.Video()
	require.NoError(t, err)
	require.EqualValues(t, 15000, v.Len())
	for _, n := range []int64{14999, 0, 7501} {
		frame, err := v.Frame(n)
		require.NoError(t, err)
		assert.Equal(t, n/3*120+[]int64{0, 39, 79}[n%3], frame.Time)
		got, err := planesOf(&frame, v.Picture.Bounds())
		require.NoError(t, err)
		assert.Equal(t, kit.Noise(uint64(n), 4), got)
		assert.LessOrEqual(t, store.Take().Count, int64(2))
	}
}

func TestTheIndexGivesWhatTheFragmentsDo(t *testing.T) {
	rich, _ := richMovie(t, mux.MP4, true)
	for _, file := range [][]byte{rich, recording(t, mux.Options{}, 100, 3000, 7)} {
		f, _ := openStored(t, file)
		visited := open(t, file)
		assert.Equal(t, packetsOf(t, visited), packetsOf(t, f))
		assert.Equal(t, visited.Warnings, f.Warnings)
		for i, track := range f.Tracks {
			assert.Equal(t, visited.Tracks[i].Track, track.Track)
		}
	}
}

// indexStart returns where the mfra of a file starts.
func indexStart(file []byte) int { return len(file) - int(binary.BigEndian.Uint32(file[len(file)-4:])) }

func TestAnIndexThatIsNotTrueOfItsFileIsPassedOver(t *testing.T) {
	file := recording(t, mux.Options{}, 6, 2, 1)
	start := indexStart(file)
	firstFragment := bytes.Index(file, []byte("moof")) - 4
	lastFragment := bytes.LastIndex(file, []byte("moof")) - 4
	files := map[string][]byte{
		"a fragment was removed": slices.Concat(file[:lastFragment], file[start:]),
		"two were joined":        slices.Concat(file, file[firstFragment:]),
		"it has none":            file[:start],
		"something follows":      slices.Concat(file, kit.Box("free")),
	}
	for at := start + 8; at < len(file); at++ {
		damaged := slices.Clone(file)
		damaged[at] ^= 0x10
		files[string(kit.U32(at))] = damaged
	}
	for name, file := range files {
		f, err := demux.NewReader(kit.NewStore(file), int64(len(file)), demux.Options{})
		require.NoError(t, err, "%q", name)
		require.Equal(t, packetsOf(t, open(t, file)), packetsOf(t, f), "%q", name)
	}
}

func TestAFragmentThatDiffersFromTheIndexIsAnError(t *testing.T) {
	file := recording(t, mux.Options{}, 6, 2, 1)
	const timeInTfdt = 4 + 4 + 7
	file[bytes.LastIndex(file, []byte("tfdt"))+timeInTfdt]++
	f, _ := openStored(t, file)
	findings, err := f.Check(t.Context())
	require.NoError(t, err)
	require.Len(t, findings, 1)
	assert.Contains(t, findings[0].Message, "not as the index")

	f, _ = openStored(t, file)
	got, err := framesOf(f)
	assert.Len(t, got, 5)
	require.ErrorIs(t, err, media.ErrMalformed)
	assert.ErrorContains(t, err, "not as the index at the end of the file has it")
}

func TestFragmentsWithoutAnIndexTakeAReadEach(t *testing.T) {
	file := recording(t, mux.Options{}, 100, 5000, 1)
	file = file[:indexStart(file)]
	store := kit.NewStore(file)
	f, err := demux.NewReader(store, int64(len(file)), demux.Options{})
	require.NoError(t, err)
	assert.EqualValues(t, 100, f.Tracks[0].Len())
	assert.LessOrEqual(t, store.Take().Count, int64(101))
}

func TestAFailedReadWhileOpeningIsReported(t *testing.T) {
	file := recording(t, mux.Options{}, 3000, 2, 1)
	failure := errors.New("the store is away")
	for failing := range 3 {
		reads := 0
		store := readerFunc(func(p []byte, offset int64) (int, error) {
			reads++
			if reads > failing {
				return 0, failure
			}
			return bytes.NewReader(file).ReadAt(p, offset)
		})
		_, err := demux.NewReader(store, int64(len(file)), demux.Options{})
		require.ErrorIs(t, err, failure)
	}
}

type readerFunc func(p []byte, offset int64) (int, error)

func (read readerFunc) ReadAt(p []byte, offset int64) (int, error) { return read(p, offset) }
