package demux

import (
	"image"
	"slices"

	"github.com/uncv-go/uncv/media"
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

// area returns where a tile track lies, by its header.
func (t *Track) area() image.Rectangle {
	size := image.Pt(int(t.DisplayWidth>>16), int(t.DisplayHeight>>16))
	if p := t.Picture(); p != nil {
		size = p.Unpadded().Size()
	}
	return image.Rectangle{Max: size}.Add(t.Transform.Shift())
}
