package still

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"regexp"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/media"
)

const jpegSignature = "\xFF\xD8"

// JPEG's markers, each of which follows a byte of all ones.
const (
	markerFirstFrame  = 0xC0
	markerProgressive = 0xC2
	markerHuffman     = 0xC4
	markerArithmetic  = 0xCC
	markerLastFrame   = 0xCF
	markerRestart0    = 0xD0
	markerStart       = 0xD8
	markerEnd         = 0xD9
	markerScan        = 0xDA
	markerAPP0        = 0xE0
	markerAPP15       = 0xEF
	markerFrameLS     = 0xF7
	markerComment     = 0xFE
)

// jpegReading has the parts of a JPEG that may come in several segments.
type jpegReading struct {
	*reading
	resources               []byte
	extendedXMP             []xmpPiece
	hasFrame, isProgressive bool
}

// xmpPiece is a part of the XMP that does not fit in one segment.
type xmpPiece struct {
	offset int64
	data   []byte
}

func readJPEG(r *reading, file []byte) error {
	r.HasAllTags = true
	j := jpegReading{reading: r}
	c := bigEndian(file)
	if !c.skip(jpegSignature) {
		return nil
	}
	for marker := nextMarker(c); marker != markerEnd && !c.isCut; marker = nextMarker(c) {
		const lengthSize = 2
		j.segment(marker, c.take(c.u16()-lengthSize))
	}
	// The decoder would give a blurred picture from the scans that are there.
	if c.isCut && j.isProgressive && j.Tail.IsImage {
		return fmt.Errorf("%w: the progressive JPEG ends before its last scan", media.ErrTruncated)
	}
	j.joinExtendedXMP()
	if len(j.resources) > 0 {
		r.press = exif.Resources(j.resources).Fields()
	}
	r.takeTail(c.rest)
	return nil
}

// nextMarker passes over coded data, and the markers that have no segment.
func nextMarker(c *cursor) int64 {
	for !c.isCut {
		c.take(int64(bytes.IndexByte(c.rest, 0xFF)))
		for c.skip("\xFF") {
			// Any number of these may come first.
		}
		marker := c.u8()
		standsAlone := marker >= markerRestart0 && marker <= markerStart
		if marker >= markerFirstFrame && !standsAlone {
			return marker
		}
	}
	return 0
}

func (j *jpegReading) segment(marker int64, content []byte) {
	isTable := marker == markerHuffman || marker == markerArithmetic
	switch {
	case content == nil:
	case marker <= markerLastFrame && !isTable, marker == markerFrameLS:
		j.isProgressive = marker == markerProgressive
		j.frame(bigEndian(content))
	case marker == markerScan:
		j.Tail.IsImage = j.hasFrame
	case marker >= markerAPP0 && marker <= markerAPP15:
		j.application(marker-markerAPP0, content)
	case marker == markerComment && !commentStamp.Match(content):
		j.addTag("comment", textOf(content))
	}
}

// commentStamp matches the comments in which a program names itself, or tells FFmpeg's decoder of the range.
var commentStamp = regexp.MustCompile("^(" + strings.Join([]string{
	`Lavc`, `FFmpeg`, `CS=ITU601`, `CREATOR: gd-jpeg`, `Created (with|by) (The )?GIMP`, `Compressed by jpeg-`,
	`Optimized by JPEGmini`, `Intel\(R\) (IPP )?JPEG`, `LEAD Technologies`, `AppleMark`, `File written by Adobe`,
}, "|") + ")")

// keptSubsampling is how many pixels may share their chroma, for the decoder to give it as it is.
var keptSubsampling = []image.Point{{1, 1}, {2, 1}, {2, 2}, {1, 2}, {4, 1}}

func (j *jpegReading) frame(c *cursor) {
	const sizeBytes, inks = 4, 4
	bits := c.u8()
	c.take(sizeBytes)
	var names []byte
	var factors []image.Point
	for range c.u8() {
		names = append(names, byte(c.u8()))
		packed := int(c.u8())
		factors = append(factors, image.Pt(packed>>4, packed&0xF))
		c.take(1) // its table
	}
	j.hasFrame = !c.isCut && len(factors) > 0
	if !j.hasFrame {
		return
	}
	j.Depths = []int{int(bits)}
	switch {
	case len(factors) == inks && string(names) != "RGBA":
		j.HasInks = true
		j.alters("does not give the four inks (CMYK or YCCK) as they are, but as colours")
	case len(factors) == 3 && !keepsChroma(factors, string(names) == "RGB"):
		j.alters("interpolates the components, for it has no format with their sampling factors %v", factors)
	}
}

func keepsChroma(factors []image.Point, isRGB bool) bool {
	luma, chroma := factors[0], factors[1]
	if chroma != factors[2] || isRGB && luma != chroma {
		return false
	}
	return slices.ContainsFunc(keptSubsampling, func(s image.Point) bool {
		return luma == image.Pt(chroma.X*s.X, chroma.Y*s.Y)
	})
}

// decodersSegments start the segments that the decoder uses, or that only tell how the picture was coded.
var decodersSegments = []string{"ICC_PROFILE\x00", "Adobe", "AVI1", "_JPSJPS_", "Ducky", "LJIF", "SPIFF\x00"}

// segmentName matches the start of a segment that says whose it is.
var segmentName = regexp.MustCompile(`^[[:graph:]][[:print:]]{1,39}`)

func (j *jpegReading) application(number int64, content []byte) {
	const guidAndLengthSize = 36
	c := bigEndian(content)
	switch {
	case c.skip("JFIF\x00"):
		j.jfif(c)
	case c.skip("JFXX\x00"):
		j.note(thumbnailNote)
	case bytes.HasPrefix(content, []byte(exifMark)):
		j.takeExif(content)
	case c.skip("http://ns.adobe.com/xap/1.0/\x00"):
		j.takeXMP(c.rest)
	case c.skip("http://ns.adobe.com/xmp/extension/\x00"):
		c.take(guidAndLengthSize)
		offset := c.u32()
		j.extendedXMP = append(j.extendedXMP, xmpPiece{offset: offset, data: c.rest})
	case c.skip("Photoshop 3.0\x00"):
		j.resources = append(j.resources, c.rest...)
	case c.skip("MPF\x00"):
		j.Tail.Images = listedImages(c.rest)
	case slices.ContainsFunc(decodersSegments, c.skip), isPadding(content):
	default:
		j.dropsBytes(fmt.Sprintf("the JPEG segment APP%d %q", number, segmentName.Find(content)), content)
	}
}

const thumbnailNote = "the file's small copy of its picture is left out"

func (j *jpegReading) jfif(c *cursor) {
	const versionSize = 2
	c.take(versionSize)
	units := map[int64]exif.Unit{1: exif.Inch, 2: exif.Centimetre}
	unit, hasUnit := units[c.u8()]
	x := media.Rational{Num: c.u16(), Den: 1}
	y := media.Rational{Num: c.u16(), Den: 1}
	if hasUnit {
		j.resolution = exif.Resolution(x, y, unit)
	}
}

// joinExtendedXMP makes a second packet of the pieces.
func (j *jpegReading) joinExtendedXMP() {
	slices.SortStableFunc(j.extendedXMP, func(a, b xmpPiece) int { return cmp.Compare(a.offset, b.offset) })
	var packet []byte
	fits := true
	for _, piece := range j.extendedXMP {
		fits = fits && piece.offset == int64(len(packet))
		packet = append(packet, piece.data...)
	}
	if fits {
		j.takeXMP(packet)
	} else {
		j.dropsBytes("the incomplete extended XMP", packet)
	}
}
