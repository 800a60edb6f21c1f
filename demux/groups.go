package demux

import (
	"image"
	"slices"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// group returns the tracks of the track's group of a type, in file order, if there are several.
func (t *Track) group(kind media.FourCC) []*Track {
	for _, g := range t.Groups {
		if g.Type != kind {
			continue
		}
		var tracks []*Track
		for _, other := range t.file.Tracks {
			if other.belongsTo(g) {
				tracks = append(tracks, other)
			}
		}
		if len(tracks) > 1 {
			return tracks
		}
	}
	return nil
}

func (t *Track) belongsTo(group media.TrackGroup) bool {
	return slices.ContainsFunc(t.Groups, func(g media.TrackGroup) bool {
		return g.Type == group.Type && g.ID == group.ID
	})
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

// withComponents returns the picture of the track's component group, or its own if it has none.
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
	if v.Picture.Layout.Has(pixfmt.Alpha) {
		return v, nil
	}
	alpha, err := v.auxiliaryAlpha()
	if err != nil {
		return nil, err
	}
	if alpha == nil {
		return v, nil
	}
	// Writers other than this one store alpha as a monochrome picture.
	return composeComponents([]*Video{v, alpha}, func(member int, p *pixfmt.Plane) {
		if member == 1 && p.Type <= pixfmt.Luma {
			p.Type = pixfmt.Alpha
		}
	})
}

// auxiliaryAlpha returns the first track or item that is the video's alpha, or nil.
func (v *Video) auxiliaryAlpha() (*Video, error) {
	isAlpha := func(urn string) bool {
		role, known := auxiliaryComponent(urn)
		return known && role == pixfmt.Alpha
	}
	if len(v.Tracks) > 0 {
		for _, t := range v.Tracks[0].Auxiliaries() {
			if t.Picture() != nil && isAlpha(t.Descriptions[0].AuxiliaryType) {
				return t.Video()
			}
		}
		return nil, nil
	}
	for _, i := range v.Items[0].Auxiliaries() {
		if isAlpha(i.AuxiliaryType) {
			return i.Video()
		}
	}
	return nil, nil
}

// area returns where a tile track lies, by its header.
func (t *Track) area() image.Rectangle {
	size := image.Pt(int(t.DisplayWidth>>16), int(t.DisplayHeight>>16))
	if p := t.Picture(); p != nil {
		size = p.Unpadded().Size()
	}
	return image.Rectangle{Max: size}.Add(t.Transform.Shift())
}
