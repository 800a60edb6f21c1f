package timeline

import (
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// editsFrom makes an edit of every three bytes. Tame ones have normal speed and times that the media may have.
func editsFrom(data []byte, tame bool) (list []media.Edit) {
	speeds := []int32{media.NormalRate, media.NormalRate, 0, media.NormalRate / 3, 5 * media.NormalRate, 1, -1}
	for b := range slices.Chunk(data[:min(len(data)/3, 8)*3], 3) {
		e := media.Edit{Duration: int64(b[0]%12) + 1, MediaTime: int64(b[1]%18) - 1, Rate: media.NormalRate}
		if !tame {
			e.Duration = int64(b[0]%12) << (b[2] / 64 * 18)
			e.Rate = speeds[int(b[2])%len(speeds)]
		}
		list = append(list, e)
	}
	return list
}

// heard works out tick by tick what an edit list plays of [pcm], from its first sound to its last.
func heard(list []media.Edit) (start int64, sound string) {
	const stored = "abcdefghijklmnop"
	var ticks []byte
	for _, e := range list {
		for i := range e.Duration {
			if at := e.MediaTime + i; e.MediaTime != media.EmptyEdit && at < int64(len(stored)) {
				ticks = append(ticks, stored[at])
			} else {
				ticks = append(ticks, 0)
			}
		}
	}
	for len(ticks) > 0 && ticks[0] == 0 {
		ticks = ticks[1:]
		start++
	}
	for len(ticks) > 0 && ticks[len(ticks)-1] == 0 {
		ticks = ticks[:len(ticks)-1]
	}
	return start, string(ticks)
}

// drain returns each stream's start and data, and checks that its samples lie end to end.
func drain(t *testing.T, line *Timeline) (starts map[string]int64, data map[string]string, err error) {
	t.Helper()
	starts, data = map[string]int64{}, map[string]string{}
	ends := map[string]int64{}
	for {
		s, err := line.Next()
		if errors.Is(err, io.EOF) {
			return starts, data, nil
		}
		if err != nil {
			return nil, nil, err
		}
		name := s.Stream.Name
		if end, started := ends[name]; started {
			require.Equal(t, end, s.Time, name)
		} else {
			starts[name] = s.Time
		}
		ends[name] = s.End()
		bytes, err := s.Data.Bytes()
		require.NoError(t, err)
		data[name] += string(bytes)
	}
}

func FuzzEdits(f *testing.F) {
	random := rand.NewChaCha8([32]byte{})
	for i := range 300 {
		picture, sound := make([]byte, i%5*3), make([]byte, i%4*3)
		_, _ = random.Read(picture) // it cannot fail
		_, _ = random.Read(sound)
		f.Add(picture, sound, uint8(i))
	}
	f.Fuzz(func(t *testing.T, picture, sound []byte, choice uint8) {
		tame := edits{editsFrom(picture, true), editsFrom(sound, true)}
		checkAppliedSound(t, edits{sound: tame.sound})
		checkStoredFrames(t, tame)

		// Any other list may be refused, but must not break the timeline.
		wild := edits{editsFrom(picture, false), editsFrom(sound, false)}
		options := Options{
			Selection: Selection{Start: Position{Frame: int64(choice % 3)}, Frames: int64(choice / 3 % 3)},
			Edits:     EditMode(choice / 9 % 3),
			Untimed:   choice >= 128,
			Limits:    media.Limits{media.LimitReuse: 4},
		}
		withTimecode := wild.master()
		withTimecode = indexed(append(withTimecode.Streams, edited(jumpingTimecode(), wild.picture...))...)
		for _, src := range []*source.Source{withTimecode, wild.coded()} {
			CutsOfCodedSound(src, options)
			line, err := New(src, options)
			if err != nil {
				continue
			}
			line.List(account.Unheard())
			line.Announce(account.Unheard())
			_, err = line.Timecodes()
			require.NoError(t, err)
			_, _, _ = drain(t, line) // it may show no frame
		}
	})
}

func checkAppliedSound(t *testing.T, e edits) {
	t.Helper()
	if !slices.ContainsFunc(e.sound, func(e media.Edit) bool { return e.MediaTime != media.EmptyEdit }) {
		return
	}
	start, want := heard(e.sound)
	for _, src := range []*source.Source{e.master(), e.coded()} {
		line, err := New(src, Options{Edits: ApplyEdits})
		require.NoError(t, err)
		starts, data, err := drain(t, line)
		require.NoError(t, err)
		// A last edit that ends one tick early is taken to be rounded.
		if got := data["pcm"]; got != want+"p" {
			require.Equal(t, want, got, "%v", e.sound)
		}
		if want != "" {
			require.Equal(t, start, starts["pcm"], "%v", e.sound)
		}
	}
}

func checkStoredFrames(t *testing.T, e edits) {
	t.Helper()
	line, err := New(e.master(), Options{Edits: KeepFrames})
	require.NoError(t, err)
	_, data, err := drain(t, line)
	require.NoError(t, err)
	require.Equal(t, "ABCD", data["video"], "%v", e.picture)
}
