package source

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// change alters a source that has a picture and three sound tracks.
type change func(s *Source)

func changed(t *testing.T, c change) Listing {
	t.Helper()
	src, err := sourceOf(t, "in", kit.Movie(videoTrack, pcmTrack, pcmTrack, pcmTrack), Options{}, Request{})
	require.NoError(t, err)
	if c != nil {
		c(src)
	}
	return Listing{Source: src, Streams: src.Streams}
}

func tagged(pairs ...string) change {
	return func(s *Source) {
		for i := 0; i < len(pairs); i += 2 {
			s.Movie.Tags = append(s.Movie.Tags, media.Tag{Key: pairs[i], Value: pairs[i+1]})
		}
	}
}

func speaking(languages ...string) change {
	return func(s *Source) {
		s.isQuickTime = true
		for i, code := range languages {
			s.Streams[i].Language = code
		}
	}
}

func grouped(groups ...int16) change {
	return func(s *Source) {
		for i, group := range groups {
			s.Streams[1+i].AlternateGroup = group
		}
	}
}

func shownAt(width, height uint32) change {
	return func(s *Source) {
		s.Main.Picture().Width = 4
		s.Main.Picture().Aspect = media.Rational{Num: 4, Den: 1}
		s.Main.DisplayWidth = width << 16
		s.Main.DisplayHeight = height << 16
	}
}

func withSpeakers(list ...media.Speaker) change {
	return func(s *Source) { s.Streams[1].Descriptions[0].Sound.Speakers = list }
}

func captioned(values ...string) change {
	return func(s *Source) {
		for _, value := range values {
			s.extras.hold(media.Extra{Kind: media.ExtraFrameData, Track: 1, Name: "captions", Value: value})
		}
	}
}

func TestWhatTellsTwoSourcesApart(t *testing.T) {
	cover := kit.Full("meta", kit.Box("ilst", kit.Box("covr", kit.Box("data", kit.U32(13, 0), []byte("jpeg")))))
	for name, c := range map[string]struct {
		a, b change
		// want is the words of the one thing that differs.
		want string
	}{
		"a tag's value":         {tagged("title", "a"), tagged("title", "b"), "title"},
		"a tag's case":          {tagged("My Tag", "a"), tagged("MY_TAG", "a"), ""},
		"a container's code":    {tagged("title", "a"), tagged("INAM", "a"), ""},
		"one more of a key":     {tagged("note", "a", "note", "b"), tagged("note", "b"), "note"},
		"a copy by language":    {tagged("title", "a", "title-eng", "a"), tagged("title", "a"), ""},
		"a translation":         {tagged("title", "a", "title-fra", "b"), tagged("title", "a"), "title-fra"},
		"writers' stamps":       {tagged("encoder", "a", "major_brand", "qt", "BPS-eng", "9"), nil, ""},
		"a reel without a code": {tagged("reel_name", "R1"), nil, "reel name"},
		"cover art": {
			func(s *Source) { s.Movie.Boxes = []media.Box{{Type: "udta", Payload: cover}} }, nil, "covr",
		},

		"a language":          {speaking("", "fra"), speaking("", "deu"), "language of track 2"},
		"two codes of one":    {speaking("", "ger"), speaking("", "deu"), ""},
		"undetermined":        {speaking("und"), nil, ""},
		"English by default":  {speaking("eng", "eng", "eng", "eng"), nil, ""},
		"English on purpose":  {speaking("", "eng"), nil, "language of track 2"},
		"a handler's name":    {func(s *Source) { s.Main.Name = "Core Media Video" }, nil, ""},
		"a name of its own":   {func(s *Source) { s.Main.Name = "Camera 2" }, nil, "name of track 1"},
		"stereo":              {withSpeakers(0, 1), nil, ""},
		"stereo, reversed":    {withSpeakers(1, 0), nil, "speaker positions of track 2"},
		"side or back":        {withSpeakers(4, 5), withSpeakers(8, 9), ""},
		"a disabled track":    {func(s *Source) { s.Streams[2].Disabled = true }, nil, "disabled state of track 3"},
		"a muted track":       {func(s *Source) { s.Streams[1].Volume = new(int16(0)) }, nil, "volume of track 2"},
		"a layer":             {func(s *Source) { s.Main.Layer = -1 }, nil, "layer of track 1"},
		"all sound a group":   {grouped(1, 1, 1), nil, ""},
		"groups renumbered":   {grouped(1, 1, 0), grouped(7, 7, 3), ""},
		"a size that follows": {shownAt(16, 1), shownAt(4, 1), ""},
		"a size of its own":   {shownAt(32, 8), shownAt(16, 1), "display size of track 1"},
		"a slant": {
			func(s *Source) { s.Main.Transform = media.Transform{1 << 16, 99, 0, 0, 1 << 16, 0, 0, 0, 1 << 30} },
			nil, "matrix of track 1",
		},
		"a reference": {
			func(s *Source) {
				s.Main.References = []media.TrackReference{{Type: "fall", Tracks: []media.TrackID{3}}}
			},
			nil, "references of track 1",
		},
		"other track IDs": {
			speaking("", "fra"),
			func(s *Source) {
				speaking("", "fra")(s)
				s.Streams[1].ID = 256
			},
			"",
		},

		"the same captions":     {captioned("a", "b"), captioned("a", "b"), ""},
		"captions out of order": {captioned("a", "b"), captioned("b", "a"), "captions of track 1"},
		"a later caption":       {captioned("a", "b"), captioned("a", "c"), "captions of track 1"},
	} {
		for _, sides := range [][2]change{{c.a, c.b}, {c.b, c.a}} {
			var differing string
			for _, m := range MatchHoldings(changed(t, sides[0]), changed(t, sides[1])) {
				if m.Differs() {
					differing += m.Thing().Words
				}
			}
			assert.Equal(t, c.want, differing, name)
		}
	}
}

func TestTheSameTextUnderAnotherKeyIsAnotherTag(t *testing.T) {
	matches := MatchHoldings(changed(t, tagged("title", "a")), changed(t, tagged("comment", "a")))
	require.Len(t, matches, 2)
	assert.True(t, matches[0].Differs())
}

func TestWhatTurnsUpLaterIsNotTakenForTimestamps(t *testing.T) {
	src := changed(t, nil).Source
	a := account.Unheard()
	src.List(a)
	a.KeepAll(account.Track, account.FrameData)
	a.Settle("no room")
	captioned("a", "b")(src)
	assert.Equal(t, []media.Warning{{Loss: true, Message: "captions of track 1 is dropped"}}, a.Warnings())
}
