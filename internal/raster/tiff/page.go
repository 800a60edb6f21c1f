package tiff

import (
	"cmp"
	"fmt"
	"image"
	"math"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// page is one directory, and the picture that it describes.
type page struct {
	file *file
	id   media.ItemID
	tags ifd.Directory
	// parent is set for a sub-directory.
	parent  *page
	isFrame bool
	// err is why the picture cannot be read. Of the fields below, only size may then be used.
	err error

	size        image.Point
	compression compression
	picture     *media.Picture
	storage     *storage
	// translate, unless nil, makes the picture's values out of the stored ones.
	translate func(stored native.Raster) native.Raster
	extras    []media.Extra
	warnings  []media.Warning
}

func malformed(format string, args ...any) error {
	return fmt.Errorf("%w: %s", media.ErrMalformed, fmt.Sprintf(format, args...))
}

func unsupported(format string, args ...any) error {
	return fmt.Errorf("%w: %s", media.ErrUnsupported, fmt.Sprintf(format, args...))
}

// note tells of an assumption, once.
func (p *page) note(message string) {
	p.warnings = appendNew(p.warnings, []media.Warning{{Message: message}})
}

// hold lists something that is true of the picture, and has no place in it.
func (p *page) hold(name, value string) { p.extras = append(p.extras, raster.Property(name, value)) }

// read works out the picture, and where its bytes are.
func (p *page) read() (err error) {
	if p.size, err = p.pair(tagWidth, tagHeight, "size"); err != nil {
		return err
	}
	p.compression = compressionOf(p.tags)
	if err := cmp.Or(p.checkTags(), p.checkCompression()); err != nil {
		return err
	}
	samples, err := p.samples()
	if err != nil {
		return err
	}
	p.picture = &media.Picture{Width: p.size.X, Height: p.size.Y}
	if err := p.nameSamples(samples); err != nil {
		return err
	}
	if p.photometric() == ycbcr && p.subsampling() != image.Pt(1, 1) {
		err = p.readBlocks(samples)
	} else {
		err = p.readSamples(samples)
	}
	if err != nil {
		return err
	}
	p.readGeo()
	return p.readLabels()
}

// pair reads a width and a height.
func (p *page) pair(across, down ifd.Tag, what string) (image.Point, error) {
	width, height := p.tags.Get(across).IntOr(0), p.tags.Get(down).IntOr(0)
	if min(width, height) < 1 || max(width, height) > math.MaxInt32 {
		return image.Point{}, malformed("the %s is %dx%d", what, width, height)
	}
	return image.Pt(int(width), int(height)), nil
}

// checkTags refuses what would change the meaning of the bytes without our knowing.
func (p *page) checkTags() error {
	for _, tag := range pictureTags {
		if err := p.tags.Get(tag).Err; err != nil {
			return err
		}
	}
	for _, rearranged := range []struct {
		tag  ifd.Tag
		what string
	}{
		{tagImageDepth, "a volume (ImageDepth)"},
		{tagTileDepth, "a volume (TileDepth)"},
		{tagPatternLayout, "a staggered filter array"},
		{tagSubTileBlockSize, "a DNG with blocks within its tiles"},
		{tagRowInterleave, "a DNG with interleaved rows"},
		{tagColumnInterleave, "a DNG with interleaved columns"},
	} {
		for _, value := range p.tags.Get(rearranged.tag).Ints() {
			if value > 1 {
				return unsupported("%s", rearranged.what)
			}
		}
	}
	return p.file.options.Limits.Check(media.LimitPixels, int64(p.size.X)*int64(p.size.Y))
}

// readSamples is for a page that stores each sample of each pixel.
func (p *page) readSamples(samples []pixfmt.Component) (err error) {
	isPlanar := p.tags.Get(tagPlanarConfiguration).IntOr(chunky) == planar
	layout := layoutOf(samples, isPlanar, p.file.BigEndian)
	if p.storage, err = p.findStorage(layout, image.Pt(1, 1)); err != nil {
		return err
	}
	p.picture.Layout = p.storage.layout
	// Tiles that reach past the edge are TIFF's own affair. The picture has its true size.
	if p.storage.size != p.size {
		p.picture.Layout = p.storage.layout.Untiled()
		p.translate = func(stored native.Raster) native.Raster { return stored }
	}
	if p.formatOf(0) == complexIntSamples {
		return p.widenComplex()
	}
	if p.photometric() == whiteIsZero {
		p.invert()
	}
	return nil
}

// frame returns the page's pixels, not yet read.
func (p *page) frame() (raster.Frame, error) { return p.frameOf(p.storage.data(&p.file.cache)) }

// frameOf returns the frame whose strips or tiles are data.
func (p *page) frameOf(data media.Data) (raster.Frame, error) {
	if p.translate == nil {
		return raster.Frame{Picture: p.picture, Data: data}, nil
	}
	packing, err := native.NewPlan(p.storage.layout, p.storage.size.X, p.storage.size.Y)
	if err != nil {
		return raster.Frame{}, err
	}
	return raster.Frame{Picture: p.picture, Values: p.translate(&packed{packing, data})}, nil
}

// packed is the values of some bytes in a layout.
type packed struct {
	packing *native.Plan
	data    media.Data
}

func (p *packed) ReadRegion(planes []native.Plane, r image.Rectangle) error {
	return p.packing.ReadRegion(planes, &p.data, r)
}
