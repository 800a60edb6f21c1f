//go:build cgo

package bindings

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestEveryKindOfPCMIsWhatFFmpegDecodes(t *testing.T) {
	kinds := [][3]string{
		{"u8", "u8", "u8"}, {"s8", "u8", "u8"}, {"s16le", "s16", "s16le"}, {"s16be", "s16", "s16le"},
		{"s24le", "s32", "s32le"}, {"s24be", "s32", "s32le"}, {"s32le", "s32", "s32le"}, {"s32be", "s32", "s32le"},
		{"f32le", "flt", "f32le"}, {"f32be", "flt", "f32le"}, {"f64le", "dbl", "f64le"}, {"f64be", "dbl", "f64le"},
	}
	folder := t.TempDir()
	var encode, decode strings.Builder
	for i, kind := range kinds {
		fmt.Fprintf(&encode, " -map 1 -c:a:%d pcm_%s", i, kind[0])
		fmt.Fprintf(&decode, " -map 0:a:%d -f %s %s", i, kind[2], filepath.Join(folder, kind[0]))
	}
	path := ffmpegMovie(t, "-map 0"+encode.String())
	kit.FFmpeg(t, "-i "+path+decode.String())

	var losses lossLog
	r := movieOf(t, kit.Load(t, path), MovieReaderOptions{PixelFormat: "yuv422p", Warn: losses.hear})
	all := readToEnd(t, r)
	requireInOrder(t, all)
	assert.Empty(t, losses)
	assert.Equal(t, kit.FrameMD5(t, path, "-pix_fmt yuv422p"), digestsOfGiven(givenOf(all, 1)))
	require.Len(t, r.Tracks, 1+len(kinds))
	for i, kind := range kinds {
		track := r.Tracks[1+i]
		sound := givenOf(all, track.ID)
		assert.Equal(t, kind[1]+" 48000 2 0x3", sound[0].format)
		assert.True(t, bytes.Equal(kit.Load(t, filepath.Join(folder, kind[0])), joinGiven(sound)), kind[0])
		assert.Equal(t, [2]int64{1024, 1024}, [2]int64{sound[1].pts, sound[1].duration})

		p := astiav.AllocCodecParameters()
		track.FillParameters(p)
		assert.Equal(t, fmt.Sprint("pcm_", kind[2], kind[1], 48000),
			fmt.Sprint(p.CodecID().Name(), p.SampleFormat().Name(), p.SampleRate()))
		p.Free()
	}
}

// counting returns 16-bit little-endian values from one up to another.
func counting(from, to int) (pcm []byte) {
	for value := from; value < to; value++ {
		pcm = append(pcm, byte(value), byte(value>>8))
	}
	return pcm
}

func monoAt(rate float64, bits int) *media.Description {
	return &media.Description{Sound: &media.Sound{Rate: rate, Channels: 1, Bits: bits, LittleEndian: true}}
}

func writeInstants(t *testing.T, track *mux.Track, d *media.Description, duration uint32, pcm []byte) {
	t.Helper()
	size := int64(d.Sound.FrameSize())
	sample := media.Sample{Description: d, Duration: duration, Size: size}
	packet := media.Packet{Sample: sample, Count: int64(len(pcm)) / size, Data: media.DataOf(pcm)}
	require.NoError(t, track.WritePacket(packet))
}

func addSoundTrack(t *testing.T, w *mux.Writer, edits []media.Edit, all ...*media.Description) *mux.Track {
	t.Helper()
	info := media.Track{Handler: media.HandlerSound, Timescale: 8000, Descriptions: all, Edits: edits}
	track, err := w.AddTrack(info)
	require.NoError(t, err)
	return track
}

func greyOf(width int) *media.Description {
	return &media.Description{Picture: media.NewPicture(pixfmt.MustParse("gray"), width, 1)}
}

func addGreyTrack(t *testing.T, w *mux.Writer, edits []media.Edit, all ...*media.Description) *mux.Track {
	t.Helper()
	track, err := w.AddTrack(media.Track{Handler: media.HandlerVideo, Timescale: 1000, Descriptions: all, Edits: edits})
	require.NoError(t, err)
	return track
}

// editsOf takes pairs of a duration in milliseconds and a media time.
func editsOf(pairs ...int64) (edits []media.Edit) {
	for pair := range slices.Chunk(pairs, 2) {
		edits = append(edits, media.Edit{Duration: pair[0], MediaTime: pair[1], Rate: media.NormalRate})
	}
	return edits
}

