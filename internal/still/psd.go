package still

import (
	"slices"

	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/internal/text"
)

// The colour modes of a Photoshop file.
const (
	psdRGB     = 3
	psdCMYK    = 4
	psdDuotone = 8
)

func readPSD(r *reading, file []byte) error {
	const versionAndReservedSize, sizeAndDepthBytes = 8, 10
	c := bigEndian(file)
	if !c.skip("8BPS") {
		return nil
	}
	c.take(versionAndReservedSize)
	channels := c.u16()
	c.take(sizeAndDepthBytes)
	mode := c.u16()
	modeData := c.take(c.u32())
	resources := exif.Resources(c.take(c.u32()))
	layers := c.take(c.u32())
	if c.isCut {
		return nil
	}
	colours := int64(1)
	switch mode {
	case psdRGB:
		colours = 3
	case psdCMYK:
		colours = 4
		r.HasInks = true
		r.alters("does not give the four inks (CMYK) as they are, but as colours")
	case psdDuotone:
		r.dropsBytes("the choice of inks for the duotone", modeData)
	}
	r.psdLayers(layers, channels-colours)
	r.takeExif(resources.Get(exif.ResourceExif))
	r.takeXMP(resources.Get(exif.ResourceXMP))
	r.press = exif.IPTC(resources.Get(exif.ResourceIPTC))
	r.ICCProfile = slices.Clone(resources.Get(exif.ResourceICC))
	r.resolution = resources.Resolution()
	if paths := resources.Paths(); len(paths) > 0 {
		r.dropsBytes("the set of paths", paths)
	}
	// Photoshop stores its pictures as it shows them.
	r.isTurnedAlready = true
	return nil
}

func (r *reading) psdLayers(section []byte, extraChannels int64) {
	c := bigEndian(section)
	// A negative count says that the first extra channel is the transparency of the merged picture.
	count := int16(bigEndian(c.take(c.u32())).u16())
	if !isPadding(section) {
		r.dropsBytes("the stack of layers behind the merged picture", section)
	}
	if extraChannels > 1 || extraChannels == 1 && count > 0 {
		r.alters("has only alpha as a place for %s, such as masks or spot colours",
			text.Count(extraChannels, "extra channel"))
	}
}
