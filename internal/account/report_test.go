package account

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
)

func TestANoteNeitherClaimsNorLosesAThing(t *testing.T) {
	a := New(nil, true)
	title := Key{Kind: Tag, Name: "title"}
	a.NoteOf(title, "seen %d", 1)
	a.NoteOf(Key{Kind: Values, Track: 2}, "guessed")
	require.NoError(t, a.Refusal())
	a.Hold(title, "title")
	a.Settle("no room")

	entries := a.Entries()
	require.Len(t, entries, 2)
	assert.Equal(t, Dropped, entries[0].Fate)
	assert.Equal(t, []string{"seen 1"}, entries[0].Notes)
	assert.Equal(t, Kept, entries[1].Fate)
	assert.Equal(t, "the values of track 2", entries[1].Words)
}

func TestOnlyALossOfValuesIsAnAlteration(t *testing.T) {
	var heard []string
	a := New(func(w media.Warning) { heard = append(heard, w.Message) }, false)
	a.RefuseAlteration()
	a.Warn(media.Warning{Loss: true, Message: "no colour", Subject: "colour"})
	a.Warn(media.Warning{Message: "scaled up", Subject: media.SubjectValues, Track: 2})
	require.NoError(t, a.Refusal())
	assert.True(t, a.Lost(Key{Kind: Label, Name: "colour"}))

	a.Warn(media.Warning{Loss: true, Message: "lossy", Subject: media.SubjectValues, Track: 2})
	assert.Equal(t, &AlteredError{Track: 2, Message: "lossy"}, a.Refusal())
	assert.Equal(t, []string{"no colour", "scaled up"}, heard)
}

func TestSeveralThingsOfAKindShareAWarning(t *testing.T) {
	a := Unheard()
	for _, name := range []string{"chapter 1", "chapter 2"} {
		a.Hold(Key{Kind: Chapter, Name: name}, name)
	}
	a.HoldValue(Key{Kind: Setting, Track: 1, Name: "volume"}, "volume of track 1", "muted")
	a.Settle("no room")
	a.Hold(Key{Kind: SideData, Name: "captions"}, "the caption data")
	assert.Equal(t, []media.Warning{
		{Loss: true, Message: "the chapters (2) are dropped"},
		{Loss: true, Message: "the output does not keep: volume of track 1 (muted)"},
		{Loss: true, Message: "the caption data is dropped"},
	}, a.Warnings())
}
