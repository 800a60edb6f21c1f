package picturebox

import (
	"errors"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
)

// extensionBox reads and writes one type of box that speaks of components.
type extensionBox struct {
	boxType media.FourCC
	read    func(r *box.Reader, e *media.Extensions, d definitions)
	// write calls add once for each box of the type.
	write func(e *media.Extensions, d definitions, add func(fill func(w *box.Writer)))
}

var extensionBoxes = []extensionBox{
	{"cpal", readPalette, writePalette},
	{"cpat", readPattern, writePattern},
	{"clev", readLevels, writeLevels},
	{"splz", readPolarization, writePolarizations},
	{"snuc", readCorrection, writeCorrections},
	{"sbpm", readBadPixels, writeBadPixels},
	{"disi", readDisparity, writeDisparity},
	{"depi", readDepth, writeDepth},
}

// readExtensions leaves a box that makes no sense in the list, to be kept as it
// is: bad metadata should not cost the user the pixels.
func readExtensions(boxes *box.List, p *media.Picture, d definitions) {
	for _, kind := range extensionBoxes {
		for i, n := range boxes.TakeAll(kind.boxType) {
			// The box is read into a copy, so that a fault in it leaves no trace.
			e := p.Extensions
			r := n.Isolated().ReadFull(0)
			kind.read(r, &e, d)
			if i > 0 && slices.Contains(single, n.Type) {
				r.Malformed("it is repeated")
			}
			switch err := r.Err(); {
			case err == nil:
				p.Extensions = e
			case !isFaultOfBox(err):
				n.Fail(errors.Unwrap(err))
			default:
				n.Repairs(rule.Extension, "%v; the box is kept but not used", err)
				boxes.Nodes = append(boxes.Nodes, n)
			}
		}
	}
}

// isFaultOfBox tells a box that makes no sense from a file that is cut off, over a limit or unreadable.
func isFaultOfBox(err error) bool {
	if errors.Is(err, media.ErrTruncated) {
		return false
	}
	return errors.Is(err, media.ErrMalformed) || errors.Is(err, media.ErrUnsupported)
}

func writeExtensions(p *media.Picture, d definitions) []media.Box {
	var boxes []media.Box
	for _, kind := range extensionBoxes {
		kind.write(&p.Extensions, d, func(fill func(w *box.Writer)) {
			boxes = append(boxes, box.BuildFull(kind.boxType, fill))
		})
	}
	return boxes
}
