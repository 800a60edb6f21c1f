package still

import (
	"bytes"
	"slices"

	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// exifMark starts the Exif of a JPEG. Some writers put it in other formats too.
const exifMark = "Exif\x00"

func (r *reading) takeExif(content []byte) {
	block := content
	if bytes.HasPrefix(content, []byte(exifMark)) && len(content) > len(exifMark) {
		block = content[len(exifMark)+1:]
	}
	_, isTIFF := ifd.FormOf(block)
	switch {
	case len(content) == 0 || bytes.Equal(block, r.exif):
	case !isTIFF:
		r.dropsBytes("the Exif that cannot be read", content)
	case r.exif != nil:
		r.dropsBytes("the second block of Exif", content)
	default:
		r.exif = block
	}
}

func (r *reading) takeXMP(packet []byte) {
	const most = 8
	switch {
	case len(packet) == 0:
	case len(r.xmp) < most:
		r.xmp = append(r.xmp, packet)
	default:
		r.dropsBytes("a further packet of XMP", packet)
	}
}

// finishMetadata takes the orientation out of the Exif and the XMP, so that no reader applies it a second time.
func (r *reading) finishMetadata() {
	r.addResolution()
	r.addPress()
	var stated media.Orientation
	var isInExif bool
	if r.exif != nil {
		var upright exif.Block
		upright, stated, isInExif = r.exif.Upright()
		r.Metadata = append(r.Metadata, upright.Metadata())
	}
	for i, packet := range r.xmp {
		upright, inXMP := packet.Turned(media.Orientation{})
		if i == 0 && !isInExif {
			stated = inXMP
		}
		r.Metadata = append(r.Metadata, upright.Metadata())
	}
	if r.isTurnedAlready || stated == (media.Orientation{}) {
		return
	}
	r.Orientation = stated
	if !isInExif {
		r.note("only the XMP says that the picture is %v; that is taken as its orientation", stated)
	}
}

func (r *reading) addResolution() {
	if r.resolution == nil {
		return
	}
	longer, err := r.exif.With(r.resolution)
	if err == nil {
		r.exif = longer
		return
	}
	fields, _ := r.exif.Fields() // what cannot be read has no resolution
	if !exif.SameResolution(fields.Main, r.resolution) {
		r.note("the header and the Exif disagree on the resolution; the Exif's is taken")
	}
}

func (r *reading) addPress() {
	if r.press == nil {
		return
	}
	longer, err := r.exif.With(r.press)
	if err == nil {
		r.exif = longer
		return
	}
	var content []byte
	for _, f := range r.press {
		content = slices.Concat(content, f.Value)
	}
	r.drops("the IPTC record", text.Digest(content))
}
