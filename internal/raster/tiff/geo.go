package tiff

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// The tags of GeoTIFF, and those that GDAL adds to it.
const (
	tagPixelScale     ifd.Tag = 33550
	tagTiePoints      ifd.Tag = 33922
	tagTransformation ifd.Tag = 34264
	tagGeoKeys        ifd.Tag = 34735
	tagGeoDoubles     ifd.Tag = 34736
	tagGeoTexts       ifd.Tag = 34737
	tagGDALMetadata   ifd.Tag = 42112
	tagRPCs           ifd.Tag = 50844
)

// geoTags are those that become a picture's georeferencing, or are reported where they cannot.
var geoTags = []ifd.Tag{
	tagPixelScale, tagTiePoints, tagTransformation, tagGeoKeys, tagGeoDoubles, tagGeoTexts,
	tagGDALMetadata, tagFillValue, tagRPCs,
}

// readGeo gives the picture its georeferencing as boxes, and makes extras of what those cannot say.
func (p *page) readGeo() {
	for _, tag := range geoTags {
		if err := p.tags.Get(tag).Err; err != nil {
			p.report(fmt.Sprintf("the unreadable TIFF tag %d", tag), err.Error())
		}
	}
	keys, err := readKeys(p.tags)
	if err != nil {
		p.report("the unreadable GeoTIFF key directory", err.Error())
	}
	var r geo.Reference
	r.System, r.Keys = keys.system()
	r.Transform, r.Points = p.readPosition()
	if keys.code(keyRasterType) == pixelIsPoint {
		p.note("the coordinates are those of the pixels' centres (PixelIsPoint), and become those of their corners")
		moveToCorners(&r)
	}
	r.NoData = p.noData()
	p.picture.Boxes = append(p.picture.Boxes, r.Boxes()...)

	p.reportGDALMetadata()
	if rpcs := p.tags.Get(tagRPCs); rpcs.Count() > 0 {
		p.report("the RPC camera model", inWords(rpcs))
	}
}

// report makes an extra. Its name has the value too, because that is all that a warning gives.
func (p *page) report(name, value string) {
	p.hold(fmt.Sprintf("%s (%s)", name, value), value)
}

// inWords lists a field's text, or its first numbers.
func inWords(f ifd.Field) string {
	const most = 16
	if f.Type == ifd.ASCII {
		return strconv.Quote(f.Text())
	}
	var list []string
	for _, value := range f.Floats() {
		list = append(list, geo.Numbers(value))
	}
	return text.Abridged(list, most, " ")
}

// noData returns the value that marks a pixel as empty, among the picture's values.
func (p *page) noData() string {
	stated := strings.TrimSpace(p.tags.Get(tagFillValue).Text())
	grey := p.picture.Layout.Components[0]
	if stated == "" || p.photometric() != whiteIsZero || grey.Format != pixfmt.Unsigned {
		return stated
	}
	// The first band has been inverted, and one value must serve for all the bands.
	value, err := strconv.ParseUint(stated, 10, min(grey.Bits, 64))
	if err != nil || grey.Bits > 64 || len(p.picture.Layout.Components) > 1 {
		p.report("the no-data value", stated)
		return ""
	}
	return strconv.FormatUint(math.MaxUint64>>(64-grey.Bits)-value, 10)
}

// geoFields is the reverse of [page.readGeo]. It leaves out a system that GeoTIFF has no code for.
func geoFields(p *media.Picture) ifd.Directory {
	r := geo.Read(p.Boxes)
	tags := positionFields(r.Transform, r.Points)
	tags = append(tags, keysOf(&r).fields()...)
	if r.NoData != "" {
		tags = append(tags, ifd.Text(tagFillValue, r.NoData))
	}
	return tags
}
