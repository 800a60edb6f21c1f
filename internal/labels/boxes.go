package labels

import (
	"cmp"
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/media"
)

// IsLabel reports whether one of a picture's boxes is in the table, and so is understood.
func IsLabel(b media.Box) bool { return geo.Understands(b) || extension.HoldsIDs(b) }

// OtherBoxes returns those of a picture's boxes that are not understood.
func OtherBoxes(p *media.Picture) []media.Box {
	return slices.DeleteFunc(slices.Clone(p.Boxes), IsLabel)
}

// IsMetadata reports whether a label says what a picture is of, and not how to show it.
func (n Name) IsMetadata() bool {
	metadata := []Name{NameSystem, NameTransform, NameTiePoints, NameGeoKeys, NameNoData, NameComponentIDs}
	return slices.Contains(metadata, n)
}

func geoMeaning(name Name) func(*media.Picture) string {
	return func(p *media.Picture) string { return cmp.Or(geo.Words(p.Boxes, string(name)), Absent) }
}

func componentIDsMeaning(p *media.Picture) string { return cmp.Or(extension.IDsInWords(p), Absent) }

// compareDefinitions looks closer at systems of one code. A text that has the code agrees
// with the bare code, but two texts must agree with each other.
func compareDefinitions(first, second *media.Picture) Mismatch {
	m := Mismatch{Name: NameSystem, First: geo.Definition(first.Boxes), Second: geo.Definition(second.Boxes)}
	if m.First == "" || m.Second == "" {
		return Mismatch{}
	}
	return m
}
