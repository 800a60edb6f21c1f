package still

import (
	"bytes"
	"strings"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

func readTGA(r *reading, file []byte) error {
	const typesAndMapSize, geometrySize, alphaBitsMask = 7, 8, 0xF
	c := littleEndian(file)
	nameSize := c.u8()
	c.take(typesAndMapSize + geometrySize)
	bits := c.u8()
	alphaBits := c.u8() & alphaBitsMask
	r.addTag("title", textOf(c.take(nameSize)))
	if bits == 16 && alphaBits != 0 {
		r.alters("does not give the alpha of a 16-bit image")
	}
	r.tgaFooter(file, alphaBits > 0)
	return nil
}

// tgaFooter follows the two offsets at the end of a file of the second version.
func (r *reading) tgaFooter(file []byte, hasAlpha bool) {
	const offsetsSize = 8
	body, found := bytes.CutSuffix(file, []byte("TRUEVISION-XFILE.\x00"))
	if !found || len(body) < offsetsSize {
		return
	}
	footer := littleEndian(body[len(body)-offsetsSize:])
	if extension := footer.u32(); extension != 0 {
		c := littleEndian(body)
		c.take(extension)
		r.tgaExtension(c, hasAlpha)
	}
	if footer.u32() != 0 {
		r.drops("the developer's area of the TGA file", "")
	}
}

func (r *reading) tgaExtension(c *cursor, hasAlpha bool) {
	const (
		nameSize, commentsSize = 41, 324
		// These are a date, the job with its time, the program, and a key colour.
		stampsSize    = 12 + 47 + 44 + 4
		premultiplied = 4
	)
	texts := func(size int64) string {
		return strings.Join(strings.Fields(strings.ReplaceAll(textOf(c.take(size)), "\x00", " ")), " ")
	}
	ratio := func(name string) {
		num := c.u16()
		den := c.u16()
		if den != 0 && num != den {
			r.drops(name, media.Rational{Num: num, Den: den}.String())
		}
	}
	c.u16() // its size
	r.addTag("artist", texts(nameSize))
	r.addTag("comment", texts(commentsSize))
	c.take(stampsSize)
	ratio("the TGA file's pixel aspect ratio")
	ratio("the TGA file's gamma")
	if c.u32() != 0 {
		r.drops("the table that corrects the colours", "")
	}
	c.take(8) // the offsets of a thumbnail and of the rows
	if c.u8() == premultiplied && hasAlpha {
		r.Extras = append(r.Extras, raster.Premultiplied)
	}
}
