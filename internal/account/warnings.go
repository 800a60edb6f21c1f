package account

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/media"
)

// note is a warning about a thing that is no loss.
type note struct {
	key     Key
	message string
}

// RefuseAlteration makes a loss of [Values] the [Account.Refusal], as an [*AlteredError].
func (a *Account) RefuseAlteration() { a.keepsValues = true }

// AlteredError is a loss of a track's values in a job that must have none.
type AlteredError struct {
	Track   media.TrackID
	Message string
}

func (e *AlteredError) Error() string { return e.Message }

// Refusal returns the first loss that the account refuses, or nil. In a strict account it is a [fault.ErrStrict].
func (a *Account) Refusal() error { return a.refusal }

// Warnings returns every warning in the order in which it came, with those that a strict account refused.
func (a *Account) Warnings() []media.Warning { return slices.Clone(a.warnings) }

// Note tells of an assumption, a repair or a change that can be undone.
func (a *Account) Note(format string, args ...any) {
	a.say(media.Warning{Message: fmt.Sprintf(format, args...)})
}

// NoteOf is [Account.Note] for a note about one thing. It leaves the thing's fate as it is.
func (a *Account) NoteOf(key Key, format string, args ...any) {
	n := note{key: key, message: fmt.Sprintf(format, args...)}
	if !slices.Contains(a.notes, n) {
		a.notes = append(a.notes, n)
	}
	a.say(media.Warning{Message: n.message})
}

// Warn takes a warning of a reader or a codec, and finds the thing by its subject.
func (a *Account) Warn(w media.Warning) {
	switch {
	case w.Subject == media.SubjectValues:
		a.WarnOf(Key{Kind: Values, Track: w.Track}, w)
	case w.Subject == media.SubjectSpeakers:
		a.WarnOf(Key{Kind: Setting, Track: w.Track, Name: w.Subject}, w)
	case w.Subject != "":
		a.WarnOf(Key{Kind: Label, Track: w.Track, Name: w.Subject}, w)
	case w.Loss:
		a.WarnOf(Key{Kind: Other, Name: w.Message}, w)
	default:
		a.say(w)
	}
}

// WarnOf takes a warning about a thing. If it is of a loss, the thing is changed.
func (a *Account) WarnOf(key Key, w media.Warning) {
	if w.Loss {
		a.Lose(key, Changed, "%s", w.Message)
	} else {
		a.NoteOf(key, "%s", w.Message)
	}
}

// WarnOfPlan is [Account.WarnOf] for what a conversion may lose, depending on the
// values. [Account.RefuseAlteration] lets it pass, because comparing them will tell.
func (a *Account) WarnOfPlan(key Key, w media.Warning) {
	keepsValues := a.keepsValues
	a.keepsValues = false
	a.WarnOf(key, w)
	a.keepsValues = keepsValues
}

func (a *Account) say(w media.Warning) {
	if a.said[w.Message] {
		return
	}
	a.said[w.Message] = true
	a.warnings = append(a.warnings, w)
	switch {
	case w.Loss && a.strict:
		a.refuse(fmt.Errorf("%w: %s", fault.ErrStrict, w.Message))
	case w.Loss && a.keepsValues && w.Subject == media.SubjectValues:
		a.refuse(&AlteredError{Track: w.Track, Message: w.Message})
	case a.listener != nil:
		a.listener(w)
	}
}

func (a *Account) refuse(why error) {
	if a.refusal == nil {
		a.refusal = why
	}
}
