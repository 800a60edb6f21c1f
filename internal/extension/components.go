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
		out.Palette = &media.Palette{Columns: kept(e.Palette.Columns, func(c *media.PaletteColumn) bool { return one(&c.Component) })}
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
		if v := *e.Disparity; list(&v.Components) {
			out.Disparity = &v
		}
	}
	if e.Depth != nil {
		if v := *e.Depth; list(&v.Components) {
			out.Depth = &v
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

// Move adds the extensions of one picture to another, whose layout is set.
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
	if source.Palette == nil && source.Pattern == nil && (from.Palette != nil || from.Pattern != nil) {
		source.Unstored = nil
	}
	var all []media.ComponentIndex
	for i := 0; shared && i < len(planes); i++ {
		all = append(all, media.ComponentIndex(i))
	}
	firstUnstored := len(to.Components())
	moved := Remap(&source, all, func(c media.ComponentIndex) (media.ComponentIndex, bool) {
		if unstored := int(c) - len(planes); unstored >= 0 {
			return media.ComponentIndex(firstUnstored + unstored), unstored < len(source.Unstored)
		}
		return media.ComponentIndex(planes[c]), planes[c] >= 0
	})
	merge(&to.Extensions, &moved)
}

func merge(to, from *media.Extensions) {
	*to = media.Extensions{
		Unstored: slices.Concat(to.Unstored, from.Unstored), Levels: slices.Concat(to.Levels, from.Levels),
		Polarizations: slices.Concat(to.Polarizations, from.Polarizations), Corrections: slices.Concat(to.Corrections, from.Corrections),
		BadPixels: slices.Concat(to.BadPixels, from.BadPixels),
		Palette:   cmp.Or(to.Palette, from.Palette), Pattern: cmp.Or(to.Pattern, from.Pattern),
		Disparity: cmp.Or(to.Disparity, from.Disparity), Depth: cmp.Or(to.Depth, from.Depth),
	}
}
