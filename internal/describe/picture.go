package describe

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Picture describes frames.
type Picture struct {
	// Width and Height leave out the padding that the stored size has.
	Width        int    `json:"width"`
	Height       int    `json:"height"`
	StoredWidth  int    `json:"stored_width"`
	StoredHeight int    `json:"stored_height"`
	Layout       string `json:"layout"`
	Profile      string `json:"profile,omitempty"`
	PixelFormat  string `json:"pixel_format,omitempty"`
	Codecs       string `json:"codecs,omitempty"`
	FrameBytes   int64  `json:"frame_bytes"`

	Fields          string        `json:"fields,omitempty"`
	Colour          *Colour       `json:"colour,omitempty"`
	ICCProfileBytes int           `json:"icc_profile_bytes,omitempty"`
	ChromaLocation  string        `json:"chroma_location,omitempty"`
	Mastering       *Mastering    `json:"mastering_display,omitempty"`
	ContentLight    *ContentLight `json:"content_light,omitempty"`
	Aspect          string        `json:"pixel_aspect,omitempty"`
	Aperture        *Aperture     `json:"clean_aperture,omitempty"`
	Orientation     Orientation   `json:"orientation,omitzero"`
	Stereo          *Stereo       `json:"stereo,omitempty"`
	ProductionLevel string        `json:"production_level,omitempty"`
	Extensions
	// OtherLabels are those that have no field above, by name and in words.
	OtherLabels []Tag    `json:"other_labels,omitempty"`
	OtherBoxes  []string `json:"other_boxes,omitempty"`

	labels media.Labels
}

// Colour holds code points and their names.
type Colour struct {
	Primaries     media.Primaries `json:"primaries"`
	Transfer      media.Transfer  `json:"transfer"`
	Matrix        media.Matrix    `json:"matrix"`
	FullRange     bool            `json:"full_range"`
	PrimariesName string          `json:"primaries_name"`
	TransferName  string          `json:"transfer_name"`
	MatrixName    string          `json:"matrix_name"`
}

// Mastering is a mastering display, in CIE 1931 coordinates and cd/m².
type Mastering struct {
	Red          [2]float64 `json:"red"`
	Green        [2]float64 `json:"green"`
	Blue         [2]float64 `json:"blue"`
	White        [2]float64 `json:"white"`
	MinLuminance float64    `json:"min_luminance"`
	MaxLuminance float64    `json:"max_luminance"`
}

// ContentLight holds MaxCLL and MaxFALL.
type ContentLight struct {
	Max        uint16 `json:"max_cll"`
	MaxAverage uint16 `json:"max_fall"`
}

// Aperture is a clean aperture, in exact fractions.
type Aperture struct {
	Width   string `json:"width"`
	Height  string `json:"height"`
	OffsetX string `json:"offset_x"`
	OffsetY string `json:"offset_y"`
}

// Orientation is quarter turns anticlockwise, then a mirror.
type Orientation struct {
	Turns  int  `json:"quarter_turns"`
	Mirror bool `json:"mirror"`
}

// Stereo is a frame packing.
type Stereo struct {
	Packing  string `json:"packing"`
	Views    string `json:"views"`
	Quincunx bool   `json:"quincunx"`
}

func newColour(c *media.Colour) *Colour {
	if c == nil {
		return nil
	}
	return &Colour{
		Primaries:     c.Primaries,
		Transfer:      c.Transfer,
		Matrix:        c.Matrix,
		FullRange:     c.FullRange,
		PrimariesName: c.Primaries.String(),
		TransferName:  c.Transfer.String(),
		MatrixName:    c.Matrix.String(),
	}
}

func (c *Colour) write(p *page) {
	if c != nil {
		colour := media.Colour{Primaries: c.Primaries, Transfer: c.Transfer, Matrix: c.Matrix, FullRange: c.FullRange}
		p.row("colour", colour.String())
	}
}

// newPicture describes a picture. codecs makes the codecs string of its track or item.
func newPicture(p *media.Picture, codecs func(pixfmt.Layout, int) string) *Picture {
	format, _ := p.Layout.PixelFormat()                 // most layouts have none
	geometry, _ := p.Layout.Geometry(p.Width, p.Height) // the reader has checked it
	out := &Picture{
		Width:           p.Unpadded().Dx(),
		Height:          p.Unpadded().Dy(),
		StoredWidth:     p.Width,
		StoredHeight:    p.Height,
		FrameBytes:      geometry.Size,
		Layout:          p.Layout.String(),
		Profile:         string(p.Layout.Profile(p.Width)),
		PixelFormat:     format.Name,
		Codecs:          codecs(p.Layout, p.Width),
		ProductionLevel: entry.ProductionLevel(p),
		Extensions:      newExtensions(p),
		OtherBoxes:      boxTypes(p.Boxes),
	}
	out.setLabels(p.Labels)
	for _, label := range labels.Meaning(p, labelsWithFields...) {
		if label.Value != labels.Absent {
			out.OtherLabels = append(out.OtherLabels, Tag{Key: string(label.Name), Value: label.Value})
		}
	}
	return out
}

