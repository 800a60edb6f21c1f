package mux_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/native"
)

// recorder is a writer of either kind, with a track of four-byte frames in milliseconds.
type recorder struct {
	*mux.Writer
	picture *mux.Track
	out     kit.Memory
}

func newRecorder(t *testing.T, fragmented bool) *recorder {
	t.Helper()
	r := &recorder{}
	r.Writer = mux.NewWriter(&r.out, mux.Options{})
	if fragmented {
		r.Writer = mux.NewFragmentWriter(io.NewOffsetWriter(&r.out, 0), mux.Options{})
	}
	var err error
	r.picture, err = r.AddVideoTrack(greyPicture(2), 1000)
	require.NoError(t, err)
	return r
}

func (r *recorder) addSound(t *testing.T) *mux.Track {
	t.Helper()
	mono := &media.Sound{Rate: 44100, Channels: 1, Bits: 16, LittleEndian: true}
	track, err := r.AddTrack(media.Track{Timescale: 44100, Descriptions: []*media.Description{{Sound: mono}}})
	require.NoError(t, err)
	return track
}

func (r *recorder) finish(t *testing.T) []byte {
	t.Helper()
	require.NoError(t, r.Close())
	return r.out.Bytes
}

func packetAt(time int64, duration uint32, size int) media.Packet {
	return media.Packet{Sample: media.Sample{Time: time, Duration: duration}, Data: media.DataOf(make([]byte, size))}
}

// shownTimes returns when each sample of a track is shown, after any pause that its edits begin with.
func shownTimes(t *testing.T, file []byte, index int) (times []int64) {
	t.Helper()
	f := open(t, file)
	track := f.Tracks[index]
	var delay int64
	if len(track.Edits) > 0 && track.Edits[0].MediaTime == media.EmptyEdit {
		delay = media.Rescale(track.Edits[0].Duration, f.Timescale, track.Timescale)
	}
	for n := range track.Len() {
		p, err := track.Packet(n)
		require.NoError(t, err)
		require.Equal(t, n, track.SampleAt(p.Time))
		times = append(times, delay+p.Time)
	}
	return times
}

// streamedTimes returns the times of the frames that a stream has so far.
func streamedTimes(t *testing.T, file []byte) (times []int64) {
	t.Helper()
	s, err := demux.NewStreamReader(bytes.NewReader(file), demux.Options{})
	require.NoError(t, err)
	for {
		frame, err := s.NextFrame()
		if errors.Is(err, io.EOF) {
			return times
		}
		require.NoError(t, err)
		times = append(times, s.Start(1)+frame.Time)
	}
}

// waysToWrite lists every call that stores a frame at a time.
var waysToWrite = []func(track *mux.Track, time int64, duration uint32) error{
	func(track *mux.Track, time int64, duration uint32) error {
		if err := track.EndAt(time); err != nil {
			return err
		}
		return track.WriteFrame(make([]byte, 4), duration)
	},
	func(track *mux.Track, time int64, duration uint32) error {
		return track.WritePacket(packetAt(time, duration, 4))
	},
	func(track *mux.Track, time int64, duration uint32) error {
		p := greyPicture(2)
		planes := new(native.Buffer).Planes(p.Layout.Planes(), p.Bounds())
		return track.WritePlanes(media.Sample{Time: time, Duration: duration}, planes)
	},
	func(track *mux.Track, time int64, duration uint32) error {
		slot, err := track.Reserve(media.Sample{Time: time, Duration: duration, Size: 4})
		if err != nil {
			return err
		}
		return slot.CopyAt(media.DataOf(make([]byte, 4)), 0)
	},
}

func TestEveryFrameReadsBackAtItsTime(t *testing.T) {
	for seed := range 120 {
		choose := kit.Seeded(uint64(seed))
		fragmented := seed%2 == 0
		first := []int64{0, 3_600_000, 1_800_000_000_123}[seed/2%3]
		want := kit.LiveTimes(choose, first, 200)
		flushEvery := 1 + choose(4)
		r := newRecorder(t, fragmented)
		for n, time := range want {
			write := waysToWrite[choose(len(waysToWrite))]
			require.NoError(t, write(r.picture, time, []uint32{0, 40, 5000}[choose(3)]), seed)
			if choose(flushEvery) == 0 {
				require.NoError(t, r.Flush())
				if fragmented && n < 5 {
					require.Equal(t, want[:n+1], streamedTimes(t, r.out.Bytes), "a flush sends the frame at once")
				}
			}
		}
		file := r.finish(t)
		require.Equal(t, want, shownTimes(t, file, 0), seed)
		if fragmented {
			require.Equal(t, want, streamedTimes(t, file), seed)
		}
		if seed < 6 {
			require.Equal(t, want, kit.ProbedTimes(t, file, "v:0"), seed)
		}
	}
}

