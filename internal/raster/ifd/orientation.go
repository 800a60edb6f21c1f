package ifd

import (
	"slices"

	"github.com/uncv-go/uncv/media"
)

// TagOrientation is the one tag that TIFF, Exif and XMP all use to say how a picture is turned.
const TagOrientation Tag = 274

// orientations are the tag's values, from 1 up. Each comment says where the first row and column are shown.
var orientations = []media.Orientation{
	{},                       // top, left
	{Mirror: true},           // top, right
	{Turns: 2},               // bottom, right
	{Turns: 2, Mirror: true}, // bottom, left
	{Turns: 3, Mirror: true}, // left, top
	{Turns: 3},               // right, top
	{Turns: 1, Mirror: true}, // right, bottom
	{Turns: 1},               // left, bottom
}

// OrientationOf returns what a value of [TagOrientation] means. One that has no meaning is upright.
func OrientationOf(value int64) media.Orientation {
	if value < 1 || value > int64(len(orientations)) {
		return media.Orientation{}
	}
	return orientations[value-1]
}

// OrientationValue is the reverse of [OrientationOf].
func OrientationValue(o media.Orientation) int64 { return int64(slices.Index(orientations, o)) + 1 }
