package pixfmt

import (
	"cmp"
	"image"
	"slices"
)

// Plane describes the unpacked values of one component. Each value takes
// [Component.ValueSize] bytes, little-endian; signed values are sign-extended
// and complex values are real, then imaginary.
type Plane struct {
	// Component has no AlignSize: that belongs to a layout.
	Component
	// StepX and StepY are the pixels across and down that share one value.
	StepX, StepY int
}

// Bounds returns the values of the plane that the pixels of r use.
func (p Plane) Bounds(r image.Rectangle) image.Rectangle {
	return image.Rect(r.Min.X/p.StepX, r.Min.Y/p.StepY,
		(r.Max.X+p.StepX-1)/p.StepX, (r.Max.Y+p.StepY-1)/p.StepY)
}

// Planes returns one plane per component, with multi-Y luma as one plane and
// without padding components. They are ordered by type, except that green, blue
// and red come in that order; equal types keep their stored order. So layouts
// that hold the same values have equal planes.
//
// Plane 0 of RGB is thus green, as in FFmpeg's planar RGB. [Layout.PlaneOf] finds a plane by its type.
func (l Layout) Planes() []Plane {
	owners := l.planeOwners()
	planes := make([]Plane, len(owners))
	for i, owner := range owners {
		planes[i] = Plane{Component: l.Components[owner], StepX: 1, StepY: 1}
		planes[i].AlignSize = 0
		if planes[i].Type.isChroma() {
			planes[i].StepX, planes[i].StepY = l.Sampling.Factors()
		}
	}
	return planes
}

// PlaneOf returns the index in [Layout.Planes] of the first plane of a type, or -1 if there is none.
func (l Layout) PlaneOf(t ComponentType) int {
	return slices.IndexFunc(l.planeOwners(), func(owner int) bool { return l.Components[owner].Type == t })
}

// PlaneIndices returns, for each component, the index of its plane in
// [Layout.Planes], or -1 for a padding component.
func (l Layout) PlaneIndices() []int {
	indices := slices.Repeat([]int{-1}, len(l.Components))
	luma := -1
	for plane, owner := range l.planeOwners() {
		indices[owner] = plane
		if l.Components[owner].Type == Luma {
			luma = plane
		}
	}
	for i, c := range l.Components {
		// The further Y components of a multi-Y layout share the plane of the first.
		if c.Type == Luma && indices[i] < 0 {
			indices[i] = luma
		}
	}
	return indices
}

// planeOwners returns, for each plane, the first component that fills it.
func (l Layout) planeOwners() []int {
	var owners []int
	haveLuma := false
	for i, c := range l.Components {
		furtherLuma := c.Type == Luma && haveLuma && l.Interleave == InterleaveMultiY
		if c.Type == Padding || furtherLuma {
			continue
		}
		haveLuma = haveLuma || c.Type == Luma
		owners = append(owners, i)
	}
	slices.SortStableFunc(owners, func(a, b int) int {
		return cmp.Compare(planeRank(l.Components[a].Type), planeRank(l.Components[b].Type))
	})
	return owners
}

// planeRank orders types by their numbers, but puts red just after blue, as FFmpeg's planar RGB does.
func planeRank(t ComponentType) int {
	if t == Red {
		return int(Blue)*2 + 1
	}
	return int(t) * 2
}

// Planar returns the layout whose bytes are the given planes, one after the
// other. Signed values that do not fill their bytes are the exception: a layout
// pads them with zeros where a plane extends the sign.
func Planar(planes []Plane) Layout {
	var l Layout
	l.LittleEndian = slices.ContainsFunc(planes, func(p Plane) bool { return p.Bits > 8 })
	for _, p := range planes {
		c := p.Component
		c.AlignSize = 0
		if l.LittleEndian || c.Bits != 8 {
			c.AlignSize = c.ValueSize()
		}
		l.Components = append(l.Components, c)
		for _, s := range []Sampling{Sampling422, Sampling420, Sampling411} {
			if x, y := s.Factors(); x == p.StepX && y == p.StepY {
				l.Sampling = s
			}
		}
	}
	return l
}
