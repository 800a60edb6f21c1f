package demux

import (
	"fmt"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// WithAlpha returns the video with its auxiliary alpha track or item as one more
// component, or the video itself if it has none or has alpha already.
func (v *Video) WithAlpha() (*Video, error) {
	if v.Picture.Layout.Has(pixfmt.Alpha) {
		return v, nil
	}
	if len(v.Tracks) == 0 {
		return v.withAlphaItem(v.Items[0].file.alphas[v.Items[0].ID])
	}
	for _, t := range v.Tracks[0].Auxiliaries() {
		if t.Picture() == nil || !isAlpha(t.Descriptions[0].AuxiliaryType) {
			continue
		}
		alpha, err := t.Video()
		if err != nil {
			return nil, err
		}
		return v.joinAlpha(alpha)
	}
	return v, nil
}

func isAlpha(auxiliaryType string) bool {
	role, known := auxiliaryComponent(auxiliaryType)
	return known && role == pixfmt.Alpha
}

func (v *Video) joinAlpha(alpha *Video) (*Video, error) {
	// Writers other than this one store alpha as a monochrome picture.
	return composeComponents([]*Video{v, alpha}, func(member int, p *pixfmt.Plane) {
		if member == 1 && (p.Type <= pixfmt.Luma || p.Type == pixfmt.Green) {
			p.Type = pixfmt.Alpha
		}
	})
}

// findAlphas notes the first auxiliary alpha image of each item.
func (f *File) findAlphas() {
	f.alphas = map[media.ItemID]*Item{}
	for _, item := range slices.Backward(f.Items) {
		if !isAlpha(item.AuxiliaryType) {
			continue
		}
		for _, id := range item.Refers("auxl") {
			f.alphas[id] = item
		}
	}
}

// withAlphaItem joins an image and its alpha, if that is not nil.
func (v *Video) withAlphaItem(item *Item) (*Video, error) {
	if item == nil {
		return v, nil
	}
	alpha, err := item.withSize(v.Picture.Unpadded().Size()).Video()
	if err != nil {
		return nil, err
	}
	return v.withAlphaFrame(item, alpha.still)
}

// withSize gives coded alpha the size of its picture if it states none, as in early AVIF files.
func (i *Item) withSize(size image.Point) *Item {
	if !i.isCoded() || itembox.Property(&i.Item, "ispe") != nil {
		return i
	}
	ispe := box.BuildFull("ispe", func(w *box.Writer) { w.Int(size.X, size.Y) })
	sized := *i
	sized.Properties = append(slices.Clone(i.Properties), ispe)
	return &sized
}

func (v *Video) withAlphaFrame(item *Item, alpha Frame) (*Video, error) {
	plane, err := item.asAlphaOf(v.Picture, alpha)
	if err != nil {
		return nil, err
	}
	joined, err := v.joinAlpha(item.videoOf(plane))
	if err != nil {
		return nil, err
	}
	joined.Picture.Boxes = append(joined.Picture.Boxes, labels.OtherBoxes(v.Picture)...)
	return joined, nil
}

// asAlphaOf makes the item's frame one plane that lies on the stored pixels of a picture.
func (i *Item) asAlphaOf(main *media.Picture, f Frame) (Frame, error) {
	chain := convert.NewChain(f.Picture)
	// A codec that has no monochrome gives chroma too, which means nothing here.
	if layout := f.Picture.Layout; layout.Has(pixfmt.Cb) || layout.Has(pixfmt.Green) {
		if err := chain.Select([]int{slices.Index(layout.PlaneIndices(), 0)}); err != nil {
			return Frame{}, err
		}
	}
	p := *chain.Picture
	// The picture's own colour is all that counts.
	p.Colour = nil
	// Many writers transform only the picture, and mean both.
	if p.Padding == (image.Point{}) && p.Aperture == nil && p.Bounds() == main.Bounds() {
		p.Padding = main.Padding
	}
	if !liesOn(&p, main) {
		const format = "%w: the alpha in item %d is cropped or turned otherwise than its picture"
		return Frame{}, fmt.Errorf(format, media.ErrUnsupported, i.ID)
	}
	plane := Frame{values: chain.Bind(&f)}
	if i.hasLimitedAlpha(f.Picture) {
		plane.values = widenedAlpha{limited: plane.values, kind: p.Layout.Planes()[0]}
	}
	i.finishFrame(&plane, &p)
	return plane, nil
}

// liesOn reports whether alpha and its picture agree before their transformations, but for their scale.
func liesOn(alpha, main *media.Picture) bool {
	size := alpha.Unpadded().Size()
	mainSize := main.Unpadded().Size()
	if alpha.Orientation != main.Orientation {
		isStoredUpright := size != mainSize && size == image.Pt(mainSize.Y, mainSize.X)
		if alpha.Orientation != (media.Orientation{}) || isStoredUpright {
			return false
		}
	}
	switch {
	case alpha.Aperture == nil:
		// It may have been stored as the picture is shown.
		return main.Aperture == nil || size == mainSize || size != main.Aperture.Rectangle(mainSize).Size()
	case size != mainSize:
		return main.Aperture != nil || alpha.Aperture.Rectangle(size).Size() == size
	case main.Aperture == nil:
		return alpha.Aperture.Rectangle(size) == main.Unpadded()
	default:
		return alpha.Aperture.Rectangle(size) == main.Aperture.Rectangle(size)
	}
}

// withAlphaOfInputs joins a derived image with the alpha that its inputs have, each for itself.
// No item could go on pointing at those inputs once they are one picture. parts are all that it is made of.
func (v *Video) withAlphaOfInputs(parts []*Item) (*Video, error) {
	item := v.Items[0]
	alphas := item.file.alphas
	hasAlpha := func(part *Item) bool { return alphas[part.ID] != nil }
	if hasAlpha(item) || v.Picture.Layout.Has(pixfmt.Alpha) || !slices.ContainsFunc(parts, hasAlpha) {
		return v, nil
	}
	inputs := media.ItemReference{Type: "dimg"}
	used := []*Item{item}
	for _, id := range item.Refers("dimg") {
		if alphas[id] == nil {
			return nil, fmt.Errorf("%w: only some inputs of item %d have alpha", media.ErrUnsupported, item.ID)
		}
		inputs.Items = append(inputs.Items, alphas[id].ID)
		used = append(used, alphas[id])
	}
	// The alpha is derived as the picture is, and has no colour.
	twin := *item
	twin.References = []media.ItemReference{inputs}
	twin.Properties = slices.DeleteFunc(slices.Clone(item.Properties), func(b media.Box) bool {
		return b.Type == "colr"
	})
	alpha, err := newAssembly(item.file).frame(&twin, media.Labels{})
	if err != nil {
		return nil, err
	}
	joined, err := v.withAlphaFrame(&twin, alpha)
	if err != nil {
		return nil, err
	}
	joined.Items = used
	return joined, nil
}
