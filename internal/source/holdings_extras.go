package source

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// extras are what a reader has found and does not hand over.
type extras struct {
	list  []*extra
	byKey map[account.Key]*extra
	// found, unless nil, hears of each new one.
	found func(Holding)
	// ofFile are those of the whole file, as their reader gave them.
	ofFile []media.Extra
}

// Extras returns what the readers have found of the whole file so far, for a writer that knows some of it by name.
func (s *Source) Extras() []media.Extra { return slices.Clone(s.extras.ofFile) }

// extra is one of them. If it comes more than once, as with each frame, its values are folded in order.
type extra struct {
	Holding
	count  int64
	folded [sha256.Size]byte
}

// extraKinds has the account's kind for each kind of extra that goes by another name there.
var extraKinds = map[media.ExtraKind]account.Kind{media.ExtraFrameData: account.SideData}

// holdExtra takes what a decoder has found, unless it is cover art that the movie's own boxes hold.
func (o *opening) holdExtra(found media.Extra) {
	isCover := func(t media.Tag) bool { return t.Key == "covr" }
	if found.Kind == media.ExtraAttachment && slices.ContainsFunc(moviebox.TagsWithoutText(o.Movie.Boxes), isCover) {
		return
	}
	o.extras.hold(found)
}

// hold takes a thing that a decoder has found.
func (x *extras) hold(found media.Extra) {
	key := account.Key{Kind: account.Kind(found.Kind), Track: found.Track, Name: found.Name}
	if kind, isRenamed := extraKinds[found.Kind]; isRenamed {
		key.Kind = kind
	}
	if found.Track == 0 && x.byKey[key] == nil {
		x.ofFile = append(x.ofFile, found)
	}
	h := Holding{Key: key, Words: found.Name, Value: found.Value, Unseen: found.Value == "", match: found.Name}
	switch key.Kind {
	case account.UnreadTrack:
		// Its packets' bytes are compared by their digest, but not their times.
		h.Unseen = true
		h.Words = fmt.Sprintf("track %d (%s)", found.Track, found.Name)
		if found.Reason != "" {
			h.Words = fmt.Sprintf("track %d (%s; %s)", found.Track, found.Name, found.Reason)
		}
	case account.Property, account.SideData:
		h.Words = ofTrack(found.Name, found.Track)
	default:
	}
	x.add(h)
}

func (x *extras) add(h Holding) {
	e := x.byKey[h.Key]
	isNew := e == nil
	if isNew {
		e = &extra{Holding: h}
		x.list = append(x.list, e)
		if x.byKey == nil {
			x.byKey = map[account.Key]*extra{}
		}
		x.byKey[h.Key] = e
	}
	e.fold(h)
	if isNew && x.found != nil {
		x.found(e.Holding)
	}
}

// fold takes in one more value.
func (e *extra) fold(h Holding) {
	// What is true of a whole track says nothing new by being said again.
	if e.count > 0 && e.Kind == account.Property && e.Value == h.Value {
		return
	}
	e.count++
	e.folded = sha256.Sum256(slices.Concat(e.folded[:], []byte(h.Value)))
	e.Unseen = e.Unseen || h.Unseen
	if e.count > 1 || e.Kind == account.SideData {
		e.Value = fmt.Sprintf("%s, digest %x", text.Count(e.count, "piece"), e.folded[:8])
	}
}

// Unread returns the warnings of what the source's readers have left out or
// altered so far. It is for a source that has its account to itself.
func (s *Source) Unread() []string {
	if s.account == nil {
		return nil
	}
	var messages []string
	for _, w := range s.account.Warnings() {
		if w.Loss {
			messages = append(messages, w.Message)
		}
	}
	return messages
}
