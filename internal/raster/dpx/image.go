package dpx

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"image"
	"io"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// imageReader reads one header and what belongs to it.
type imageReader struct {
	file    media.Data
	options raster.Options
	header  header
	size    image.Point
	// end is where the last element ends, with its padding.
	end    int64
	result raster.File
}

// part is one of the pictures that a file's elements make. Nearly always there is only one.
type part struct {
	elements arrangement
	// first is the number of the first element, which speaks for the others.
	first int
}

// readImage returns a file of one frame.
func readImage(file media.Data, options raster.Options) (*raster.File, error) {
	h, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	r := &imageReader{file: file, options: options, header: h}
	if err := r.readSize(); err != nil {
		return nil, err
	}
	parts, err := r.readParts()
	if err != nil {
		return nil, err
	}
	chosen, err := r.choose(parts)
	if err != nil {
		return nil, err
	}
	frame, err := r.frame(chosen)
	if err != nil {
		return nil, err
	}
	r.result.Frames = 1
	r.result.Frame = func(int64) (raster.Frame, error) { return frame, nil }
	r.readDescription(chosen, frame.Picture)
	return &r.result, cmp.Or(r.readUserData(parts[0].elements[0].offset), r.readTrailer())
}

func (r *imageReader) note(format string, args ...any) {
	r.result.Warnings = append(r.result.Warnings, media.Warning{Message: fmt.Sprintf(format, args...)})
}

func (r *imageReader) hold(extras ...media.Extra) {
	r.result.Extras = append(r.result.Extras, extras...)
}

func (r *imageReader) readSize() error {
	width := r.header.count(atWidth)
	height := r.header.count(atHeight)
	if min(width, height) == 0 || max(width, height) >= math.MaxInt32 {
		return fmt.Errorf("%w: a DPX image of %dx%d pixels", media.ErrMalformed, width, height)
	}
	r.size = image.Pt(int(width), int(height))
	return r.options.Limits.Check(media.LimitPixels, width*height)
}

// elementCount forgives a writer that has not filled the number in.
func (r *imageReader) elementCount() int {
	count := r.header.u16(atElementCount)
	if count == 0 || count == undefined16 {
		return 1
	}
	return int(count)
}

func (r *imageReader) readParts() ([]part, error) {
	if r.elementCount() > mostElements {
		return nil, fmt.Errorf("%w: a DPX file of %d image elements", media.ErrMalformed, r.elementCount())
	}
	var parts []part
	for n := range r.elementCount() {
		e, err := readElement(r.header, n)
		if err != nil {
			return nil, err
		}
		if e, err = r.findRows(e, n, r.end); err != nil {
			return nil, err
		}
		r.end = max(r.end, e.end(r.size)+r.header.count(atElement(n)+atImagePadding))
		if n == 0 || !parts[len(parts)-1].elements.takes(e) {
			parts = append(parts, part{first: n})
		}
		last := &parts[len(parts)-1]
		last.elements = append(last.elements, e)
	}
	return parts, nil
}

// choose returns the part that the user means, and lists them all if there are several.
func (r *imageReader) choose(parts []part) (part, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	chosen := cmp.Or(r.options.Item, 1)
	if int64(chosen) > int64(len(parts)) {
		return part{}, fmt.Errorf("there is no item %d", chosen)
	}
	for i, p := range parts {
		id := media.ItemID(i + 1)
		frame, err := r.frame(p)
		listed := raster.Image{ID: id, Role: "image element", Picture: frame.Picture, Err: err, IsFrame: id == chosen}
		if err == nil {
			listed.Frame = func() (raster.Frame, error) { return frame, nil }
		}
		r.result.Images = append(r.result.Images, listed)
	}
	return parts[chosen-1], nil
}

func (r *imageReader) frame(p part) (raster.Frame, error) {
	layout, isExact := p.elements.exactLayout(r.size.X)
	if layout.Has(pixfmt.Cb) && !layout.Has(pixfmt.Luma) {
		return raster.Frame{}, fmt.Errorf("%w: a DPX image of chroma without luma", media.ErrUnsupported)
	}
	if layout.Sampling == pixfmt.Sampling422 && r.size.X == 1 {
		return raster.Frame{}, fmt.Errorf("%w: a DPX image in 4:2:2 that is one pixel wide", media.ErrMalformed)
	}
	picture := media.NewPicture(layout, r.size.X, r.size.Y)
	picture.Labels = readLabels(r.header, p, picture)
	if isExact {
		e := p.elements[0]
		return raster.Frame{Picture: picture, Data: r.file.Slice(e.offset, e.end(r.size)-e.offset)}, nil
	}
	for _, e := range p.elements {
		const numberSize = 8
		rowMemory := e.stride + e.valuesInRow(r.size.X)*numberSize
		if err := r.options.Limits.Check(media.LimitMemoryBytes, rowMemory); err != nil {
			return raster.Frame{}, err
		}
	}
	return raster.Frame{Picture: picture, Values: newValues(r.file, p.elements, picture)}, nil
}

// userDataType is the content type of the item that holds a file's user data, starting with its identification.
const userDataType = "application/x-dpx-user-data"

// readUserData reads what lies between the header and the offset of the first pixels.
func (r *imageReader) readUserData(pixels int64) error {
	// Writers leave any number in the size's place.
	size := min(r.header.count(atUserSize), pixels-headerSize)
	if size <= 0 {
		return nil
	}
	if err := r.options.Limits.Check(media.LimitMetadataBytes, size); err != nil {
		return err
	}
	data, err := r.file.Slice(headerSize, size).Bytes()
	if err == nil && !isFiller(data) {
		r.result.Metadata = []raster.Metadata{{Type: media.ItemMIME, ContentType: userDataType, Data: data}}
	}
	return err
}

func isFiller(data []byte) bool {
	return !slices.ContainsFunc(data, func(b byte) bool { return b != 0 && b != undefined8 })
}

// readTrailer lists the bytes after the last element, unless they only fill the file up.
func (r *imageReader) readTrailer() error {
	if r.file.Size <= roundUp(r.end, wordSize) {
		return nil
	}
	trailer := r.file.Slice(r.end, r.file.Size-r.end)
	digest := sha256.New()
	var content contentFinder
	if _, err := io.Copy(io.MultiWriter(digest, &content), io.NewSectionReader(&trailer, 0, trailer.Size)); err != nil {
		return err
	}
	if content.found {
		r.hold(raster.Property("the data after the DPX image", fmt.Sprintf("digest %x", digest.Sum(nil)[:8])))
	}
	return nil
}

// contentFinder notes whether anything but filler is written to it.
type contentFinder struct{ found bool }

func (c *contentFinder) Write(p []byte) (int, error) {
	c.found = c.found || !isFiller(p)
	return len(p), nil
}
