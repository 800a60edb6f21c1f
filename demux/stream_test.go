package demux_test

import (
	"bytes"
	"errors"
	"fmt"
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

var errHiccup = errors.New("try again")

// stuttering gives a byte at a time, and an error after each.
type stuttering struct {
	rest  []byte
	err   error
	isDue bool
}

func (s *stuttering) Read(p []byte) (int, error) {
	s.isDue = !s.isDue
	if !s.isDue || len(s.rest) == 0 {
		return 0, s.err
	}
	p[0] = s.rest[0]
	s.rest = s.rest[1:]
	return 1, nil
}

// packetsUntilError describes each packet that a stream has.
func packetsUntilError(s *demux.StreamReader) (packets []string, err error) {
	for {
		id, p, err := s.NextPacket()
		if err != nil {
			return packets, err
		}
		data, err := p.Data.Bytes()
		packets = append(packets, fmt.Sprint(id, p.Time, p.Timestamp, string(data), err))
	}
}

func TestAStreamGoesOnAfterAnEndOrAnErrorAtAnyByte(t *testing.T) {
	file, _ := richMovie(t, mux.MP4, true)
	// A box with a 64-bit size follows, and the file again, of which only the fragments count.
	file = slices.Concat(file, kit.U32(1), []byte("free"), kit.U32(0, 20, 0), file)
	want, err := packetsUntilError(demux.Follow(bytes.NewReader(file), demux.Options{}))
	require.Equal(t, io.EOF, err)
	require.Len(t, want, 18)
	for _, stop := range []error{io.EOF, errHiccup} {
		source := &stuttering{rest: file, err: stop}
		s := demux.Follow(source, demux.Options{})
		var got []string
		for len(source.rest) > 0 {
			more, err := packetsUntilError(s)
			got = append(got, more...)
			isIncomplete := errors.Is(err, demux.ErrIncomplete) && errors.Is(err, media.ErrTruncated)
			require.NotEqual(t, errors.Is(err, stop), isIncomplete, err)
		}
		assert.Equal(t, want, got)
	}
}

// initialization returns the initialization segment of a track of one-byte frames.
func initialization(t *testing.T) []byte {
	t.Helper()
	var out bytes.Buffer
	w := mux.NewFragmentWriter(&out, mux.Options{})
	_, err := w.AddVideoTrack(media.NewPicture(pixfmt.MustParse("M8"), 1, 1), 1000)
	require.NoError(t, errors.Join(err, w.Close()))
	return out.Bytes()
}

// fragmentAt returns a fragment with one frame of 40 ticks.
func fragmentAt(time int64, more ...[]byte) []byte {
	moof := func(offset int) []byte {
		return kit.Box("moof", kit.Box("traf",
			kit.Box("tfhd", kit.U32(0x20018, 1, 40, 1)),
			kit.Box("tfdt", kit.U32(1<<24, int(time>>32), int(time))),
			kit.Box("trun", kit.U32(1, 1, offset)),
			slices.Concat(more...)))
	}
	return slices.Concat(moof(len(moof(0))+8), kit.Box("mdat", []byte{7}))
}

func TestAStreamHasTheTimesAndEditsOfTheOpenedFile(t *testing.T) {
	for _, c := range []struct{ stated, want []int64 }{
		{[]int64{9000, 9040, 9080}, []int64{0, 40, 80}},
		{[]int64{0, 2000, 2010, 2011}, []int64{0, 2000, 2010, 2011}},
		{[]int64{500, 540, 100, 150}, []int64{0, 40, 80, 130}},
		{[]int64{5, 5, 45}, []int64{0, 40, 80}},
		{[]int64{0, 1 << 40, 1<<40 + 10, 0}, []int64{0, 1 << 40, 1<<40 + 10, 1<<40 + 50}},
	} {
		file := initialization(t)
		for _, time := range c.stated {
			file = append(file, fragmentAt(time)...)
		}
		f := open(t, file)
		s, err := demux.NewStreamReader(bytes.NewReader(file), demux.Options{})
		require.NoError(t, err)
		for n, want := range c.want {
			opened, err := f.Tracks[0].Packet(int64(n))
			require.NoError(t, err)
			streamed, err := s.NextFrame()
			require.NoError(t, err)
			assert.Equal(t, []int64{want, want}, []int64{opened.Time, streamed.Time}, c.stated)
		}
		assert.Equal(t, f.Tracks[0].Edits, s.Tracks[0].Edits)
		assert.Equal(t, f.Warnings, s.Warnings())
		assert.Equal(t, []int64{c.stated[0], c.stated[0]}, []int64{f.Tracks[0].Start(), s.Start(1)})
	}
}

func TestALongPauseCanBeDropped(t *testing.T) {
	file := slices.Concat(initialization(t), fragmentAt(0), fragmentAt(1<<40))
	f, err := demux.NewReader(bytes.NewReader(file), int64(len(file)), demux.Options{DropLongPauses: true})
	require.NoError(t, err)
	p, err := f.Tracks[0].Packet(1)
	require.NoError(t, err)
	assert.EqualValues(t, 40, p.Time)
	assert.Len(t, f.Warnings, 1)
}

func TestDamageIsNotTakenForAStreamThatMayGrow(t *testing.T) {
	for _, damage := range [][]byte{
		slices.Concat(kit.U32(3), []byte("moof")),
		kit.Patch(fragmentAt(0), "trun", 8, kit.U32(5000)),
	} {
		s := demux.Follow(bytes.NewReader(slices.Concat(initialization(t), damage)), demux.Options{})
		_, err := s.NextFrame()
		require.ErrorIs(t, err, media.ErrMalformed)
		require.NotErrorIs(t, err, demux.ErrIncomplete)
	}
}

func TestAStreamHoldsNoMoreThanItsLimits(t *testing.T) {
	options := demux.Options{Limits: media.Limits{media.LimitMemoryBytes: 2000, media.LimitMetadataBytes: 20000}}
	end := func(parts ...[]byte) error {
		file := slices.Concat(initialization(t), slices.Concat(parts...))
		_, err := packetsUntilError(demux.Follow(bytes.NewReader(file), options))
		return err
	}
	large := make([]byte, 1<<16)
	require.Equal(t, io.EOF, end(fragmentAt(0), kit.Box("mfra", large)))
	require.ErrorIs(t, end(kit.Box("moof"), kit.Box("mdat", large)), media.ErrLimit)

	var everNew [][]byte
	for n := range 400 {
		group := kit.Box("sgpd", kit.U32(1<<24), []byte("roll"), kit.U32(4, 1, n))
		everNew = append(everNew, fragmentAt(int64(40*n), group))
	}
	require.ErrorIs(t, end(everNew...), media.ErrLimit)
}

func TestFragmentsMayRepeatAllSixteenKindsOfGroup(t *testing.T) {
	var groups []byte
	for n := range 17 {
		groups = append(groups, kit.Box("sgpd", kit.U32(1<<24), fmt.Appendf(nil, "gr%02d", n), kit.U32(4, 1, 0))...)
	}
	sixteen := groups[:len(groups)/17*16]
	file := slices.Concat(initialization(t), fragmentAt(0, sixteen), fragmentAt(40, sixteen))
	assert.EqualValues(t, 2, open(t, file).Tracks[0].Len())
	_, err := read(slices.Concat(file, fragmentAt(80, groups)))
	require.ErrorIs(t, err, media.ErrUnsupported)
}

func TestSamplesInManyFilesAreNoReuse(t *testing.T) {
	var out kit.Memory
	w := mux.NewWriter(&out, mux.Options{})
	track, err := w.AddVideoTrack(media.NewPicture(pixfmt.MustParse("M8"), 2, 2), 25)
	require.NoError(t, err)
	for n := range 5 {
		frame := media.Packet{Sample: media.Sample{Duration: 1, Size: 4}}
		require.NoError(t, track.Refer(fmt.Sprint(n, ".raw"), 0, frame))
	}
	require.NoError(t, w.Close())
	f, err := demux.NewReader(bytes.NewReader(out.Bytes), int64(len(out.Bytes)), demux.Options{
		Limits:       media.Limits{media.LimitReuse: 1},
		OpenExternal: func(string) (media.Data, error) { return media.DataOf(make([]byte, 4)), nil },
	})
	require.NoError(t, err)
	assert.EqualValues(t, 5, f.Tracks[0].Len())
}

// FuzzFollow requires that where a stream is interrupted changes nothing.
func FuzzFollow(f *testing.F) {
	f.Add(slices.Concat(fragmentAt(5), fragmentAt(1<<40), fragmentAt(0), kit.Box("mfra")), uint16(30))
	f.Fuzz(func(t *testing.T, fragments []byte, cut uint16) {
		start := initialization(t)
		options := demux.Options{Limits: fuzzLimits}
		want, _ := packetsUntilError(demux.Follow(bytes.NewReader(slices.Concat(start, fragments)), options))
		at := min(int(cut), len(fragments))
		growing := bytes.NewBuffer(slices.Concat(start, fragments[:at]))
		s := demux.Follow(growing, options)
		got, err := packetsUntilError(s)
		if errors.Is(err, io.EOF) || errors.Is(err, demux.ErrIncomplete) {
			growing.Write(fragments[at:])
			rest, _ := packetsUntilError(s)
			require.Equal(t, want, append(got, rest...))
		}
	})
}
