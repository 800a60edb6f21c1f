package timeline

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

func atSpeed(e media.Edit, speed float64) media.Edit {
	e.Rate = int32(speed * media.NormalRate)
	return e
}

// byTrack returns what [played] does for each stream by itself, with runs of PCM that touch as one.
func byTrack(t *testing.T, build func() *source.Source, options Options) (tracks []string) {
	t.Helper()
	for i := range build().Streams {
		src := build()
		line, err := New(src, options)
		require.NoError(t, err)
		tracks = append(tracks, strings.Join(playedOf(t, line, src.Streams[i]), ", "))
	}
	return tracks
}

// edits is what a case does to the picture and the sound.
type edits struct{ picture, sound []media.Edit }

func alike(list ...media.Edit) edits { return edits{picture: list, sound: list} }

func (e edits) master() *source.Source {
	return indexed(edited(video(), e.picture...), edited(pcm(), e.sound...))
}

func (e edits) coded() *source.Source { return decodedTracks(e.master()) }

func TestAppliedEditsGiveWhatAPlayerShows(t *testing.T) {
	for name, c := range map[string]struct {
		edits
		picture, sound string
	}{
		"a trim":    {alike(show(4, 8)), "0 B 4, 4 C 8", "0 efghijkl 8"},
		"two parts": {alike(show(0, 4), show(12, 4)), "0 A 4, 4 D 8", "0 abcdmnop 8"},
		"reordered": {alike(show(12, 4), show(0, 8)), "0 D 4, 4 A 8, 8 B 12", "0 mnopabcdefgh 12"},
		"repeated":  {alike(show(4, 4), show(4, 4)), "0 B 4, 4 B 8", "0 efghefgh 8"},
		"a pause":   {alike(show(0, 4), pause(3), show(4, 4)), "0 A 7, 7 B 11", "0 abcd___efgh 11"},
		"late":      {alike(pause(5), show(12, 4)), "5 D 9", "5 mnop 9"},
		"too long":  {alike(show(12, 6), show(0, 4)), "0 D 6, 6 A 10", "0 mnop__abcd 10"},
		"a still":   {alike(atSpeed(show(5, 6), 0), show(8, 4)), "0 B 6, 6 C 10", "6 ijkl 10"},
		"slowed":    {alike(atSpeed(show(4, 8), 0.5)), "0 B 8", "0 eeffgghh 8"},
		"hurried":   {alike(atSpeed(show(0, 4), 2)), "0 A 2, 2 B 4", "0 aceg 4"},
		"inside frames, whose rate stays": {
			alike(show(2, 8)), "2 B 6, 6 C 10", "0 cdefghij 8",
		},
		"a joint inside frames": {
			alike(show(0, 6), show(10, 6)), "0 A 4, 4 B 6, 6 C 8, 8 D 12", "0 abcdefklmnop 12",
		},
		"a duration that is rounded up": {
			alike(show(0, 5), show(12, 4)), "0 A 5, 5 D 9", "0 abcdemnop 9",
		},
		"each track its own": {
			edits{[]media.Edit{show(8, 8)}, []media.Edit{show(0, 2), show(10, 6)}}, "0 C 4, 4 D 8", "0 abklmnop 8",
		},
	} {
		want := []string{c.picture, c.sound}
		assert.Equal(t, want, byTrack(t, c.master, Options{Edits: ApplyEdits}), name)
		assert.Equal(t, want, byTrack(t, c.coded, Options{}), "%s, decoded", name)
	}
}

