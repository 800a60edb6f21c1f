//go:build cgo

package witness

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// account is all that the steps have told the user.
type account []statement

// statement is one warning about one thing.
type statement struct {
	// kind is that of the thing's entry, and name its name. A note may be of no entry.
	kind, name string
	media.Warning
}

func newAccount(r transcode.Report) account {
	var a account
	for _, e := range r.Account {
		for _, w := range e.Warnings {
			a = append(a, statement{kind: e.Kind, name: e.Name, Warning: w})
		}
	}
	for _, w := range r.Warnings {
		if !slices.ContainsFunc(a, func(s statement) bool { return s.Message == w.Message }) {
			a = append(a, statement{kind: "other", Warning: w})
		}
	}
	return a
}

func (s statement) String() string {
	if s.Loss {
		return fmt.Sprintf("loss (%s): %s", s.kind, s.Message)
	}
	return fmt.Sprintf("note (%s): %s", s.kind, s.Message)
}

func (a account) lines() []string {
	var lines []string
	for _, s := range a {
		lines = append(lines, s.String())
	}
	return slices.Compact(lines)
}

// subject is the text that says what a statement is about. One warning names many labels, settings or
// tags, so of those only the entry's own name counts.
func (s statement) subject() string {
	if isOneOf(s.kind, "label tag setting") {
		return s.name
	}
	return s.Message
}

// topic is a kind of difference, with the statements that announce it.
type topic struct {
	name string
	// kinds are the kinds of entry that can tell of it, beside "other", and words what such an entry must say.
	// Without words, nothing announces it.
	kinds string
	words *regexp.Regexp
	// noteWillDo means that it is no loss.
	noteWillDo bool
	// conflict names a label on which container and bitstream can disagree. The witness may then believe the other.
	conflict string
}

func never(name string) topic { return topic{name: name} }

func loss(name, kinds, words string) topic {
	return topic{name: name, kinds: kinds, words: regexp.MustCompile("(?i)" + words)}
}

func (t topic) orNote() topic {
	t.noteWillDo = true
	return t
}

func (t topic) orConflictOn(label string) topic {
	t.conflict = label
	return t
}

func (s statement) announces(t topic) bool {
	if t.conflict != "" && strings.Contains(s.Message, "disagree on the "+t.conflict) {
		return true
	}
	isOfKind := s.kind == "other" || isOneOf(s.kind, t.kinds)
	return t.words != nil && isOfKind && (s.Loss || t.noteWillDo) && t.words.MatchString(s.subject())
}

func (a account) announces(t topic) bool {
	return slices.ContainsFunc(a, func(s statement) bool { return s.announces(t) })
}
