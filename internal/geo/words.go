package geo

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// Words says what a picture's boxes state under one of the names, or returns nothing. Boxes that mean the
// same get the same words, and no others do.
func Words(boxes []media.Box, name string) string {
	northFirst := name == NameTransform && Read(boxes).System.NorthFirst
	var list []string
	for _, b := range boxes {
		if names[b.Type] == name {
			list = append(list, boxInWords(b, northFirst))
		}
	}
	return strings.Join(slices.Compact(list), "; also ")
}

// Definition stands for the text that defines the boxes' system. It is empty if they only name one.
func Definition(boxes []media.Box) string {
	s := Read(boxes).System
	if s.definition == "" {
		return ""
	}
	return fmt.Sprintf("%v (well-known text, %s)", s, text.Digest([]byte(s.definition)))
}

// boxInWords describes one box. It puts the easting first, so it needs to know the order of the system's axes.
func boxInWords(b media.Box, northFirst bool) string {
	var r Reference
	err := r.read(b)
	switch {
	case err != nil:
		return fmt.Sprintf("unreadable %v box, %s", b.Type, text.Digest(b.Payload))
	case b.Type == typeSystem:
		return r.System.String()
	case b.Type == typeTransform && northFirst:
		return r.Transform.swapped().String()
	case b.Type == typeTransform:
		return r.Transform.String()
	case b.Type == typeKeys:
		return r.Keys.Words
	case b.Type == typeNoData:
		return r.NoData
	default:
		return pointsInWords(r.Points)
	}
}

func (t Transform) String() string {
	x, y := t.X, t.Y
	if !t.IsFlat() {
		z := t.Z
		return fmt.Sprintf("origin %s; a column adds %s; a row adds %s; a layer adds %s",
			Numbers(x.Origin, y.Origin, z.Origin), Numbers(x.Column, y.Column, z.Column),
			Numbers(x.Row, y.Row, z.Row), Numbers(x.Layer, y.Layer, z.Layer))
	}
	if x.Row == 0 && y.Column == 0 {
		return fmt.Sprintf("origin %s; pixel size %s", Numbers(x.Origin, y.Origin), Numbers(x.Column, y.Row))
	}
	return fmt.Sprintf("origin %s; a column adds %s; a row adds %s",
		Numbers(x.Origin, y.Origin), Numbers(x.Column, y.Column), Numbers(x.Row, y.Row))
}

func (p Point) String() string {
	coordinates := []float64{p.X, p.Y}
	if p.Z != 0 {
		coordinates = append(coordinates, p.Z)
	}
	return fmt.Sprintf("pixel %s at %s", Numbers(p.Column, p.Row), Numbers(coordinates...))
}

// pointsInWords lists the first few points, and lets a digest stand for the rest.
func pointsInWords(points []Point) string {
	const most = 4
	var list []string
	for _, p := range points {
		list = append(list, p.String())
	}
	return text.Abridged(list, most, "; ")
}

// Numbers lists values with all the digits that tell them from any others.
func Numbers(values ...float64) string {
	var list []string
	for _, v := range values {
		format := byte('f')
		if size := math.Abs(v); v != 0 && (size < 1e-9 || size > 1e15) {
			format = 'e'
		}
		list = append(list, strconv.FormatFloat(unsignedZero(v), format, -1, 64))
	}
	return strings.Join(list, ", ")
}
