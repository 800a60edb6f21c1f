package demux

import (
	"cmp"
	"fmt"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// compose finishes a video whose picture and parts are known.
func compose(members []*Video, p *media.Picture, c *composite) (*Video, error) {
	v := &Video{Picture: p, members: members, composite: c, description: &media.Description{Picture: p}}
	for _, m := range members {
		v.Tracks = append(v.Tracks, m.Tracks...)
		v.Items = append(v.Items, m.Items...)
	}
	for _, t := range v.Tracks {
		if len(t.Descriptions) > 1 || t.Len() == 0 {
			const format = "%w: track %d is empty or changes its description, so it cannot be composed with others"
			return nil, fmt.Errorf(format, media.ErrUnsupported, t.ID)
		}
		v.description.Clock = cmp.Or(v.description.Clock, t.Descriptions[0].Clock)
	}
	var limits media.Limits
	if len(v.Tracks) > 0 {
		limits = v.Tracks[0].file.options.Limits
	} else {
		limits = v.Items[0].file.options.Limits
		v.description.Clock = v.Items[0].Clock
	}

	// The members' fields are woven as they are read. For a single field, the flag tells which one it is.
	p.Fields.Separate = false
	if p.Fields.Scan != media.SingleField {
		p.Fields.BottomStoredFirst = false
	}
	padToLayout(p)
	c.planes = p.Layout.Planes()
	c.bounds = p.Bounds()
	if p.Padding != (image.Point{}) {
		c.holes = true
	}

	if _, err := p.Layout.Geometry(p.Width, p.Height); err != nil {
		return nil, fmt.Errorf("%w: the parts make no picture: %w", media.ErrUnsupported, err)
	}
	if err := limits.Check(media.LimitPixels, int64(p.Width)*int64(p.Height)); err != nil {
		return v, err
	}
	return v, limits.Check(media.LimitComponents, int64(len(c.planes)))
}

// retyper may change a plane of the member with an index.
type retyper func(member int, p *pixfmt.Plane)

// composeComponents stacks the members' planes. Without retype the picture has the
// size and labels of the widest member. With it the others serve the first, and it has those.
func composeComponents(members []*Video, retype retyper) (*Video, error) {
	main := members[0].Picture
	for _, m := range members {
		if retype == nil && m.Picture.Unpadded().Dx() > main.Unpadded().Dx() {
			main = m.Picture
		}
	}
	area := main.Unpadded()
	p := &media.Picture{
		Width:  area.Dx(),
		Height: area.Dy(),
		Layout: pixfmt.Planar(stackPlanes(members, area.Size(), retype)),
		Labels: main.Labels,
		Boxes:  slices.DeleteFunc(slices.Clone(main.Boxes), func(b media.Box) bool { return !geo.Understands(b) }),
	}
	if p.Layout.Validate() != nil {
		// No sampling has chroma of that size, so it is enlarged too.
		p.Layout.Sampling = pixfmt.Sampling444
	}
	c := &composite{}
	remaining := p.Layout.PlaneIndices()
	for _, m := range members {
		count := len(m.Picture.Layout.Planes())
		targets := remaining[:count]
		remaining = remaining[count:]
		c.parts = append(c.parts, newPart(m.Picture, area, targets))
		extension.Move(p, m.Picture, targets, true)
		p.Colour = cmp.Or(p.Colour, m.Picture.Colour)
	}
	return compose(members, p, c)
}

// stackPlanes lists the planes of all the members, as they are in a picture of a size.
func stackPlanes(members []*Video, size image.Point, retype retyper) []pixfmt.Plane {
	var planes []pixfmt.Plane
	for i, m := range members {
		own := m.Picture.Unpadded().Size()
		for _, plane := range m.Picture.Layout.Planes() {
			if retype != nil {
				retype(i, &plane)
			}
			// Smaller chroma is subsampling; anything else is enlarged.
			if isChroma(plane) {
				plane.StepX *= (size.X + own.X - 1) / own.X
				plane.StepY *= (size.Y + own.Y - 1) / own.Y
			}
			planes = append(planes, plane)
		}
	}
	return planes
}

func isChroma(p pixfmt.Plane) bool { return p.Type == pixfmt.Cb || p.Type == pixfmt.Cr }

// composeTiles places each tile where the matrix of its track says.
func composeTiles(tiles []*Video) (*Video, error) {
	model := tiles[0].Picture
	c := &composite{holes: true}
	var whole image.Rectangle
	for _, tile := range tiles {
		samePlanes := slices.Equal(tile.Picture.Layout.Planes(), model.Layout.Planes())
		if !samePlanes || tile.Picture.Orientation != model.Orientation {
			return nil, fmt.Errorf("%w: the tile tracks differ in components or orientation", media.ErrUnsupported)
		}
		area := tile.Picture.Unpadded().Add(tile.Tracks[0].Transform.Shift())
		c.parts = append(c.parts, newPart(tile.Picture, area, nil))
		whole = whole.Union(area)
	}
	// The picture starts at the origin, or before it if a tile does.
	whole.Min = image.Pt(min(whole.Min.X, 0), min(whole.Min.Y, 0))
	for i := range c.parts {
		c.parts[i].area = c.parts[i].area.Sub(whole.Min)
	}
	p := &media.Picture{
		Width:      whole.Dx(),
		Height:     whole.Dy(),
		Layout:     model.Layout.Untiled(),
		Labels:     model.Labels,
		Extensions: model.Extensions,
	}
	// These speak of positions within the first tile.
	p.Aperture = nil
	p.Corrections = nil
	p.BadPixels = nil
	return compose(tiles, p, c)
}

// composedFrame takes from each member the frame under way when the first one's starts.
func (v *Video) composedFrame(n int64) (Frame, error) {
	lead, err := v.members[0].Frame(n)
	if err != nil {
		return Frame{}, err
	}
	members := make([]Frame, len(v.members))
	members[0] = lead
	for i := 1; i < len(members); i++ {
		m := v.members[i]
		ticks := media.Rescale(lead.Time, v.Timescale(), m.Timescale())
		// A member that has ended keeps its last frame.
		members[i], err = m.Frame(min(m.indexAt(ticks), m.Len()-1))
		if err != nil {
			return Frame{}, err
		}
	}
	f := Frame{Picture: v.Picture, Sample: lead.Sample, composite: v.composite, members: members, limits: lead.limits}
	f.Description = v.description
	f.Size = 0
	return f, nil
}
