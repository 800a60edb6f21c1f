package compare

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/source"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

func samples(texts ...string) (list [][]byte) {
	for _, text := range texts {
		list = append(list, []byte(text))
	}
	return list
}

// video has frames of 2x1 in 2vuy: Cb, Y, Cr, Y.
func video(frames ...string) kit.Track {
	return kit.Track{Entry: kit.Visual("2vuy", 2, 1), Samples: samples(frames...)}
}

func sound(kind string, instants ...string) kit.Track {
	return kit.Track{Handler: "soun", Entry: kit.Sound(kind, 2, 16, 25), Samples: samples(instants...)}
}

func timecode(frame int) kit.Track {
	entry := kit.Box("tmcd", kit.U32(0, 1, 0, 0, 25, 1, 25<<24))
	return kit.Track{Handler: "tmcd", Entry: entry, Samples: [][]byte{kit.U32(frame)}}
}

func sideOf(t *testing.T, name string, tracks []kit.Track) Side {
	t.Helper()
	in := &source.Input{Name: name, Data: media.DataOf(kit.Movie(tracks...))}
	src, err := source.New(t.Context(), in, source.Options{}, source.Request{}, account.Unheard())
	require.NoError(t, err)
	t.Cleanup(src.Close)
	return Side{Timeline: timeline.Whole(src)}
}

func TestTheFirstDifferenceIsNamed(t *testing.T) {
	frames := video("abcd", "efgh")
	wide := frames
	wide.Entry = kit.Visual("2vuy", 2, 1, kit.Box("pasp", kit.U32(4, 3)))
	slow := frames
	slow.Duration = 2
	wideAndChanged := wide
	wideAndChanged.Samples = samples("abcd", "efgi")
	tracks := func(list ...kit.Track) []kit.Track { return list }

	for name, c := range map[string]struct {
		a, b []kit.Track
		lost account.Key
		kind Kind
		want string
	}{
		"same": {a: tracks(frames), b: tracks(frames)},
		"a value": {
			a: tracks(frames), b: tracks(video("abcd", "efgi")),
			kind: Picture, want: "frame 1, component Y, x 1, y 0: 104 against 105",
		},
		"a frame less": {
			a: tracks(frames), b: tracks(video("abcd")),
			kind: Frames, want: "frame 1 is missing from b, which ends there",
		},
		"a label": {
			a: tracks(wide), b: tracks(frames),
			kind: Label, want: "frame 0: the pixel aspect ratio is 4:3 against none",
		},
		"a label known to be lost": {a: tracks(wide), b: tracks(frames), lost: source.LabelKey(labels.NameAspect)},
		"a value comes before a label": {
			a: tracks(frames), b: tracks(wideAndChanged),
			kind: Picture, want: "frame 1, component Y, x 1, y 0: 104 against 105",
		},
		"a duration": {
			a: tracks(frames), b: tracks(slow),
			kind: Timing, want: "frame 0 ends at 0.040000 s against 0.080000 s",
		},
		"sound in another byte order": {
			a: tracks(frames, sound("twos", "1234")), b: tracks(frames, sound("sowt", "2143")),
		},
		"a sound value": {
			a: tracks(frames, sound("twos", "1234", "5678")), b: tracks(frames, sound("twos", "1234", "5679")),
			kind: Sound, want: "sound track 2 (twos) differs at sample 1, channel 2",
		},
		"shorter sound": {
			a: tracks(frames, sound("twos", "1234", "5678")), b: tracks(frames, sound("twos", "1234")),
			kind: Sound, want: "sound track 2 (twos) has 2 samples against 1",
		},
		"a track more": {
			a: tracks(frames), b: tracks(frames, sound("twos", "1234")),
			kind: Tracks, want: "sound track 2 (twos) of b is missing from a",
		},
		"a track known to be lost": {
			a: tracks(frames, sound("twos", "1234")), b: tracks(frames), lost: account.TrackKey(2),
		},
		"another track known to be lost": {
			a: tracks(frames, sound("twos", "1234")), b: tracks(frames), lost: account.TrackKey(3),
			kind: Tracks, want: "sound track 2 (twos) of a is missing from b",
		},
		"a timecode": {
			a: tracks(frames, timecode(1)), b: tracks(frames, timecode(2)),
			kind: Timecode, want: "the timecode is 00:00:00:01 against 00:00:00:02",
		},
	} {
		a := account.Unheard()
		a.Record(c.lost, account.Dropped)
		result, err := Run(t.Context(), [2]Side{sideOf(t, "a", c.a), sideOf(t, "b", c.b)}, Job{Account: a})
		if c.want == "" {
			assert.NoError(t, err, name)
			assert.EqualValues(t, 2, result.Frames, name)
			continue
		}
		var got *Difference
		require.ErrorAs(t, err, &got, name)
		assert.Equal(t, c.want, got.Message, name)
		assert.Equal(t, c.kind, got.Kind, name)
	}
}

func TestMinusOneHalfIsTheSameRecordInEveryFormatOfSound(t *testing.T) {
	want := kit.U32(int(math.Float64bits(-0.5)>>32), 0)
	for stored, format := range map[string]media.Sound{
		"c0":               {Bits: 8},
		"40":               {Bits: 8, Unsigned: true},
		"00c0":             {Bits: 16, LittleEndian: true},
		"c00000":           {Bits: 24},
		"000000bf":         {Bits: 32, Float: true, LittleEndian: true},
		"bfe0000000000000": {Bits: 64, Float: true},
	} {
		assert.Equal(t, want, appendSound(nil, kit.Hex(stored), &format), stored)
	}
}

func TestTheWordsOfTimedText(t *testing.T) {
	for sample, want := range map[string]string{
		"\x00\x02hi":     "hi",
		"\x00\x02histyl": "hi",
		"\x00\x00":       "",
		"\x00\x09hi":     "hi",
	} {
		assert.Equal(t, want, string(wordsOf([]byte(sample))))
	}
}

func TestSoundIsDecodedOnlyWhereTheSidesDiffer(t *testing.T) {
	coded := []kit.Track{video("abcd"), sound("mp4a", "123")}
	pcm := []kit.Track{video("abcd"), sound("twos", "1234")}
	for name, c := range map[string]struct {
		sides [2][]kit.Track
		want  [2]source.SoundForm
	}{
		"both coded": {[2][]kit.Track{coded, coded}, [2]source.SoundForm{source.SoundCoded, source.SoundCoded}},
		"one coded":  {[2][]kit.Track{pcm, coded}, [2]source.SoundForm{source.SoundCoded, source.SoundDecoded}},
	} {
		var last [2]source.SoundForm
		var openers [2]Opener
		for i, tracks := range c.sides {
			openers[i] = func(form source.SoundForm) (*source.Source, error) {
				last[i] = form
				return sideOf(t, name, tracks).Source, nil
			}
		}
		_, err := Open(openers)
		require.NoError(t, err)
		assert.Equal(t, c.want, last, name)
	}
}
