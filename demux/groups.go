package demux

import (
	"cmp"
	"fmt"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// group returns the tracks of the track's group of a type, in file order, if there are several.
func (t *Track) group(kind media.FourCC) []*Track {
	for _, g := range t.Groups {
		tracks := slices.DeleteFunc(slices.Clone(t.file.Tracks), func(other *Track) bool {
			return !slices.ContainsFunc(other.Groups, func(h media.TrackGroup) bool { return h.Type == kind && h.ID == g.ID })
		})
		if g.Type == kind && len(tracks) > 1 {
			return tracks
		}
	}
	return nil
}

// Composed returns the picture that the track makes together with the others of
// its component group and its tile group. Without any it is [Track.Video].
func (t *Track) Composed() (*Video, error) {
	// Each tile may be a component group of its own, whose tracks all lie in one place.
	var tiles []*Video
	for _, tile := range t.group(media.TileGroup) {
		if slices.ContainsFunc(tiles, func(v *Video) bool { return slices.Contains(v.Tracks, tile) }) {
			continue
		}
		v, err := tile.withComponents()
		if err != nil {
			return nil, err
		}
		tiles = append(tiles, v)
	}
	if len(tiles) < 2 {
		return t.withComponents()
	}
	return composeTiles(tiles)
}

func (t *Track) withComponents() (*Video, error) {
	var members []*Video
	for _, track := range t.group(media.ComponentGroup) {
		v, err := track.Video()
		if err != nil {
			return nil, err
		}
		members = append(members, v)
	}
	if members == nil {
		return t.Video()
	}
	return composeComponents(members, nil)
}

// WithAlpha returns the video with its auxiliary alpha track or item as one more
// component, or the video itself if it has none or has alpha already.
func (v *Video) WithAlpha() (*Video, error) {
	isAlpha := func(urn string) bool {
		role, known := auxiliaryComponent(urn)
		return known && role == pixfmt.Alpha
	}
	var open func() (*Video, error)
	if len(v.Tracks) > 0 {
		if t := first(v.Tracks[0].Auxiliaries(), func(t *Track) bool { return t.Picture() != nil && isAlpha(t.Descriptions[0].AuxiliaryType) }); t != nil {
			open = t.Video
		}
	} else if i := first(v.Items[0].Auxiliaries(), func(i *Item) bool { return isAlpha(i.AuxiliaryType) }); i != nil {
		open = i.Video
	}
	if open == nil || v.Picture.Layout.Has(pixfmt.Alpha) {
		return v, nil
	}
	alpha, err := open()
	if err != nil {
		return nil, err
	}
	// Writers other than this one store alpha as a monochrome picture.
	return composeComponents([]*Video{v, alpha}, func(member int, p *pixfmt.Plane) {
		if member == 1 && p.Type <= pixfmt.Luma {
			p.Type = pixfmt.Alpha
		}
	})
}

// compose finishes a video whose picture and parts are known.
func compose(members []*Video, p *media.Picture, c *composite) (*Video, error) {
	v := &Video{Picture: p, members: members, composite: c, description: &media.Description{Picture: p}}
	for _, m := range members {
		v.Tracks, v.Items = append(v.Tracks, m.Tracks...), append(v.Items, m.Items...)
	}
	for _, t := range v.Tracks {
		if len(t.Descriptions) > 1 || t.Len() == 0 {
			return nil, fmt.Errorf("%w: track %d is empty or changes its description, so it cannot be composed with others", media.ErrUnsupported, t.ID)
		}
		v.description.Clock = cmp.Or(v.description.Clock, t.Descriptions[0].Clock)
	}
	p.Fields.Separate, p.Fields.BottomStoredFirst = false, p.Fields.Scan == media.SingleField && p.Fields.BottomStoredFirst
	padToLayout(p)
	c.planes, c.bounds, c.holes = p.Layout.Planes(), p.Bounds(), c.holes || p.Padding != image.Point{}
	var limits media.Limits
	if len(v.Tracks) > 0 {
		limits = v.Tracks[0].file.options.Limits
	} else {
		limits, v.description.Clock = v.Items[0].file.options.Limits, v.Items[0].Clock
	}
	if _, err := p.Layout.Geometry(p.Width, p.Height); err != nil {
		return nil, fmt.Errorf("%w: the parts make no picture: %w", media.ErrUnsupported, err)
	}
	return v, cmp.Or(limits.Check(media.LimitPixels, int64(p.Width)*int64(p.Height)), limits.Check(media.LimitComponents, int64(len(c.planes))))
}

// composeComponents takes the largest member's size. retype may change the members' planes.
func composeComponents(members []*Video, retype func(member int, p *pixfmt.Plane)) (*Video, error) {
	main := members[0].Picture
	for _, m := range members {
		if retype == nil && m.Picture.Unpadded().Dx() > main.Unpadded().Dx() {
			main = m.Picture
		}
	}
	area := main.Unpadded()
	var planes []pixfmt.Plane
	for i, m := range members {
		for _, plane := range m.Picture.Layout.Planes() {
			if retype != nil {
				retype(i, &plane)
			}
			// Smaller chroma is subsampling; anything else is enlarged.
			if size := m.Picture.Unpadded().Size(); plane.Type == pixfmt.Cb || plane.Type == pixfmt.Cr {
				plane.StepX, plane.StepY = plane.StepX*((area.Dx()+size.X-1)/size.X), plane.StepY*((area.Dy()+size.Y-1)/size.Y)
			}
			planes = append(planes, plane)
		}
	}
	p := &media.Picture{Width: area.Dx(), Height: area.Dy(), Layout: pixfmt.Planar(planes), Labels: main.Labels}
	if p.Layout.Validate() != nil {
		p.Layout.Sampling = pixfmt.Sampling444
	}
	c, targets := &composite{}, p.Layout.PlaneIndices()
	for _, m := range members {
		count := len(m.Picture.Layout.Planes())
		c.parts = append(c.parts, newPart(m.Picture, area, targets[:count]))
		extension.Move(p, m.Picture, targets[:count], true)
		p.Colour, targets = cmp.Or(p.Colour, m.Picture.Colour), targets[count:]
	}
	return compose(members, p, c)
}

// area returns where a tile track lies, by its header.
func (t *Track) area() image.Rectangle {
	size := image.Pt(int(t.DisplayWidth>>16), int(t.DisplayHeight>>16))
	if p := t.Picture(); p != nil {
		size = p.Unpadded().Size()
	}
	return image.Rectangle{Max: size}.Add(t.Transform.Shift())
}

func composeTiles(tiles []*Video) (*Video, error) {
	model, c := tiles[0].Picture, &composite{holes: true}
	var whole image.Rectangle
	for _, tile := range tiles {
		area := tile.Picture.Unpadded().Add(tile.Tracks[0].Transform.Shift())
		if !slices.Equal(tile.Picture.Layout.Planes(), model.Layout.Planes()) || tile.Picture.Orientation != model.Orientation {
			return nil, fmt.Errorf("%w: the tile tracks differ in components or orientation", media.ErrUnsupported)
		}
		c.parts, whole = append(c.parts, newPart(tile.Picture, area, nil)), whole.Union(area)
	}
	whole.Min = image.Pt(min(whole.Min.X, 0), min(whole.Min.Y, 0))
	for i := range c.parts {
		c.parts[i].area = c.parts[i].area.Sub(whole.Min)
	}
	p := &media.Picture{Width: whole.Dx(), Height: whole.Dy(), Layout: model.Layout.Untiled(), Labels: model.Labels, Extensions: model.Extensions}
	p.Aperture, p.Corrections, p.BadPixels = nil, nil, nil
	return compose(tiles, p, c)
}

// composedFrame takes from each member the frame under way when the first one's starts.
func (v *Video) composedFrame(n int64) (Frame, error) {
	f := Frame{Picture: v.Picture, composite: v.composite, members: make([]Frame, len(v.members))}
	for i, m := range v.members {
		if i > 0 {
			n = min(m.indexAt(media.Rescale(f.Time, v.Timescale(), m.Timescale())), m.Len()-1)
		}
		var err error
		if f.members[i], err = m.Frame(n); err != nil {
			return Frame{}, err
		}
		f.Sample, f.limits = f.members[0].Sample, f.members[0].limits
	}
	f.Description, f.Size = v.description, 0
	return f, nil
}
