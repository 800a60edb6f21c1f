package convert

import (
	"cmp"
	"fmt"
	"image"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// pick is a plane of the result and the source plane that fills it.
type pick struct {
	pixfmt.Plane
	source int
}

// rearrange makes a picture of source planes, whose types may change and whose
// chroma may be repeated.
func (c *Chain) rearrange(picks []pick) {
	before := c.Picture
	var planes []pixfmt.Plane
	for _, p := range picks {
		planes = append(planes, p.Plane)
	}
	p := c.planar(planes)
	sources, moved := make([]int, len(picks)), slices.Repeat([]int{-1}, len(before.Layout.Planes()))
	for i, plane := range p.Layout.PlaneIndices() {
		sources[plane], moved[picks[i].source] = picks[i].source, plane
	}
	if slices.Equal(p.Layout.Planes(), before.Layout.Planes()) && slices.IsSorted(sources) && !slices.Contains(moved, -1) {
		return
	}
	p.Extensions = media.Extensions{}
	extension.Move(p, before, moved, false)
	if p.Layout.Sampling == pixfmt.Sampling444 {
		p.ChromaLocation = media.ChromaUnstated
	}
	c.add(p, func(w *work, planes []native.Plane, r image.Rectangle) error {
		if err := w.fetch(r); err != nil {
			return err
		}
		for i, source := range sources {
			w.copyPlane(planes[i], w.to[i], r, source)
		}
		return nil
	})
}

// picks returns source planes as they are, but with full chroma unless luma and
// both chromas are among them.
func (c *Chain) picks(sources []int) []pick {
	planes := c.Picture.Layout.Planes()
	var picks []pick
	var kept []pixfmt.Plane
	for _, source := range sources {
		picks, kept = append(picks, pick{planes[source], source}), append(kept, planes[source])
	}
	if modelOf(kept) != ycbcr {
		fullChroma(picks)
	}
	return picks
}

func fullChroma(picks []pick) []pick {
	for i := range picks {
		picks[i].StepX, picks[i].StepY = 1, 1
	}
	return picks
}

func (c *Chain) allPlanes() []int {
	all := make([]int, len(c.Picture.Layout.Planes()))
	for i := range all {
		all[i] = i
	}
	return all
}

func (c *Chain) repeatChroma() { c.rearrange(fullChroma(c.picks(c.allPlanes()))) }

// sourcesOf returns the planes of components that are counted in stored order.
func (c *Chain) sourcesOf(components []int) ([]int, error) {
	l := c.Picture.Layout
	var sources []int
	for _, component := range components {
		if component < 0 || component >= len(l.Components) || l.Components[component].Type == pixfmt.Padding {
			return nil, fmt.Errorf("%v has no component %d with values; they count from 0", l, component)
		}
		sources = append(sources, l.PlaneIndices()[component])
	}
	if len(sources) == 0 {
		return nil, fmt.Errorf("no component of %v is chosen", l)
	}
	return sources, nil
}

// Select keeps some components, counted in the stored order of the picture's layout.
func (c *Chain) Select(components []int) error {
	sources, err := c.sourcesOf(components)
	if err != nil {
		return err
	}
	var distinct []int
	for _, source := range sources {
		if !slices.Contains(distinct, source) {
			distinct = append(distinct, source)
		}
	}
	c.rearrange(c.picks(distinct))
	return nil
}

// Show is Select for a picture to look at: one band becomes grey, and three
// become red, green and blue in the order given.
func (c *Chain) Show(components []int) error {
	sources, err := c.sourcesOf(components)
	if err != nil {
		return err
	}
	picks := c.picks(sources)
	var bands []*pick
	var planes []pixfmt.Plane
	for i, p := range picks {
		if planes = append(planes, p.Plane); p.Type != pixfmt.Alpha || len(picks) == 1 {
			bands = append(bands, &picks[i])
		}
	}
	switch m := modelOf(planes); {
	case m == ycbcr || m == indirect:
		return c.Select(components)
	case len(bands) == 1 && !measures(bands[0].Type):
		bands[0].Type, bands[0].URI = pixfmt.Monochrome, ""
	case len(bands) == 3:
		for i, band := range bands {
			band.Type, band.URI = pixfmt.Red+pixfmt.ComponentType(i), ""
		}
	case len(bands) != 1:
		return fmt.Errorf("a picture is made of one or three components, not %d", len(bands))
	}
	c.rearrange(picks)
	return nil
}

// measures reports whether a component's values are distances, not light.
func measures(t pixfmt.ComponentType) bool { return t == pixfmt.Depth || t == pixfmt.Disparity }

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

var modelTypes = map[model][]pixfmt.ComponentType{
	rgb:   {pixfmt.Red, pixfmt.Green, pixfmt.Blue},
	ycbcr: {pixfmt.Luma, pixfmt.Cb, pixfmt.Cr},
	cmyk:  {pixfmt.Cyan, pixfmt.Magenta, pixfmt.Yellow},
}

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
	return unknown, []int{max(slices.IndexFunc(planes, func(p pixfmt.Plane) bool { return p.Type != pixfmt.Alpha }), 0)}
}

// withAlpha adds the first alpha plane to a list, if there is one.
func withAlpha(planes []pixfmt.Plane, used []int) []int {
	if alpha := find(planes, pixfmt.Alpha); alpha >= 0 && !slices.Contains(used, alpha) {
		return append(slices.Clone(used), alpha)
	}
	return used
}

// reportDropped warns of the planes that are not among those used.
func (c *Chain) reportDropped(planes []pixfmt.Plane, used []int) {
	var names []string
	for i, p := range planes {
		if !slices.Contains(used, i) {
			names = append(names, cmp.Or(map[pixfmt.ComponentType]string{pixfmt.Alpha: "alpha", pixfmt.Depth: "depth"}[p.Type], p.String()))
		}
	}
	switch {
	case len(names) > 4:
		c.loss("%d of the %d components are dropped", len(names), len(planes))
	case len(names) > 0:
		c.loss("components are dropped: %s", strings.Join(names, ", "))
	}
}

func (c *Chain) dropExtensions(why string) {
	if names := extension.Names(&c.Picture.Extensions); len(names) > 0 {
		c.loss("%s, so this is dropped: %s", why, strings.Join(names, ", "))
	}
	c.Picture.Extensions = media.Extensions{}
}

// KeepStored makes a picture that codecs take out of the stored values, without
// applying what they mean: indices, mosaics and distances become grey, and inks
// red, green, blue and alpha.
func (c *Chain) KeepStored() {
	planes := c.Picture.Layout.Planes()
	m, used := visible(planes)
	if len(used) < 4 {
		used = withAlpha(planes, used)
	}
	c.reportDropped(planes, used)
	c.dropExtensions("the stored values are exported")
	picks := c.picks(used)
	switch m {
	case cmyk:
		for i := range picks {
			picks[i].Type = pixfmt.Red + pixfmt.ComponentType(i)
		}
	case unknown, grey, indirect:
		picks[0].Type, picks[0].URI = pixfmt.Monochrome, ""
	default:
	}
	c.rearrange(picks)
}
