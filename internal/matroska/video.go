package matroska

import (
	"fmt"
	"image"
	"math"

	"github.com/uncv-go/uncv/media"
)

// The elements that lead to a video track's geometry.
const (
	tracksID     = 0x1654AE6B
	trackEntryID = 0xAE
	videoID      = 0xE0

	pixelWidthID    = 0xB0
	pixelHeightID   = 0xBA
	cropBottomID    = 0x54AA
	cropTopID       = 0x54BB
	cropLeftID      = 0x54CC
	cropRightID     = 0x54DD
	displayWidthID  = 0x54B0
	displayHeightID = 0x54BA
	displayUnitID   = 0x54B2
)

// The values of DisplayUnit that need care.
const (
	unitPixels  = 0
	unitUnknown = 4
)

// mostTracks is far more than any real file has.
const mostTracks = 1 << 12

// Video is the geometry of a video track.
type Video struct {
	// Size is that of the frames, and Shown what the crop leaves of them.
	Size  image.Point
	Shown image.Rectangle
	// Display is the shape that the shown part is to have. It is zero if the track does not state one.
	Display image.Point
	// InPixels means that Display counts whole pixels, and so may be rounded.
	InPixels    bool
	Orientation media.Orientation
}

// ReadVideos returns the geometry of each track that has one, in the file's order.
func ReadVideos(file media.Data) ([]Video, error) {
	tracks, exists, err := topLevel(file, tracksID)
	if !exists {
		return nil, err
	}
	var videos []Video
	for track, err := range elements(tracks.payload) {
		if err != nil {
			return nil, err
		}
		if track.id != trackEntryID {
			continue
		}
		if len(videos) == mostTracks {
			return nil, fmt.Errorf("%w: more than %d video tracks", media.ErrUnsupported, mostTracks)
		}
		if videos, err = appendVideo(videos, track); err != nil {
			return nil, err
		}
	}
	return videos, nil
}

func appendVideo(videos []Video, track element) ([]Video, error) {
	settings, exists, err := find(track.payload, videoID)
	if !exists {
		return videos, err
	}
	video, err := readVideo(settings)
	if err != nil {
		return videos, err
	}
	video.Orientation, err = readOrientation(settings)
	return append(videos, video), err
}

func readVideo(settings element) (Video, error) {
	var v Video
	var left, top, right, bottom, unit int
	err := readNumbers(settings, map[uint32]*int{
		pixelWidthID:    &v.Size.X,
		pixelHeightID:   &v.Size.Y,
		cropLeftID:      &left,
		cropTopID:       &top,
		cropRightID:     &right,
		cropBottomID:    &bottom,
		displayWidthID:  &v.Display.X,
		displayHeightID: &v.Display.Y,
		displayUnitID:   &unit,
	})
	v.Shown.Min = image.Pt(left, top)
	v.Shown.Max = v.Size.Sub(image.Pt(right, bottom))
	v.InPixels = unit == unitPixels
	// In pixels, a side that is left out is that of the cropped picture.
	if v.InPixels && v.Display != (image.Point{}) {
		if v.Display.X == 0 {
			v.Display.X = v.Shown.Dx()
		}
		if v.Display.Y == 0 {
			v.Display.Y = v.Shown.Dy()
		}
	}
	if unit >= unitUnknown || v.Display.X <= 0 || v.Display.Y <= 0 {
		v.Display = image.Point{}
	}
	return v, err
}

// readNumbers fills the places of the children that have one.
func readNumbers(parent element, places map[uint32]*int) error {
	for e, err := range elements(parent.payload) {
		if err != nil {
			return err
		}
		place := places[e.id]
		if place == nil {
			continue
		}
		n, err := e.number()
		if err != nil {
			return err
		}
		if n > math.MaxInt32 {
			return fmt.Errorf("%w: the Matroska element %X is %d, too large for a picture", media.ErrMalformed, e.id, n)
		}
		*place = int(n)
	}
	return nil
}
