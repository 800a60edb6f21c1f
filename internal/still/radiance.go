package still

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/media"
)

// radianceOrders are the directions in which a file's rows and columns run. The decoder takes all for the first.
var radianceOrders = map[string]media.Orientation{
	"-Y+X": {},
	"-Y-X": {Mirror: true},
	"+Y-X": {Turns: 2},
	"+Y+X": {Turns: 2, Mirror: true},
}

func readRadiance(r *reading, file []byte) error {
	header, rest, found := bytes.Cut(file, []byte("\n\n"))
	if !found {
		return nil
	}
	for line := range strings.Lines(string(header)) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		r.radianceVariable(key, strings.TrimSpace(value))
	}
	size, _, _ := bytes.Cut(rest, []byte("\n"))
	words := strings.Fields(string(size))
	if len(words) != 4 {
		return nil
	}
	orientation, isInRows := radianceOrders[words[0]+words[2]]
	if !isInRows {
		return cannotRead("a Radiance file that is stored column by column")
	}
	r.Orientation = orientation
	return nil
}

func (r *reading) radianceVariable(key, value string) {
	number, _ := strconv.ParseFloat(value, 64) // what is no number is not one either
	switch key {
	case "FORMAT":
		if value != "32-bit_rle_rgbe" {
			r.alters("gives the values of the format %q as red, green and blue", value)
		}
	case "EXPOSURE", "GAMMA", "COLORCORR", "VIEW":
		if number != 1 {
			r.drops("the Radiance variable "+key, value)
		}
	case "PRIMARIES":
		var points chromaticities
		words := strings.Fields(value)
		for i := range min(len(points), len(words)) {
			points[i], _ = strconv.ParseFloat(words[i], 64) // as above
		}
		// Some programs write zeros where they know none.
		if points != (chromaticities{}) {
			r.takeChromaticities(points)
		}
	}
}
