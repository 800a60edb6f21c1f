package timeline

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

func TestSamplesComeInOrderAndCountFromTheCut(t *testing.T) {
	for name, c := range map[string]struct {
		src           *source.Source
		start, frames int64
		want          string
	}{
		"whole": {
			src:  indexed(video(), pcm()),
			want: "0 A 4, 0 abcdefgh 8, 4 B 8, 8 C 12, 8 ijklmnop 16, 12 D 16",
		},
		"late sound": {
			src:  indexed(video(), edited(pcm(), pause(5), show(0, 0))),
			want: "0 A 4, 4 B 8, 5 abcdefgh 13, 8 C 12, 12 D 16, 13 ijklmnop 21",
		},
		"a hidden frame is kept and the sound waits": {
			src:  indexed(edited(video(), show(4, 0)), pcm()),
			want: "0 A 4, 4 B 8, 4 abcdefgh 12, 8 C 12, 12 D 16, 12 ijklmnop 20",
		},
		"PCM is cut to the instant": {
			src: indexed(video(), pcm()), start: 1, frames: 2,
			want: "0 efgh 4, 0 B 4, 4 C 8, 4 ijkl 8",
		},
		"so is PCM that was decoded": {
			src: indexed(video(), decodedFrom("opus", pcm())), start: 1, frames: 2,
			want: "0 efgh 4, 0 B 4, 4 C 8, 4 ijkl 8",
		},
		"the same without an index": {
			src: decoded(video(), pcm()), start: 1, frames: 2,
			want: "0 B 4, 0 efgh 4, 4 C 8, 4 ijkl 8",
		},
		"coded sound keeps whole packets and 50 ms before": {
			src: indexed(video(), codedSound()), start: 2, frames: 1,
			want: "-5 v -2, -2 w 1, 0 C 4, 1 x 4",
		},
		"a timecode counts on": {
			src: indexed(video(), jumpingTimecode()), start: 1, frames: 2,
			want: "0 #11 4, 0 B 4, 4 C 8, 4 #50 8",
		},
		"more frames than there are": {
			src: indexed(video()), start: 3, frames: 9,
			want: "0 D 4",
		},
	} {
		assert.Equal(t, c.want, strings.Join(played(t, cutOf(t, c.src, c.start, c.frames)), ", "), name)
	}
}

func TestAStartPastTheEndNamesTheFileAndItsLength(t *testing.T) {
	const want = "in: there is no frame 4: frames count from 0, and the picture has 4 frames"
	for _, src := range []*source.Source{indexed(video()), decoded(video())} {
		_, err := New(src, Options{Selection: Selection{Start: Position{Frame: 4}}})
		assert.EqualError(t, err, want)
	}
}

func TestAStreamThatIsLeftOutGivesNothing(t *testing.T) {
	for _, src := range []*source.Source{indexed(video(), pcm()), decoded(video(), pcm())} {
		line := Whole(src)
		line.Keep(func(*source.Stream) bool { return false })
		assert.Equal(t, []string{"0 A 4", "4 B 8", "8 C 12", "12 D 16"}, played(t, line))
	}
}

func TestHowManyFramesAreExpected(t *testing.T) {
	for _, c := range []struct {
		src                  *source.Source
		start, frames, total int64
		isOne                bool
	}{
		{src: indexed(video()), total: 4},
		{src: indexed(video()), start: 1, frames: 9, total: 3},
		{src: indexed(video()), start: 3, total: 1, isOne: true},
		{src: decoded(video()), frames: 1, total: 1, isOne: true},
		// A decoder's count may be an estimate.
		{src: decoded(video()), start: 3, total: 1},
	} {
		line := cutOf(t, c.src, c.start, c.frames)
		assert.Equal(t, c.total, line.Total(), "%+v", c)
		assert.Equal(t, c.isOne, line.IsOneFrame(), "%+v", c)
	}
}

