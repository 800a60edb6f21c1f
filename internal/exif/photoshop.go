package exif

import (
	"encoding/binary"

	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
)

// Resources is a run of Photoshop's image resources, as PSD, JPEG and TIFF files have them.
type Resources []byte

// ResourceID says what a resource is.
type ResourceID uint16

// The resources that other programs know too.
const (
	ResourceIPTC ResourceID = 1028
	ResourceICC  ResourceID = 1039
	ResourceExif ResourceID = 1058
	ResourceXMP  ResourceID = 1060
)

// all gives the ID and the content of each resource.
func (r Resources) all(yield func(ResourceID, []byte) bool) {
	// Each is a signature, its ID, a name after its length, and its content after its size.
	const idAt, nameAt, sizeSize = 4, 6, 4
	even := func(n int64) int64 { return n + n%2 }
	for len(r) > nameAt {
		start := nameAt + even(1+int64(r[nameAt])) + sizeSize
		if start > int64(len(r)) {
			return
		}
		end := start + int64(binary.BigEndian.Uint32(r[start-sizeSize:]))
		if end > int64(len(r)) || !yield(ResourceID(binary.BigEndian.Uint16(r[idAt:])), r[start:end]) {
			return
		}
		r = r[min(even(end), int64(len(r))):]
	}
}

// Get returns the content of a resource, or nil.
func (r Resources) Get(wanted ResourceID) []byte {
	for id, content := range r.all {
		if id == wanted {
			return content
		}
	}
	return nil
}

// Paths returns the content of all the outlines that are drawn on the picture.
func (r Resources) Paths() (paths []byte) {
	const first, last = 2000, 2997
	for id, content := range r.all {
		if id >= first && id <= last {
			paths = append(paths, content...)
		}
	}
	return paths
}

// Resolution returns the fields for the one that the resources state.
func (r Resources) Resolution() ifd.Directory {
	// Each direction has its dpi, with 16 bits after the point, and then the units to show.
	const id, directionSize, one = 1005, 8, 1 << 16
	content := r.Get(id)
	if len(content) < 2*directionSize {
		return nil
	}
	dpi := func(b []byte) media.Rational {
		return media.Rational{Num: int64(binary.BigEndian.Uint32(b)), Den: one}.Reduced()
	}
	return Resolution(dpi(content), dpi(content[directionSize:]), Inch)
}

// Fields returns the resources as a TIFF has them: whole, and with the IPTC record once more by itself.
func (r Resources) Fields() ifd.Directory {
	whole := ifd.Field{Tag: tagPhotoshop, Type: ifd.Byte, Value: r}
	return append(IPTC(r.Get(ResourceIPTC)), whole)
}

// IPTC returns the field for an IPTC record, or none for an empty one.
func IPTC(record []byte) ifd.Directory {
	if len(record) == 0 {
		return nil
	}
	return ifd.Directory{{Tag: tagIPTC, Type: ifd.Undefined, Value: record}}
}
