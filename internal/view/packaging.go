package view

import (
	"encoding/binary"

	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// packaging says how frames of a pixel format become packets.
type packaging struct {
	format pixfmt.PixelFormat
	tag    media.FourCC
	// carrier is nil for raw video.
	carrier *carrier
}

func packagingOf(format pixfmt.PixelFormat) packaging {
	if c := carriers[format.Name]; c != nil {
		return c.packaging(format)
	}
	return packaging{format: format, tag: rawTag(format)}
}

func (c *carrier) packaging(format pixfmt.PixelFormat) packaging {
	return packaging{format: format, tag: c.tag, carrier: c}
}

// finish returns the plan that makes the values of a packet, from a draft in the pixel format.
func (k packaging) finish(d *plan.Draft) (*plan.Plan, error) {
	switch {
	case k.carrier != nil:
		d.Picture.Layout = pixfmt.MustParse(k.carrier.layout).ForWidth(d.Picture.Width)
		return d.Finish()
	case isBarePlanes(k.format):
		// Unlike a layout, FFmpeg has no padding for a size that the subsampling does not divide.
		return d.FinishAsPlanes(d.Picture.Unpadded()), nil
	default:
		return d.Finish()
	}
}

// envelope is the bytes of a packet before its values, and after them.
type envelope struct{ before, after []byte }

// envelopeOf returns that of the frames that a plan makes.
func (k packaging) envelopeOf(p *plan.Plan) (envelope, error) {
	switch {
	case k.carrier != nil:
		return k.carrier.envelopeOf(p)
	case k.format.Layout.Has(pixfmt.Palette):
		var entries [256]uint32
		pixelchoice.FillPalette(&entries, p.Output)
		after, err := binary.Append(nil, binary.LittleEndian, entries)
		return envelope{after: after}, err
	default:
		return envelope{}, nil
	}
}
