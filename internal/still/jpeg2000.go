package still

import (
	"fmt"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/exif"
)

// eachBox calls visit for each box of a JPEG 2000 or JPEG XL file.
func eachBox(boxes []byte, visit func(name string, content []byte)) {
	const headerSize, toTheEnd, longSize = 8, 0, 1
	for c := bigEndian(boxes); c.hasMore(); {
		size := c.u32()
		name := string(c.take(4))
		switch size {
		case toTheEnd:
			size = int64(len(c.rest))
		case longSize:
			size = int64(c.order.Uint64(c.word(8))) - 2*headerSize
		default:
			size -= headerSize
		}
		content := c.take(size)
		if !c.isCut {
			visit(name, content)
		}
	}
}

// The starts of the uuid boxes that have a meaning here.
const (
	uuidExif = "JpgTiffExif->JP2"
	uuidXMP  = "\xBE\x7A\xCF\xCB\x97\xA9\x42\xE8\x9C\x71\x99\x94\x91\xE3\xAF\xAC"
	uuidGeo  = "\xB1\x4B\xF8\xBD\x08\x3D\x4B\x43\xA5\xAE\x8C\xD7\xD5\xA6\xCE\x03"
)

const codestreamStart = "\xFF\x4F\xFF\x51"

func readJPEG2000(r *reading, file []byte) error {
	if c := bigEndian(file); c.skip(codestreamStart) {
		r.jpeg2000Components(c)
	} else {
		eachBox(file, r.jpeg2000Box)
	}
	return nil
}

func (r *reading) jpeg2000Box(name string, content []byte) {
	c := bigEndian(content)
	switch {
	case slices.Contains([]string{"jP  ", "ftyp", "rreq", "free"}, name):
	case name == "jp2h":
		eachBox(content, r.jpeg2000HeaderBox)
	case name == "jp2c" && c.skip(codestreamStart):
		r.jpeg2000Components(c)
	case name == "uuid" && c.skip(uuidExif):
		r.takeExif(c.rest)
	case name == "uuid" && c.skip(uuidXMP):
		r.takeXMP(c.rest)
	case name == "uuid" && c.skip(uuidGeo):
		r.dropsBytes("the georeferencing (GeoJP2)", c.rest)
	default:
		r.dropsBytes(fmt.Sprintf("the JPEG 2000 box %q", name), content)
	}
}

func (r *reading) jpeg2000HeaderBox(name string, content []byte) {
	switch name {
	case "colr":
		r.jpeg2000Colour(bigEndian(content))
	case "res ":
		eachBox(content, r.jpeg2000Resolution)
	}
}

func (r *reading) jpeg2000Colour(c *cursor) {
	const numbered, hintsSize = 1, 2
	const sRGB, sYCC = 16, 18
	method := c.u8()
	c.take(hintsSize)
	if method != numbered {
		r.ICCProfile = slices.Clone(c.rest)
		return
	}
	if space := c.u32(); space < sRGB || space > sYCC {
		r.alters("takes no notice of the colour space %d, which is not sRGB, grey or sYCC", space)
	}
}

// jpeg2000Resolution reads that of the capture or of the display: two fractions, down first, and their powers of ten.
func (r *reading) jpeg2000Resolution(_ string, content []byte) {
	const mostPerMetre = 1 << 31
	c := bigEndian(content)
	var perMetre [2]float64
	for i := range perMetre {
		perMetre[i] = float64(c.u16())
		perMetre[i] /= float64(c.u16())
	}
	for i := range perMetre {
		perMetre[i] = math.Round(perMetre[i] * math.Pow10(int(int8(c.u8()))))
	}
	// FFmpeg's encoder has only the shape of a pixel here.
	isSize := func(n float64) bool { return n > 100 && n < mostPerMetre }
	if r.resolution == nil && isSize(perMetre[0]) && isSize(perMetre[1]) {
		r.resolution = exif.ResolutionPerMetre(int64(perMetre[1]), int64(perMetre[0]))
	}
}

// jpeg2000Components reads the segment with the sizes.
func (r *reading) jpeg2000Components(c *cursor) {
	const geometrySize, signedBit = 36, 0x80
	c.take(geometrySize)
	var depths []int
	isSigned := false
	for range c.u16() {
		depth := c.u8()
		c.take(2) // its subsampling
		if c.isCut {
			return
		}
		isSigned = isSigned || depth&signedBit != 0
		depths = append(depths, int(depth&^signedBit)+1)
	}
	r.Depths = depths
	if isSigned {
		r.alters("makes the signed values unsigned, by adding half their range")
	}
}