func TestAMasterKeepsItsFramesAndTheSoundStaysWithThem(t *testing.T) {
	const inOrder = "0 A 4, 4 B 8, 8 C 12, 12 D 16"
	for name, c := range map[string]struct {
		edits
		picture, sound string
		// lost are the words of the sound's warning, if it has one.
		lost string
	}{
		"a trim":    {alike(show(4, 8)), inOrder, "0 abcdefghijklmnop 16", "not applied"},
		"two parts": {alike(show(0, 4), show(12, 4)), inOrder, "0 abcdefghijklmnop 16", "not applied"},
		"reordered": {alike(show(12, 4), show(0, 8)), inOrder, "0 abcdefghijklmnop 16", "not applied"},
		"a pause in both": {
			alike(show(0, 8), pause(3), show(8, 8)), "0 A 4, 4 B 11, 11 C 15, 15 D 19", "0 abcdefgh___ijklmnop 19", "",
		},
		"dropped frames": {
			edits{picture: []media.Edit{show(0, 4), pause(4), show(4, 12)}},
			"0 A 8, 8 B 12, 12 C 16, 16 D 20", "0 abcdefghijklmnop 16", "",
		},
		"only the picture is cut": {
			edits{picture: []media.Edit{show(0, 4), show(12, 4)}}, inOrder, "0 abcd________efghijklmnop 24", "",
		},
		"only the sound is cut": {
			edits{sound: []media.Edit{show(0, 4), show(8, 8)}}, inOrder, "0 abcdijklmnop 12", "cut and moved",
		},
		"only the picture is reordered": {
			edits{picture: []media.Edit{show(8, 8), show(0, 8)}}, inOrder, "0 ijklmnopabcdefgh 16", "cut and moved",
		},
	} {
		options := Options{Edits: KeepFrames}
		assert.Equal(t, []string{c.picture, c.sound}, byTrack(t, c.master, options), name)

		line, err := New(c.master(), options)
		require.NoError(t, err)
		a := account.Unheard()
		line.List(a)
		a.Settle("no reason")
		line.Announce(a)
		var said []string
		for _, w := range a.Warnings() {
			if strings.Contains(w.Message, "sound track") {
				said = append(said, w.Message)
			}
		}
		if c.lost == "" {
			assert.Empty(t, said, name)
		} else if assert.Len(t, said, 1, name) {
			assert.Contains(t, said[0], c.lost, name)
		}
	}
}

func TestAnOutputWithoutTimesStartsAllSoundWithThePicture(t *testing.T) {
	late := edits{sound: []media.Edit{pause(3), show(0, 0)}}
	assert.Equal(t, "0 ___abcdefghijklmnop 19", byTrack(t, late.master, Options{Untimed: true})[1])

	early := edits{picture: late.sound}
	assert.Equal(t, "0 defghijklmnop 13", byTrack(t, early.master, Options{Untimed: true})[1])
	line, err := New(early.master(), Options{Untimed: true})
	require.NoError(t, err)
	a := account.Unheard()
	line.Announce(a)
	assert.True(t, a.Lost(account.TrackKey(2)))
}

func TestACoarseTimescaleIsRefinedToStartOnTime(t *testing.T) {
	src := indexed(edited(video(), pause(1), show(0, 0)), pcm())
	src.Movie.Timescale = 300
	line, err := New(src, Options{Edits: KeepFrames})
	require.NoError(t, err)
	assert.EqualValues(t, 300, src.Main.Timescale)
	assert.Equal(t, []string{"1 A 13", "13 B 25", "25 C 37", "37 D 49"}, playedOf(t, line, src.Main))
}

func TestEditsCannotAskForEndlessWork(t *testing.T) {
	options := Options{Edits: ApplyEdits, Limits: media.Limits{media.LimitReuse: 2}}
	for name, e := range map[string]edits{
		"a long pause": {sound: []media.Edit{show(0, 4), pause(1 << 40), show(4, 4)}},
		"many repeats": alike(show(0, 4), show(0, 4), show(0, 4), show(0, 4)),
	} {
		_, err := New(e.master(), options)
		assert.ErrorIs(t, err, media.ErrLimit, name)
	}
	_, err := New(alike(atSpeed(show(12, 4), -1)).master(), options)
	require.ErrorIs(t, err, media.ErrUnsupported)
	assert.ErrorContains(t, err, "backwards")
}

func TestWhereEditsCutCodedSound(t *testing.T) {
	for name, c := range map[string]struct {
		edits []media.Edit
		mode  EditMode
		want  SoundCuts
	}{
		"priming":         {[]media.Edit{show(3, 87)}, ApplyEdits, NoSoundCuts},
		"a trim":          {[]media.Edit{show(60, 15)}, ApplyEdits, SoundCutAtEnds},
		"a late trim":     {[]media.Edit{pause(9), show(60, 15)}, ApplyEdits, SoundCutInside},
		"two parts":       {[]media.Edit{show(0, 6), show(60, 6)}, KeepFrames, SoundCutInside},
		"carried as such": {[]media.Edit{show(0, 6), show(60, 6)}, CarryEdits, NoSoundCuts},
	} {
		sound := stream("aac", &media.Description{Entry: &media.Box{}}, 3, 1, slices.Repeat([]string{"x"}, 30)...)
		sound.Handler = media.HandlerSound
		src := indexed(video(), edited(sound, c.edits...))
		assert.Equal(t, c.want, CutsOfCodedSound(src, Options{Edits: c.mode}), name)
	}
}

