package account

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/text"
)

// toldTogether groups dropped entries of one kind by the warning that tells of them.
func toldTogether(entries []*Entry) [][]*Entry {
	// A file can have dozens of these, and a line for each would hide what matters.
	inOneLine := []Kind{Tag, Box, ItemGroup, Label, Setting, Chapter, Attachment, Property, SideData}
	var groups [][]*Entry
	for _, e := range entries {
		i := slices.IndexFunc(groups, func(group []*Entry) bool { return group[0].Kind == e.Kind })
		if i >= 0 && slices.Contains(inOneLine, e.Kind) {
			groups[i] = append(groups[i], e)
		} else {
			groups = append(groups, []*Entry{e})
		}
	}
	return groups
}

// droppedSentence returns the warning for one group of [toldTogether].
func droppedSentence(group []*Entry, why string) string {
	var words []string
	for _, e := range group {
		said := e.Words
		if e.Kind == Setting && e.Value != "" {
			said = fmt.Sprintf("%s (%s)", e.Words, e.Value)
		}
		if !slices.Contains(words, said) {
			words = append(words, said)
		}
	}
	switch group[0].Kind {
	case Tag:
		return fmt.Sprintf("text metadata (%s) is dropped: %s", FirstFew(words), why)
	case Box:
		return fmt.Sprintf("boxes that are not understood (%s) are dropped: %s", strings.Join(words, ", "), why)
	case ItemGroup:
		return fmt.Sprintf("the boxes that group items (%s) are dropped", strings.Join(words, ", "))
	case Chapter:
		// The output may well have a place for the extras. It is the job that does not carry them.
		return fmt.Sprintf("the chapters (%d) are dropped", len(words))
	case Attachment:
		return areDropped(len(words), FirstFew(words))
	case Property, SideData:
		return areDropped(len(words), text.List(words))
	case UnreadTrack:
		return words[0] + " cannot be read and is dropped"
	case Label, Setting:
		return "the output does not keep: " + strings.Join(words, "; ")
	case Edits:
		return words[0] + " is dropped, not applied; its stored media is kept in order, with what it hides"
	case FrameData:
		return fmt.Sprintf("%s are dropped: %s", words[0], why)
	default:
		return fmt.Sprintf("%s is dropped: %s", words[0], why)
	}
}

func areDropped(count int, things string) string {
	if count == 1 {
		return things + " is dropped"
	}
	return things + " are dropped"
}

// FirstFew lists the words of some things, and only counts the rest.
func FirstFew(words []string) string {
	const most = 4
	if len(words) <= most {
		return strings.Join(words, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(words[:most], ", "), len(words)-most)
}