// boxTypes lists the boxes that a file has.
func boxTypes(boxes []media.Box) []string {
	stored := slices.DeleteFunc(slices.Clone(boxes), geo.IsCarried)
	return each(stored, func(b media.Box) string { return b.Type.String() })
}

// labelsWithFields are shown by setLabels and writeLabels. Any other label needs no code here.
var labelsWithFields = []labels.Name{
	labels.NameColour, labels.NameICCProfile, labels.NameChromaLocation, labels.NameMastering,
	labels.NameContentLight, labels.NameAspect, labels.NameAperture, labels.NameOrientation,
	labels.NameFieldOrder, labels.NameStereo, labels.NameExtensions,
}

func (d *Picture) setLabels(l media.Labels) {
	d.labels = l
	d.Fields = when(l.Fields.Scan != media.ScanUnstated, l.Fields.String())
	d.Colour = newColour(l.Colour)
	d.ICCProfileBytes = len(l.ICCProfile)
	d.ChromaLocation = when(l.ChromaLocation != media.ChromaUnstated, l.ChromaLocation.String())
	d.ContentLight = (*ContentLight)(l.ContentLight)
	d.Aspect = when(l.Aspect.Num != 0, labels.Ratio(l.Aspect))
	d.Orientation = Orientation(l.Orientation)
	if l.Mastering != nil {
		d.Mastering = newMastering(l.Mastering)
	}
	if a := l.Aperture; a != nil {
		d.Aperture = &Aperture{
			Width:   a.Width.String(),
			Height:  a.Height.String(),
			OffsetX: a.OffsetX.String(),
			OffsetY: a.OffsetY.String(),
		}
	}
	if s := l.Stereo; s != nil {
		d.Stereo = &Stereo{Packing: s.Packing.String(), Views: s.Views.String(), Quincunx: s.Quincunx}
	}
}

func newMastering(m *media.MasteringDisplay) *Mastering {
	point := func(c media.Chromaticity) [2]float64 { return [2]float64{float64(c.X) / 50000, float64(c.Y) / 50000} }
	return &Mastering{
		Red:          point(m.Red),
		Green:        point(m.Green),
		Blue:         point(m.Blue),
		White:        point(m.White),
		MinLuminance: float64(m.MinLuminance) / 1e4,
		MaxLuminance: float64(m.MaxLuminance) / 1e4,
	}
}

func (d *Picture) write(p *page) {
	if d == nil {
		return
	}
	padded := d.Width != d.StoredWidth || d.Height != d.StoredHeight
	p.row("size", list(
		fmt.Sprintf("%dx%d", d.Width, d.Height),
		when(padded, fmt.Sprintf("stored as %dx%d", d.StoredWidth, d.StoredHeight)),
		text.Bytes(d.FrameBytes)+" a frame",
	))
	p.row("layout", d.Layout)
	p.row("profile", d.Profile)
	p.row("pixel format", d.PixelFormat)
	p.row("codecs string", d.Codecs)
	d.writeLabels(p)
	p.tags(d.OtherLabels)
	p.row("production level", d.ProductionLevel)
	d.Extensions.write(p)
	p.row("other boxes", joined(d.OtherBoxes))
}

func (d *Picture) writeLabels(p *page) {
	l := d.labels
	p.row("scan", d.Fields)
	d.Colour.write(p)
	p.row("ICC profile", when(d.ICCProfileBytes > 0, text.Bytes(int64(d.ICCProfileBytes))))
	p.row("chroma location", d.ChromaLocation)
	if l.Mastering != nil {
		p.row("mastering display", labels.Mastering(l.Mastering))
	}
	if l.ContentLight != nil {
		p.row("content light", labels.ContentLight(l.ContentLight))
	}
	p.row("pixel aspect", d.Aspect)
	if l.Aperture != nil {
		p.row("clean aperture", l.Aperture.String())
	}
	p.row("orientation", when(d.Orientation != Orientation{}, l.Orientation.String()))
	if s := d.Stereo; s != nil {
		views := when(l.Stereo.Views != media.ViewsUnspecified, s.Views)
		p.row("frame packing", list(s.Packing, views, when(s.Quincunx, "quincunx")))
	}
}