func TestATimeThatIsNotLaterIsRefused(t *testing.T) {
	for way, write := range waysToWrite {
		for _, fragmented := range []bool{false, true} {
			for _, duration := range []uint32{0, 40} {
				r := newRecorder(t, fragmented)
				require.ErrorIs(t, write(r.picture, -1, duration), media.ErrMalformed)
				require.NoError(t, write(r.picture, 0, duration))
				require.NoError(t, errors.Join(write(r.picture, 40, duration), r.Flush()))
				for _, time := range []int64{40, 39, 0, -5, math.MinInt64} {
					require.ErrorIs(t, write(r.picture, time, duration), media.ErrMalformed, "%d %d", way, time)
				}
				require.ErrorIs(t, write(r.picture, math.MaxInt64, duration), media.ErrUnsupported)
				require.NoError(t, write(r.picture, 41, duration))
				assert.Equal(t, []int64{0, 40, 41}, shownTimes(t, r.finish(t), 0))
			}
		}
	}
	r := newRecorder(t, false)
	require.NoError(t, r.picture.WriteFrame(make([]byte, 4), 0))
	require.ErrorContains(t, r.picture.WriteFrame(make([]byte, 4), 0), "no duration")
}

func TestAStallBeyond32BitsNeedsFragments(t *testing.T) {
	want := []int64{5, 45, 1 << 33, 1<<33 + 40, 1 << 35}
	r := newRecorder(t, true)
	for _, time := range want {
		require.NoError(t, r.picture.WritePacket(packetAt(time, 0, 4)))
	}
	file := r.finish(t)
	assert.Equal(t, want, shownTimes(t, file, 0))
	assert.Equal(t, want, streamedTimes(t, file))
	assert.Equal(t, want, kit.ProbedTimes(t, file, "v:0"))
	assert.EqualValues(t, 1, open(t, file).Tracks[0].SampleAt(1<<32))

	r = newRecorder(t, false)
	require.NoError(t, r.picture.WritePacket(packetAt(5, 0, 4)))
	require.ErrorIs(t, r.picture.WritePacket(packetAt(1<<33, 0, 4)), media.ErrUnsupported)
}

func TestSoundKeepsItsOffsetAndItsGaps(t *testing.T) {
	for _, fragmented := range []bool{false, true} {
		r := newRecorder(t, fragmented)
		sound := r.addSound(t)
		require.NoError(t, r.Flush())
		require.NoError(t, r.picture.WritePacket(packetAt(20, 40, 4)))
		require.NoError(t, sound.WritePacket(packetAt(1001, 0, 4)))
		require.NoError(t, sound.WritePacket(packetAt(0, 0, 0)), "an empty packet adds nothing")
		require.NoError(t, sound.WritePacket(packetAt(0, 0, 2)))
		require.NoError(t, r.Flush())
		require.ErrorIs(t, sound.WritePacket(packetAt(1003, 0, 4)), media.ErrMalformed, "an overlap")
		require.NoError(t, sound.WritePacket(packetAt(2000, 0, 4)))
		file := r.finish(t)
		assert.Equal(t, []int64{20}, shownTimes(t, file, 0))
		assert.Equal(t, []int64{1001, 1002, 1003, 2000, 2001}, shownTimes(t, file, 1))
		assert.Subset(t, kit.ProbedTimes(t, file, "a:0"), []int64{1001, 2000})
	}
}

func TestTheOriginIsTheZeroOfAllTracks(t *testing.T) {
	for _, origin := range []int64{-2, 1_800_000_000} {
		r := newRecorder(t, true)
		sound := r.addSound(t)
		require.NoError(t, r.SetOrigin(time.Duration(origin)*time.Second))
		require.NoError(t, r.picture.WritePacket(packetAt(origin*1000+40, 0, 4)))
		require.NoError(t, sound.WritePacket(packetAt(origin*44100+7, 0, 2)))
		require.ErrorIs(t, r.SetOrigin(time.Duration(origin+1)*time.Second), media.ErrMalformed)
		require.NoError(t, r.Flush())
		require.ErrorIs(t, r.SetOrigin(-time.Hour), media.ErrUnsupported)
		file := r.finish(t)
		assert.Equal(t, []int64{40}, shownTimes(t, file, 0))
		assert.Equal(t, []int64{7}, shownTimes(t, file, 1))
	}
}

func TestCopiedPacketsAreLaidEndToEnd(t *testing.T) {
	from := newRecorder(t, false)
	for _, duration := range []uint32{10, 20, 0, 30, 40} {
		require.NoError(t, from.picture.WriteFrame(make([]byte, 4), duration))
	}
	source := open(t, from.finish(t)).Tracks[0]
	for _, fragmented := range []bool{false, true} {
		r := newRecorder(t, fragmented)
		for _, n := range []int64{1, 4, 0, 2, 3, 3} {
			p, err := source.Packet(n)
			require.NoError(t, err)
			if fragmented {
				p.Description = nil
			}
			require.NoError(t, r.picture.WritePacket(p))
		}
		copied := open(t, r.finish(t)).Tracks[0]
		assert.Empty(t, copied.Edits)
		for n, want := range []int64{0, 20, 60, 70, 70, 100} {
			p, err := copied.Packet(int64(n))
			require.NoError(t, err)
			assert.Equal(t, want, p.Time)
		}
	}
}

