package entry

import (
	"image"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// labelBoxes are the extensions that came with TN2162. An entry without any of them is older.
var labelBoxes = []media.FourCC{"colr", "fiel", "pasp", "clap"}

func (e *Entry) readQuickTime(v visual, boxes *box.List) {
	n := boxes.Parent()
	e.QuickTime = n.Type
	e.Unlabelled = !slices.ContainsFunc(labelBoxes, boxes.Has)
	checkQuickTime(v, boxes)
	p := media.NewPicture(readQuickTimeLayout(boxes), v.width, v.height)
	p.Layout.NamedAs = ""
	e.Picture = p
	if !picturebox.CheckSize(n, p) {
		return
	}
	readQuickTimeLabels(boxes, p, v.width)
	p.Boxes = boxes.Rest()

	if v.vendor == "FFMP" && p.Fields.Separate {
		p.Fields.Separate = false
		p.Fields.BottomStoredFirst = false
		n.Note("FFmpeg labels woven frames as separate fields; they are read as woven, %v", p.Fields)
	}
	if e.Unlabelled {
		assumeLabels(n, p)
	}
	if n.Type == "yuv2" {
		// The type implies full range, which nclc cannot say.
		colour := media.UnspecifiedColour()
		if p.Colour != nil {
			colour = *p.Colour
		}
		colour.FullRange = true
		p.Colour = &colour
	}
}

// readQuickTimeLabels reads the labels against the width that the entry states.
// An odd width is padded in the samples, but the labels know nothing of that.
func readQuickTimeLabels(boxes *box.List, p *media.Picture, statedWidth int) {
	storedWidth := p.Width
	p.Width = statedWidth
	p.Padding = image.Point{}
	picturebox.ReadLabels(boxes, p, picturebox.InQuickTime)
	p.Width = storedWidth
	p.Padding.X += storedWidth - statedWidth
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

// checkQuickTime records where an entry departs from TN2162.
func checkQuickTime(v visual, boxes *box.List) {
	n := boxes.Parent()
	if v.width%2 != 0 {
		n.Breaks(rule.EvenWidth, "the width %d is odd", v.width)
	}
	if boxes.Has("gama") && boxes.Has("colr") {
		n.Breaks(rule.Gamma, "gama should not be beside colr")
	}
	if v.version != 2 {
		n.Breaks(rule.EntryVersion, "the entry has version %d, not 2", v.version)
	}
	var missing []string
	for _, t := range []media.FourCC{"colr", "fiel", "clap"} {
		if !boxes.Has(t) {
			missing = append(missing, string(t))
		}
	}
	if len(missing) > 0 {
		n.Breaks(rule.Extensions, "required extensions are missing: %s", strings.Join(missing, ", "))
	}
	if v.depth != depthOf(n.Type) || v.dataSize != 0 || v.frames != 1 {
		n.Breaks(rule.EntryConstants, "depth, data size and frame count are %d, %d and %d, not %d, 0 and 1",
			v.depth, v.dataSize, v.frames, depthOf(n.Type))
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
		if err != nil {
			return
		}
		if i == 0 && g.Size <= sampleSize {
			return // the proper rows fit
		}
		if g.Size == sampleSize {
			e.Picture.Layout = layout
			e.Node.Repairs(rule.FrameSize, "the rows of v210 are padded to %d bytes, not 128", align)
			return
		}
	}
}
