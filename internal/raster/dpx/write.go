package dpx

import (
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// Writer writes a file of one frame. It is a [raster.Writer].
type Writer struct {
	// Scratch is where a frame waits if it has to. The caller may put another in its place.
	Scratch *fileio.Spool

	to     io.WriterAt
	header raster.Header

	picture  *media.Picture
	elements arrangement
	// waiting holds a frame whose layout is not the file's bytes, until it is whole. It is nil for any other.
	waiting *fileio.Spool
}

// NewWriter returns a writer that takes one picture, in a layout from [Layout].
func NewWriter(to io.WriterAt, header raster.Header) *Writer {
	return &Writer{Scratch: new(fileio.Spool), to: to, header: header}
}

// pixelAlign is the multiple of bytes at which the standard recommends that the pixels start.
const pixelAlign = 8192

// Add writes the header.
func (w *Writer) Add(p *media.Picture) (io.WriterAt, error) {
	if w.picture != nil {
		return nil, errors.New("a DPX file holds one frame")
	}
	elements, isHeld := arrange(p.Layout)
	if !isHeld {
		return nil, fmt.Errorf("%w: DPX cannot hold %v", media.ErrUnsupported, p.Layout)
	}
	if p.Padding != (image.Point{}) {
		return nil, fmt.Errorf("%w: DPX in 4:2:2 needs an even width", media.ErrUnsupported)
	}
	w.picture = p
	w.elements = elements
	userData := w.userData()
	start := roundUp(headerSize+int64(len(userData)), pixelAlign)
	end := w.placeRows(start)
	if end >= math.MaxUint32 {
		return nil, fmt.Errorf("%w: a DPX file cannot reach 4 GiB", media.ErrUnsupported)
	}
	front := make([]byte, start)
	copy(front, w.newHeader(len(userData), end).bytes)
	copy(front[headerSize:], userData)
	if _, err := w.to.WriteAt(front, 0); err != nil {
		return nil, err
	}
	return w.placeForFrame()
}

func (w *Writer) userData() []byte {
	i := slices.IndexFunc(w.header.Metadata, func(m raster.Metadata) bool { return m.ContentType == userDataType })
	if i < 0 {
		return nil
	}
	return w.header.Metadata[i].Data
}

// placeRows lays the elements out from an offset on, and returns where they end.
func (w *Writer) placeRows(offset int64) int64 {
	for i := range w.elements {
		e := &w.elements[i]
		e.offset = roundUp(offset, wordSize)
		e.stride = e.rowSize(w.picture.Width)
		// The standard pads all rows, but OpenImageIO misreads those of whole bytes, and FFmpeg reads either kind.
		if w.picture.Layout.RowAlign == wordSize {
			e.stride = roundUp(e.stride, wordSize)
		}
		offset = e.end(w.picture.Bounds().Size())
	}
	return offset
}

func (w *Writer) newHeader(userSize int, fileSize int64) header {
	p := w.picture
	h := undefinedHeader(w.elements[0].littleEndian)
	h.setU32(0, 'S'<<24|'D'<<16|'P'<<8|'X')
	h.setU32(atImageOffset, uint32(w.elements[0].offset))
	h.setText(atVersion, versionSize, "V2.0")
	h.setU32(atFileSize, uint32(fileSize))
	const differsFromPrevious = 1
	h.setU32(atDittoKey, differsFromPrevious)
	h.setU32(atGenericSize, genericHeaderEnd)
	h.setU32(atIndustrySize, headerSize-genericHeaderEnd)
	h.setU32(atUserSize, uint32(userSize))
	h.setU16(atElementCount, uint16(len(w.elements)))
	h.setU32(atWidth, uint32(p.Width))
	h.setU32(atHeight, uint32(p.Height))
	for n := range mostElements {
		h.setText(atElement(n)+atDescription, description.size, "")
	}
	for n, e := range w.elements {
		writeElement(h, n, e)
	}
	writeColour(h, 0, w.elements[0], p, w.header.Extras)
	writeLabels(h, &p.Labels)
	writeTime(h, w.header.Rate, w.header.Timecode)
	writeDescription(h, &w.header)
	if isFromRunOnWriter(h) && w.elements[0].endsWithinWord(p.Width) {
		// Readers take a name at the very start of its field to mean that the rows run on, and these do not.
		inputDevice.write(h, " "+inputDevice.read(h))
		creator.write(h, " "+creator.read(h))
	}
	return h
}

func writeElement(h header, n int, e element) {
	at := atElement(n)
	h.setU32(at+atSign, 0)
	if e.format == pixfmt.Signed {
		h.setU32(at+atSign, 1)
	}
	h.setU8(at+atDescriptor, uint8(e.descriptor))
	h.setU8(at+atTransfer, userDefinedColour)
	h.setU8(at+atColorimetry, userDefinedColour)
	h.setU8(at+atBits, uint8(e.bits))
	h.setU16(at+atPacking, uint16(e.packing))
	h.setU16(at+atEncoding, 0)
	h.setU32(at+atDataOffset, uint32(e.offset))
	h.setU32(at+atLinePadding, 0)
	h.setU32(at+atImagePadding, 0)
}

// placeForFrame returns the file itself if the frame's bytes are right for it.
func (w *Writer) placeForFrame() (io.WriterAt, error) {
	p := w.picture
	g, err := p.Layout.Geometry(p.Width, p.Height)
	if err != nil {
		return nil, err
	}
	exact, hasLayout := w.elements.exactLayout(p.Width)
	exact.RowAlign = p.Layout.RowAlign
	if e := w.elements[0]; hasLayout && exact.SameBytes(p.Layout) && g.RowGroups[0].RowStride == e.stride {
		return io.NewOffsetWriter(w.to, e.offset), nil
	}
	w.waiting = w.Scratch
	return w.waiting, w.waiting.Grow(g.Size)
}

// Close packs a frame that has waited.
func (w *Writer) Close() error {
	if w.waiting == nil {
		return nil
	}
	defer func() { _ = w.waiting.Close() }() // it is only scratch
	p := w.picture
	plan, err := native.NewPlan(p.Layout, p.Width, p.Height)
	if err != nil {
		return err
	}
	kinds := p.Layout.Planes()
	_, channels := w.elements.planar()
	var buffer native.Buffer
	const bandBytes = 1 << 20
	for band := range strided.Bands(kinds, p.Bounds(), bandBytes) {
		planes := buffer.Planes(kinds, band)
		if err := plan.ReadRegion(planes, w.waiting, band); err != nil {
			return err
		}
		for n, e := range w.elements {
			rows := packRows(e, channels[n], &native.Image{Kinds: kinds, Planes: planes, Bounds: band})
			if _, err := w.to.WriteAt(rows, e.offset+int64(band.Min.Y)*e.stride); err != nil {
				return err
			}
		}
	}
	return nil
}

// packRows returns an element's bytes for a band of whole rows.
func packRows(e element, channels []channel, band *native.Image) []byte {
	rows := make([]byte, int64(band.Bounds.Dy())*e.stride)
	numbers := make([]uint64, e.valuesInRow(band.Bounds.Dx()))
	for y := range band.Bounds.Dy() {
		for _, c := range channels {
			plane := band.Planes[c.plane]
			c.gather(numbers, band.Kinds[c.plane], plane.Data[y*plane.Stride:])
		}
		e.pack(rows[int64(y)*e.stride:], numbers)
	}
	return rows
}
