package source

import (
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/media"
)

// containerLabels are what a container says of a picture, and FFmpeg does not pass on.
type containerLabels struct {
	aperture *media.Aperture
	// statesColour means that the container is the place for the colour, even where that is nil.
	statesColour bool
	colour       *media.Colour
}

// label notes what the container says of a stream, for all its frames.
func (r *decodedReader) label(stream *Stream, l containerLabels) {
	r.labels[stream] = l
	l.fillIn(stream.Picture())
}

// fillIn adds the labels on which the bitstream is silent.
func (l containerLabels) fillIn(p *media.Picture) {
	if p == nil {
		return
	}
	if l.aperture != nil && p.Aperture == nil {
		p.Aperture = l.aperture
	}
	// A decoder reports limited range even where the bitstream says nothing.
	if l.statesColour && (p.Colour == nil || *p.Colour == media.UnspecifiedColour()) {
		p.Colour = l.colour
	}
}

// codedAperture reads the clean aperture, which FFmpeg does not pass on exactly.
func codedAperture(t *demux.Track) *media.Aperture {
	if !t.IsVideo() || len(t.Descriptions) == 0 || t.Descriptions[0].Entry == nil {
		return nil
	}
	stored := *t.Descriptions[0].Entry
	var p media.Picture
	p.Width, p.Height = entry.VisualDimensions(stored)
	boxes := box.Parse(stored).Children(entry.VisualSize)
	picturebox.ReadLabels(&boxes, &p, picturebox.InTrack)
	// An aperture in the top left corner is read as padding.
	if p.Unpadded() != p.Bounds() {
		return new(media.NewAperture(p.Unpadded(), p.Bounds().Size()))
	}
	return p.Aperture
}