// numberedMovie returns a second in five fragments. Its ten frames and its 8000 instants hold their own numbers.
func numberedMovie(t *testing.T, pictureEdits, soundEdits []media.Edit) []byte {
	t.Helper()
	var out bytes.Buffer
	w := mux.NewFragmentWriter(&out, mux.Options{Movie: media.Movie{Timescale: 1000}})
	mono := monoAt(8000, 16)
	picture := addGreyTrack(t, w, pictureEdits, greyOf(1))
	sound := addSoundTrack(t, w, soundEdits, mono)
	for n := range 5 {
		require.NoError(t, picture.WriteFrame([]byte{byte(2 * n)}, 100))
		require.NoError(t, picture.WriteFrame([]byte{byte(2*n + 1)}, 100))
		writeInstants(t, sound, mono, 1, counting(1600*n, 1600*(n+1)))
		require.NoError(t, w.Flush())
	}
	require.NoError(t, w.Close())
	return out.Bytes()
}

// fileAndStream returns a reader of each kind.
func fileAndStream(t *testing.T, content []byte, options MovieReaderOptions) []*MovieReader {
	t.Helper()
	return []*MovieReader{movieOf(t, content, options), movieFrom(t, bytes.NewReader(content), options)}
}

func TestEditsPutPictureAndSoundWhereAPlayerDoes(t *testing.T) {
	content := numberedMovie(t,
		editsOf(200, 300, 100, media.EmptyEdit, 200, 800),
		editsOf(50, media.EmptyEdit, 100, 800, 150, media.EmptyEdit, 100, 7000))
	for _, r := range fileAndStream(t, content, MovieReaderOptions{}) {
		require.NoError(t, r.Tracks[1].SetFrameSize(1200))
		all := readToEnd(t, r)
		assert.Equal(t, []string{"1@0", "2@50", "1@100", "2@200", "1@300", "2@350", "1@400"}, timesOfGiven(all))
		assert.Equal(t, []byte{3, 4, 8, 9}, joinGiven(givenOf(all, 1)))
		want := slices.Concat(counting(800, 1600), make([]byte, 2*1200), counting(7000, 7800))
		assert.Equal(t, want, joinGiven(givenOf(all, 2)))
	}
}

func TestEditsThatGoBackNeedAFile(t *testing.T) {
	content := numberedMovie(t, editsOf(200, 500, 200, 0), nil)
	assert.Equal(t, []byte{5, 6, 0, 1}, joinGiven(givenOf(readToEnd(t, movieOf(t, content, MovieReaderOptions{})), 1)))

	stream, err := demux.NewStreamReader(bytes.NewReader(content), demux.Options{})
	require.NoError(t, err)
	_, err = NewMovieStreamReader(stream, MovieReaderOptions{})
	require.ErrorIs(t, err, media.ErrUnsupported)
}

func TestPictureAndSoundSeekTogether(t *testing.T) {
	content := numberedMovie(t, editsOf(800, 200), editsOf(100, media.EmptyEdit, 1000, 0))
	r := movieOf(t, content, MovieReaderOptions{})
	whole := readToEnd(t, r)

	require.NoError(t, r.SeekTime(650*time.Millisecond))
	rest := readToEnd(t, r)
	assert.Equal(t, []string{"1@600", "2@650", "1@700"}, timesOfGiven(rest[:3]))
	assert.Equal(t, []byte{8, 9}, joinGiven(givenOf(rest, 1)))
	assert.Equal(t, counting(4400, 8000), joinGiven(givenOf(rest, 2)))

	require.NoError(t, r.SeekTime(time.Hour))
	assert.Empty(t, readToEnd(t, r))
	require.NoError(t, r.SeekTime(-time.Second))
	assert.Equal(t, whole, readToEnd(t, r))

	r.Close()
	require.ErrorIs(t, r.SeekTime(0), fs.ErrClosed)
	require.ErrorIs(t, movieFrom(t, bytes.NewReader(content), MovieReaderOptions{}).SeekTime(0), media.ErrUnsupported)
}

