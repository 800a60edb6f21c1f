package geo

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/uncv-go/uncv/internal/text"
)

// element is a keyword of well-known text (ISO 19162) with what its brackets hold, or a plain value.
type element struct {
	word  string
	parts []element
}

// systemDefined returns the system that a well-known text defines.
func systemDefined(wkt string) System {
	definition := withoutSpacing(wkt)
	root, _ := parseElement(definition, 0)
	s := root.system(fmt.Sprintf("%q (well-known text, %s)", root.value(0), text.Digest([]byte(definition))))
	s.definition = definition
	return s
}

// system goes by the element's own ID, and else by a name.
func (e element) system(name string) System {
	isCompound := e.is("COMPOUNDCRS", "COMPD_CS") && len(e.parts) >= 3
	unnamed := System{name: name, NorthFirst: e.isNorthFirst()}
	if isCompound {
		unnamed = compound(e.parts[1].system(name), e.parts[2].system(name), name)
	}
	for _, id := range e.children("ID", "AUTHORITY") {
		s := systemOf(id.value(0), id.value(1))
		// Where the text and its ID disagree, the text counts.
		statesAxes := isCompound || len(e.children("AXIS")) > 0
		if s.Horizontal != 0 && (!statesAxes || s.NorthFirst == unnamed.NorthFirst) {
			return s
		}
	}
	return unnamed
}

// isNorthFirst reports whether the axes are northing and then easting, or latitude and then longitude.
func (e element) isNorthFirst() bool {
	if e.is("BOUNDCRS", "SOURCECRS") && len(e.parts) > 0 {
		return e.parts[0].isNorthFirst()
	}
	axes := e.children("AXIS")
	if len(axes) < 2 {
		return false
	}
	first := strings.ToLower(axes[0].value(1))
	second := strings.ToLower(axes[1].value(1))
	// Around a pole both axes point the same way, and only their names tell them apart.
	if first == second {
		return strings.HasPrefix(strings.ToLower(axes[0].value(0)), "northing")
	}
	return first == "north" && second == "east"
}

func (e element) is(keywords ...string) bool {
	return len(e.parts) > 0 && slices.Contains(keywords, strings.ToUpper(e.word))
}

func (e element) children(keywords ...string) []element {
	return slices.DeleteFunc(slices.Clone(e.parts), func(part element) bool { return !part.is(keywords...) })
}

// value returns a part without its quotes, or nothing if there are too few.
func (e element) value(i int) string {
	if i >= len(e.parts) {
		return ""
	}
	return strings.Trim(e.parts[i].word, `"`)
}

// parseElement reads one element of a text without spacing, as far as it makes sense.
func parseElement(wkt string, depth int) (e element, rest string) {
	const deepest = 32
	end := endOfWord(wkt)
	e.word = wkt[:end]
	rest = wkt[end:]
	if !startsWithOneOf(rest, "[(") || depth > deepest {
		return e, rest
	}
	for len(e.parts) == 0 || startsWithOneOf(rest, ",") {
		var part element
		part, rest = parseElement(rest[1:], depth+1)
		e.parts = append(e.parts, part)
	}
	if startsWithOneOf(rest, "])") {
		rest = rest[1:]
	}
	return e, rest
}

func startsWithOneOf(wkt, characters string) bool {
	return wkt != "" && strings.IndexByte(characters, wkt[0]) >= 0
}

// endOfWord returns the place of the first bracket or comma that is not in quotes.
func endOfWord(wkt string) int {
	quoted := false
	for i, c := range wkt {
		quoted = quoted != (c == '"')
		if !quoted && strings.ContainsRune("[](),", c) {
			return i
		}
	}
	return len(wkt)
}

// withoutSpacing removes the white space that is not in quotes.
func withoutSpacing(wkt string) string {
	var kept strings.Builder
	quoted := false
	for _, c := range wkt {
		quoted = quoted != (c == '"')
		if quoted || !unicode.IsSpace(c) {
			kept.WriteRune(c)
		}
	}
	return kept.String()
}
