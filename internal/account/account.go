// Package account keeps the list of what an input holds and what became of each thing.
//
// A source lists everything with [Account.Hold]. The sink claims what it keeps.
// [Account.Settle] then drops all that nobody claimed, so a kind of data that no
// sink knows of is reported, not lost in silence. Warnings, strict jobs and
// verifying all read this one list.
package account

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/media"
)

// Account is the list of one job. It is for one goroutine.
type Account struct {
	entries []*Entry
	byKey   map[Key]*Entry
	// keptKinds are claimed as a whole, with whatever is listed later.
	keptKinds map[Kind]bool
	// whyNot is the reason for dropping what is unclaimed. It is empty until the account is settled.
	whyNot string

	// notes are kept apart from the entries, so that a note never claims or lists a thing.
	notes []note

	listener func(media.Warning)
	warnings []media.Warning
	said     map[string]bool
	strict   bool
	// keepsValues refuses a loss of values, and no other.
	keepsValues bool
	refusal     error
}

// New returns an empty account. The listener, which may be nil, hears of each
// warning once. In a strict account a loss becomes [Account.Refusal] instead.
func New(listener func(media.Warning), strict bool) *Account {
	return &Account{
		byKey:     map[Key]*Entry{},
		keptKinds: map[Kind]bool{},
		listener:  listener,
		said:      map[string]bool{},
		strict:    strict,
	}
}

// Unheard returns an account for reading a file again, whose warnings have been given.
func Unheard() *Account { return New(nil, false) }

// Entries returns a copy of the list, in the order in which it was made. A thing
// that is only known from a note comes last, and is kept.
func (a *Account) Entries() []Entry {
	entries := make([]Entry, len(a.entries))
	places := map[Key]int{}
	for i, e := range a.entries {
		entries[i] = *e
		places[e.Key] = i
	}
	for _, n := range a.notes {
		place, isListed := places[n.key]
		if !isListed {
			place = len(entries)
			places[n.key] = place
			entries = append(entries, Entry{Key: n.key, Words: n.key.String(), Fate: Kept})
		}
		entries[place].Notes = append(entries[place].Notes, n.message)
	}
	return entries
}

// entry returns the entry of a key, which it adds if need be.
func (a *Account) entry(key Key) *Entry {
	e := a.byKey[key]
	if e == nil {
		e = &Entry{Key: key, Words: key.String()}
		a.byKey[key] = e
		a.entries = append(a.entries, e)
	}
	return e
}

// Hold lists a thing that the input holds. Listing it again changes nothing. A
// thing that turns up after the account is settled meets its fate at once.
func (a *Account) Hold(key Key, words string) { a.HoldValue(key, words, "") }

// HoldValue is [Account.Hold] for a thing whose content can be put into words.
func (a *Account) HoldValue(key Key, words, value string) {
	if a.byKey[key] != nil {
		return
	}
	e := a.entry(key)
	e.Words = words
	e.Value = value
	switch {
	case a.goesWithItsTrack(e):
		e.Fate = Dropped
	case a.keptKinds[key.Kind]:
		e.Fate = Kept
	case a.whyNot != "":
		a.Drop(a.whyNot, key)
	}
}

// Keep claims one thing. It does not undo a loss.
func (a *Account) Keep(key Key) { a.Record(key, Kept) }

// KeepAll claims every thing of some kinds.
func (a *Account) KeepAll(kinds ...Kind) {
	for _, kind := range kinds {
		a.keptKinds[kind] = true
	}
	for _, e := range a.entries {
		if a.keptKinds[e.Kind] {
			a.Keep(e.Key)
		}
	}
}

// Record sets a thing's fate without a warning, for when the user has been told
// some other way. A fate only ever gets worse.
func (a *Account) Record(key Key, fate Fate) {
	e := a.entry(key)
	e.Fate = max(e.Fate, fate)
}

// Lose sets a thing's fate, [Changed] or [Dropped], and warns in the caller's own words.
func (a *Account) Lose(key Key, fate Fate, format string, args ...any) {
	a.lose([]*Entry{a.entry(key)}, fate, fmt.Sprintf(format, args...))
}

func (a *Account) lose(entries []*Entry, fate Fate, message string) {
	for _, e := range entries {
		e.Fate = max(e.Fate, fate)
		if !slices.Contains(e.Warnings, message) {
			e.Warnings = append(e.Warnings, message)
		}
	}
	w := media.Warning{Loss: true, Message: message}
	if entries[0].Kind == Values {
		w.Subject = media.SubjectValues
		w.Track = entries[0].Track
	}
	a.say(w)
}

// Drop drops things of one kind, and warns in the usual words for that kind.
func (a *Account) Drop(why string, keys ...Key) {
	var entries []*Entry
	for _, key := range keys {
		entries = append(entries, a.entry(key))
	}
	for _, group := range toldTogether(entries) {
		a.lose(group, Dropped, droppedSentence(group, why))
	}
}

// DropAs is [Account.Drop] for things that the job has made, or changed, since
// the input was listed. It takes the key and the words of each.
func (a *Account) DropAs(why string, things ...Entry) {
	var keys []Key
	for _, thing := range things {
		a.entry(thing.Key).Words = thing.Words
		keys = append(keys, thing.Key)
	}
	a.Drop(why, keys...)
}

// Settle drops everything that is unclaimed, giving whyNot as the reason.
func (a *Account) Settle(whyNot string) {
	a.whyNot = whyNot
	// Tracks go first, because the parts of a dropped track need no warning of their own.
	a.Drop(whyNot, a.unclaimed(Track)...)
	for _, e := range a.entries {
		if a.goesWithItsTrack(e) {
			e.Fate = Dropped
		}
	}
	for _, e := range a.entries {
		if e.Fate == Unclaimed {
			a.Drop(whyNot, a.unclaimed(e.Kind)...)
		}
	}
}

func (a *Account) unclaimed(kind Kind) []Key {
	var keys []Key
	for _, e := range a.entries {
		if e.Kind == kind && e.Fate == Unclaimed {
			keys = append(keys, e.Key)
		}
	}
	return keys
}

// Fate returns what became of a thing. One that was never listed is [Unclaimed].
func (a *Account) Fate(key Key) Fate {
	if e := a.byKey[key]; e != nil {
		return e.Fate
	}
	return Unclaimed
}

// Lost reports whether a thing was changed or dropped.
func (a *Account) Lost(key Key) bool { return a.Fate(key) >= Changed }

// LostAny reports whether any thing of a kind was changed or dropped, other than with its whole track.
func (a *Account) LostAny(kind Kind) bool {
	return slices.ContainsFunc(a.entries, func(e *Entry) bool {
		return e.Kind == kind && e.Fate >= Changed && !a.goesWithItsTrack(e)
	})
}

// goesWithItsTrack reports whether a thing is a part of a track that is dropped.
func (a *Account) goesWithItsTrack(e *Entry) bool {
	return e.Kind != Track && e.Track != 0 && a.Fate(TrackKey(e.Track)) == Dropped
}
