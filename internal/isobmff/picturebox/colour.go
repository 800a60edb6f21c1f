package picturebox

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

const fullRangeFlag = 0x80

// readColour takes the colr boxes. nclx wins over nclc, and the first ICC profile over any other.
func readColour(boxes *box.List, l *media.Labels) {
	for _, colr := range boxes.TakeAll("colr") {
		r := colr.Read()
		colourType := r.Code()
		isProfile := colourType == "prof" || colourType == "rICC"
		switch {
		case colourType == "nclx":
			l.Colour = readCodePoints(r)
			// Some writers leave out the last byte.
			l.Colour.FullRange = r.Len() > 0 && r.U8()&fullRangeFlag != 0
		case colourType == "nclc":
			if l.Colour == nil {
				l.Colour = readCodePoints(r)
			}
		case isProfile && l.ICCProfile == nil:
			l.ICCProfile = r.Bytes(r.Len())
			l.ICCRestricted = colourType == "rICC"
		default:
			// It goes back, to be kept as it is.
			boxes.Nodes = append(boxes.Nodes, colr)
		}
	}
}

func readCodePoints(r *box.Reader) *media.Colour {
	return &media.Colour{
		Primaries: media.Primaries(r.U16()),
		Transfer:  media.Transfer(r.U16()),
		Matrix:    media.Matrix(r.U16()),
	}
}

func writeColour(l *media.Labels, place Place) []media.Box {
	var boxes []media.Box
	if place == InQuickTime {
		// TN2162 requires nclc, even where the colour is unknown.
		colour := media.UnspecifiedColour()
		if l.Colour != nil {
			colour = *l.Colour
		}
		boxes = append(boxes, writeCodePoints("nclc", colour))
	}
	// nclc cannot say full range, so there it is followed by nclx.
	if l.Colour != nil && (place != InQuickTime || l.Colour.FullRange) {
		boxes = append(boxes, writeCodePoints("nclx", *l.Colour))
	}
	if len(l.ICCProfile) > 0 {
		colourType := "prof"
		if l.ICCRestricted {
			colourType = "rICC"
		}
		boxes = append(boxes, media.Box{Type: "colr", Payload: append([]byte(colourType), l.ICCProfile...)})
	}
	return boxes
}

func writeCodePoints(colourType media.FourCC, c media.Colour) media.Box {
	return box.Build("colr", func(w *box.Writer) {
		w.Code(colourType)
		w.U16(uint16(c.Primaries), uint16(c.Transfer), uint16(c.Matrix))
		if colourType == "nclx" {
			w.U8(box.Flag[uint8](c.FullRange, fullRangeFlag))
		}
	})
}
