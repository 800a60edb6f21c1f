package account

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/media"
)

func listening(strict bool) (*Account, *[]string) {
	var heard []string
	return New(func(w media.Warning) { heard = append(heard, w.Message) }, strict), &heard
}

func tag(name string) Key { return Key{Kind: Tag, Name: name} }

func TestWhatNobodyClaimsIsDropped(t *testing.T) {
	soundBox := Key{Kind: Box, Track: 2, Name: "odd!"}
	for name, c := range map[string]struct {
		claim func(*Account)
		want  []string
	}{
		"everything": {
			claim: func(a *Account) { a.KeepAll(Track, Box, Tag, "unforeseen") },
		},
		"a kind that no sink knows": {
			claim: func(a *Account) { a.KeepAll(Track, Box, Tag) },
			want:  []string{"a hologram is dropped: no room"},
		},
		"one tag of two": {
			claim: func(a *Account) {
				a.KeepAll(Track, Box, "unforeseen")
				a.Keep(tag("title"))
			},
			want: []string{"text metadata (artist) is dropped: no room"},
		},
		"a track takes its parts with it": {
			claim: func(a *Account) { a.KeepAll(Tag, "unforeseen") },
			want:  []string{"sound track 2 is dropped: no room"},
		},
		"a part of a kept track": {
			claim: func(a *Account) { a.KeepAll(Track, Tag, "unforeseen") },
			want:  []string{"boxes that are not understood (odd!) are dropped: no room"},
		},
	} {
		a, heard := listening(false)
		a.Hold(soundBox, "odd!")
		a.Hold(TrackKey(2), "sound track 2")
		a.Hold(tag("title"), "title")
		a.Hold(tag("artist"), "artist")
		a.Hold(Key{Kind: "unforeseen"}, "a hologram")
		c.claim(a)
		a.Settle("no room")
		assert.Equal(t, c.want, *heard, name)
		for _, e := range a.Entries() {
			assert.NotEqual(t, Unclaimed, e.Fate, "%s: %v", name, e.Key)
		}
	}
}

func TestAThingThatTurnsUpLateMeetsItsFateAtOnce(t *testing.T) {
	a, heard := listening(false)
	a.KeepAll(Tag)
	a.Settle("no room")
	a.Hold(tag("title"), "title")
	a.Hold(Key{Kind: FrameData}, "timestamps")
	a.Hold(Key{Kind: FrameData}, "timestamps")
	assert.Equal(t, Kept, a.Fate(tag("title")))
	assert.True(t, a.Lost(Key{Kind: FrameData}))
	assert.Equal(t, []string{"timestamps are dropped: no room"}, *heard)
}

func TestAFateOnlyGetsWorse(t *testing.T) {
	for _, c := range []struct{ first, second, want Fate }{
		{Kept, Changed, Changed},
		{Changed, Kept, Changed},
		{Dropped, Changed, Dropped},
		{Unclaimed, Kept, Kept},
	} {
		a := Unheard()
		a.Record(TrackKey(1), c.first)
		a.Record(TrackKey(1), c.second)
		assert.Equal(t, c.want, a.Fate(TrackKey(1)), "%v, then %v", c.first, c.second)
		assert.Equal(t, c.want != Kept, a.LostAny(Track))
	}
}

func TestTheWordsForEachKind(t *testing.T) {
	for _, c := range []struct {
		kind  Kind
		words []string
		want  []string
	}{
		{Item, []string{"item 2", "item 3"}, []string{"item 2 is dropped: why", "item 3 is dropped: why"}},
		{Tag, []string{"a", "b", "c", "d", "e"}, []string{"text metadata (a, b, c, d and 1 more) is dropped: why"}},
		{ItemGroup, []string{"grpl"}, []string{"the boxes that group items (grpl) are dropped"}},
		{Label, []string{"colour (x)", "aspect (y)"}, []string{"the output does not keep: colour (x); aspect (y)"}},
		{
			Edits, []string{"the list"},
			[]string{"the list is dropped, not applied; its stored media is kept in order, with what it hides"},
		},
	} {
		a, heard := listening(false)
		var things []Entry
		for _, words := range c.words {
			things = append(things, Entry{Key: Key{Kind: c.kind, Name: words}, Words: words})
		}
		a.DropAs("why", things...)
		assert.Equal(t, c.want, *heard)
		assert.Equal(t, c.want[:1], a.Entries()[0].Warnings)
	}
}

func TestAStrictAccountRefusesAtTheFirstLossAndStillGivesNotes(t *testing.T) {
	a, heard := listening(true)
	a.Note("25 is assumed")
	a.Warn(media.Warning{Message: "25 is assumed"})
	assert.NoError(t, a.Refusal())

	a.Warn(media.Warning{Loss: true, Message: "first"})
	a.Lose(TrackKey(1), Changed, "second")
	assert.ErrorIs(t, a.Refusal(), fault.ErrStrict)
	assert.ErrorContains(t, a.Refusal(), "first")
	assert.Equal(t, []string{"25 is assumed"}, *heard)
}

// Verifying passes over edit lists once one is lost, and a dropped track must not bring that about.
func TestThePartsOfADroppedTrackAreNoLossOfTheirKind(t *testing.T) {
	a := Unheard()
	a.Hold(TrackKey(2), "video track 2")
	a.Hold(Key{Kind: Edits, Track: 2}, "its edit list")
	a.KeepAll(Edits)
	a.Settle("no room")
	assert.True(t, a.Lost(Key{Kind: Edits, Track: 2}))
	assert.False(t, a.LostAny(Edits))
}