func TestTheTimecodeOfTheFirstSelectedFrame(t *testing.T) {
	tagged := func() *source.Source {
		src := decoded(video())
		src.Timecode = &source.Timecode{Format: timecodeFormat, Frame: 24}
		return src
	}
	for _, c := range []struct {
		src   *source.Source
		start int64
		want  string
	}{
		{indexed(video(), jumpingTimecode()), 0, "00:00:00:10"},
		{indexed(video(), jumpingTimecode()), 1, "00:00:00:11"},
		{indexed(video(), jumpingTimecode()), 3, "00:00:02:01"},
		{tagged(), 0, "00:00:00:24"},
		{tagged(), 2, "00:00:01:01"},
	} {
		code, err := cutOf(t, c.src, c.start, 0).Timecode()
		require.NoError(t, err)
		assert.Equal(t, c.want, code.String())
	}
	none, err := Whole(indexed(video())).Timecode()
	require.NoError(t, err)
	assert.Nil(t, none)
}

func TestALongTimecodeIsRestated(t *testing.T) {
	src := decoded(video())
	src.Timecode = &source.Timecode{Format: timecodeFormat, Frame: 1}
	packets, err := Whole(src).TimecodeSamples(nil, 1<<30+8, 100)
	require.NoError(t, err)
	require.Len(t, packets, 2)
	assert.EqualValues(t, 8, packets[1].Duration)
	data, err := packets[1].Data.Bytes()
	require.NoError(t, err)
	assert.Equal(t, []byte{0x10, 0, 0, 1}, data)
}

func TestOnlyEditsThatDoMoreThanDelayAreListed(t *testing.T) {
	slow := media.Edit{Duration: 32, Rate: media.NormalRate / 2}
	for name, c := range map[string]struct {
		stream *source.Stream
		matter bool
	}{
		"none":          {pcm(), false},
		"a delay":       {edited(pcm(), pause(5), show(0, 16)), false},
		"rounded down":  {edited(pcm(), show(0, 15)), false},
		"encoder delay": {edited(codedSound(), show(3, 12)), false},
		"hidden start":  {edited(pcm(), show(1, 15)), true},
		"hidden end":    {edited(pcm(), show(0, 14)), true},
		"two parts":     {edited(codedSound(), show(0, 3), show(9, 3)), true},
		"slow motion":   {edited(pcm(), slow), true},
	} {
		line := Whole(indexed(video(), c.stream))
		a := account.Unheard()
		line.List(a)
		assert.Equal(t, c.matter, len(a.Entries()) == 1, name)
		assert.Equal(t, c.matter, line.EditsInWords(c.stream) != "none", name)
	}
}

func TestTheEditsThatAnOutputNeeds(t *testing.T) {
	late := pcm()
	late.Start = 5
	for name, c := range map[string]struct {
		src           *source.Source
		start, frames int64
		want          []media.Edit
	}{
		"copied":       {src: indexed(video(), edited(pcm(), show(2, 9))), want: []media.Edit{show(2, 9)}},
		"a late start": {src: decoded(video(), late), want: []media.Edit{pause(5), show(0, 0)}},
		"cut PCM":      {src: indexed(video(), pcm()), start: 1},
		"cut coded sound": {
			src: indexed(video(), codedSound()), start: 2, frames: 1,
			want: []media.Edit{show(5, 4)},
		},
	} {
		line := cutOf(t, c.src, c.start, c.frames)
		first, err := line.Next()
		for err == nil && first.Stream.IsMain {
			first, err = line.Next()
		}
		require.NoError(t, err, name)
		assert.Equal(t, c.want, line.Edits(first.Stream, first.Time, line.MovieTimescale()), name)
	}
}

func TestTheMovieTimescaleCountsEveryTracksTicks(t *testing.T) {
	for _, c := range []struct {
		sound, want uint32
		start       int64
	}{
		{sound: 44100, want: 100},
		{sound: 44100, want: 44100, start: 1},
		{sound: 11025, want: 44100, start: 1},
		// That would be too fine for a long film.
		{sound: 48001, want: 48001, start: 1},
	} {
		sound := pcm()
		sound.Timescale = c.sound
		assert.Equal(t, c.want, cutOf(t, indexed(video(), sound), c.start, 0).MovieTimescale(), "%+v", c)
	}
}

func TestAlignedTimelinesCountFromTheSameMoment(t *testing.T) {
	delayed := Whole(indexed(edited(video(), pause(7), show(0, 0))))
	fromZero := Whole(decoded(video()))
	Align(delayed, fromZero)
	assert.Equal(t, played(t, fromZero), played(t, delayed))
}
