// Package labels is the one table of a picture's labels. The account, verifying,
// `info` and grids all work from it, so a new label needs no code in any of them.
package labels

import (
	"cmp"
	"slices"

	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/media"
)

// Name is what a label is called in messages and reports.
type Name string

// The labels.
const (
	NameColour         Name = "colour"
	NameICCProfile     Name = "ICC profile"
	NameChromaLocation Name = "chroma location"
	NameMastering      Name = "mastering display"
	NameContentLight   Name = "content light level"
	NameAspect         Name = "pixel aspect ratio"
	NameAperture       Name = "clean aperture"
	NameOrientation    Name = "orientation"
	NameFieldOrder     Name = "field order"
	NameStereo         Name = "stereo packing"
	NameExtensions     Name = "component extensions"

	// These are among a picture's boxes.
	NameSystem       Name = geo.NameSystem
	NameTransform    Name = geo.NameTransform
	NameTiePoints    Name = geo.NamePoints
	NameGeoKeys      Name = geo.NameKeys
	NameNoData       Name = geo.NameNoData
	NameComponentIDs Name = "component content IDs"
)

// definition is one row of the table.
type definition struct {
	name Name
	// meaning puts the label into words, or returns [Absent]. It is also the
	// comparison: two pictures agree on a label if they get the same words.
	meaning func(p *media.Picture) string
	// inherit fills in a picture's label from one of its tiles. It is nil for a
	// label that is not true of the whole just because it is true of a part.
	inherit func(whole, tile *media.Labels)
}

var table = []definition{
	{NameColour, colourMeaning, func(whole, tile *media.Labels) {
		whole.Colour = cmp.Or(whole.Colour, tile.Colour)
	}},
	{NameICCProfile, iccProfileMeaning, func(whole, tile *media.Labels) {
		if whole.ICCProfile == nil {
			whole.ICCProfile = tile.ICCProfile
			whole.ICCRestricted = tile.ICCRestricted
		}
	}},
	{NameChromaLocation, chromaLocationMeaning, func(whole, tile *media.Labels) {
		whole.ChromaLocation = cmp.Or(whole.ChromaLocation, tile.ChromaLocation)
	}},
	{NameMastering, masteringMeaning, func(whole, tile *media.Labels) {
		whole.Mastering = cmp.Or(whole.Mastering, tile.Mastering)
	}},
	{NameContentLight, contentLightMeaning, func(whole, tile *media.Labels) {
		whole.ContentLight = cmp.Or(whole.ContentLight, tile.ContentLight)
	}},
	{NameAspect, aspectMeaning, func(whole, tile *media.Labels) {
		whole.Aspect = cmp.Or(whole.Aspect, tile.Aspect)
	}},
	{NameAperture, apertureMeaning, nil},
	{NameOrientation, orientationMeaning, nil},
	{NameFieldOrder, fieldOrderMeaning, nil},
	{NameStereo, stereoMeaning, nil},
	{NameExtensions, extensionsMeaning, nil},
	{NameSystem, geoMeaning(NameSystem), nil},
	{NameTransform, geoMeaning(NameTransform), nil},
	{NameTiePoints, geoMeaning(NameTiePoints), nil},
	{NameGeoKeys, geoMeaning(NameGeoKeys), nil},
	{NameNoData, geoMeaning(NameNoData), nil},
	{NameComponentIDs, componentIDsMeaning, nil},
}

// Label is one label of a picture, in words.
type Label struct {
	Name  Name
	Value string
}

// Absent is the value of a label that says nothing.
const Absent = "none"

// Meaning lists the labels in a fixed order. Pictures that are shown alike get equal lists.
// Leaving out [NameExtensions] saves digesting tables that can be larger than the picture.
func Meaning(p *media.Picture, except ...Name) []Label {
	var list []Label
	for _, d := range table {
		if !slices.Contains(except, d.name) {
			list = append(list, Label{Name: d.name, Value: d.meaning(p)})
		}
	}
	return list
}

// States reports whether a picture's label says more than its absence would.
func States(p *media.Picture, name Name) bool {
	return slices.ContainsFunc(table, func(d definition) bool { return d.name == name && d.meaning(p) != Absent })
}

// Mismatch is a label on which two pictures disagree.
type Mismatch struct {
	Name          Name
	First, Second string
}

// Compare returns the labels on which two pictures disagree.
func Compare(first, second *media.Picture) []Mismatch {
	var mismatches []Mismatch
	for _, d := range table {
		m := Mismatch{Name: d.name, First: d.meaning(first), Second: d.meaning(second)}
		if m.Name == NameSystem && m.First == m.Second {
			m = compareDefinitions(first, second)
		}
		if m.First != m.Second {
			mismatches = append(mismatches, m)
		}
	}
	return mismatches
}

// Inherit gives a picture that is made of tiles the labels that a tile has and it lacks.
func Inherit(whole, tile *media.Labels) {
	for _, d := range table {
		if d.inherit != nil {
			d.inherit(whole, tile)
		}
	}
}
