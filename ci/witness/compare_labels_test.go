//go:build cgo

package witness

import (
	"cmp"
	"fmt"
	"strings"
)

// label returns what the first frame says, else what the stream says. It is empty if neither knows.
func (o *observation) label(of func(probedLabels) string) string {
	known := func(value string) string {
		if isOneOf(value, "unknown unspecified reserved 0:1") {
			return ""
		}
		return value
	}
	ofFrame := known(of(o.probe.framesOf(o.picture)[0].probedLabels))
	ofStream := known(of(o.picture.probedLabels))
	// The VP8 decoder gives all frames the same labels.
	if o.picture.Codec == "vp8" {
		return cmp.Or(ofStream, ofFrame)
	}
	return cmp.Or(ofFrame, ofStream)
}

// compareLabel takes the value that an absent label stands for, if there is one.
func (c *comparison) compareLabel(t topic, from, to, usual string) {
	switch {
	case cmp.Or(from, usual) == cmp.Or(to, usual):
	case from == "":
		c.see(t.orNote(), "%q is made up", to)
	default:
		c.see(t, "%q has become %q", from, to)
	}
}

func (c *comparison) compareLabels() {
	probed := func(t topic, usual string, of func(probedLabels) string) {
		c.compareLabel(t, c.from.label(of), c.to.label(of), usual)
	}
	probed(colour, "", func(l probedLabels) string { return l.Primaries })
	probed(colour, "", func(l probedLabels) string { return l.Transfer })
	probed(colour.orConflictOn("matrix"), "", func(l probedLabels) string { return l.Matrix })
	c.compareRange()
	probed(aspect, "1:1", func(l probedLabels) string { return l.Aspect })
	c.compareChromaLocation()
	c.compareLabel(fieldOrder, c.from.fieldOrder(), c.to.fieldOrder(), "progressive")
	c.compareLabel(rotation, c.from.rotation(), c.to.rotation(), "")
	c.compareLabel(aperture, c.from.aperture(), c.to.aperture(), "")
}

func (c *comparison) compareRange() {
	from := c.from.colourRange()
	if !c.from.showsRange() && c.from.container == "mkv" {
		// The container has what it was given.
		from = c.draw.source.colourRange
	}
	c.compareLabel(colourRange, from, c.to.colourRange(), "tv")
}

// showsRange is false of ProRes, which has no range: newer FFmpeg says "tv" whatever the container says.
func (o *observation) showsRange() bool { return o.picture.Codec != "prores" }

// colourRange asks mediainfo about MPEG-2, which has no range: FFmpeg says "tv" whatever the container says.
func (o *observation) colourRange() string {
	if o.picture.Codec == "mpeg2video" && o.info.get("Video", "colour_range") == "Full" {
		return "pc"
	}
	return o.label(func(l probedLabels) string { return l.Range })
}

func (c *comparison) compareChromaLocation() {
	// New chroma may be made for a new place.
	if c.sees(chromaResampled) {
		return
	}
	location := func(o *observation) string {
		location := o.label(func(l probedLabels) string { return l.ChromaLocation })
		// With a row of chroma for every row of luma, top is no other place.
		if subsampling, _ := o.format(); subsampling != "420" {
			return strings.NewReplacer("topleft", "left", "top", "center").Replace(location)
		}
		return location
	}
	c.compareLabel(chromaLocation.orConflictOn("chroma location"), location(c.from), location(c.to), "left")
}

// fieldOrder trusts a frame that says it is interlaced. Decoders of raw video say nothing, and FFmpeg's "tb" and
// "bt" mean top and bottom first, whatever its manual says.
func (o *observation) fieldOrder() string {
	first := o.probe.framesOf(o.picture)[0]
	switch {
	case first.Interlaced == 1 && first.TopFirst == 1:
		return "top first"
	case first.Interlaced == 1:
		return "bottom first"
	}
	orders := map[string]string{
		"tt": "top first", "tb": "top first", "bb": "bottom first", "bt": "bottom first", "progressive": "progressive",
	}
	return orders[o.picture.FieldOrder]
}

func (o *observation) isInterlaced() bool { return strings.HasSuffix(o.fieldOrder(), "first") }

func (o *observation) rotation() string {
	for _, data := range o.picture.SideData {
		if data.Rotation != 0 {
			return fmt.Sprint((360 - data.Rotation) % 360)
		}
	}
	return ""
}

// aperture returns the size that the container crops the picture to, if it does.
func (o *observation) aperture() string {
	width, height := o.picture.Width, o.picture.Height
	for _, data := range o.picture.SideData {
		width -= data.Left + data.Right
		height -= data.Top + data.Bottom
	}
	if o.cleanAperture.X > 0 {
		width, height = o.cleanAperture.X, o.cleanAperture.Y
	}
	// Matroska and NUT cannot hold every aperture, so the product keeps it in a tag.
	if tag := strings.Fields(o.picture.Tags.get("uncv_clean_aperture")); len(tag) > 2 {
		width = int(fraction(tag[1]))
		height = int(fraction(tag[2]))
	}
	if width == o.picture.Width && height == o.picture.Height {
		return ""
	}
	return fmt.Sprintf("%dx%d", width, height)
}
