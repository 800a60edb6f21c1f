package compare

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// compareHoldings compares all that the sides hold beside their samples, labels and times.
func (c *comparison) compareHoldings(ctx context.Context) error {
	for _, side := range c.sides {
		side.Source.ListLate()
	}
	isEmpty := func(s *source.Stream) bool { return slices.Contains(c.mustBeEmpty, s) }
	streams := slices.DeleteFunc(slices.Clone(c.sides[0].Streams), isEmpty)
	first := source.Listing{Source: c.sides[0].Source, Streams: streams, IsDropped: c.Account.Lost}
	second := source.Listing{Source: c.sides[1].Source, Streams: c.sides[1].Streams}
	for _, m := range source.MatchHoldings(first, second) {
		kind := kindOfHolding(m.Key)
		if c.Account.Lost(m.Key) || c.ignores(kind) || !m.Matters() {
			continue
		}
		if m.Differs() {
			c.postpone(c.mismatch(kind, m))
			continue
		}
		if m.First.Image != nil && m.Second.Image != nil {
			if err := c.compareImages(ctx, kind, m); err != nil {
				return err
			}
			continue
		}
		if m.First.Unseen || m.Second.Unseen {
			c.notCompared("the content of %s, which both files have and no reader can show", nameOf(m.First))
			continue
		}
		c.found[kind] = true
		same, err := c.sameContent(ctx, m.First, m.Second)
		if err != nil {
			return err
		}
		if !same {
			c.postpone(differ(kind, noFrame, "the bytes of %s differ", nameOf(m.First)))
		}
	}
	return nil
}

// describing are the settings that say what a track is, and not how it is played.
var describing = []string{source.SettingReel, source.SettingLanguage, source.SettingName}

func kindOfHolding(key account.Key) Kind {
	switch {
	case key.Kind == account.UnreadTrack:
		return Tracks
	case key.Kind == account.SideData:
		return SideData
	case key.Kind != account.Setting || slices.Contains(describing, key.Name):
		return Metadata
	case key.Name == source.SettingSpeakers:
		return Sound
	default:
		return Playback
	}
}

func (c *comparison) mismatch(kind Kind, m source.Match) error {
	name := nameOf(m.Thing())
	switch {
	case m.Kind == account.Tag || m.Kind == account.Setting || m.First != nil && m.Second != nil:
		return differ(kind, noFrame, "%s: %s against %s", name, valueOf(m.First), valueOf(m.Second))
	case m.First != nil:
		return differ(kind, noFrame, "%s is in %s, and is missing from %s", name, c.name(0), c.name(1))
	default:
		return differ(kind, noFrame, "%s is in %s, and is missing from %s", name, c.name(1), c.name(0))
	}
}

// nameOf returns a thing's words as the subject of a sentence.
func nameOf(h *source.Holding) string {
	switch h.Kind {
	case account.Tag:
		return "the tag " + h.Words
	case account.Setting:
		return "the " + h.Words
	case account.Box, account.ItemGroup:
		return "the box " + h.Words
	default:
		return h.Words
	}
}

// valueOf returns a thing's value, cut short if it is a long text.
func valueOf(h *source.Holding) string {
	const longest = 120
	if h == nil {
		return "none"
	}
	value := h.Value
	if len(value) > longest {
		value = strings.ToValidUTF8(value[:longest], "") + "..."
	}
	if h.Kind == account.Tag {
		return strconv.Quote(value)
	}
	return cmp.Or(value, "unknown")
}

// sameData compares two runs of bytes of one size, a piece at a time.
func (c *comparison) sameData(ctx context.Context, data [2]media.Data) (bool, error) {
	const pieceSize = 1 << 20
	for at := int64(0); at < data[0].Size; at += pieceSize {
		var pieces [2][]byte
		for side, all := range data {
			piece, err := all.Slice(at, min(pieceSize, all.Size-at)).Bytes()
			if err := cmp.Or(ctx.Err(), err); err != nil {
				return false, c.withPath(side, err)
			}
			pieces[side] = piece
		}
		if !bytes.Equal(pieces[0], pieces[1]) {
			return false, nil
		}
	}
	return true, nil
}
