package timeline

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

func drawEdits(t *rapid.T, rates ...int32) (edits []media.Edit) {
	for range rapid.IntRange(0, 4).Draw(t, "edits") {
		e := show(rapid.Int64Range(-1, 17).Draw(t, "from"), rapid.Int64Range(1, 18).Draw(t, "length"))
		if e.MediaTime != media.EmptyEdit {
			e.Rate = rapid.SampledFrom(rates).Draw(t, "rate")
		}
		edits = append(edits, e)
	}
	return edits
}

// instants is [pcm] with an index of single instants, as a file has.
func instants() *source.Stream {
	format := &media.Sound{Rate: 100, Channels: 1, Bits: 8}
	s := stream("pcm", &media.Description{Sound: format}, 1, 1, strings.Split("abcdefghijklmnop", "")...)
	s.Handler = media.HandlerSound
	s.Rate = media.Rational{Num: 100, Den: 1}
	return s
}

func TestAnySampleIsFoundWhereReadingInOrderGivesIt(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		const normal = media.NormalRate
		ofPicture := drawEdits(r, normal, normal, 0, normal/2, normal/3)
		ofSound := drawEdits(r, normal, normal, 0)
		mode := rapid.SampledFrom([]EditMode{ApplyEdits, KeepFrames}).Draw(r, "mode")
		isSteady := rapid.Bool().Draw(r, "steady")
		// Following frames that change speed stretches the sound, which the two ways round differently.
		if mode == KeepFrames {
			ofPicture = drawEdits(r, normal)
		}
		newLine := func() (line *Timeline, picture, sound *source.Stream) {
			picture = edited(video(), ofPicture...)
			sound = edited(instants(), ofSound...)
			picture.Steady = isSteady
			sound.Steady = isSteady
			line, err := New(indexed(picture, sound), Options{Edits: mode})
			require.NoError(r, err)
			return line, picture, sound
		}

		line, picture, sound := newLine()
		frames, heard := framesAtRandom(r, line, picture), soundAtRandom(r, line, sound)
		if len(frames) == 0 {
			r.Skip("reading in order refuses a picture without frames")
		}
		line, picture, _ = newLine()
		require.Equal(r, playedOf(t, line, picture), frames)
		line, _, sound = newLine()
		require.Equal(r, playedOf(t, line, sound), heard)
	})
}

// framesAtRandom is [playedOf] by way of [Samples].
func framesAtRandom(t *rapid.T, line *Timeline, s *source.Stream) (played []string) {
	samples, err := line.Samples(s)
	require.NoError(t, err)
	for n := range samples.Len() {
		played = append(played, fmt.Sprintf("%d %c %d", samples.Start(n), 'A'+samples.Stored(n), samples.End(n)))
	}
	return played
}

// soundAtRandom is [playedOf] by way of [Sound].
func soundAtRandom(t *rapid.T, line *Timeline, s *source.Stream) []string {
	sound, err := line.Sound(s)
	require.NoError(t, err)
	if sound.From == sound.To {
		return nil
	}
	heard := make([]byte, sound.To-sound.From)
	half := len(heard) / 2
	require.NoError(t, sound.Read(heard[half:], sound.From+int64(half)))
	require.NoError(t, sound.Read(heard[:half], sound.From))
	return []string{fmt.Sprintf("%d %s %d", sound.From, strings.ReplaceAll(string(heard), "\x00", "_"), sound.To)}
}

func TestSoundAtRandomFollowsSpeedsAndPauses(t *testing.T) {
	heard := func(s *source.Stream) string {
		line, err := New(indexed(video(), s), Options{Edits: ApplyEdits})
		require.NoError(t, err)
		sound, err := line.Sound(s)
		require.NoError(t, err)
		all := make([]byte, sound.To)
		require.NoError(t, sound.Read(all, 0))
		return strings.ReplaceAll(string(all), "\x00", "_")
	}
	fast := media.Edit{Duration: 3, MediaTime: 0, Rate: 2 * media.NormalRate}
	slow := media.Edit{Duration: 4, MediaTime: 8, Rate: media.NormalRate / 2}
	require.Equal(t, "aceiijj", heard(edited(instants(), fast, slow)))

	// Each sample has four instants, and lasts for eight.
	late := stream("pcm", instants().Descriptions[0], 8, 1, "abcd", "efgh")
	late.Handler = media.HandlerSound
	require.Equal(t, "abcd____efgh", heard(late))
}
