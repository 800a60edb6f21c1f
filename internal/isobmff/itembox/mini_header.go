package itembox

import (
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// miniHeader is what the bit fields at the start of a mini box say, as libheif 1.23 writes them.
type miniHeader struct {
	width, height int
	// orientation is one less than Exif's.
	orientation   int
	premultiplied bool
	// miniCoding is empty if the brand tells it.
	miniCoding
	// labels are properties of the main image.
	labels []media.Box
	chunks miniChunks
}

// miniChunks are the places of the parts that follow the header, within the box. Those that are missing have no size.
type miniChunks struct{ mainConfiguration, alphaConfiguration, profile, alpha, main, exif, xmp Extent }

// miniFlags are the nine flags that a mini box starts with.
type miniFlags struct{ namesCoding, float, fullRange, alpha, namesColour, hdr, profile, exif, xmp bool }

// The values of chroma_subsampling.
const (
	miniGrey = iota
	mini420
	mini422
)

// bitReader reads fields of any width, the highest bit first. It gives zeros past the end.
type bitReader struct {
	data []byte
	// done counts the bits read.
	done int
}

func (r *bitReader) bits(width int) (value int) {
	for range width {
		value <<= 1
		if at := r.done / 8; at < len(r.data) {
			value |= int(r.data[at] >> (7 - r.done%8) & 1)
		}
		r.done++
	}
	return value
}

func (r *bitReader) flag() bool { return r.bits(1) == 1 }

// width reads a flag that chooses between two widths for later fields.
func (r *bitReader) width(small, large int) int {
	if r.flag() {
		return large
	}
	return small
}

func (r *bitReader) bytes(count int) []byte {
	data := make([]byte, count)
	for i := range data {
		data[i] = byte(r.bits(8))
	}
	return data
}

func readMiniHeader(mini box.Node) (h miniHeader) {
	const longestHeader = 256
	head := mini.ReadHead(longestHeader)
	r := &bitReader{data: head.Bytes(head.Len())}
	if version := r.bits(2); version != 0 {
		mini.Unsupported("the minimized image has version %d", version)
	}
	var f miniFlags
	for _, flag := range []*bool{
		&f.namesCoding, &f.float, &f.fullRange, &f.alpha, &f.namesColour, &f.hdr, &f.profile, &f.exif, &f.xmp,
	} {
		*flag = r.flag()
	}
	h.readPicture(r, f)
	if f.namesCoding {
		h.itemType = media.FourCC(r.bytes(4))
		h.configurationType = media.FourCC(r.bytes(4))
	}
	if f.hdr {
		if hasGainMap := r.flag(); hasGainMap {
			mini.Unsupported("the minimized image has a gain map")
		}
		h.readLight(r)
	}
	isCompressed := h.chunks.readSizes(r, f)
	// The fields have moved from one draft to the next, and the version has not. So the sizes must add up exactly.
	if h.chunks.place(int64(r.done+7)/8) != mini.Payload.Size {
		mini.Unsupported("the parts of the minimized image do not fill its box; it may follow another draft")
	}
	if isCompressed {
		mini.Unsupported("the minimized image has compressed Exif or XMP")
	}
	return h
}

func (h *miniHeader) readPicture(r *bitReader, f miniFlags) {
	sampling := r.bits(2)
	h.orientation = r.bits(3)
	sizeBits := r.width(7, 15)
	h.width = r.bits(sizeBits) + 1
	h.height = r.bits(sizeBits) + 1

	// The bitstream says where its chroma lies, and how deep its values are.
	switch sampling {
	case mini420:
		r.bits(2)
	case mini422:
		r.bits(1)
	}
	if f.float {
		r.bits(2)
	} else if isDeep := r.flag(); isDeep {
		r.bits(3)
	}
	h.premultiplied = f.alpha && r.flag()

	const unspecified, bt709, sRGB, bt601 = 2, 1, 13, 6
	codes := []byte{bt709, sRGB, bt601}
	if f.profile {
		codes = []byte{unspecified, unspecified, bt601}
	}
	if sampling == miniGrey {
		codes[2] = unspecified
	}
	if f.namesColour {
		codes = r.bytes(3)
	}
	h.labels = append(h.labels, box.Build("colr", func(w *box.Writer) {
		w.Code("nclx")
		w.U16(uint16(codes[0]), uint16(codes[1]), uint16(codes[2]))
		w.U8(box.Flag[uint8](f.fullRange, 0x80))
	}))
}

// readLight reads the properties of high dynamic range: a flag for each, and then the fields of those that are there.
func (h *miniHeader) readLight(r *bitReader) {
	properties := []struct {
		kind media.FourCC
		size int
		// isFull means that the property starts with a version and flags, which are left out here.
		isFull bool
	}{
		{"clli", 4, false}, {"mdcv", 24, false}, {"cclv", 1, false},
		{"amve", 8, false}, {"reve", 16, true}, {"ndwt", 4, true},
	}
	present := r.bits(len(properties))
	for i, p := range properties {
		if present>>(len(properties)-1-i)&1 == 0 {
			continue
		}
		payload := r.bytes(p.size)
		if p.kind == "cclv" {
			payload = append(payload, r.bytes(colourVolumeSize(payload[0]))...)
		}
		if p.isFull {
			payload = slices.Concat(make([]byte, 4), payload)
		}
		h.labels = append(h.labels, media.Box{Type: p.kind, Payload: payload})
	}
}

// colourVolumeSize returns the bytes that follow the flags of cclv: three primaries, and three luminances.
func colourVolumeSize(flags byte) (size int) {
	const primariesFlag = 0x20
	for i, bytes := range []int{24, 4, 4, 4} {
		if flags&(primariesFlag>>i) != 0 {
			size += bytes
		}
	}
	return size
}

// readSizes reads the size of each chunk, and whether the metadata is compressed.
func (c *miniChunks) readSizes(r *bitReader, f miniFlags) (isCompressed bool) {
	var metadataBits int
	if f.profile || f.exif || f.xmp {
		metadataBits = r.width(10, 20)
	}
	configurationBits := r.width(3, 12)
	dataBits := r.width(15, 28)
	size := func(bits int) int64 { return int64(r.bits(bits)) }

	// A size that cannot be zero is stored less one.
	if f.profile {
		c.profile.Size = size(metadataBits) + 1
	}
	c.mainConfiguration.Size = size(configurationBits)
	c.main.Size = size(dataBits) + 1
	if f.alpha {
		c.alpha.Size = size(dataBits)
	}
	if c.alpha.Size > 0 {
		c.alphaConfiguration.Size = size(configurationBits)
	}
	isCompressed = (f.exif || f.xmp) && r.flag()
	if f.exif {
		c.exif.Size = size(metadataBits) + 1
	}
	if f.xmp {
		c.xmp.Size = size(metadataBits) + 1
	}
	return isCompressed
}

// place lays the chunks end to end from an offset on, and returns where the last ends.
func (c *miniChunks) place(offset int64) int64 {
	inOrder := []*Extent{&c.mainConfiguration, &c.alphaConfiguration, &c.profile, &c.alpha, &c.main, &c.exif, &c.xmp}
	for _, chunk := range inOrder {
		chunk.Offset = offset
		offset += chunk.Size
	}
	return offset
}
