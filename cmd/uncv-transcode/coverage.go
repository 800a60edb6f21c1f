package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/uncv-go/uncv/transcode"
)

// coverage says how far a comparison of two files went.
type coverage struct {
	Compared    []transcode.DifferenceKind `json:"compared"`
	Ignored     []transcode.DifferenceKind `json:"ignored"`
	NotCompared []string                   `json:"not_compared"`
}

// newCoverage makes no list nil, so that the JSON always has all three.
func newCoverage(c transcode.Comparison) coverage {
	return coverage{
		Compared:    append([]transcode.DifferenceKind{}, c.Compared...),
		Ignored:     append([]transcode.DifferenceKind{}, c.Ignored...),
		NotCompared: append([]string{}, c.NotCompared...),
	}
}

// kindWords are the words for the kinds whose names do not fit a sentence.
var kindWords = map[transcode.DifferenceKind]string{
	transcode.DifferentLabel:    "labels",
	transcode.DifferentTracks:   "other tracks",
	transcode.DifferentPlayback: "playback settings",
	transcode.DifferentSideData: "side data",
}

// besideFrames names what was compared beside the frames themselves.
func (c coverage) besideFrames() []string {
	var list []string
	for _, kind := range c.Compared {
		words, isReworded := kindWords[kind]
		switch {
		case isReworded:
			list = append(list, words)
		case kind != transcode.DifferentPicture && kind != transcode.DifferentFrames:
			list = append(list, string(kind))
		}
	}
	return list
}

// brief returns the coverage of a conversion's check, for its summary.
func (c coverage) brief() string {
	line := strings.Join(append([]string{"frames"}, c.besideFrames()...), ", ")
	if len(c.NotCompared) > 0 {
		line += "; not compared: " + strings.Join(c.NotCompared, "; ")
	}
	return line
}

func joinKinds(kinds []transcode.DifferenceKind) string {
	var names []string
	for _, kind := range kinds {
		names = append(names, string(kind))
	}
	return strings.Join(names, ", ")
}

// parseKinds reads a list such as "metadata, Labels".
func parseKinds(list string) ([]transcode.DifferenceKind, error) {
	all := transcode.DifferenceKinds()
	var kinds []transcode.DifferenceKind
	for name := range strings.SplitSeq(list, ",") {
		i := slices.IndexFunc(all, func(kind transcode.DifferenceKind) bool { return stem(string(kind)) == stem(name) })
		switch {
		case i >= 0:
			kinds = append(kinds, all[i])
		case strings.TrimSpace(name) != "":
			return nil, fmt.Errorf("there is no kind %q; the kinds are %s", strings.TrimSpace(name), joinKinds(all))
		}
	}
	if len(kinds) == 0 {
		return nil, errors.New("name some of these kinds: " + joinKinds(all))
	}
	return kinds, nil
}

// stem returns a name without its case, its separators and any plural.
func stem(name string) string {
	isSeparator := func(r rune) bool { return unicode.IsSpace(r) || r == '-' || r == '_' }
	joined := strings.Join(strings.FieldsFunc(strings.ToLower(name), isSeparator), "")
	return strings.TrimSuffix(joined, "s")
}