func TestAPositionIsAFrameATimeOrATimecode(t *testing.T) {
	plain := func() *source.Source { return indexed(video(), jumpingTimecode()) }
	twoParts := alike(show(0, 4), show(8, 8))
	at := func(ms int) Position { return Position{Time: time.Duration(ms) * time.Millisecond} }
	code := func(text string) Position { return Position{Timecode: text} }
	for name, c := range map[string]struct {
		build      func() *source.Source
		start, end Position
		want       string
	}{
		"frames":                    {plain, Position{Frame: 1}, Position{Frame: 3}, "BC"},
		"times":                     {plain, at(40), at(120), "BC"},
		"times inside frames":       {plain, at(30), at(90), "BC"},
		"a time and a frame":        {plain, at(80), Position{Frame: 3}, "C"},
		"an end past the last":      {plain, at(80), at(9000), "CD"},
		"times without an index":    {func() *source.Source { return decoded(video()) }, at(30), at(90), "BC"},
		"timecodes across a jump":   {plain, code("00:00:00:11"), code("00:00:02:01"), "BC"},
		"an end just before a jump": {plain, Position{}, code("00:00:00:12"), "AB"},
		"another separator":         {plain, code("00:00:02;00"), Position{}, "CD"},
		"a master's time as shown":  {twoParts.master, at(40), at(80), "C"},
		"an end at a joint":         {twoParts.master, Position{}, at(40), "A"},
		"a coded file's time":       {twoParts.coded, at(80), Position{}, "D"},
	} {
		frames := byTrack(t, c.build, Options{Selection: Selection{Start: c.start, End: c.end}})[0]
		assert.Equal(t, c.want, strings.Map(keepLetter, frames), name)
	}
	for want, s := range map[string]Selection{
		"there is no frame at 9 s":                      {Start: at(9000)},
		"no frame comes between":                        {Start: at(80), End: at(40)},
		"no frame has the timecode 00:00:00:09; the fi": {Start: code("00:00:00:09")},
		"no frame has the timecode 00:00:01:00; the fi": {End: code("00:00:01:00")},
		"no frame has the timecode 00:00:00:25 at 25":   {Start: code("00:00:00:25")},
	} {
		_, err := New(plain(), Options{Selection: s})
		assert.ErrorContains(t, err, want)
	}
}

func keepLetter(r rune) rune {
	if r < 'A' {
		return -1
	}
	return r
}

func TestTheTimecodeFollowsTheEdits(t *testing.T) {
	const countsFrom = "\x00\x00\x00\x01"
	build := func(picture, timecode []media.Edit) *source.Source {
		track := stream("tmcd", &media.Description{Timecode: timecodeFormat}, 16, 1, countsFrom)
		track.Handler = media.HandlerTimecode
		return indexed(edited(video(), picture...), edited(track, timecode...))
	}
	trim := []media.Edit{show(8, 8)}
	twoParts := []media.Edit{show(0, 4), show(12, 4)}
	late := []media.Edit{pause(9), show(0, 0)}
	inside := []media.Edit{show(6, 10)}
	for name, c := range map[string]struct {
		src  *source.Source
		mode EditMode
		want []string
	}{
		"a trim of both":           {build(trim, trim), ApplyEdits, []string{"00:00:00:03"}},
		"the same, not applied":    {build(trim, trim), KeepFrames, []string{"00:00:00:01"}},
		"a cut makes a jump":       {build(twoParts, twoParts), ApplyEdits, []string{"00:00:00:01", "00:00:00:04"}},
		"a trim inside a frame":    {build(inside, inside), ApplyEdits, []string{"00:00:00:03"}},
		"frames before midnight":   {build(trim, nil), KeepFrames, []string{"23:59:59:24"}},
		"a picture that is late":   {build(late, nil), KeepFrames, []string{"00:00:00:03"}},
		"a sample that only tells": {indexed(video(), restatedTimecode()), CarryEdits, []string{"00:00:00:10"}},
	} {
		line, err := New(c.src, Options{Edits: c.mode})
		require.NoError(t, err, name)
		all, err := line.Timecodes()
		require.NoError(t, err, name)
		var runs []string
		for _, run := range all[0].Runs {
			runs = append(runs, run.String())
		}
		assert.Equal(t, c.want, runs, name)
	}
}

// restatedTimecode has a second sample, which goes on counting from the first.
func restatedTimecode() *source.Stream {
	s := stream("tmcd", &media.Description{Timecode: timecodeFormat}, 8, 1, "\x00\x00\x00\x0a", "\x00\x00\x00\x0c")
	s.Handler = media.HandlerTimecode
	return s
}
