package entry

import (
	"fmt"
	"math"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/compression"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
)

// VisualSize is the bytes of a visual entry before its boxes.
const VisualSize = 78

// nameSize is the bytes of compressorname: a length and up to 31 characters.
const nameSize = 32

// visual holds the fixed fields of a visual entry. ISO reserves the version,
// vendor, quality and data size, which are QuickTime's.
type visual struct {
	version       uint16
	vendor        media.FourCC
	quality       uint32
	width, height int
	dataSize      uint32
	frames        uint16
	name          string
	depth         uint16
}

func readVisual(n box.Node) (v visual) {
	r := n.ReadHead(VisualSize)
	r.Bytes(headerSize)
	v.version = r.U16()
	r.U16() // revision
	v.vendor = r.Code()
	r.U32() // temporal quality
	v.quality = r.U32()
	v.width = int(r.U16())
	v.height = int(r.U16())
	r.Bytes(8) // resolution
	v.dataSize = r.U32()
	v.frames = r.U16()
	if name := r.Bytes(nameSize); name != nil {
		length := min(name[0], nameSize-1)
		v.name = string(name[1:][:length])
	}
	v.depth = r.U16()
	return v
}

// VisualDimensions returns the size in any visual entry.
func VisualDimensions(b media.Box) (width, height int) {
	v := readVisual(box.Parse(b))
	return v.width, v.height
}

// build returns an entry of a type with these fields and some boxes.
func (v visual) build(t media.FourCC, boxes []media.Box) (media.Box, error) {
	if max(v.width, v.height) > math.MaxUint16 {
		const format = "%w: a track holds pictures up to %d pixels a side, not %dx%d; a HEIF image has no such bound"
		return media.Box{}, fmt.Errorf(format, media.ErrUnsupported, math.MaxUint16, v.width, v.height)
	}
	const (
		dotsPerInch   = 72 << 16
		noColourTable = 0xFFFF
	)
	return box.Build(t, func(w *box.Writer) {
		writeHeader(w)
		w.U16(v.version, 0) // version, revision
		w.Code(v.vendor)
		w.U32(0, v.quality) // temporal and spatial quality
		w.U16(uint16(v.width), uint16(v.height))
		w.U32(dotsPerInch, dotsPerInch)
		w.U32(0) // data size
		w.U16(1) // frames in a sample
		name := v.name[:min(len(v.name), nameSize-1)]
		w.U8(uint8(len(name)))
		w.Bytes([]byte(name))
		w.Zeros(nameSize - 1 - len(name))
		w.U16(v.depth, noColourTable)
		w.Boxes(boxes...)
	}), nil
}

func (e *Entry) readPicture(n box.Node) {
	v := readVisual(n)
	boxes := n.Children(VisualSize)
	e.Clock = ReadClock(boxes.Take("taic"))
	if auxi := boxes.Take("auxi"); auxi.Exist() {
		e.AuxiliaryType = auxi.ReadFull(0).Text()
	}
	// Every uncompressed frame stands alone, which is all that ccst says.
	boxes.TakeAll("ccst")
	if n.Type == "uncv" {
		if v.name != "" || v.depth != 0 {
			n.Breaks(rule.EntryFields, "compressorname should be empty and depth 0")
		}
		e.Compressed = compression.Read(&boxes)
		e.Picture = picturebox.Read(&boxes, v.width, v.height, picturebox.InTrack)
		e.Short = picturebox.FindShortPlanes(e.Picture, v.width, v.height)
	} else {
		e.readQuickTime(v, &boxes)
	}
	e.Err = n.Err()
	if e.Err != nil {
		e.Picture = nil
	}
}

func writeUncompressed(d *media.Description, target Target) (Written, error) {
	boxes, err := picturebox.Write(d.Picture, picturebox.InTrack)
	if err != nil {
		return Written{}, err
	}
	if target.Progressive {
		boxes = append(boxes, picturebox.WriteFiel(media.Fields{Scan: media.Progressive}))
	}
	if target.Handler == media.HandlerImageSequence {
		// HEIF requires coding constraints in an image sequence.
		const allIntra = 0x80 << 24
		boxes = append(boxes, box.BuildFull("ccst", func(w *box.Writer) { w.U32(allIntra) }))
	}
	v := visual{width: d.Picture.Width, height: picturebox.FrameHeight(d.Picture)}
	b, err := v.build("uncv", append(boxes, roleBoxes(d)...))
	return Written{Box: b}, err
}

// roleBoxes returns the boxes of a visual entry that speak of the track and not of the picture.
func roleBoxes(d *media.Description) []media.Box {
	var boxes []media.Box
	if d.AuxiliaryType != "" {
		boxes = append(boxes, box.BuildFull("auxi", func(w *box.Writer) { w.Text(d.AuxiliaryType) }))
	}
	if d.Clock != nil {
		boxes = append(boxes, WriteClock(d.Clock))
	}
	return boxes
}
