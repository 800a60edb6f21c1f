package convert

import (
	"slices"

	"github.com/uncv-go/uncv/pixfmt"
)

// model is how a set of components makes a picture.
type model uint8

const (
	// unknown components are shown as grey, by the first of them.
	unknown model = iota
	grey
	rgb
	ycbcr
	cmyk
	// indirect is a palette or a filter array.
	indirect
)

// plain reports whether pictures of the model are shown, and converted, as they are.
func (m model) plain() bool { return m == grey || m == rgb || m == ycbcr }

// modelTypes gives the components that each model of three must have.
var modelTypes = map[model][]pixfmt.ComponentType{
	rgb:   {pixfmt.Red, pixfmt.Green, pixfmt.Blue},
	ycbcr: {pixfmt.Luma, pixfmt.Cb, pixfmt.Cr},
	cmyk:  {pixfmt.Cyan, pixfmt.Magenta, pixfmt.Yellow},
}

// find returns the first plane of one of the types, or -1.
func find(planes []pixfmt.Plane, types ...pixfmt.ComponentType) int {
	return slices.IndexFunc(planes, func(p pixfmt.Plane) bool { return slices.Contains(types, p.Type) })
}

func modelOf(planes []pixfmt.Plane) model {
	m, _ := visible(planes)
	return m
}

// visible returns the model of some planes, and those that it uses, without alpha.
func visible(planes []pixfmt.Plane) (model, []int) {
	for _, m := range []model{rgb, ycbcr, cmyk} {
		var used []int
		for _, t := range modelTypes[m] {
			used = append(used, find(planes, t))
		}
		if key := find(planes, pixfmt.Key); m == cmyk && key >= 0 {
			used = append(used, key)
		}
		if !slices.Contains(used, -1) {
			return m, used
		}
	}
	if i := find(planes, pixfmt.Palette, pixfmt.FilterArray); i >= 0 {
		return indirect, []int{i}
	}
	if i := find(planes, pixfmt.Monochrome, pixfmt.Luma); i >= 0 {
		return grey, []int{i}
	}
	first := slices.IndexFunc(planes, func(p pixfmt.Plane) bool { return p.Type != pixfmt.Alpha })
	return unknown, []int{max(first, 0)}
}

// withAlpha adds the first alpha plane to a list, if there is one.
func withAlpha(planes []pixfmt.Plane, used []int) []int {
	if alpha := find(planes, pixfmt.Alpha); alpha >= 0 && !slices.Contains(used, alpha) {
		return append(slices.Clone(used), alpha)
	}
	return used
}

// measures reports whether a component's values are distances, not light.
func measures(t pixfmt.ComponentType) bool { return t == pixfmt.Depth || t == pixfmt.Disparity }
