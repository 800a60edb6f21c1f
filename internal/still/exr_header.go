package still

import (
	"image"
	"slices"
)

const exrSignature = "\x76\x2f\x31\x01"

// The flags beside an OpenEXR file's version.
const (
	exrTiled     = 0x200
	exrDeep      = 0x800
	exrMultiPart = 0x1000
)

// exrFile is the headers of an OpenEXR file.
type exrFile struct {
	flags int64
	// parts has at least one.
	parts []exrPart
	// rest is all that follows the headers: the offsets of the chunks, and those.
	rest []byte
}

type exrPart []exrAttribute

type exrAttribute struct {
	name, typeName string
	value          []byte
}

func parseEXR(file []byte) (f exrFile, isWhole bool) {
	c := littleEndian(file)
	if !c.skip(exrSignature) {
		return f, false
	}
	f.flags = c.u32()
	f.parts = []exrPart{parseEXRPart(c)}
	// An empty header ends the list.
	for f.flags&exrMultiPart != 0 && !c.isCut && !c.skip("\x00") {
		f.parts = append(f.parts, parseEXRPart(c))
	}
	f.rest = c.rest
	return f, !c.isCut
}

func parseEXRPart(c *cursor) (part exrPart) {
	for name := c.terminated(); name != ""; name = c.terminated() {
		a := exrAttribute{name: name, typeName: c.terminated()}
		a.value = c.take(c.u32())
		part = append(part, a)
	}
	return part
}

// get returns an attribute's value, or nil.
func (p exrPart) get(name string) []byte {
	i := slices.IndexFunc(p, func(a exrAttribute) bool { return a.name == name })
	if i < 0 {
		return nil
	}
	return p[i].value
}

// window returns one of the part's rectangles. The file gives the last column and row, not those after them.
func (p exrPart) window(name string) image.Rectangle {
	c := littleEndian(p.get(name))
	point := func() image.Point { return image.Pt(int(c.s32()), int(c.s32())) }
	return image.Rectangle{Min: point(), Max: point().Add(image.Pt(1, 1))}
}

type exrChannel struct {
	name         string
	numberType   int64
	isSubsampled bool
}

func (p exrPart) channels() (channels []exrChannel) {
	const flagsSize = 4
	c := littleEndian(p.get("channels"))
	for name := c.terminated(); name != ""; name = c.terminated() {
		channel := exrChannel{name: name, numberType: c.u32()}
		c.take(flagsSize)
		across := c.u32()
		down := c.u32()
		channel.isSubsampled = across != 1 || down != 1
		channels = append(channels, channel)
	}
	return channels
}

// IsCutEXR reports whether an OpenEXR file lacks some of its chunks, which FFmpeg would leave black.
func IsCutEXR(file []byte) bool {
	const (
		offsetSize = 8
		// A chunk starts with its place and the size of what follows.
		rowsHeaderSize, tileHeaderSize = 8, 20
	)
	f, _ := parseEXR(file) // one that is cut in its headers has no table
	size := uint64(len(file))
	// The table does not state its length, but the first chunk follows it.
	first, last := size, uint64(0)
	table := littleEndian(f.rest)
	for len(table.rest) >= offsetSize && size-uint64(len(table.rest)) < first {
		offset := table.order.Uint64(table.take(offsetSize))
		first = min(first, offset)
		last = max(last, offset)
	}
	// FFmpeg mends a table of zeros, and refuses a header that it cannot read.
	if last == 0 {
		return false
	}
	headerSize := uint64(rowsHeaderSize)
	if f.flags&exrTiled != 0 {
		headerSize = tileHeaderSize
	}
	if last > size || last+headerSize > size {
		return true
	}
	// The chunks of deep and of multi-part files have other headers.
	hasOtherChunks := f.flags&(exrDeep|exrMultiPart) != 0
	dataSize := uint64(littleEndian(file[last+headerSize-4:]).u32())
	return !hasOtherChunks && last+headerSize+dataSize > size
}