func TestRotatedSegmentsOpenAloneAndGoOnInTime(t *testing.T) {
	want := kit.LiveTimes(kit.Seeded(1), 3_600_000, 30)
	r := newRecorder(t, true)
	sound := r.addSound(t)
	require.NoError(t, sound.EndAt(3600*44100+1))
	var later [2]bytes.Buffer
	for n, time := range want {
		require.NoError(t, r.picture.EndAt(time))
		if n > 0 && n%10 == 0 {
			require.NoError(t, r.Rotate(&later[n/10-1]))
		}
		require.NoError(t, errors.Join(r.picture.WriteFrame(make([]byte, 4), 0), sound.WriteFrame(make([]byte, 2), 0)))
		if n%4 == 0 {
			require.NoError(t, r.Flush())
		}
	}
	for i, file := range [][]byte{r.finish(t), later[0].Bytes(), later[1].Bytes()} {
		assert.Equal(t, want[10*i:][:10], shownTimes(t, file, 0))
		assert.Equal(t, want[10*i:][:10], streamedTimes(t, file))
		assert.Equal(t, want[10*i:][:10], kit.ProbedTimes(t, file, "v:0"))
		heard := shownTimes(t, file, 1)
		assert.Len(t, heard, 10)
		assert.EqualValues(t, 3600*44100+1+10*i, heard[0])
		assert.Equal(t, "mfro", string(file[len(file)-12:][:4]))

		far, err := demux.NewReader(kit.NewStore(file), int64(len(file)), demux.Options{})
		require.NoError(t, err)
		_, err = far.Check(t.Context())
		require.NoError(t, err)
		assert.EqualValues(t, 10, far.Tracks[0].Len())
	}
	assert.Equal(t, want[10]-want[0], open(t, r.out.Bytes).Tracks[0].Duration())
	require.ErrorIs(t, newRecorder(t, false).Rotate(io.Discard), media.ErrUnsupported)
}

func TestSplitKeepsTheInitializationSegmentApart(t *testing.T) {
	r := newRecorder(t, true)
	var segments [2]bytes.Buffer
	require.NoError(t, r.picture.WritePacket(packetAt(100, 40, 4)))
	require.NoError(t, r.Split(&segments[0]))
	require.NoError(t, r.Split(&segments[1]))
	require.NoError(t, r.picture.WritePacket(packetAt(150, 40, 4)))
	start := r.finish(t)
	assert.Empty(t, shownTimes(t, start, 0))
	for i, want := range []int64{100, 150} {
		assert.Equal(t, "moof", string(segments[i].Bytes()[4:8]))
		assert.NotContains(t, segments[i].String(), "mfra")
		assert.Equal(t, []int64{want}, shownTimes(t, slices.Concat(start, segments[i].Bytes()), 0))
	}
}

func TestWrongSizesAreRefused(t *testing.T) {
	r := newRecorder(t, false)
	require.ErrorIs(t, r.picture.WriteFrame(make([]byte, 3), 1), media.ErrMalformed)
	require.ErrorIs(t, r.picture.WriteFrame(make([]byte, 5), 1), media.ErrMalformed)
	require.NoError(t, r.picture.WritePacket(packetAt(0, 1, 5)), "a sample may be longer than its picture")
	_, _, err := r.ReserveItem(media.Item{Type: media.ItemExif}, -1)
	require.ErrorIs(t, err, media.ErrMalformed)
	assert.Len(t, shownTimes(t, r.finish(t), 0), 1)
}

func TestATimestampBelongsToThePacketsFirstSample(t *testing.T) {
	r := newRecorder(t, false)
	p := packetAt(0, 1, 12)
	p.Count = 3
	p.Timestamp = &media.Timestamp{Nanoseconds: 7}
	p.ContentID = "take"
	require.NoError(t, r.picture.WritePacket(p))
	track := open(t, r.finish(t)).Tracks[0]
	for n, want := range []*media.Timestamp{p.Timestamp, nil, nil} {
		got, err := track.Packet(int64(n))
		require.NoError(t, err)
		assert.Equal(t, want, got.Timestamp)
		assert.Equal(t, "take", got.ContentID)
	}
}

func TestNoMoreKindsOfGroupAreWrittenThanCanBeRead(t *testing.T) {
	d := &media.Description{Picture: greyPicture(2)}
	for n := range 16 {
		d.Groups = append(d.Groups, media.SampleGroup{Type: media.FourCC(fmt.Sprintf("gr%02d", n)), Entry: []byte{1}})
	}
	assert.Len(t, open(t, oneSample(t, mux.MP4, d, make([]byte, 4))).Tracks[0].Descriptions[0].Groups, 16)
	d.Groups = append(d.Groups, media.SampleGroup{Type: "more", Entry: []byte{1}})
	_, err := newRecorder(t, false).AddTrack(media.Track{Timescale: 1, Descriptions: []*media.Description{d}})
	require.ErrorIs(t, err, media.ErrUnsupported)
}
