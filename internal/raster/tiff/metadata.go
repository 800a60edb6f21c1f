package tiff

import (
	"slices"

	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
)

// readMetadata makes one Exif block of all that a page says of its picture, and finds its XMP.
// The extras are what cannot leave the file.
func (p *page) readMetadata() (metadata []raster.Metadata, extras []media.Extra, err error) {
	tags := p.description()
	fields, err := exif.OfPage(p.file.Reader, tags)
	if err != nil {
		return nil, nil, err
	}
	if !fields.OnlyNameTheWriter() {
		metadata = append(metadata, fields.Block(p.file.BigEndian).Metadata())
	}
	if packet := tags.Get(exif.TagXMP).Value; len(packet) > 0 {
		// The picture has the orientation, which must not be applied a second time.
		upright, _ := exif.XMP(packet).Turned(media.Orientation{})
		metadata = append(metadata, upright.Metadata())
	}
	return metadata, fields.Left, nil
}

// addMetadata gives the first of a file's directories the fields for some Exif and XMP.
// The others get only the resolution, which is true of them all. No field is replaced.
func addMetadata(chain []ifd.Directory, form ifd.Form, metadata []raster.Metadata) {
	if len(chain) == 0 {
		return
	}
	orientation := ifd.OrientationOf(chain[0].Get(ifd.TagOrientation).IntOr(0))
	for _, f := range metadataFields(form, metadata, orientation) {
		for i, page := range chain {
			isOfPage := i == 0 || slices.Contains(exif.ResolutionTags, f.Tag)
			if isOfPage && !page.Has(f.Tag) {
				chain[i] = append(page, f)
			}
		}
	}
}

// metadataFields has those of the first Exif block and the first XMP packet, as a page has room for no more.
func metadataFields(form ifd.Form, metadata []raster.Metadata, orientation media.Orientation) (tags ifd.Directory) {
	isExif := func(m raster.Metadata) bool { return m.Type == media.ItemExif }
	if i := slices.IndexFunc(metadata, isExif); i >= 0 {
		// What cannot be read is left out, and is missed when the file is read back.
		fields, _ := exif.FieldsOf(metadata[i].Data)
		tags = fields.For(form).Without(pictureTags...)
	}
	isXMP := func(m raster.Metadata) bool { return exif.IsXMP(m.Type, m.ContentType) }
	if i := slices.IndexFunc(metadata, isXMP); i >= 0 {
		// A reader may believe the XMP instead of the tag.
		packet, _ := exif.XMP(metadata[i].Data).Turned(orientation)
		tags = append(tags, ifd.Field{Tag: exif.TagXMP, Type: ifd.Byte, Value: packet})
	}
	return tags
}
