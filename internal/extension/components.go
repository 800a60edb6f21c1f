package extension

import (
	"cmp"
	"slices"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Mapping gives a component's new index, or false if it is gone.
type Mapping func(media.ComponentIndex) (media.ComponentIndex, bool)

// Remap returns a copy of the extensions with new indices, less what speaks only
// of components that are gone. An empty list becomes all, before it is mapped.
func Remap(e *media.Extensions, all []media.ComponentIndex, mapping Mapping) media.Extensions {
	out := media.Extensions{Unstored: e.Unstored}
	// list and one map indices in place, and report whether their box still speaks of anything.
	list := func(components *[]media.ComponentIndex) bool {
		from := *components
		if len(from) == 0 {
			from = all
		}
		*components = nil
		for _, c := range from {
			if mapped, ok := mapping(c); ok {
				*components = append(*components, mapped)
			}
		}
		return len(from) == 0 || len(*components) > 0
	}
	one := func(c *media.ComponentIndex) (ok bool) {
		*c, ok = mapping(*c)
		return ok
	}
	if e.Palette != nil {
		columns := kept(e.Palette.Columns, func(c *media.PaletteColumn) bool { return one(&c.Component) })
		out.Palette = &media.Palette{Columns: columns}
	}
	if e.Pattern != nil {
		out.Pattern = new(*e.Pattern)
		out.Pattern.Cells = kept(e.Pattern.Cells, func(c *media.PatternCell) bool { return one(&c.Component) })
	}
	out.Levels = kept(e.Levels, func(v *media.Level) bool { return one(&v.Component) })
	out.Polarizations = kept(e.Polarizations, func(v *media.Polarization) bool { return list(&v.Components) })
	out.Corrections = kept(e.Corrections, func(v *media.Correction) bool { return list(&v.Components) })
	out.BadPixels = kept(e.BadPixels, func(v *media.BadPixels) bool { return list(&v.Components) })
	if e.Disparity != nil {
		disparity := *e.Disparity
		if list(&disparity.Components) {
			out.Disparity = &disparity
		}
	}
	if e.Depth != nil {
		depth := *e.Depth
		if list(&depth.Components) {
			out.Depth = &depth
		}
	}
	return out
}

// kept returns changed copies of the values for which change returns true.
func kept[T any](values []T, change func(*T) bool) []T {
	var out []T
	for _, v := range values {
		if change(&v) {
			out = append(out, v)
		}
	}
	return out
}

// Move adds the extensions and content IDs of one picture to another, whose layout is set.
// planes gives the new index of each plane of the first, or -1 if it is gone.
// shared means that the second picture has planes from elsewhere too.
func Move(to, from *media.Picture, planes []int, shared bool) {
	survives := func(t pixfmt.ComponentType) bool {
		i := slices.IndexFunc(from.Layout.Planes(), func(p pixfmt.Plane) bool { return p.Type == t })
		return i >= 0 && planes[i] >= 0 && to.Layout.Has(t)
	}
	source := from.Extensions
	if !survives(pixfmt.Palette) {
		source.Palette = nil
	}
	if !survives(pixfmt.FilterArray) {
		source.Pattern = nil
	}
	// The unstored components are the colours of those two, and go with them.
	hadTable := from.Palette != nil || from.Pattern != nil
	hasTable := source.Palette != nil || source.Pattern != nil
	if hadTable && !hasTable {
		source.Unstored = nil
	}
	// An empty list means every component, which must not come to include the planes from elsewhere.
	var all []media.ComponentIndex
	if shared {
		for i := range planes {
			all = append(all, media.ComponentIndex(i))
		}
	}
	firstUnstored := len(to.Components())
	mapping := func(c media.ComponentIndex) (media.ComponentIndex, bool) {
		if unstored := int(c) - len(planes); unstored >= 0 {
			return media.ComponentIndex(firstUnstored + unstored), unstored < len(source.Unstored)
		}
		return media.ComponentIndex(planes[c]), planes[c] >= 0
	}
	moved := Remap(&source, all, mapping)
	had, _ := readIDs(to)
	merge(&to.Extensions, &moved)
	moveIDs(to, had, from, mapping)
}

// merge appends the lists of from. Of a box that a picture has only once, that of to stays.
func merge(to, from *media.Extensions) {
	*to = media.Extensions{
		Unstored:      slices.Concat(to.Unstored, from.Unstored),
		Levels:        slices.Concat(to.Levels, from.Levels),
		Polarizations: slices.Concat(to.Polarizations, from.Polarizations),
		Corrections:   slices.Concat(to.Corrections, from.Corrections),
		BadPixels:     slices.Concat(to.BadPixels, from.BadPixels),
		Palette:       cmp.Or(to.Palette, from.Palette),
		Pattern:       cmp.Or(to.Pattern, from.Pattern),
		Disparity:     cmp.Or(to.Disparity, from.Disparity),
		Depth:         cmp.Or(to.Depth, from.Depth),
	}
}
