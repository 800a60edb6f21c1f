// Package npy reads and writes NumPy's .npy files: one array, as height, width
// and bands, with frames first if there are several.
package npy

import (
	"bytes"
	"cmp"
	"fmt"
	"math"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Format is .npy as an input.
var Format = raster.Format{
	Name:       "npy",
	Title:      "NumPy",
	Recognises: func(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) },
	Read:       read,
}

// array is the values of a file, with all four of its axes.
type array struct {
	frames, height, width, bands int64

	valueType    valueType
	littleEndian bool
	fortranOrder bool
	values       media.Data
}

func read(data media.Data, options raster.Options) (*raster.File, error) {
	h, err := readHeader(data, options.Limits)
	if err != nil {
		return nil, err
	}
	a := &array{fortranOrder: h.fortranOrder, values: data.Slice(h.size, data.Size-h.size)}
	if a.valueType, a.littleEndian, err = parseType(h.descr); err != nil {
		return nil, err
	}
	if err := a.setShape(h, options.Limits); err != nil {
		return nil, err
	}
	file := &raster.File{Unlabelled: true}
	if err := a.checkSize(file, options.Salvage); err != nil {
		return nil, err
	}
	if a.valueType.bits == 1 {
		a.values = raster.Altered(a.values, toZeroOrOne)
	}
	layout := a.valueType.layout(bandKinds(a.valueType, int(a.bands)), a.littleEndian)
	if layout.Has(pixfmt.Alpha) {
		file.Warnings = append(file.Warnings,
			media.Warning{Message: "the array's four bands are taken to be red, green, blue and alpha"})
	}
	picture := media.NewPicture(layout, int(a.width), int(a.height))
	file.Frames = a.frames
	file.Frame = func(n int64) (raster.Frame, error) {
		if a.fortranOrder {
			return raster.Frame{Picture: picture, Values: &columns{array: a, picture: picture, frame: n}}, nil
		}
		return raster.Frame{Picture: picture, Data: a.values.Slice(n*a.frameSize(), a.frameSize())}, nil
	}
	return file, nil
}

func (a *array) setShape(h header, limits media.Limits) error {
	a.frames = 1
	a.bands = 1
	var axes []*int64
	switch len(h.shape) {
	case 2:
		axes = []*int64{&a.height, &a.width}
	case 3:
		axes = []*int64{&a.height, &a.width, &a.bands}
	case 4:
		axes = []*int64{&a.frames, &a.height, &a.width, &a.bands}
	default:
		return fmt.Errorf("%w: a NumPy array of the shape %s; a picture has two to four axes",
			media.ErrUnsupported, h.shapeInWords())
	}
	size := int64(a.valueType.size())
	for i, length := range h.shape {
		switch {
		case length == 0:
			return fmt.Errorf("%w: a NumPy array of the shape %s is empty", media.ErrUnsupported, h.shapeInWords())
		case length > math.MaxInt32 || size > math.MaxInt64/length:
			return fmt.Errorf("%w: a NumPy array of the shape %s is too large", media.ErrUnsupported, h.shapeInWords())
		}
		size *= length
		*axes[i] = length
	}
	return cmp.Or(
		limits.Check(media.LimitPixels, a.width*a.height),
		limits.Check(media.LimitComponents, a.bands),
	)
}

func (a *array) frameSize() int64 { return a.height * a.width * a.bands * int64(a.valueType.size()) }

// checkSize compares the bytes that the shape needs with those that the file has.
func (a *array) checkSize(file *raster.File, salvage bool) error {
	needed := a.frames * a.frameSize()
	wholeFrames := a.values.Size / a.frameSize()
	switch {
	case a.values.Size >= needed:
		// Saving to one open file again and again puts further arrays there.
		return file.HoldRest(a.values.Slice(needed, a.values.Size-needed))
	case salvage && wholeFrames > 0 && !a.fortranOrder:
		message := fmt.Sprintf("the file is cut off, and has %d of its %d frames", wholeFrames, a.frames)
		file.Warnings = append(file.Warnings, media.Warning{Loss: true, Message: message})
		a.frames = wholeFrames
	default:
		return fmt.Errorf("%w: the NumPy array needs %d bytes, and has %d", media.ErrTruncated, needed, a.values.Size)
	}
	return nil
}

// toZeroOrOne reads booleans as NumPy does, which takes any byte but zero for true.
func toZeroOrOne(part []byte, _ int64) error {
	for i, value := range part {
		part[i] = min(value, 1)
	}
	return nil
}
