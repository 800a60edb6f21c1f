package entry

import (
	"fmt"
	"sync"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// quickTimeTypes gives the codec name of each TN2162 type.
var quickTimeTypes = map[media.FourCC]string{
	"2vuy": "Component Y'CbCr 8-bit 4:2:2",
	"yuv2": "Component Video",
	"v308": "Component Y'CbCr 8-bit 4:4:4",
	"v408": "Component Y'CbCrA 8-bit 4:4:4:4",
	"v216": "Component Y'CbCr 10,12,14,16-bit 4:2:2",
	"v410": "Component Y'CbCr 10-bit 4:4:4",
	"v210": "Component Y'CbCr 10-bit 4:2:2",
}

// QuickTimeForm is a TN2162 type and its layout.
type QuickTimeForm struct {
	Type   media.FourCC
	Layout pixfmt.Layout
}

// QuickTimeForms lists the forms, the usual one first where two hold the same values.
var QuickTimeForms = sync.OnceValue(func() []QuickTimeForm {
	var forms []QuickTimeForm
	for _, t := range []media.FourCC{"2vuy", "yuv2", "v210", "v308", "v408", "v410"} {
		forms = append(forms, QuickTimeForm{t, pixfmt.MustParse(string(t))})
	}
	for _, bits := range v216Depths {
		forms = append(forms, QuickTimeForm{"v216", v216Layout(bits)})
	}
	return forms
})

var (
	v216Depths = []int{10, 12, 14, 16}
	// v210RowAligns starts with the right one; some encoders use the others.
	v210RowAligns = []int{128, 64, 32, 16}
)

func v216Layout(bits int) pixfmt.Layout {
	return pixfmt.MustParse(fmt.Sprintf("Cb%[1]d,Y%[1]d,Cr%[1]d,Y%[1]d:block=2:block-pad-lsb:block-le", bits))
}

// depthOf returns the depth that TN2162 prescribes for an entry, whatever the bits of its samples.
func depthOf(t media.FourCC) uint16 {
	if t == "v408" {
		return 32 // it has alpha
	}
	return 24
}

// IsFullRange reports whether a picture is labelled so.
func IsFullRange(p *media.Picture) bool { return p.Colour != nil && p.Colour.FullRange }

// QuickTimeType returns the type whose samples are the picture's, if any.
func QuickTimeType(p *media.Picture) (media.FourCC, bool) {
	for _, form := range QuickTimeForms() {
		if form.holds(p) {
			return form.Type, true
		}
	}
	return "", false
}

// holds reports whether a picture's frames are samples of the type as they are.
func (f QuickTimeForm) holds(p *media.Picture) bool {
	// Only a full-range picture may be yuv2, since the type implies it.
	if f.Type == "yuv2" && !IsFullRange(p) {
		return false
	}
	if len(f.Layout.Components) != len(p.Layout.Components) {
		return false
	}
	rowAligns := []int{0}
	if f.Type == "v210" {
		rowAligns = append([]int{f.Layout.ForWidth(p.Width).RowAlign}, v210RowAligns...)
	}
	layout := f.Layout
	for _, align := range rowAligns {
		layout.RowAlign = align
		if layout.SameBytes(p.Layout) {
			return true
		}
	}
	return false
}

// QuickTimeChoices lists the types for an error message.
func QuickTimeChoices() string {
	return "2vuy or yuv2 (8-bit 4:2:2), v210 (10-bit 4:2:2), v216 (10- to 16-bit 4:2:2), " +
		"v308 (8-bit 4:4:4), v408 (with alpha), v410 (10-bit 4:4:4)"
}

// writableType returns the type to write a picture as, or why QuickTime cannot hold it.
func writableType(p *media.Picture) (media.FourCC, error) {
	t, ok := QuickTimeType(p)
	if err := picturebox.Validate(p); err != nil {
		return "", err
	}
	if !ok {
		return "", fmt.Errorf("%w: QuickTime has no type for %v; it has %s",
			media.ErrUnsupported, p.Layout, QuickTimeChoices())
	}
	if p.Width%2 != 0 || !picturebox.FitsFiel(p.Fields) || len(extension.Names(&p.Extensions)) > 0 {
		return "", fmt.Errorf("%w: QuickTime needs an even width, whole frames and no component extensions",
			media.ErrUnsupported)
	}
	return t, nil
}

func writeQuickTime(d *media.Description) (Written, error) {
	p := *d.Picture
	t, err := writableType(&p)
	if err != nil {
		return Written{}, err
	}
	if t == "yuv2" {
		p.Colour = new(*p.Colour)
		p.Colour.FullRange = false // the type says it
	}
	boxes := picturebox.WriteLabels(&p, picturebox.InQuickTime)
	if t == "v216" {
		boxes = append(boxes, media.Box{Type: "sgbt", Payload: []byte{byte(p.Layout.Components[0].Bits)}})
	}
	const lossless = 0x400
	v := visual{
		version: 2,
		vendor:  "uncv",
		quality: lossless,
		width:   p.Width,
		height:  p.Height,
		name:    quickTimeTypes[t],
		depth:   depthOf(t),
	}
	b, err := v.build(t, append(boxes, roleBoxes(d)...))
	return Written{Box: b, SignedChroma: t == "yuv2"}, err
}
