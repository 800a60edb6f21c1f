package demux

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
)

// This file puts together the images that cannot be described when the file is
// opened: coded ones, grids of those, and images that only add properties to another.

// refusedImages names the types of image that are known and not read.
var refusedImages = map[media.FourCC]string{
	"iovl": "an overlay of other images",
	"tmap": "an image with a gain map applied",
	"sato": "a sample transform of other images",
	"lhv1": "an image in layered HEVC",
	"hvt1": "a tile of an HEVC image",
	"mski": "a mask",
}

func (i *Item) isDerived() bool { return i.Type == media.ItemGrid || i.Type == itembox.Identity }

func (i *Item) isCoded() bool {
	_, isCoded := itembox.CodingOf(i.Type)
	return isCoded
}

// describeCoded fills in the role and origin of an image that has no Picture. Its Properties stay whole.
func (i *Item) describeCoded() {
	if !i.isCoded() && !i.isDerived() {
		return
	}
	// The item can still be copied, so an error waits until its picture is asked for.
	stated, _ := itembox.ReadImage(i.Item)
	i.AuxiliaryType = stated.AuxiliaryType
	i.Clock = stated.Clock
	i.Timestamp = stated.Timestamp
	i.ContentID = stated.ContentID
}

func (i *Item) decodedVideo() (*Video, error) {
	a := newAssembly(i.file)
	f, err := a.frame(i, media.Labels{})
	if err != nil {
		return nil, err
	}
	i.finishFrame(&f, f.Picture)
	return i.videoOf(f).withAlphaOfInputs(slices.Collect(maps.Keys(a.tiles)))
}

// assembly makes one image out of the items that it is derived from.
type assembly struct {
	file  *File
	cache *decodedCache
	// path lists the items that are being made, the outermost first.
	path []*Item
	// frames has those that are finished, and tiles how many coded images each input is made of.
	frames map[*Item]Frame
	tiles  map[*Item]int64
}

func newAssembly(f *File) *assembly {
	return &assembly{
		file:   f,
		cache:  newDecodedCache(f.options.Limits),
		frames: map[*Item]Frame{},
		tiles:  map[*Item]int64{},
	}
}

// frame returns the picture and the values of an image. outer are the labels of the images derived from it.
func (a *assembly) frame(i *Item, outer media.Labels) (f Frame, err error) {
	if known, isKnown := a.frames[i]; isKnown {
		return known, nil
	}
	if slices.Contains(a.path, i) {
		return Frame{}, fmt.Errorf("%w: item %d is made of itself", media.ErrMalformed, i.ID)
	}
	if err := cmp.Or(i.Err(), a.file.options.Limits.Check(media.LimitBoxDepth, int64(len(a.path)))); err != nil {
		return Frame{}, err
	}
	a.path = append(a.path, i)
	defer func() { a.path = a.path[:len(a.path)-1] }()
	switch {
	case i.Picture != nil:
		p := *i.Picture
		p.Labels = overridden(p.Labels, outer)
		f = Frame{Picture: &p, values: &i.frame}
	case i.isCoded():
		f, err = a.codedFrame(i, outer)
	case i.Type == media.ItemGrid:
		f, err = a.gridFrame(i, outer)
	case i.Type == itembox.Identity:
		f, err = a.identityFrame(i, outer)
	default:
		err = i.whyUnreadable()
	}
	if err == nil {
		a.frames[i] = f
	}
	return f, err
}

// whyUnreadable refuses an item of a type that gives no picture here.
func (i *Item) whyUnreadable() error {
	what, isKnown := refusedImages[i.Type]
	if !isKnown {
		return fmt.Errorf("%w: item %d is of type %v", ErrCoded, i.ID, i.Type)
	}
	err := fmt.Errorf("%w: item %d is %s (%v), which cannot be read", ErrCoded, i.ID, what, i.Type)
	if inputs := i.Refers("dimg"); len(inputs) > 0 {
		return fmt.Errorf("%w; one of its inputs can be chosen instead, such as item %d", err, inputs[0])
	}
	return err
}

// overridden returns an image's labels with those that an image derived from it states in their place.
func overridden(own, outer media.Labels) media.Labels {
	outer.Aperture = own.Aperture
	outer.Orientation = own.Orientation
	outer.Fields = own.Fields
	outer.Stereo = own.Stereo
	labels.Inherit(&outer, &own)
	return outer
}

// checked returns the picture that has been read from the item's properties, if all that it needs is understood.
func (i *Item) checked(m itembox.Image, err error) (*media.Picture, error) {
	if err != nil {
		return nil, fmt.Errorf("item %d: %w", i.ID, err)
	}
	node := i.node.Isolated()
	i.checkUnderstood(node, m.Picture)
	return m.Picture, node.Err()
}

// inputs returns the items that an image is derived from.
func (a *assembly) inputs(i *Item) ([]*Item, error) {
	var inputs []*Item
	for _, id := range i.Refers("dimg") {
		input := a.file.Item(id)
		if input == nil {
			return nil, fmt.Errorf("%w: item %d is made of item %d, which does not exist", media.ErrMalformed, i.ID, id)
		}
		inputs = append(inputs, input)
	}
	return inputs, nil
}

// count notes how many images an item is made of, once its inputs are made.
func (a *assembly) count(i *Item, inputs []*Item) error {
	var total int64
	for _, input := range inputs {
		a.tiles[input] = max(a.tiles[input], input.tiles, 1)
		total += a.tiles[input]
	}
	if len(a.path) > 1 {
		a.tiles[i] = total
	}
	// Grids of grids could name more tiles than there are atoms.
	return a.file.options.Limits.Check(media.LimitTiles, total)
}

// complete gives a derived picture the layout, and any label that it lacks, of an input.
func complete(p, input *media.Picture) {
	// The input's colour has been settled between this picture's, its own and its bitstream's.
	p.Colour = nil
	labels.Inherit(&p.Labels, &input.Labels)
	p.Layout = input.Layout.Untiled()
	p.Extensions = input.Extensions
}

func (a *assembly) identityFrame(i *Item, outer media.Labels) (Frame, error) {
	stated, err := i.checked(itembox.ReadImage(i.Item))
	if err != nil {
		return Frame{}, err
	}
	inputs, err := a.inputs(i)
	if err != nil {
		return Frame{}, err
	}
	if len(inputs) != 1 {
		return Frame{}, fmt.Errorf("%w: item %d has %d inputs, not one", media.ErrMalformed, i.ID, len(inputs))
	}
	input, err := a.frame(inputs[0], overridden(stated.Labels, outer))
	if err != nil {
		return Frame{}, err
	}
	p, err := i.checked(itembox.ReadDerived(i.Item, input.Picture))
	if err != nil {
		return Frame{}, err
	}
	complete(p, input.Picture)
	p.Fields = cmp.Or(p.Fields, input.Picture.Fields)
	p.Fields.Separate = false // the input's are woven as they are read
	p.Stereo = cmp.Or(p.Stereo, input.Picture.Stereo)
	padToLayout(p)
	return Frame{Picture: p, values: &input}, a.count(i, inputs)
}