func TestChannelsComeInTheOrderOfTheirLayout(t *testing.T) {
	read := func(speakers ...media.Speaker) (givenFrame, lossLog) {
		var out bytes.Buffer
		w := mux.NewFragmentWriter(&out, mux.Options{})
		d := monoAt(8000, 16)
		d.Sound.Channels = 3
		d.Sound.Speakers = speakers
		writeInstants(t, addSoundTrack(t, w, nil, d), d, 1, counting(1, 4))
		require.NoError(t, w.Close())
		var losses lossLog
		given := readToEnd(t, movieOf(t, out.Bytes(), MovieReaderOptions{Warn: losses.hear}))
		return given[0], losses
	}
	given, losses := read(media.SpeakerCentre, media.SpeakerLeft, media.SpeakerRight)
	assert.Equal(t, "s16 8000 3 0x7", given.format)
	assert.Equal(t, []byte{2, 0, 3, 0, 1, 0}, given.content)
	assert.Empty(t, losses)

	given, losses = read(media.SpeakerLeft, media.SpeakerLeft, media.SpeakerRight)
	assert.Equal(t, "s16 8000 3 0x0", given.format)
	assert.Equal(t, counting(1, 4), given.content)
	assert.Len(t, losses, 1)
}

func TestCodedSoundIsAWarningOrAnError(t *testing.T) {
	content := kit.Load(t, ffmpegMovie(t, "-c:a aac -movflags empty_moov+frag_keyframe"))
	var losses lossLog
	for _, r := range fileAndStream(t, content, MovieReaderOptions{Warn: losses.hear}) {
		assert.Len(t, r.Tracks, 1)
		assert.Len(t, readToEnd(t, r), 10)
	}
	require.Len(t, losses, 2)
	assert.Contains(t, losses[0], "coded")

	_, err := NewMovieReader(openBytes(t, content), MovieReaderOptions{Tracks: []media.TrackID{1, 2}})
	require.ErrorIs(t, err, media.ErrUnsupported)
}

func TestWrongMovieOptionsAreRefused(t *testing.T) {
	content := numberedMovie(t, nil, nil)
	for words, options := range map[string]MovieReaderOptions{
		"no such track":    {Tracks: []media.TrackID{9}},
		"twice":            {Tracks: []media.TrackID{2, 2}},
		"no sample format": {SampleFormat: "s17"},
		"hardware":         {PixelFormat: "cuda"},
	} {
		_, err := NewMovieReader(openBytes(t, content), options)
		require.ErrorContains(t, err, words)
	}
	var losses lossLog
	r := movieOf(t, content, MovieReaderOptions{SampleFormat: "u8", Warn: losses.hear})
	assert.Len(t, losses, 1)
	require.Error(t, r.Tracks[0].SetFrameSize(1024))
	require.Error(t, r.Tracks[1].SetFrameSize(-1))
}

// flakyFile fails every fourth read once it is armed.
type flakyFile struct {
	io.ReaderAt
	isArmed bool
	reads   int
}

func (f *flakyFile) ReadAt(p []byte, offset int64) (int, error) {
	f.reads++
	if f.isArmed && f.reads%4 == 0 {
		return 0, fs.ErrPermission
	}
	return f.ReaderAt.ReadAt(p, offset)
}

func TestAFailedReadLosesNoFrame(t *testing.T) {
	content := kit.Load(t, ffmpegMovie(t, "-c:a pcm_s16le -vf scale=512:512"))
	flaky := &flakyFile{ReaderAt: bytes.NewReader(content)}
	file, err := demux.NewReader(flaky, int64(len(content)), demux.Options{})
	require.NoError(t, err)
	options := MovieReaderOptions{Tracks: []media.TrackID{2}}
	r, err := NewMovieReader(file, options)
	require.NoError(t, err)
	defer r.Close()
	frame := astiav.AllocFrame()
	defer frame.Free()

	flaky.isArmed = true
	var given []givenFrame
	failures := 0
	for failures < 100 {
		track, err := r.ReadFrame(frame)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			failures++
			continue
		}
		given = append(given, copyGiven(t, track, frame))
	}
	assert.Positive(t, failures)
	assert.Equal(t, readToEnd(t, movieOf(t, content, options)), given)
}

