// Package fits reads the images of FITS files, with the values and the order of rows that are stored.
package fits

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// Format is FITS as an input.
var Format = raster.Format{
	Name:       "fits",
	Title:      "FITS",
	Recognises: func(head []byte) bool { return bytes.HasPrefix(head, []byte("SIMPLE  =")) },
	Read:       read,
}

func read(data media.Data, options raster.Options) (*raster.File, error) {
	units, rest, err := readUnits(data, options.Limits)
	if err != nil {
		return nil, err
	}
	main, err := chooseUnit(units, options.Item)
	if err != nil {
		return nil, err
	}
	first, err := main.array(options.Limits)
	if err != nil {
		return nil, err
	}
	file := new(raster.File)
	describe(file, main, units[0])

	var arrays []*array
	var framed []*unit
	for _, u := range units {
		a, err := u.array(options.Limits)
		isFrame := u == main || options.Item == 0 && err == nil && a.continues(first)
		if isFrame {
			arrays = append(arrays, a)
			framed = append(framed, u)
		}
		// The cards of a primary unit without data go with the main image.
		if u.id > 1 || u.data.Size > 0 {
			file.Images = append(file.Images, newImage(u, a, err, isFrame))
		}
	}
	if options.Item == 0 && len(arrays) == len(file.Images) {
		file.Images = nil
	}
	holdLaterCards(file, framed)
	file.Frames = int64(len(arrays)) * first.frames
	file.Frame = func(n int64) (raster.Frame, error) { return arrays[n/first.frames].frame(n % first.frames), nil }
	return file, file.HoldRest(rest)
}

// chooseUnit returns the one that an item names or, for zero, the first image.
func chooseUnit(units []*unit, item media.ItemID) (*unit, error) {
	if item == 0 {
		i := slices.IndexFunc(units, (*unit).isImage)
		if i < 0 {
			return nil, fmt.Errorf("%w: the FITS file holds no image", media.ErrUnsupported)
		}
		return units[i], nil
	}
	if int64(item) > int64(len(units)) {
		return nil, fmt.Errorf("there is no item %d", item)
	}
	return units[item-1], nil
}

// continues reports whether an array is more frames of the first. A name
// means that it is something else, such as the errors or a mask of the same size.
func (a *array) continues(first *array) bool {
	isNamed := a.name != "" || first.name != ""
	return !isNamed && a.meaning == first.meaning && a.frames == first.frames &&
		reflect.DeepEqual(a.picture, first.picture)
}

func newImage(u *unit, a *array, err error, isFrame bool) raster.Image {
	image := raster.Image{ID: u.id, Role: u.role(), Err: err, IsFrame: isFrame}
	if err == nil {
		image.Picture = a.picture
	}
	if err == nil && a.frames == 1 {
		image.Frame = func() (raster.Frame, error) { return a.frame(0), nil }
	}
	return image
}

// describe gives a file what the cards say of its main image.
func describe(file *raster.File, main, primary *unit) {
	cards := main.content()
	if primary.data.Size == 0 {
		shared := primary.content()
		cards.tags = slices.Concat(shared.tags, cards.tags)
		cards.world = slices.Concat(shared.world, cards.world)
	}
	file.Tags = mergeTags(cards.tags)
	if cards.world != nil {
		value := text.Digest(fmt.Append(nil, cards.world))
		file.Extras = append(file.Extras, raster.Property("the FITS world coordinate system", value))
	}
	if main.isScaled() {
		name := fmt.Sprintf("the FITS scaling (BSCALE %s, BZERO %s)", main.scale(), main.offset())
		file.Extras = append(file.Extras, raster.Property(name, name))
		message := name + " is not applied: the values are as stored"
		file.Warnings = append(file.Warnings, media.Warning{Message: message})
	}
	if blank := main.header.text("BLANK"); blank != "" {
		name := fmt.Sprintf("the FITS mark of missing pixels (BLANK %s)", blank)
		file.Extras = append(file.Extras, raster.Property(name, name))
	}
}

// holdLaterCards lists what the units of later frames say, unless the first says the same.
func holdLaterCards(file *raster.File, units []*unit) {
	first := units[0].content()
	var different []content
	for _, u := range units[1:] {
		cards := u.content()
		if len(cards.tags)+len(cards.world) > 0 && !reflect.DeepEqual(cards, first) {
			different = append(different, cards)
		}
	}
	if different != nil {
		value := text.Digest(fmt.Append(nil, different))
		file.Extras = append(file.Extras, raster.Property("the FITS header of each later frame", value))
	}
}
