package convert

import (
	"fmt"
	"image"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// pick is a plane of the result and the source plane that fills it.
type pick struct {
	pixfmt.Plane
	source int
}

// relabel gives the plane one of the standard's types, which have no URI.
func (p *pick) relabel(t pixfmt.ComponentType) {
	p.Type = t
	p.URI = ""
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
	// sources gives the old index of each new plane, and moved the new index of each old one, or -1.
	sources := make([]int, len(picks))
	moved := slices.Repeat([]int{-1}, len(before.Layout.Planes()))
	for i, plane := range p.Layout.PlaneIndices() {
		sources[plane] = picks[i].source
		moved[picks[i].source] = plane
	}
	inPlace := slices.IsSorted(sources) && !slices.Contains(moved, -1)
	if inPlace && slices.Equal(p.Layout.Planes(), before.Layout.Planes()) {
		return
	}
	c.moveComponents(p, moved)
	if p.Layout.Sampling == pixfmt.Sampling444 {
		p.ChromaLocation = media.ChromaUnstated
	}
	c.add(p, func(w *work, planes []native.Plane, r image.Rectangle) error {
		if err := w.fetchOnly(w.withFieldRows(r), func(plane int) bool { return moved[plane] >= 0 }); err != nil {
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
		picks = append(picks, pick{planes[source], source})
		kept = append(kept, planes[source])
	}
	if modelOf(kept) != ycbcr {
		fullChroma(picks)
	}
	return picks
}

// fullChroma gives every pick a value for each pixel, in place.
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

// repeatChroma makes the picture 4:4:4.
func (c *Chain) repeatChroma() { c.rearrange(fullChroma(c.picks(c.allPlanes()))) }

// sourcesOf returns the planes of components that are counted in stored order.
func (c *Chain) sourcesOf(components []int) ([]int, error) {
	l := c.Picture.Layout
	var sources []int
	for _, component := range components {
		exists := component >= 0 && component < len(l.Components)
		if !exists || l.Components[component].Type == pixfmt.Padding {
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
	// Several Y components of a multi-Y layout are one plane.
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
		planes = append(planes, p.Plane)
		// Alpha is a band to look at only when it is chosen alone.
		if p.Type != pixfmt.Alpha || len(picks) == 1 {
			bands = append(bands, &picks[i])
		}
	}
	m := modelOf(planes)
	switch {
	case m == ycbcr || m == indirect:
		return c.Select(components)
	case len(bands) == 1 && !measures(bands[0].Type):
		bands[0].relabel(pixfmt.Monochrome)
	case len(bands) == 3:
		for i, band := range bands {
			band.relabel(pixfmt.Red + pixfmt.ComponentType(i))
		}
	case len(bands) != 1:
		return fmt.Errorf("a picture is made of one or three components, not %d", len(bands))
	}
	c.rearrange(picks)
	return nil
}

// reportDropped warns of the planes that are not among those used.
func (c *Chain) reportDropped(planes []pixfmt.Plane, used []int) {
	var names []string
	for i, p := range planes {
		if !slices.Contains(used, i) {
			names = append(names, nameOf(p))
		}
	}
	switch {
	case len(names) > 4:
		c.loss("%d of the %d components are dropped", len(names), len(planes))
	case len(names) > 0:
		c.loss("components are dropped: %s", strings.Join(names, ", "))
	}
}

// nameOf returns what a warning calls a plane.
func nameOf(p pixfmt.Plane) string {
	switch p.Type {
	case pixfmt.Alpha:
		return "alpha"
	case pixfmt.Depth:
		return "depth"
	default:
		return p.String()
	}
}

// dropExtensions removes the picture's extensions, with a warning if it has any.
func (c *Chain) dropExtensions(why string) {
	if names := extension.Names(&c.Picture.Extensions); len(names) > 0 {
		c.lossOfLabel(labels.NameExtensions, "%s, so this is dropped: %s", why, strings.Join(names, ", "))
	}
	extension.Clear(c.Picture)
}

// KeepStored makes a picture that codecs take out of the stored values, without
// applying what they mean: indices, mosaics and distances become grey, and inks
// red, green, blue and alpha.
func (c *Chain) KeepStored() {
	planes := c.Picture.Layout.Planes()
	m, used := visible(planes)
	// A fourth ink takes the place of alpha.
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
		picks[0].relabel(pixfmt.Monochrome)
	default:
	}
	c.rearrange(picks)
}
