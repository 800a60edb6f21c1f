package matroska

import (
	"encoding/binary"
	"image"
	"math"
	"time"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// The elements of a picture's labels.
const (
	flagInterlacedID = 0x9A
	fieldOrderID     = 0x9D
	stereoModeID     = 0x53B8
	pixelTagID       = 0x2EB524

	colourID       = 0x55B0
	matrixID       = 0x55B1
	sitingAcrossID = 0x55B7
	sitingDownID   = 0x55B8
	rangeID        = 0x55B9
	transferID     = 0x55BA
	primariesID    = 0x55BB
	maxLightID     = 0x55BC
	maxAverageID   = 0x55BD

	masteringID = 0x55D0
	// firstChromaticityID is followed by seven more: x and y of red, green, blue and white.
	firstChromaticityID = 0x55D1
	maxLuminanceID      = 0x55D9
	minLuminanceID      = 0x55DA
)

// PictureTrack is a track whose frames can each be decoded alone.
type PictureTrack struct {
	// Picture gives the size, without padding, and the labels that [KeptLabels] leaves.
	Picture *media.Picture
	// Tag names the pixel format of raw video or, if IsCoded, a codec as AVI or QuickTime does.
	Tag     media.FourCC
	IsCoded bool
	// Rate is the nominal frames in a second.
	Rate media.Rational
}

// KeptLabels returns the labels that a track can state. The aperture is not among
// them: some players would crop by it and others not, and so give different frames.
func KeptLabels(l media.Labels) media.Labels {
	l.ICCProfile = nil
	l.Aperture = nil
	if _, isKnown := sitings[l.ChromaLocation]; !isKnown {
		l.ChromaLocation = media.ChromaUnstated
	}
	if l.Stereo != nil && stereoMode(*l.Stereo) == 0 {
		l.Stereo = nil
	}
	if l.Fields.Scan > media.Interlaced {
		l.Fields = media.Fields{Scan: media.Progressive}
	}
	return l
}

// IsRateExact reports whether FFmpeg gets a frame rate back from a frame's duration, which is all that a track has.
func IsRateExact(rate media.Rational) bool {
	const largestTerm = 30000
	rate = rate.Reduced()
	return max(rate.Num, rate.Den) <= largestTerm
}

func (t *PictureTrack) write(w *writer) {
	size := t.Picture.Unpadded().Size()
	if t.Rate.Num > 0 && t.Rate.Den > 0 {
		w.number(defaultDurationID, max(int64(math.Round(float64(time.Second)/t.Rate.Float())), 1))
	}
	if t.IsCoded {
		w.text(codecID, "V_MS/VFW/FOURCC")
		w.binary(codecPrivateID, bitmapHeader(size, t.Tag))
	} else {
		w.text(codecID, "V_UNCOMPRESSED")
	}
	w.parent(videoID, func(w *writer) {
		kept := KeptLabels(t.Picture.Labels)
		w.number(pixelWidthID, int64(size.X))
		w.number(pixelHeightID, int64(size.Y))
		if !t.IsCoded {
			w.text(pixelTagID, string(t.Tag))
		}
		writeFields(w, kept.Fields)
		writeShape(w, size, kept)
		w.parent(colourID, func(w *writer) {
			writeColour(w, t.Picture)
			writeLight(w, kept)
		})
		writeOrientation(w, kept.Orientation)
	})
}

// bitmapHeader returns Windows's BITMAPINFOHEADER, which names a codec.
func bitmapHeader(size image.Point, codec media.FourCC) []byte {
	header := make([]byte, 40)
	binary.LittleEndian.PutUint32(header, uint32(len(header)))
	binary.LittleEndian.PutUint32(header[4:], uint32(size.X))
	binary.LittleEndian.PutUint32(header[8:], uint32(size.Y))
	binary.LittleEndian.PutUint16(header[12:], 1) // planes
	copy(header[16:], codec)
	return header
}

func writeFields(w *writer, f media.Fields) {
	const interlaced, progressive = 1, 2
	// The orders have the numbers of QuickTime's woven fields.
	const topFirst, bottomFirst = 9, 14
	switch {
	case f.Scan == media.Progressive:
		w.number(flagInterlacedID, progressive)
	case f.Scan == media.Interlaced && f.BottomFirst:
		w.number(flagInterlacedID, interlaced)
		w.number(fieldOrderID, bottomFirst)
	case f.Scan == media.Interlaced:
		w.number(flagInterlacedID, interlaced)
		w.number(fieldOrderID, topFirst)
	}
}

// stereoModes has the mode of each packing with the left view first, and with the right one.
var stereoModes = map[media.FramePacking]struct{ leftFirst, rightFirst int64 }{
	media.PackingSideBySide:   {1, 11},
	media.PackingTopBottom:    {3, 2},
	media.PackingCheckerboard: {5, 4},
	media.PackingRows:         {7, 6},
	media.PackingColumns:      {9, 8},
}

// stereoMode returns zero if there is none that says the same.
func stereoMode(s media.Stereo) int64 {
	switch {
	case s.Quincunx && s.Packing != media.PackingCheckerboard:
		return 0
	case s.Views == media.ViewsRightFirst:
		return stereoModes[s.Packing].rightFirst
	default:
		return stereoModes[s.Packing].leftFirst
	}
}

// writeShape states the stereo mode and the pixels' aspect, which depends on it.
func writeShape(w *writer, size image.Point, l media.Labels) {
	aspect := l.Aspect.Reduced()
	if aspect.Num <= 0 || aspect.Den <= 0 {
		aspect = media.Rational{Num: 1, Den: 1}
	}
	shape := media.Rational{Num: int64(size.X) * aspect.Num, Den: int64(size.Y) * aspect.Den}
	if l.Stereo != nil {
		w.number(stereoModeID, stereoMode(*l.Stereo))
		// The shape is that of one view.
		switch l.Stereo.Packing {
		case media.PackingSideBySide, media.PackingColumns:
			shape.Den *= 2
		case media.PackingTopBottom, media.PackingRows:
			shape.Num *= 2
		default:
		}
	}
	const unitOfRatio = 3
	shape = shape.Reduced()
	w.number(displayWidthID, shape.Num)
	w.number(displayHeightID, shape.Den)
	w.number(displayUnitID, unitOfRatio)
}

// sitings has 1 for chroma on the first luma sample, and 2 for half way to the next.
var sitings = map[media.ChromaLocation]image.Point{
	media.ChromaLeft:    {1, 2},
	media.ChromaCentre:  {2, 2},
	media.ChromaTopLeft: {1, 1},
	media.ChromaTop:     {2, 1},
}

func writeColour(w *writer, p *media.Picture) {
	const limited, full = 1, 2
	colour := labels.Colour(p)
	w.number(primariesID, int64(colour.Primaries))
	w.number(transferID, int64(colour.Transfer))
	w.number(matrixID, int64(colour.Matrix))
	switch {
	case colour.FullRange:
		w.number(rangeID, full)
	case p.Colour != nil:
		w.number(rangeID, limited)
	}
	if siting, isKnown := sitings[p.ChromaLocation]; isKnown && p.Layout.Sampling != pixfmt.Sampling444 {
		w.number(sitingAcrossID, int64(siting.X))
		w.number(sitingDownID, int64(siting.Y))
	}
}

func writeLight(w *writer, l media.Labels) {
	if light := l.ContentLight; light != nil {
		w.number(maxLightID, int64(light.Max))
		w.number(maxAverageID, int64(light.MaxAverage))
	}
	m := l.Mastering
	if m == nil {
		return
	}
	const chromaticityUnits, luminanceUnits = 50000, 10000
	w.parent(masteringID, func(w *writer) {
		for i, c := range []media.Chromaticity{m.Red, m.Green, m.Blue, m.White} {
			id := firstChromaticityID + 2*uint32(i)
			w.float(id, float64(c.X)/chromaticityUnits)
			w.float(id+1, float64(c.Y)/chromaticityUnits)
		}
		w.float(maxLuminanceID, float64(m.MaxLuminance)/luminanceUnits)
		w.float(minLuminanceID, float64(m.MinLuminance)/luminanceUnits)
	})
}
