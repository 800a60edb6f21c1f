package still

import (
	"fmt"
	"slices"
)

func readWebP(r *reading, file []byte) error {
	r.HasAllTags = true
	whole := littleEndian(file)
	whole.skip("RIFF")
	c := littleEndian(whole.take(whole.u32()))
	if !c.skip("WEBP") {
		return nil
	}
	if !isPadding(whole.rest) {
		r.dropsBytes(trailerName, whole.rest)
	}
	for c.hasMore() {
		name := string(c.take(4))
		size := c.u32()
		content := c.take(size)
		if c.isCut {
			break
		}
		c.take(size % 2)
		switch name {
		case "VP8 ", "VP8L", "VP8X", "ALPH":
		case "ANIM", "ANMF":
			return cannotRead("an animated WebP")
		case "ICCP":
			r.ICCProfile = slices.Clone(content)
		case "EXIF":
			r.takeExif(content)
		case "XMP ":
			r.takeXMP(content)
		default:
			r.dropsBytes(fmt.Sprintf("the WebP chunk %q", name), content)
		}
	}
	return nil
}
