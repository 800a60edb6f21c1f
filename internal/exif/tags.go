package exif

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/raster/ifd"
)

// The tags that have a meaning here.
const (
	tagDescription    ifd.Tag = 270
	tagXResolution    ifd.Tag = 282
	tagYResolution    ifd.Tag = 283
	tagResolutionUnit ifd.Tag = 296
	tagSoftware       ifd.Tag = 305
	tagModified       ifd.Tag = 306
	tagIPTC           ifd.Tag = 33723
	tagPhotoshop      ifd.Tag = 34377
	tagExif           ifd.Tag = 34665
	tagGPS            ifd.Tag = 34853
	tagMakerNote      ifd.Tag = 37500
	tagUserComment    ifd.Tag = 37510
	tagColourSpace    ifd.Tag = 40961
	tagInterop        ifd.Tag = 40965
	tagFilterPattern  ifd.Tag = 41730
	// tagPadding is room that Windows leaves for later changes.
	tagPadding ifd.Tag = 59932

	// TagXMP holds the XMP of a TIFF page.
	TagXMP ifd.Tag = 700
)

// ResolutionTags say how many pixels there are to an inch or a centimetre.
var ResolutionTags = []ifd.Tag{tagXResolution, tagYResolution, tagResolutionUnit}

// storageTags say how one file stores its pixels, and would be untrue of the next.
var storageTags = []ifd.Tag{
	// The kind of page, its place among the others, and those that go with it
	254, 255, 297, 330,
	// Size, depth, compression and the meaning of the samples
	256, 257, 258, 259, 262, 263, 266, 277, 284, 292, 293, 317, 320, 332, 333, 334, 338, 339, 32995, 32996,
	// The least and greatest values
	280, 281, 340, 341,
	// Strips, tiles and free space
	273, 278, 279, 288, 289, 322, 323, 324, 325, 32997, 32998,
	// JPEG's tables, and Y'CbCr
	347, 512, 513, 514, 515, 517, 518, 519, 520, 521, 529, 530, 531, 532,
	// The versions that make a file a DNG, and the digests of its stored bytes
	50706, 50707, 50972, 51111,
	ifd.TagOrientation,
}

// borrowedTags have their own ways from file to file: XMP, the ICC profile, GeoTIFF's tags and GDAL's.
var borrowedTags = []ifd.Tag{TagXMP, 34675, 33550, 33920, 33922, 34264, 34735, 34736, 34737, 42112, 42113, 50844}

// unmovable names the tags whose values are offsets, or are of no use without the rest of their file.
var unmovable = map[ifd.Tag]string{
	400:   "the global parameters",
	33424: "Kodak's directory",
	37724: "Photoshop's layers",
	50933: "the further camera profiles",
}

// subdirectories names the tags that lead to more fields.
var subdirectories = map[ifd.Tag]string{
	tagExif:    "the Exif directory",
	tagGPS:     "the GPS directory",
	tagInterop: "the interoperability directory",
}

// formalTags are those that every Exif block must have: versions, the order of the components, and the size.
var formalTags = []ifd.Tag{36864, 37121, 40960, 40962, 40963}

// isFormality reports whether a field of the Exif directory says nothing that a reader would not assume.
func isFormality(f ifd.Field) bool {
	const sRGB, uncalibrated = 1, 0xFFFF
	if f.Tag == tagColourSpace {
		return f.IntOr(sRGB) == sRGB || f.IntOr(sRGB) == uncalibrated
	}
	return slices.Contains(formalTags, f.Tag)
}

func nameOf(tag ifd.Tag) string {
	if name := unmovable[tag]; name != "" {
		return fmt.Sprintf("the tag %d (%s)", tag, name)
	}
	return fmt.Sprintf("the tag %d", tag)
}
