package still

import (
	"bytes"
	"fmt"
	"image"
	"math"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// The lossy compressions that FFmpeg only comes close to.
const exrDWAA, exrDWAB = 8, 9

func readEXR(r *reading, file []byte) error {
	f, isWhole := parseEXR(file)
	switch {
	case !isWhole:
		return nil
	case f.flags&exrDeep != 0:
		return cannotRead("an OpenEXR file with deep data")
	}
	part := f.parts[0]
	if err := r.exrChannels(part.channels()); err != nil {
		return err
	}
	if more := len(f.parts) - 1; more > 0 {
		r.alters("gives only the first part of the file, and drops %s", text.Count(more, "other"))
	}
	r.exrWindows(part.window("dataWindow"), part.window("displayWindow"))
	if method := littleEndian(part.get("compression")).u8(); method == exrDWAA || method == exrDWAB {
		r.alters("gives other values for DWA compression than OpenEXR's own does")
	}
	r.exrResolution(part)
	for _, a := range part {
		r.exrAttribute(a)
	}
	return nil
}

// The places that FFmpeg's decoder has for channels.
const (
	slotRed = iota
	slotGreen
	slotBlue
	slotAlpha
)

// exrSlots says where the decoder puts a channel, by its name in capitals. The first to come gets the place.
var exrSlots = map[string]int{
	"R": slotRed, "X": slotRed, "U": slotRed,
	"G": slotGreen, "Y": slotGreen, "V": slotGreen,
	"B": slotBlue, "Z": slotBlue, "W": slotBlue,
	"A": slotAlpha,
}

// decodedChannels returns the channels that fill the decoder's places. Grey has only green's, and any alpha.
func decodedChannels(channels []exrChannel) (slots [4]exrChannel, isGrey bool) {
	for _, c := range channels {
		name := strings.ToUpper(c.name)
		slot, isKnown := exrSlots[name]
		if isKnown && slots[slot].name == "" {
			slots[slot] = c
		}
		// The last colour decides, even one that has got no place.
		if isKnown && slot != slotAlpha {
			isGrey = name == "Y"
		}
	}
	if isGrey {
		slots[slotRed] = exrChannel{}
		slots[slotBlue] = exrChannel{}
	}
	return slots, isGrey
}

func (r *reading) exrChannels(channels []exrChannel) error {
	slots, isGrey := decodedChannels(channels)
	given := slices.DeleteFunc(slices.Clone(slots[:]), func(c exrChannel) bool { return c.name == "" })
	dropped := slices.DeleteFunc(slices.Clone(channels), func(c exrChannel) bool { return slices.Contains(given, c) })
	hasOtherType := func(c exrChannel) bool { return c.numberType != given[0].numberType }
	switch {
	case len(channels) == 0:
		return nil
	case slices.ContainsFunc(channels, func(c exrChannel) bool { return c.isSubsampled }):
		return cannotRead("an OpenEXR file with subsampled channels, such as luminance and chroma")
	case !isGrey && slices.Contains(slots[:slotAlpha], exrChannel{}):
		return cannotRead("an OpenEXR file that has neither R, G and B nor Y alone, but %s", namesOf(channels))
	case slices.ContainsFunc(given, hasOtherType):
		return cannotRead("an OpenEXR file whose channels %s differ in their type", namesOf(given))
	}
	if len(dropped) > 0 {
		r.alters("drops %s: %s", text.Count(len(dropped), "channel"), namesOf(dropped))
	}
	colours := slots[slotRed].name + slots[slotGreen].name + slots[slotBlue].name
	switch {
	case isGrey && !strings.EqualFold(colours, "Y"):
		r.alters("gives the channel %s as grey", colours)
	case !isGrey && !strings.EqualFold(colours, "RGB"):
		r.alters("gives the channels %s as red, green and blue", namesOf(slots[:slotAlpha]))
	}
	if slots[slotAlpha].name != "" {
		r.Extras = append(r.Extras, raster.Premultiplied)
	}
	return nil
}

func namesOf(channels []exrChannel) string {
	var names []string
	for _, c := range channels {
		names = append(names, c.name)
	}
	return account.FirstFew(names)
}

// exrWindows compares the pixels that the file has with those that it shows, which the decoder gives.
func (r *reading) exrWindows(data, display image.Rectangle) {
	switch {
	case !data.In(display):
		r.alters("drops the pixels of the data window %v that lie outside the display window %v", data, display)
	case data != display:
		r.alters("fills the display window %v with zeros around the data window %v", display, data)
	case display.Min != image.Point{}:
		r.drops("the origin of the display window", display.Min.String())
	}
}

// exrResolution takes the pixels to an inch across. Those down follow from the shape of a pixel.
func (r *reading) exrResolution(part exrPart) {
	const steps, most = 1000, 1e6
	across := littleEndian(part.get("xDensity")).float()
	down := across * littleEndian(part.get("pixelAspectRatio")).float()
	fraction := func(dpi float64) media.Rational {
		return media.Rational{Num: int64(math.Round(dpi * steps)), Den: steps}.Reduced()
	}
	if across > 0 && max(across, down) < most {
		r.resolution = exif.Resolution(fraction(across), fraction(down), exif.Inch)
	}
}

// decodersAttributes are those that are used, or that only say how the pixels are stored.
var decodersAttributes = []string{
	"channels", "dataWindow", "displayWindow", "pixelAspectRatio", "xDensity", "framesPerSecond",
	"compression", "dwaCompressionLevel", "lineOrder", "chunkCount", "type", "version",
}

// usualAttributes are the values that say nothing: a float of one, or two of zero.
var usualAttributes = map[string][]byte{
	"screenWindowCenter": make([]byte, 8),
	"screenWindowWidth":  {0, 0, 0x80, 0x3F},
	"gamma":              {0, 0, 0x80, 0x3F},
}

func (r *reading) exrAttribute(a exrAttribute) {
	const tileSizeBytes, levelMask = 8, 0xF
	c := littleEndian(a.value)
	switch {
	case slices.Contains(decodersAttributes, a.name) || bytes.Equal(a.value, usualAttributes[a.name]):
	case a.typeName == "string":
		// The decoder makes a tag of it.
	case a.name == "tiles":
		c.take(tileSizeBytes)
		if c.u8()&levelMask != 0 {
			r.drops("the pyramid of smaller levels (a mipmap or ripmap)", "")
		}
	case a.name == "chromaticities":
		var points chromaticities
		for i := range points {
			points[i] = c.float()
		}
		r.takeChromaticities(points)
	case a.typeName == "preview":
		r.note(thumbnailNote)
	default:
		r.dropsBytes(fmt.Sprintf("the OpenEXR attribute %q", a.name), a.value)
	}
}