// openEncoderFor returns an encoder that is set up from a track's parameters alone.
func openEncoderFor(t *testing.T, track *MovieTrack, name string) *astiav.CodecContext {
	t.Helper()
	codec := astiav.FindEncoderByName(name)
	encoder := astiav.AllocCodecContext(codec)
	t.Cleanup(encoder.Free)
	p := astiav.AllocCodecParameters()
	defer p.Free()
	track.FillParameters(p)
	p.SetCodecID(codec.ID())
	require.NoError(t, p.ToCodecContext(encoder))
	encoder.SetTimeBase(track.TimeBase())
	require.NoError(t, encoder.Open(codec, nil))
	return encoder
}

func TestFramesGoStraightIntoEncoders(t *testing.T) {
	path := ffmpegMovie(t, "-c:a pcm_s24be")
	r := movieOf(t, kit.Load(t, path), MovieReaderOptions{PixelFormat: "yuv422p", SampleFormat: "fltp"})
	encoded := filepath.Join(t.TempDir(), "out.nut")
	out, err := astiav.AllocOutputFormatContext(nil, "nut", encoded)
	require.NoError(t, err)
	defer out.Free()
	var written bytes.Buffer
	connection, err := av.NewWriter(t.Context(), &written, nil)
	require.NoError(t, err)
	defer connection.Free()
	connection.Attach(out)

	var encoders []*astiav.CodecContext
	for i, name := range []string{"ffv1", "aac"} {
		encoders = append(encoders, openEncoderFor(t, r.Tracks[i], name))
		stream := out.NewStream(nil)
		require.NoError(t, encoders[i].ToCodecParameters(stream.CodecParameters()))
		stream.SetTimeBase(r.Tracks[i].TimeBase())
	}
	require.NoError(t, r.Tracks[1].SetFrameSize(encoders[1].FrameSize()))
	require.NoError(t, out.WriteHeader(nil))

	packet := astiav.AllocPacket()
	defer packet.Free()
	encode := func(i int, frame *astiav.Frame) {
		require.NoError(t, encoders[i].SendFrame(frame))
		for encoders[i].ReceivePacket(packet) == nil {
			packet.SetStreamIndex(i)
			packet.RescaleTs(r.Tracks[i].TimeBase(), out.Streams()[i].TimeBase())
			require.NoError(t, out.WriteInterleavedFrame(packet))
		}
	}
	frame := astiav.AllocFrame()
	defer frame.Free()
	for {
		track, err := r.ReadFrame(frame)
		if errors.Is(err, io.EOF) {
			break
		}
		require.NoError(t, err)
		encode(slices.Index(r.Tracks, track), frame)
	}
	encode(0, nil)
	encode(1, nil)
	require.NoError(t, errors.Join(out.WriteTrailer(), connection.Flush()))

	encoded = kit.Save(t, "out.nut", written.Bytes())
	assert.Equal(t, kit.FrameMD5(t, path, "-pix_fmt yuv422p"), kit.FrameMD5(t, encoded, ""))
	// The second channel is a tone with a peak of a third, and AAC starts with a frame of filler.
	tone := kit.FFmpeg(t, "-i "+encoded+" -af pan=mono|c0=c1 -f s8 -")
	assert.InDelta(t, 19200+1024, len(tone), 1024)
	assert.InDelta(t, 128/3, slices.Max(bytes.Map(onlyPositive, []byte(tone[4000:16000]))), 6)
}

func onlyPositive(value rune) rune {
	if value > 127 {
		return -1
	}
	return value
}

// Leaking a frame or a queue in each round would cost over 50 MiB.
func TestMovieReadersLeaveMemoryFlat(t *testing.T) {
	if runtime.GOOS != "linux" || kit.Race {
		t.Skip("it needs /proc, and the race detector's own memory grows")
	}
	content := kit.Load(t, ffmpegMovie(t, "-c:a pcm_s24be -vf scale=256:256 -frames:v 2"))
	file := openBytes(t, content)
	frame := astiav.AllocFrame()
	defer frame.Free()
	var early int
	for round := range 500 {
		r, err := NewMovieReader(file, MovieReaderOptions{SampleFormat: "dblp"})
		require.NoError(t, err)
		require.NoError(t, r.Tracks[1].SetFrameSize(8192))
		for range 2 {
			require.NoError(t, r.SeekTime(0))
			for range 3 {
				_, err := r.ReadFrame(frame)
				require.NoError(t, err)
			}
		}
		r.Close()
		if round == 50 {
			early = residentMiB(t)
		}
	}
	assert.Less(t, residentMiB(t)-early, 8)
}
