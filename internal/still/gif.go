package still

import "fmt"

// readGIF also takes the blocks of a later frame, without the file's header.
func readGIF(r *reading, file []byte) error {
	const (
		extension, frame = 0x21, 0x2C
		sizeBytes        = 4
	)
	c := littleEndian(file)
	if c.skip("GIF87a") || c.skip("GIF89a") {
		c.take(sizeBytes)
		flags := c.u8()
		c.take(2) // the background and the shape of a pixel
		skipGIFPalette(c, flags)
	}
	for {
		switch c.u8() {
		case extension:
			r.gifExtension(c)
		case frame:
			c.take(2 * sizeBytes)
			skipGIFPalette(c, c.u8())
			c.take(1) // the size of the first code
			takeGIFBlocks(c)
		default:
			return nil
		}
	}
}

func skipGIFPalette(c *cursor, flags int64) {
	const isPresent, sizeMask = 0x80, 7
	if flags&isPresent != 0 {
		c.take(3 << (flags&sizeMask + 1))
	}
}

// takeGIFBlocks returns a run of blocks, with the byte for the size of each.
func takeGIFBlocks(c *cursor) []byte {
	start := c.rest
	for size := c.u8(); size != 0; size = c.u8() {
		c.take(size)
	}
	return start[:len(start)-len(c.rest)]
}

func (r *reading) gifExtension(c *cursor) {
	const plainText, application = 0x01, 0xFF
	label := c.u8()
	content := takeGIFBlocks(c)
	blocks := littleEndian(content)
	name := string(blocks.take(blocks.u8()))
	// The first two say how often to play it, and the third has a program's settings.
	isContent := name != "NETSCAPE2.0" && name != "ANIMEXTS1.0" && name != "ImageMagick"
	switch {
	case label == plainText:
		r.dropsBytes("the text that is drawn over the picture", content)
	case label == application && isContent:
		r.dropsBytes(fmt.Sprintf("the GIF extension %q", name), content)
	}
}
