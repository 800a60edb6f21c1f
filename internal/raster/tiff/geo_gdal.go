package tiff

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/pixfmt"
)

// gdalItem is one entry of GDAL's metadata.
type gdalItem struct {
	Name   string `xml:"name,attr"`
	Domain string `xml:"domain,attr"`
	Role   string `xml:"role,attr"`
	// Band counts from 0. It is nil for an entry of the whole picture.
	Band  *int   `xml:"sample,attr"`
	Value string `xml:",innerxml"`
}

// reportGDALMetadata tells of band names, scales, offsets and whatever else GDAL has stored of the content.
func (p *page) reportGDALMetadata() {
	const name = "GDAL's metadata"
	const most = 16
	stored := []byte(p.tags.Get(tagGDALMetadata).Text())
	if len(stored) == 0 {
		return
	}
	var metadata struct {
		Items []gdalItem `xml:"Item"`
	}
	if xml.Unmarshal(stored, &metadata) != nil {
		p.report(name, "not XML, "+text.Digest(stored))
		return
	}
	var list []string
	for _, item := range metadata.Items {
		if item.isContent() && !item.repeatsColour(p.picture.Layout) {
			list = append(list, item.String())
		}
	}
	if len(list) > 0 {
		p.report(name, text.Abridged(list, most, ", "))
	}
}

// isContent is false for GDAL's notes on how it has stored the file, for what it has worked
// out from the values, and for what it assumes anyway.
func (i gdalItem) isContent() bool {
	value := strings.TrimSpace(i.Value)
	switch {
	case i.Domain == "IMAGE_STRUCTURE" || i.Domain == "TILING_SCHEME" || strings.HasPrefix(i.Name, "STATISTICS_"):
		return false
	case i.Role == "scale":
		return value != "1"
	case i.Role == "offset":
		return value != "0"
	case i.Role == "colorinterp":
		return value != "Undefined" && value != "Gray"
	default:
		return !slices.Contains([]string{"AREA_OR_POINT", "OVR_RESAMPLING_ALG", "RESAMPLING"}, i.Name)
	}
}

// gdalColours are GDAL's names of the components that TIFF's own tags can name too.
var gdalColours = map[string]pixfmt.ComponentType{
	"Red": pixfmt.Red, "Green": pixfmt.Green, "Blue": pixfmt.Blue, "Alpha": pixfmt.Alpha,
	"Cyan": pixfmt.Cyan, "Magenta": pixfmt.Magenta, "Yellow": pixfmt.Yellow, "Black": pixfmt.Key,
	"Palette": pixfmt.Palette,
}

// repeatsColour reports whether the entry gives a band the colour that it has anyway.
func (i gdalItem) repeatsColour(l pixfmt.Layout) bool {
	colour, isKnown := gdalColours[i.Value]
	hasBand := i.Band != nil && *i.Band >= 0 && *i.Band < len(l.Components)
	return i.Role == "colorinterp" && isKnown && hasBand && l.Components[*i.Band].Type == colour
}

func (i gdalItem) String() string {
	const longest = 80
	value := strconv.Quote(i.Value)
	if len(value) > longest {
		value = text.Digest([]byte(i.Value))
	}
	words := strings.TrimPrefix(i.Domain+":"+i.Name, ":") + "=" + value
	if i.Band == nil {
		return words
	}
	return fmt.Sprintf("%s of band %d", words, *i.Band+1)
}
