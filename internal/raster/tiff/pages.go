package tiff

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// addPages adds the directories of a chain, and their sub-directories. parent is nil for the file's own chain.
func (f *file) addPages(offset int64, parent *page) error {
	// Writers list sub-directories, or chain them, or do both. So meeting one again is no fault.
	for offset != 0 && !f.seen[offset] {
		f.seen[offset] = true
		tags, next, err := f.Directory(offset)
		if err != nil {
			return err
		}
		p := &page{file: f, tags: tags, parent: parent, id: media.ItemID(len(f.pages) + 1)}
		p.err = p.read()
		f.pages = append(f.pages, p)
		if err := f.addChildren(p); err != nil {
			return err
		}
		offset = next
	}
	if offset != 0 && parent == nil {
		message := "the file's pages go round in a circle, so some may be missing"
		f.warnings = append(f.warnings, media.Warning{Loss: true, Message: message})
	}
	return nil
}

func (f *file) addChildren(p *page) error {
	children := p.tags.Get(tagSubDirectories)
	if err := cmp.Or(children.Err, f.options.Limits.Check(media.LimitBoxDepth, p.depth())); err != nil {
		return err
	}
	for _, offset := range children.Ints() {
		if err := f.addPages(offset, p); err != nil {
			return err
		}
	}
	return nil
}

// keepWholePages leaves out what is cut off. chainErr is why no more directories could be read, if that is so.
func (f *file) keepWholePages(chainErr error) error {
	whole := slices.IndexFunc(f.pages, func(p *page) bool { return errors.Is(p.err, media.ErrTruncated) })
	if whole < 0 && errors.Is(chainErr, media.ErrTruncated) {
		whole = len(f.pages)
	}
	if whole <= 0 {
		return chainErr
	}
	f.pages = f.pages[:whole]
	message := fmt.Sprintf("the file is cut off after picture %d, and the rest is left out", whole)
	f.warnings = append(f.warnings, media.Warning{Loss: true, Message: message})
	return nil
}

func (p *page) depth() int64 {
	if p.parent == nil {
		return 1
	}
	return p.parent.depth() + 1
}

// chooseFrames returns the page that the user names, or else the first full picture and the later ones of its size.
func (f *file) chooseFrames() ([]*page, error) {
	chosen := int(f.options.Item)
	switch {
	case len(f.pages) == 0:
		return nil, fmt.Errorf("%w: the file has no directory", media.ErrMalformed)
	case chosen > len(f.pages) || chosen < 0:
		return nil, fmt.Errorf("there is no item %d", f.options.Item)
	case chosen > 0:
		return f.pages[chosen-1 : chosen], nil
	}
	isFull := func(p *page) bool { return p.role() == rolePage }
	first := f.pages[max(slices.IndexFunc(f.pages, isFull), 0)]
	return slices.DeleteFunc(slices.Clone(f.pages), func(p *page) bool {
		isAlike := p.role() == first.role() && p.size == first.size && p.depth() == first.depth()
		return !isAlike
	}), nil
}

// The roles of a page.
const (
	rolePage     = "page"
	roleOverview = "overview"
	roleMask     = "mask"
	roleOther    = "auxiliary picture"
)

func (p *page) role() string {
	// This is the reduced picture of the tag that NewSubfileType replaced.
	const oldReduced = 2
	kind := p.tags.Get(tagNewSubfileType).IntOr(0)
	switch {
	case kind&subfileMask != 0:
		return roleMask
	case kind&subfileReduced != 0 || p.tags.Get(tagSubfileType).IntOr(0) == oldReduced:
		return roleOverview
	case kind&^subfilePage != 0:
		return roleOther
	default:
		return rolePage
	}
}

func (p *page) listed() raster.Image {
	image := raster.Image{ID: p.id, Role: p.role(), Err: p.err, IsFrame: p.isFrame}
	if p.err == nil {
		image.Picture = p.picture
		image.Frame = p.frame
	}
	return image
}

// description returns the tags that say something of a page beside its picture.
// A camera has most of them in the first directory, and its sensor's values in a sub-directory.
func (p *page) description() ifd.Directory {
	tags := p.tags.Without(pictureTags...).Without(geoTags...)
	if p.parent != nil && p.role() == rolePage {
		for _, inherited := range p.parent.description() {
			if !tags.Has(inherited.Tag) {
				tags = append(tags, inherited)
			}
		}
	}
	// Without a unit they only give the shape of a pixel, which the picture has.
	if tags.Get(tagResolutionUnit).IntOr(0) == noResolutionUnit {
		return tags.Without(tagXResolution, tagYResolution, tagResolutionUnit)
	}
	return tags
}

// laterDifferences reports what later frames say that the first does not, as only the first's tags are passed on.
func laterDifferences(frames []*page) []media.Extra {
	first := frames[0].description()
	var values []byte
	var tags []ifd.Tag
	for i, p := range frames[1:] {
		for _, field := range p.description().Without(tagSoftware) {
			if field.Err == nil && bytes.Equal(field.Value, first.Get(field.Tag).Value) {
				continue
			}
			tags = appendNew(tags, []ifd.Tag{field.Tag})
			values = fmt.Appendln(values, i, field.Tag, text.Digest(field.Value))
		}
	}
	if len(tags) == 0 {
		return nil
	}
	name := fmt.Sprintf("what later pages say in the TIFF tags %v", tags)
	return []media.Extra{raster.Property(name, text.Digest(values))}
}

// withTruePremultiplication names the pages that are premultiplied if others are not, as a writer would mark them all.
func withTruePremultiplication(extras []media.Extra, frames []*page) []media.Extra {
	var premultiplied []media.ItemID
	hasStraight := false
	for _, p := range frames {
		if slices.Contains(p.extras, raster.Premultiplied) {
			premultiplied = append(premultiplied, p.id)
		} else if p.picture.Layout.Has(pixfmt.Alpha) {
			hasStraight = true
		}
	}
	if i := slices.Index(extras, raster.Premultiplied); i >= 0 && hasStraight {
		extras[i] = raster.Property("the premultiplication of only some pages", fmt.Sprint(premultiplied))
	}
	return extras
}
