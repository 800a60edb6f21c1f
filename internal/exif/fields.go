package exif

import (
	"bytes"
	"errors"
	"slices"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// Fields is what a TIFF page or an Exif block says of its picture, in a form that belongs to no file.
type Fields struct {
	// Main has the Exif and GPS directories as children.
	Main ifd.Directory
	// Left is what cannot move to another file.
	Left []media.Extra
}

// OfPage collects the descriptive fields of a TIFF page. It fails only if a limit is passed.
func OfPage(r *ifd.Reader, page ifd.Directory) (Fields, error) {
	c := collector{reader: r}
	c.collect(page.Without(borrowedTags...))
	return c.Fields, c.overLimit
}

// collector follows a directory into its children.
type collector struct {
	Fields
	reader    *ifd.Reader
	overLimit error
}

func (c *collector) collect(main ifd.Directory) {
	var kept ifd.Directory
	for _, f := range main.Without(storageTags...) {
		switch {
		case slices.Contains(borrowedTags, f.Tag):
			c.leave(nameOf(f.Tag), f.Value)
		case f.Tag == tagDescription && isStructuralNote(f.Text()):
			if more := beyondStructure(f.Text()); more != "" {
				c.leave("what the description of the pages says beside their shape", []byte(more))
			}
		default:
			kept = append(kept, f)
		}
	}
	if !hasUnit(kept) {
		// Without a unit it is only the shape of a pixel, which is a label.
		kept = kept.Without(ResolutionTags...)
	}
	c.Main = c.directory(kept, 0, 0)
	c.Left = raster.Abridged(c.Left, "tags")
}

// directory returns the fields that can move, of a directory that lies at an offset, so many levels down.
func (c *collector) directory(stored ifd.Directory, offset int64, depth int) ifd.Directory {
	// The deepest is the interoperability directory, within the Exif one.
	const deepest = 2
	var kept ifd.Directory
	first := map[ifd.Tag][]byte{}
	for _, f := range stored {
		isPointer := f.Type == ifd.Pointer || f.Type == ifd.Pointer8
		leadsOn := subdirectories[f.Tag] != ""
		earlier, isRepeated := first[f.Tag]
		switch {
		case f.Err != nil:
			c.fail(nameOf(f.Tag), f.Err)
		case f.Count() == 0 || f.Tag == tagPadding:
		case isRepeated:
			if !bytes.Equal(earlier, f.Value) {
				c.leave("a second value of "+nameOf(f.Tag), f.Value)
			}
		case leadsOn && depth < deepest:
			kept = append(kept, c.child(f, depth)...)
		case leadsOn || isPointer || unmovable[f.Tag] != "":
			c.leave(nameOf(f.Tag), nil)
		case f.Tag == tagMakerNote:
			kept = append(kept, c.makerNote(f, offset)...)
		default:
			kept = append(kept, c.plain(f))
		}
		if !isRepeated && f.Count() > 0 {
			first[f.Tag] = f.Value
		}
	}
	return kept
}

// child returns a field with the directory that it points at, or none if there is nothing in that.
func (c *collector) child(pointer ifd.Field, depth int) ifd.Directory {
	offset := pointer.Int(0)
	if offset == 0 {
		return nil
	}
	stored, _, err := c.reader.Directory(offset)
	if err != nil {
		c.fail(subdirectories[pointer.Tag], err)
		return nil
	}
	child := c.directory(stored, offset, depth+1)
	if len(child) == 0 {
		return nil
	}
	return ifd.Directory{{Tag: pointer.Tag, Child: child}}
}

// plain returns a field that means the same whatever the form of its file was.
func (c *collector) plain(f ifd.Field) ifd.Field {
	switch {
	case f.Tag == tagIPTC && f.Type == ifd.Long:
		// Photoshop calls these bytes numbers, so the reader has put them in another order.
		return ifd.Field{Tag: f.Tag, Type: ifd.Undefined, Value: c.reader.Reordered(f.Value, 4)}
	case f.Type == ifd.Long8:
		return narrowed(f, ifd.Long)
	case f.Type == ifd.SignedLong8:
		return narrowed(f, ifd.SignedLong)
	default:
		return withWordsFor(c.reader.Form, f)
	}
}

// narrowed gives one of BigTIFF's fields a type that Exif has, if that holds the values.
func narrowed(f ifd.Field, to ifd.Type) ifd.Field {
	narrow := ifd.Ints(f.Tag, to, f.Ints()...)
	if slices.Equal(narrow.Ints(), f.Ints()) {
		return narrow
	}
	return f
}

// withWordsFor turns the words that hide in a field of bytes from little-endian to a file's order, or back.
func withWordsFor(form ifd.Form, f ifd.Field) ifd.Field {
	const unicodeMark, patternSizeBytes = "UNICODE\x00", 4
	switch {
	case f.Type != ifd.Undefined:
	case f.Tag == tagUserComment && bytes.HasPrefix(f.Value, []byte(unicodeMark)):
		f.Value = slices.Concat([]byte(unicodeMark), form.Reordered(f.Value[len(unicodeMark):], 2))
	case f.Tag == tagFilterPattern && len(f.Value) >= patternSizeBytes:
		f.Value = slices.Concat(form.Reordered(f.Value[:patternSizeBytes], 2), f.Value[patternSizeBytes:])
	}
	return f
}

// leave lists something that cannot move. Its content is nil if that is not known.
func (c *collector) leave(name string, content []byte) {
	left := media.Extra{Kind: media.ExtraProperty, Name: name}
	if content != nil {
		left.Value = text.Digest(content)
	}
	c.Left = append(c.Left, left)
}

func (c *collector) fail(name string, err error) {
	if errors.Is(err, media.ErrLimit) {
		c.overLimit = err
	}
	c.leave(name+" that cannot be read", nil)
}

// For returns the fields as a file of some form must have them.
func (f Fields) For(form ifd.Form) ifd.Directory { return directoryFor(form, f.Main) }

func directoryFor(form ifd.Form, d ifd.Directory) ifd.Directory {
	var fitted ifd.Directory
	for _, f := range d {
		f.Child = directoryFor(form, f.Child)
		fitted = append(fitted, withWordsFor(form, f))
	}
	return fitted
}
