package media

// ItemID identifies an item in its file. It is never zero.
type ItemID uint32

// The item types that have a meaning here.
const (
	ItemUncompressed FourCC = "unci"
	ItemGrid         FourCC = "grid"
	ItemExif         FourCC = "Exif"
	// ItemMIME is typed by [Item.ContentType], as XMP is.
	ItemMIME FourCC = "mime"
)

// Item describes an item of a HEIF file apart from its data.
type Item struct {
	ID      ItemID
	Type    FourCC
	Name    string
	Primary bool
	Hidden  bool
	// ContentType is the type of a MIME item, or the URI of a "uri " item.
	ContentType, ContentEncoding string

	// Picture is set for uncompressed images and for grids of them.
	Picture *Picture
	// Compression is how an uncompressed image's bytes are compressed in the file.
	Compression Compression
	// AuxiliaryType is the URN of an auxiliary image's role.
	AuxiliaryType string
	Clock         *Clock
	Timestamp     *Timestamp
	ContentID     string

	References []ItemReference
	// Properties are those of an item without a Picture.
	Properties []Box
}

// ItemReference points at other items, as "dimg", "cdsc" and "auxl" do.
type ItemReference struct {
	Type  FourCC
	Items []ItemID
}

// Compression is a general-purpose compression of a frame's bytes. Empty means none.
type Compression FourCC

// The compressions of HEIF. A TIFF has the first two as one.
const (
	Deflate Compression = "defl"
	Zlib    Compression = "zlib"
	Brotli  Compression = "brot"
)

// The compressions that only a TIFF can have.
const (
	LZW      Compression = "lzw"
	PackBits Compression = "packbits"
	Zstd     Compression = "zstd"
)

func (c Compression) String() string {
	switch c {
	case "":
		return "none"
	case Deflate:
		return "deflate"
	case Brotli:
		return "brotli"
	default:
		return FourCC(c).String()
	}
}
