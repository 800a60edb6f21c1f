package account

import (
	"fmt"
	"slices"
	"strings"
)

// toldTogether groups dropped entries of one kind by the warning that tells of them.
func toldTogether(entries []*Entry) [][]*Entry {
	if len(entries) == 0 {
		return nil
	}
	// A file can have dozens of these, and a line for each would hide what matters.
	if slices.Contains([]Kind{Tag, Box, ItemGroup, Label}, entries[0].Kind) {
		return [][]*Entry{entries}
	}
	return slices.Collect(slices.Chunk(entries, 1))
}

// droppedSentence returns the warning for one group of [toldTogether].
func droppedSentence(group []*Entry, why string) string {
	var words []string
	for _, e := range group {
		if !slices.Contains(words, e.Words) {
			words = append(words, e.Words)
		}
	}
	switch group[0].Kind {
	case Tag:
		return fmt.Sprintf("text metadata (%s) is dropped: %s", firstFew(words), why)
	case Box:
		return fmt.Sprintf("boxes that are not understood (%s) are dropped: %s", strings.Join(words, ", "), why)
	case ItemGroup:
		return fmt.Sprintf("the boxes that group items (%s) are dropped", strings.Join(words, ", "))
	case Label:
		return "the output does not keep: " + strings.Join(words, "; ")
	case Edits:
		return words[0] + " is dropped; all its stored media is kept, in order"
	case FrameData:
		return fmt.Sprintf("%s are dropped: %s", words[0], why)
	default:
		return fmt.Sprintf("%s is dropped: %s", words[0], why)
	}
}

func firstFew(words []string) string {
	const most = 4
	if len(words) <= most {
		return strings.Join(words, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(words[:most], ", "), len(words)-most)
}
