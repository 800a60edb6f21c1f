package exif

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// tifffile and ImageJ use the description to say how a file's pages make up an array. In
// another file that would be untrue, and those programs would believe it.

const imageJMark = "ImageJ="

// structuralKeys are those that only tell the array's shape, or how a viewer last showed it.
var structuralKeys = []string{
	"shape", "axes", "truncated",
	"ImageJ", "images", "hyperstack", "mode", "loop", "min", "max",
}

// stackAxes are the ways in which ImageJ's pages can differ. One alone only counts them.
var stackAxes = []string{"channels", "slices", "frames"}

func isStructuralNote(description string) bool { return entriesOfNote(description) != nil }

// beyondStructure returns what else such a note says, such as the size of a pixel.
func beyondStructure(description string) string {
	entries := entriesOfNote(description)
	isUnused := func(axis string) bool { return entries[axis] == "" || entries[axis] == "1" }
	isHyperstack := len(slices.DeleteFunc(slices.Clone(stackAxes), isUnused)) > 1
	var more []string
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		onlyCounts := slices.Contains(stackAxes, key) && !isHyperstack
		if !onlyCounts && !slices.Contains(structuralKeys, key) {
			more = append(more, key+"="+entries[key])
		}
	}
	return strings.Join(more, "\n")
}

// entriesOfNote returns nil for any other description.
func entriesOfNote(description string) map[string]string {
	entries := map[string]string{}
	if strings.HasPrefix(description, imageJMark) || strings.HasPrefix(description, "shape=(") {
		for line := range strings.Lines(strings.TrimSpace(description)) {
			key, value, _ := strings.Cut(strings.TrimSpace(line), "=")
			entries[key] = value
		}
		return entries
	}
	var object map[string]json.RawMessage
	if json.Unmarshal([]byte(description), &object) != nil || object["shape"] == nil {
		return nil
	}
	for key, value := range object {
		entries[key] = string(value)
	}
	return entries
}
