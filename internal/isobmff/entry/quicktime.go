package entry

import (
	"fmt"
	"image"
	"slices"
	"strings"
	"sync"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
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

func depthOf(t media.FourCC) uint16 { return 24 + box.Flag[uint16](t == "v408", 8) }

// IsFullRange reports whether a picture is labelled so.
func IsFullRange(p *media.Picture) bool { return p.Colour != nil && p.Colour.FullRange }

// QuickTimeType returns the type whose samples are the picture's, if any.
func QuickTimeType(p *media.Picture) (media.FourCC, bool) {
	for _, form := range QuickTimeForms() {
		aligns := []int{0}
		if form.Type == "v210" {
			aligns = append([]int{form.Layout.ForWidth(p.Width).RowAlign}, v210RowAligns...)
		}
		for _, form.Layout.RowAlign = range aligns {
			if len(form.Layout.Components) == len(p.Layout.Components) && form.Layout.SameBytes(p.Layout) && (form.Type != "yuv2" || IsFullRange(p)) {
				return form.Type, true
			}
		}
	}
	return "", false
}

// QuickTimeChoices lists the types for an error message.
func QuickTimeChoices() string {
	return "2vuy or yuv2 (8-bit 4:2:2), v210 (10-bit 4:2:2), v216 (10- to 16-bit 4:2:2), v308 (8-bit 4:4:4), v408 (with alpha), v410 (10-bit 4:4:4)"
}

func (e *Entry) readQuickTime(v visual, boxes *box.List) {
	n := boxes.Parent()
	e.QuickTime = n.Type
	e.Unlabelled = !slices.ContainsFunc([]media.FourCC{"colr", "fiel", "pasp", "clap"}, boxes.Has)
	checkQuickTime(v, boxes)
	p := media.NewPicture(readQuickTimeLayout(boxes), v.width, v.height)
	p.Layout.NamedAs = ""
	if e.Picture = p; !picturebox.CheckSize(n, p) {
		return
	}
	// An odd width is padded in the samples, but the labels know nothing of that.
	stored := p.Width
	p.Width, p.Padding = v.width, image.Point{}
	picturebox.ReadLabels(boxes, p, picturebox.InQuickTime)
	p.Width, p.Padding.X = stored, p.Padding.X+stored-v.width
	p.Boxes = boxes.Rest()

	if v.vendor == "FFMP" && p.Fields.Separate {
		p.Fields.Separate, p.Fields.BottomStoredFirst = false, false
		n.Note("FFmpeg labels woven frames as separate fields; they are read as woven, %v", p.Fields)
	}
	if e.Unlabelled {
		assumeLabels(n, p)
	}
	if n.Type == "yuv2" {
		colour := media.UnspecifiedColour()
		if p.Colour != nil {
			colour = *p.Colour
		}
		colour.FullRange = true
		p.Colour = &colour
	}
}

func readQuickTimeLayout(boxes *box.List) pixfmt.Layout {
	n := boxes.Parent()
	sgbt := boxes.Take("sgbt")
	if n.Type != "v216" {
		return pixfmt.MustParse(string(n.Type))
	}
	if sgbt.Exist() {
		if bits := int(sgbt.Read().U8()); slices.Contains(v216Depths, bits) {
			return v216Layout(bits)
		}
	}
	n.Repairs(rule.SignificantBits, "v216 needs an sgbt of 10, 12, 14 or 16; all 16 bits are read")
	return v216Layout(16)
}

func checkQuickTime(v visual, boxes *box.List) {
	n := boxes.Parent()
	if v.width%2 != 0 {
		n.Breaks(rule.EvenWidth, "the width %d is odd", v.width)
	}
	if boxes.Has("gama") && boxes.Has("colr") {
		n.Breaks(rule.Gamma, "gama should not be beside colr")
	}
	missing := slices.DeleteFunc([]string{"colr", "fiel", "clap"}, func(t string) bool { return boxes.Has(media.FourCC(t)) })
	if v.version != 2 {
		n.Breaks(rule.EntryVersion, "the entry has version %d, not 2", v.version)
	}
	if len(missing) > 0 {
		n.Breaks(rule.Extensions, "required extensions are missing: %s", strings.Join(missing, ", "))
	}
	if v.depth != depthOf(n.Type) || v.dataSize != 0 || v.frames != 1 {
		n.Breaks(rule.EntryConstants, "depth, data size and frame count are %d, %d and %d, not %d, 0 and 1", v.depth, v.dataSize, v.frames, depthOf(n.Type))
	}
}

// FitRows takes the row padding of v210 from the size of a sample that is too
// small for the proper one.
func (e *Entry) FitRows(sampleSize int64) {
	if e.QuickTime != "v210" || e.Picture == nil {
		return
	}
	layout := e.Picture.Layout
	for i, align := range v210RowAligns {
		layout.RowAlign = align
		g, err := layout.Geometry(e.Picture.Width, e.Picture.Height)
		if err != nil || i == 0 && g.Size <= sampleSize {
			return
		}
		if g.Size == sampleSize {
			e.Picture.Layout = layout
			e.Node.Repairs(rule.FrameSize, "the rows of v210 are padded to %d bytes, not 128", align)
			return
		}
	}
}

func writeQuickTime(d *media.Description) (Written, error) {
	p := *d.Picture
	t, ok := QuickTimeType(&p)
	switch err := picturebox.Validate(&p); {
	case err != nil:
		return Written{}, err
	case !ok:
		return Written{}, fmt.Errorf("%w: QuickTime has no type for %v; it has %s", media.ErrUnsupported, p.Layout, QuickTimeChoices())
	case p.Width%2 != 0 || !picturebox.FitsFiel(p.Fields) || len(extension.Names(&p.Extensions)) > 0:
		return Written{}, fmt.Errorf("%w: QuickTime needs an even width, whole frames and no component extensions", media.ErrUnsupported)
	case t == "yuv2":
		p.Colour = new(*p.Colour)
		p.Colour.FullRange = false // the type says it
	}
	boxes := picturebox.WriteLabels(&p, picturebox.InQuickTime)
	if t == "v216" {
		boxes = append(boxes, media.Box{Type: "sgbt", Payload: []byte{byte(p.Layout.Components[0].Bits)}})
	}
	const lossless = 0x400
	v := visual{version: 2, vendor: "uncv", quality: lossless, width: p.Width, height: p.Height, name: quickTimeTypes[t], depth: depthOf(t)}
	b, err := v.build(t, append(boxes, roleBoxes(d)...))
	return Written{Box: b, SignedChroma: t == "yuv2"}, err
}
