package tiff

import (
	"image"
	"io"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// WriteOptions say how to write a file.
type WriteOptions struct {
	// Compression is one of [Compressions], or none.
	Compression media.Compression
	// BigEndian is that of the [Arrangement] of every frame.
	BigEndian bool
	Limits    media.Limits
}

// Compressions are those that a TIFF can be written with.
var Compressions = []media.Compression{media.Deflate, media.Zlib, media.LZW, media.PackBits, media.Zstd}

func compressionFor(option media.Compression) *compression {
	// TIFF's deflate has the header of zlib.
	if option == media.Deflate {
		option = media.Zlib
	}
	return &compressions[slices.IndexFunc(compressions, func(c compression) bool { return c.option == option })]
}

// writer puts the pixels first and the directories last. Only then is it known
// how large the file is, and so whether it has to be a BigTIFF.
type writer struct {
	to      io.WriterAt
	header  raster.Header
	options WriteOptions
	// end is the size of the file so far.
	end   int64
	pages []*writtenPage
}

// writtenPage is what a directory has to say.
type writtenPage struct {
	segments
	picture     *media.Picture
	compression *compression
	predictor   predictor
	// offsets and sizes are those of the segments in the file.
	offsets, sizes []int64
}

// NewWriter returns a writer of one page for each frame. Their layouts come from an [Arrangement] or [BlockLayout].
func NewWriter(to io.WriterAt, header raster.Header, options WriteOptions) raster.Writer {
	return &writer{to: to, header: header, options: options, end: ifd.LongestHeader}
}

func (w *writer) Add(p *media.Picture) (io.WriterAt, error) {
	page := &writtenPage{picture: p, compression: compressionFor(w.options.Compression), predictor: noPredictor}
	if err := page.cut(); err != nil {
		return nil, err
	}
	w.pages = append(w.pages, page)
	page.offsets = make([]int64, page.count())
	page.sizes = make([]int64, page.count())
	if page.compression.code != uncompressed || p.Layout.Sampling == pixfmt.Sampling420 {
		return w.newEncoder(page)
	}
	start := w.reserve(page.geometry.Size)
	for n := range page.offsets {
		page.offsets[n] = start + page.start(n)
		page.sizes[n] = page.sizeOf(n)
	}
	return io.NewOffsetWriter(w.to, start), nil
}

// reserve returns the place for so many bytes at the end of the file.
func (w *writer) reserve(size int64) int64 {
	start := even(w.end)
	w.end = start + size
	return start
}

// block returns the pixels that one stored pixel stands for.
func (p *writtenPage) block() image.Point { return image.Pt(p.picture.Layout.Sampling.Factors()) }

// cut finds the page's segments.
func (p *writtenPage) cut() (err error) {
	block := p.block()
	p.layout = p.picture.Layout
	p.size = image.Pt(p.picture.Width/block.X, p.picture.Height/block.Y)
	if block != image.Pt(1, 1) {
		p.layout = layoutOfBlocks(block)
	}
	if p.geometry, err = p.layout.Geometry(p.size.X, p.size.Y); err != nil {
		return err
	}
	if across, down := p.layout.Tiles(); across == 1 && down == 1 {
		// A reader of a small region has to expand whole strips, and each one takes room in the directory.
		const stripSize = 256 << 10
		p.rowsPerStrip = int(min(max(stripSize/p.geometry.RowGroups[0].RowSize, 1), int64(p.size.Y)))
	}
	return nil
}

func (w *writer) Close() error {
	form := ifd.Form{BigEndian: w.options.BigEndian}
	start := even(w.end)
	directories := w.directories(form, start)
	if start+int64(len(directories)) > math.MaxUint32 {
		form.Big = true
		directories = w.directories(form, start)
	}
	if _, err := w.to.WriteAt(directories, start); err != nil {
		return err
	}
	_, err := w.to.WriteAt(form.Header(start), 0)
	return err
}

// directories returns the bytes of them all, for an offset.
func (w *writer) directories(form ifd.Form, offset int64) []byte {
	var chain []ifd.Directory
	for _, page := range w.pages {
		described := pictureFields(page.picture, w.header.Extras)
		chain = append(chain, slices.Concat(page.storageTags(form), described, geoFields(page.picture)))
	}
	addMetadata(chain, form, w.header.Metadata)
	if len(chain) > 0 {
		chain[0] = withoutUntrueOME(chain[0], w.pages)
	}
	for i, page := range w.pages {
		chain[i] = withResolution(chain[i], page.picture.Aspect)
	}
	return form.Chain(offset, chain...)
}

// storageTags say where the page's bytes are, and how they are compressed.
func (p *writtenPage) storageTags(form ifd.Form) ifd.Directory {
	offsetType := ifd.Long
	if form.Big {
		offsetType = ifd.Long8
	}
	configuration := int64(chunky)
	if len(p.geometry.RowGroups) > 1 {
		configuration = planar
	}
	tags := ifd.Directory{
		ifd.Ints(tagCompression, ifd.Short, int64(p.compression.code)),
		ifd.Ints(tagPlanarConfiguration, ifd.Short, configuration),
	}
	if p.predictor != noPredictor {
		tags = append(tags, ifd.Ints(tagPredictor, ifd.Short, int64(p.predictor)))
	}
	if p.isTiled() {
		return append(tags,
			ifd.Ints(tagTileWidth, ifd.Long, int64(p.geometry.TileWidth)),
			ifd.Ints(tagTileHeight, ifd.Long, int64(p.geometry.TileHeight)),
			ifd.Ints(tagTileOffsets, offsetType, p.offsets...),
			ifd.Ints(tagTileSizes, offsetType, p.sizes...))
	}
	return append(tags,
		ifd.Ints(tagRowsPerStrip, ifd.Long, int64(p.rowsPerStrip*p.block().Y)),
		ifd.Ints(tagStripOffsets, offsetType, p.offsets...),
		ifd.Ints(tagStripSizes, offsetType, p.sizes...))
}
