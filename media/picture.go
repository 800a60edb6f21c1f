package media

import (
	"image"

	"github.com/uncv-go/uncv/pixfmt"
)

// Picture describes the frames of a track, or an image: all but the values.
type Picture struct {
	// Width and Height are the stored size. For a single field, Height counts
	// the rows of that field.
	Width, Height int
	Layout        pixfmt.Layout
	// Padding counts the columns at the right and the rows at the bottom that
	// are stored only so that tiles or subsampling divide the size.
	Padding image.Point
	// BandsAsRGB has a file call three monochrome components red, green and blue, so that
	// other programs open it. Reading gives them back as they were. Other layouts ignore it.
	BandsAsRGB bool

	Labels
	Extensions

	// Boxes are the boxes of the sample entry, or the item's properties, that
	// have no field here.
	Boxes []Box
}

// NewPicture returns an unlabelled picture of a size, padded as the layout needs.
// A layout that has a Bayer format's name gives it that filter pattern.
func NewPicture(layout pixfmt.Layout, width, height int) *Picture {
	p := &Picture{}
	p.Width, p.Height = layout.PaddedSize(width, height)
	p.Padding = image.Pt(p.Width-width, p.Height-height)
	p.Layout = layout.ForWidth(p.Width)
	if layout.NamedPattern != "" {
		p.Layout.NamedPattern = ""
		_ = p.SetPattern(layout.NamedPattern) // those of the pixel formats are right
	}
	return p
}

// Bounds returns the stored pixels.
func (p *Picture) Bounds() image.Rectangle { return image.Rect(0, 0, p.Width, p.Height) }

// Unpadded returns the stored pixels without the padding.
func (p *Picture) Unpadded() image.Rectangle {
	return image.Rect(0, 0, p.Width-p.Padding.X, p.Height-p.Padding.Y)
}

// Labels say how to show a picture. Zero values mean that nothing is stated.
type Labels struct {
	Colour *Colour
	// ICCProfile is stored as a restricted profile if ICCRestricted is set.
	ICCProfile     []byte
	ICCRestricted  bool
	ChromaLocation ChromaLocation
	Mastering      *MasteringDisplay
	ContentLight   *ContentLight

	// Aspect is the width of a pixel over its height.
	Aspect Rational
	// Aperture is placed on the picture without its padding.
	Aperture *Aperture
	// Orientation applies after the aperture.
	Orientation Orientation

	Fields Fields
	Stereo *Stereo
}

// MasteringDisplay is the colour volume of the display used for mastering.
type MasteringDisplay struct {
	Red, Green, Blue, White Chromaticity
	// MaxLuminance and MinLuminance are in 0.0001 cd/m².
	MaxLuminance, MinLuminance uint32
}

// Chromaticity is a CIE 1931 point in units of 0.00002.
type Chromaticity struct{ X, Y uint16 }

// ContentLight holds MaxCLL and MaxFALL, in cd/m².
type ContentLight struct{ Max, MaxAverage uint16 }

// Stereo says how two views share a frame.
type Stereo struct {
	Packing  FramePacking
	Views    StereoViews
	Quincunx bool
}
