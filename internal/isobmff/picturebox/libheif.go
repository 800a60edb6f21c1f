package picturebox

import (
	"image"
	"io"
	"slices"
	"sort"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// This file reads the two kinds of picture in which libheif's encoder breaks a rule.

// repairByteOrder mends a layout that is little-endian although some components have no align
// size. libheif means that values of whole bytes are words of their own size. It packs any other
// values as usual, whatever the flag says. A layout that cannot be mended is left to be refused.
func repairByteOrder(uncC box.Node, l *pixfmt.Layout) {
	isUnaligned := func(c pixfmt.Component) bool { return c.AlignSize == 0 }
	if !l.LittleEndian || l.BlockSize != 0 || !slices.ContainsFunc(l.Components, isUnaligned) {
		return
	}
	var hasBytes, hasWords, hasPacked bool
	for _, c := range l.Components {
		switch {
		case isUnaligned(c) && c.Bits%8 != 0:
			hasPacked = true
		case c.Bits > 8 || c.AlignSize > 1:
			hasWords = true
		default:
			hasBytes = true
		}
	}
	const broken = "uncC says that the components are little-endian, but gives no align size; "
	switch {
	case hasWords && !hasPacked:
		for i, c := range l.Components {
			if isUnaligned(c) {
				l.Components[i].AlignSize = c.Bits / 8
			}
		}
		uncC.Repairs(rule.Layout, broken+"each value is read as a little-endian word of its own size")
	case hasBytes && !hasWords:
		l.LittleEndian = false
		uncC.Repairs(rule.Layout, broken+"single bytes have no order, so that is ignored")
	}
}

// paddedSize returns the size that a picture is read at. That is its own, unless it is planes
// whose subsampling does not divide it, and whose chroma libheif has therefore rounded up.
func paddedSize(l pixfmt.Layout, stored image.Point) image.Point {
	columns, rows := l.Tiles()
	isPlain := l.Interleave == pixfmt.InterleaveComponent && l.BlockSize == 0 && l.RowAlign == 0 && columns*rows == 1
	if !isPlain || l.Validate() != nil {
		return stored
	}
	return image.Pt(l.PaddedSize(stored.X, stored.Y))
}

// ShortPlanes describes frames that lack the last column or row of their picture, which is padding.
type ShortPlanes struct {
	planes []shortPlane
	// These are the bytes of a frame.
	storedSize, paddedSize int64
}

type shortPlane struct {
	stored, padded planeBytes
	// valueSize is the bytes of a value, or zero if values share bytes.
	valueSize int64
}

// planeBytes is the place of a plane in a frame.
type planeBytes struct{ offset, rowSize, rows int64 }

func (p planeBytes) end() int64 { return p.offset + p.rowSize*p.rows }

// FindShortPlanes returns nil unless [Read] has made a picture larger than the size that it was given.
func FindShortPlanes(p *media.Picture, width, height int) *ShortPlanes {
	if p.Width == width && p.Height == height {
		return nil
	}
	s := new(ShortPlanes)
	for _, c := range p.Layout.Components {
		plane := pixfmt.Plane{StepX: 1, StepY: 1}
		if c.Type == pixfmt.Cb || c.Type == pixfmt.Cr {
			plane.StepX, plane.StepY = p.Layout.Sampling.Factors()
		}
		bits := int64(max(c.Bits, 8*c.AlignSize))
		place := func(offset int64, pixels image.Rectangle) planeBytes {
			values := plane.Bounds(pixels)
			return planeBytes{offset: offset, rowSize: (int64(values.Dx())*bits + 7) / 8, rows: int64(values.Dy())}
		}
		short := shortPlane{
			stored: place(s.storedSize, image.Rect(0, 0, width, height)),
			padded: place(s.paddedSize, p.Bounds()),
		}
		if bits%8 == 0 {
			short.valueSize = bits / 8
		}
		s.planes = append(s.planes, short)
		s.storedSize = short.stored.end()
		s.paddedSize = short.padded.end()
	}
	return s
}

// Stored returns a picture's geometry with the size of a stored frame, and records any error on n. s may be nil.
func (s *ShortPlanes) Stored(n box.Node, p *media.Picture, g pixfmt.Geometry) pixfmt.Geometry {
	if s == nil {
		return g
	}
	if !p.Fields.Woven() || p.Fields.Scan == media.SingleField {
		n.Malformed("the sampling does not divide the size of a picture that is stored field by field")
	}
	g.Size = s.storedSize
	return g
}

// Pad returns a stored frame as its picture's layout has it, with the edges repeated.
func (s *ShortPlanes) Pad(stored media.Data) media.Data {
	return media.Data{Source: paddedFrame{s, stored}, Size: s.paddedSize}
}

type paddedFrame struct {
	*ShortPlanes
	stored media.Data
}

func (f paddedFrame) ReadAt(p []byte, offset int64) (done int, err error) {
	for done < len(p) && err == nil {
		at := offset + int64(done)
		i := sort.Search(len(f.planes), func(i int) bool { return f.planes[i].padded.end() > at })
		if i == len(f.planes) {
			return done, io.EOF
		}
		var n int
		n, err = f.readInRow(p[done:], f.planes[i], at)
		done += n
	}
	return done, err
}

// IsNear implements [fetch.Derived].
func (f paddedFrame) IsNear() bool { return fetch.IsNear(f.stored.Source) }

// Want implements [fetch.Derived]. It names whole rows.
func (f paddedFrame) Want(b *fetch.Batch, span fetch.Span) {
	for _, plane := range f.planes {
		from := max(span.Offset, plane.padded.offset) - plane.padded.offset
		to := min(span.End(), plane.padded.end()) - plane.padded.offset
		if from >= to {
			continue
		}
		firstRow := min(from/plane.padded.rowSize, plane.stored.rows-1)
		lastRow := min((to-1)/plane.padded.rowSize, plane.stored.rows-1)
		rowSize := plane.stored.rowSize
		b.AddData(f.stored.Slice(plane.stored.offset+firstRow*rowSize, (lastRow+1-firstRow)*rowSize))
	}
}

// readInRow reads as much as lies together in the stored row that an offset of the padded frame stands for.
func (f paddedFrame) readInRow(p []byte, plane shortPlane, offset int64) (int, error) {
	within := offset - plane.padded.offset
	row := min(within/plane.padded.rowSize, plane.stored.rows-1)
	column := within % plane.padded.rowSize
	rowSize := plane.stored.rowSize
	if column >= rowSize {
		if plane.valueSize == 0 {
			p[0] = 0
			return 1, nil
		}
		column = rowSize - plane.valueSize + column%plane.valueSize
	}
	size := min(int64(len(p)), rowSize-column)
	return f.stored.ReadAt(p[:size], plane.stored.offset+row*rowSize+column)
}
