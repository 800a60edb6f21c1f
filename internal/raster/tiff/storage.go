package tiff

import (
	"cmp"
	"fmt"
	"image"
	"math"

	"github.com/uncv-go/uncv/internal/expand"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// storage is where a page's segments lie in the file.
type storage struct {
	segments
	page           *page
	offsets, sizes ifd.Field
	// isPlain means that the file has the layout's bytes as they are, in one run.
	isPlain bool
}

// findStorage places the bytes of a page, given their layout in strips. A stored pixel stands for a block of so many.
func (p *page) findStorage(layout pixfmt.Layout, block image.Point) (*storage, error) {
	s := &storage{page: p, offsets: p.tags.Get(tagTileOffsets), sizes: p.tags.Get(tagTileSizes)}
	// Old writers have the places of tiles under the tags for strips.
	if s.offsets.Count() == 0 {
		s.offsets, s.sizes = p.tags.Get(tagStripOffsets), p.tags.Get(tagStripSizes)
	}
	s.layout = layout
	s.size = image.Pt(divideUp(p.size.X, block.X), divideUp(p.size.Y, block.Y))
	var err error
	if p.tags.Has(tagTileWidth) {
		err = s.cutIntoTiles(block)
	} else {
		err = s.cutIntoStrips(block)
	}
	if err != nil {
		return nil, err
	}
	if s.geometry, err = s.layout.Geometry(s.size.X, s.size.Y); err != nil {
		return nil, unsupported("%v", err)
	}
	// TIFF does not say what the bits after a row's last value hold.
	s.layout.PadUnknown = s.hasSpareBits()
	if err := cmp.Or(s.checkLimits(), p.checkPredictor(s.layout)); err != nil {
		return nil, err
	}
	return s, s.checkPlaces()
}

func (s *storage) cutIntoTiles(block image.Point) error {
	tile, err := s.page.pair(tagTileWidth, tagTileHeight, "size of a tile")
	if err != nil {
		return err
	}
	if tile.X%block.X != 0 || tile.Y%block.Y != 0 {
		return malformed("the subsampling does not divide tiles of %dx%d", tile.X, tile.Y)
	}
	tile = image.Pt(tile.X/block.X, tile.Y/block.Y)
	across, down := divideUp(s.size.X, tile.X), divideUp(s.size.Y, tile.Y)
	if max(int64(across)*int64(tile.X), int64(down)*int64(tile.Y)) > math.MaxInt32 {
		return unsupported("%v", pixfmt.ErrTooLarge)
	}
	s.size = image.Pt(across*tile.X, down*tile.Y)
	s.layout = inTiles(s.layout, across, down)
	return nil
}

func (s *storage) cutIntoStrips(block image.Point) error {
	height := int64(s.page.size.Y)
	rows := s.page.tags.Get(tagRowsPerStrip).IntOr(height)
	if rows < 1 || rows > height {
		rows = height
	}
	if rows < height && rows%int64(block.Y) != 0 {
		return malformed("the subsampling does not divide strips of %d rows", rows)
	}
	s.rowsPerStrip = divideUp(int(rows), block.Y)
	return nil
}

func (s *storage) hasSpareBits() bool {
	for _, rows := range s.geometry.RowGroups {
		var bits int64
		for _, c := range rows.Components {
			bits += int64(s.layout.Components[c].Bits)
		}
		if bits*int64(rows.Passes)%8 != 0 {
			return true
		}
	}
	return false
}

func (s *storage) checkLimits() error {
	limits := s.page.file.options.Limits
	err := cmp.Or(
		limits.Check(media.LimitPixels, int64(s.size.X)*int64(s.size.Y)),
		limits.Check(media.LimitTiles, s.count()),
		limits.Check(media.LimitMemoryBytes, s.geometry.Size/int64(s.size.Y)),
	)
	// Segments that are compressed, left out or shared all let a small file stand for a huge picture.
	if err == nil && s.geometry.Size > s.page.file.data.Size {
		return limits.Check(media.LimitDecompressedBytes, s.geometry.Size)
	}
	return err
}

// checkPlaces makes sure that the file has every segment.
func (s *storage) checkPlaces() error {
	isStored := s.page.compression.code == uncompressed
	count := int(s.count())
	// The size of a segment that is not compressed goes without saying.
	lacksSizes := s.sizes.Count() < count && (s.sizes.Count() > 0 || !isStored)
	if s.offsets.Count() < count || lacksSizes {
		return malformed("the picture needs %d %ss, and the file gives the place of %d",
			count, s.name(), min(s.offsets.Count(), s.sizes.Count()))
	}
	s.isPlain = isStored && !s.page.hasLowBitFirst()
	for n := range count {
		offset, size := s.place(n)
		switch {
		case s.isLeftOut(n):
			s.isPlain = false
			s.page.note("some " + s.name() + "s are not stored, and are read as the value " + s.page.fillValue())
		case offset <= 0 || size <= 0:
			return malformed("%s %d has %d bytes at byte %d", s.name(), n, size, offset)
		case size > s.page.file.data.Size-offset:
			return fmt.Errorf("%w: %s %d goes past the end of the file", media.ErrTruncated, s.name(), n)
		case isStored && size < s.sizeOf(n):
			return malformed("%s %d has %d bytes, and needs %d", s.name(), n, size, s.sizeOf(n))
		case offset != s.offsets.Int(0)+s.start(n):
			s.isPlain = false
		}
	}
	return nil
}

// place returns where the bytes of a segment are. Of one that is not compressed, only those that are needed count.
func (s *storage) place(n int) (offset, size int64) {
	offset = s.offsets.Int(n)
	switch {
	case s.sizes.Count() == 0:
		return offset, s.sizeOf(n)
	case s.page.compression.code == uncompressed:
		return offset, min(s.sizes.Int(n), s.sizeOf(n))
	default:
		return offset, s.sizes.Int(n)
	}
}

// isLeftOut reports whether a segment is not stored at all, as GDAL does with those that have no data.
func (s *storage) isLeftOut(n int) bool {
	offset, size := s.place(n)
	return offset == 0 && size == 0
}

// plainData returns the page's bytes if the file has them as they are.
func (s *storage) plainData() (media.Data, bool) {
	return s.page.file.data.Slice(s.offsets.Int(0), s.geometry.Size), s.isPlain
}

// data returns the bytes of the layout.
func (s *storage) data(cache *expand.Cache) media.Data {
	if data, isPlain := s.plainData(); isPlain {
		return data
	}
	units := &expand.Units{Name: s.name(), Starts: s.starts(), Stored: s.stored, Open: s.open}
	if s.page.compression.isZlib && expand.FastZlib != nil && !s.page.hasLowBitFirst() {
		units.Whole = s.expandWhole
	}
	return units.Data(cache)
}

func (s *storage) stored(n int) media.Data { return s.page.file.data.Slice(s.place(n)) }

// makeRoom lets a cache hold the segments that a row of the picture runs through, so that each is expanded once.
func (s *storage) makeRoom(cache *expand.Cache, limits media.Limits) {
	const (
		// Workers may be in the row of segments before and after.
		rowsKept = 3
		least    = 32 << 20
	)
	across, _ := s.grid()
	atOnce := across * len(s.geometry.RowGroups)
	needed := rowsKept * int64(atOnce) * min(s.sizeOf(0), expand.PageSize)
	cache.AtOnce = max(cache.AtOnce, atOnce)
	cache.Bytes = max(cache.Bytes, least, min(needed, limits.Max(media.LimitMemoryBytes)))
}
