// Package geo reads and writes the boxes that place a picture on the earth, and keeps them true when its
// pixels move. They are OGC GeoHEIF's item properties, and travel in [media.Picture.Boxes].
//
// Columns and rows count stored pixels, before any aperture or orientation, from the outer corner of the first.
package geo

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// The boxes of GeoHEIF.
const (
	typeSystem    media.FourCC = "mcrs"
	typeTransform media.FourCC = "mtxf"
	typePoints    media.FourCC = "tiep"
)

// What messages call the things that this package knows.
const (
	NameSystem    = "coordinate system"
	NameTransform = "map transform"
	NamePoints    = "tie points"
	NameKeys      = "GeoTIFF keys"
	NameNoData    = "no-data value"
)

// names has the name of what each type of box holds.
var names = map[media.FourCC]string{
	typeSystem:      NameSystem,
	typeTransform:   NameTransform,
	typePoints:      NamePoints,
	typeExactPoints: NamePoints,
	typeKeys:        NameKeys,
	typeNoData:      NameNoData,
}

// Understands reports whether a box is one of this package's.
func Understands(b media.Box) bool { return names[b.Type] != "" }

// Reference is all that places a picture. Its coordinates have easting or longitude first, as in GeoTIFF.
type Reference struct {
	// System is zero if there is none.
	System    System
	Transform *Transform
	Points    []Point
	// Keys, unless nil, say more than System does.
	Keys *Keys
	// NoData is the value that marks a pixel as empty, as text.
	NoData string
}

// Read returns what the first well-formed box of each type says.
func Read(boxes []media.Box) Reference {
	var r Reference
	for _, b := range slices.Backward(boxes) {
		// A malformed box is passed over. [Words] and [ForFile] tell of it.
		_ = r.read(b)
	}
	if r.Transform != nil && r.System.NorthFirst {
		r.Transform = new(r.Transform.swapped())
	}
	return r
}

// read takes in one box as it is stored. It changes nothing if the box is malformed or of another package.
func (r *Reference) read(b media.Box) error {
	next := *r
	var err error
	switch b.Type {
	case typeSystem:
		next.System, err = readSystem(b)
	case typeTransform:
		next.Transform, err = readTransform(b)
	case typePoints, typeExactPoints:
		next.Points, err = readPoints(b)
	case typeKeys:
		next.Keys = readKeys(b)
	case typeNoData:
		next.NoData = string(b.Payload)
	}
	if err == nil {
		*r = next
	}
	return err
}

// Boxes is the reverse of [Read]. They must pass through [ForFile] before they are written.
func (r *Reference) Boxes() []media.Box {
	var boxes []media.Box
	if r.System.Horizontal != 0 {
		boxes = append(boxes, r.System.box())
	}
	if r.Transform != nil {
		stored := *r.Transform
		if r.System.NorthFirst {
			stored = stored.swapped()
		}
		boxes = append(boxes, stored.box())
	}
	if len(r.Points) > 0 {
		boxes = append(boxes, exactPointsBox(r.Points))
	}
	if r.Keys != nil {
		boxes = append(boxes, r.Keys.box())
	}
	if r.NoData != "" {
		boxes = append(boxes, media.Box{Type: typeNoData, Payload: []byte(r.NoData)})
	}
	return boxes
}

// flatFlag is the flag of mtxf and tiep for two dimensions instead of three.
const flatFlag = 1

// readFinite reads a double that must be a number.
func readFinite(r *box.Reader) float64 {
	value := math.Float64frombits(r.Uint(8))
	if !IsFinite(value) {
		r.Malformed("it holds %v", value)
	}
	return value
}

// IsFinite reports whether all the values are numbers, and none is infinite.
func IsFinite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

func writeDoubles(w *box.Writer, values ...float64) {
	for _, v := range values {
		w.Data = binary.BigEndian.AppendUint64(w.Data, math.Float64bits(unsignedZero(v)))
	}
}

// unsignedZero turns -0 into 0, and leaves any other value.
func unsignedZero(v float64) float64 {
	if v == 0 {
		return 0
	}
	return v
}

// finish returns the error of a box that should have been read to its end.
func finish(r *box.Reader) error {
	if r.Len() > 0 {
		r.Malformed("it is too long")
	}
	return r.Err()
}
