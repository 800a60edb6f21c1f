// Package epsg knows the few facts about each EPSG coordinate system that it takes to move one between
// GeoTIFF and GeoHEIF. None of them can be told from the number.
package epsg

import (
	_ "embed"
	"fmt"
	"strconv"
	"strings"
	"sync"
)

// Code is the number of a system, a unit or an ellipsoid. Zero is none.
type Code int

// Kind is a kind of system.
type Kind string

// The kinds.
const (
	Unknown    Kind = ""
	Geographic Kind = "geographic"
	// Geographic3D is a geographic system with heights above its ellipsoid.
	Geographic3D Kind = "geographic3D"
	Projected    Kind = "projected"
	Vertical     Kind = "vertical"
	Compound     Kind = "compound"
)

// Facts describe a system. Those that its kind does not have are zero.
type Facts struct {
	Kind Kind
	// NorthFirst means that latitude comes before longitude, or northing before easting.
	NorthFirst bool
	Unit       Code
	// Base is the horizontal part of a compound system, and the geographic system under any other.
	Base Code
	// Heights is the vertical part of a compound system.
	Heights Code
	// Ellipsoid is that of a geographic system, and its axes are in metres.
	Ellipsoid            Code
	SemiMajor, SemiMinor float64
}

// Lookup returns the facts of a system. Their kind is [Unknown] if it is not in the table.
func Lookup(code Code) Facts { return table()[code] }

// CompoundOf returns the system that is made of two others, or zero if there is none.
func CompoundOf(horizontal, vertical Code) Code {
	wanted := Facts{Kind: Compound, Base: horizontal, Heights: vertical}
	var lowest Code
	for code, facts := range table() {
		if facts == wanted && (lowest == 0 || code < lowest) {
			lowest = code
		}
	}
	return lowest
}

//go:generate sh -c "/usr/bin/python3 generate.py > codes.txt"
//go:embed codes.txt
var codes string

// table does not look for errors in its text, because the tests do.
var table = sync.OnceValue(func() map[Code]Facts {
	all := map[Code]Facts{}
	for line := range strings.Lines(codes) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		description, ranges, _ := strings.Cut(line, ":")
		facts := parseFacts(description)
		for span := range strings.FieldsSeq(ranges) {
			first, last := parseRange(span)
			for code := first; code <= last; code++ {
				all[code] = facts
			}
		}
	}
	return all
})

func parseFacts(description string) Facts {
	kind, rest, _ := strings.Cut(description, " ")
	f := Facts{Kind: Kind(kind)}
	var firstAxis string
	switch f.Kind {
	case Geographic:
		_, _ = fmt.Sscan(rest, &firstAxis, &f.Unit, &f.Ellipsoid, &f.SemiMajor, &f.SemiMinor)
	case Geographic3D:
		_, _ = fmt.Sscan(rest, &firstAxis, &f.Base)
	case Projected:
		_, _ = fmt.Sscan(rest, &firstAxis, &f.Unit, &f.Base)
	case Vertical:
		_, _ = fmt.Sscan(rest, &f.Unit)
	default:
		_, _ = fmt.Sscan(rest, &f.Base, &f.Heights)
	}
	f.NorthFirst = firstAxis == "north"
	return f
}

// parseRange reads "4326" or "32601-32660".
func parseRange(span string) (first, last Code) {
	from, to, isRange := strings.Cut(span, "-")
	if !isRange {
		to = from
	}
	return Parse(from), Parse(to)
}

// Parse returns the code that a text is, or zero.
func Parse(text string) Code {
	number, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0
	}
	return Code(number)
}
