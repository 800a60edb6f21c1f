//go:build cgo

package bindings

import (
	"cmp"
	"encoding/binary"
	"io"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// frameBytes shows FFmpeg's frames as the bytes of a picture's layout, in place
// wherever the pixel format allows.
type frameBytes struct {
	picture *media.Picture
	format  pixfmt.PixelFormat
	id      astiav.PixelFormat
	rows    *strided.Frame
	// copied holds the rows of a format whose values have to be rearranged.
	copied []byte
	values []uint32
	pool   av.Pool
	// fields, if set, stands in for the picture's own in telling which rows share chroma.
	fields *media.Fields
	// blendedChroma means that a frame's chroma had more detail than its pixel format holds.
	blendedChroma bool
}

// prepare sets up the rows of a picture, unless it is the one of the last call.
func (b *frameBytes) prepare(p *media.Picture, format pixfmt.PixelFormat) (err error) {
	if p == b.picture {
		return nil
	}
	if b.rows, err = strided.New(p); err != nil {
		return err
	}
	b.picture = p
	b.format = format
	b.id = astiav.FindPixelFormatByName(format.Name)
	if !format.Direct {
		b.copied = resized(b.copied, int(b.rows.TightSize()))
		b.rows.UseTight(b.copied)
	}
	return nil
}

// pointAt makes the rows those of a frame's own planes.
func (b *frameBytes) pointAt(frame *astiav.Frame) (err error) {
	for i := range b.rows.Groups {
		g := &b.rows.Groups[i]
		if g.Memory, g.First, g.Stride, err = av.Plane(frame, i, g.Size, g.Count); err != nil {
			return err
		}
	}
	return nil
}

// read returns a frame's bytes, which are valid as long as the frame and until the next call.
func (b *frameBytes) read(frame *astiav.Frame, p *media.Picture, format pixfmt.PixelFormat) (media.Data, error) {
	err := b.prepare(p, format)
	if err != nil {
		return media.Data{}, err
	}
	if format.Direct {
		err = b.pointAt(frame)
	} else {
		err = b.rearrange(frame, fromFrame)
	}
	return media.Data{Source: b.rows, Size: b.rows.Size}, err
}

// write replaces a frame by one with a picture's labels and the bytes that fill writes.
func (b *frameBytes) write(
	frame *astiav.Frame, p *media.Picture, format pixfmt.PixelFormat, fill func(io.WriterAt) error,
) error {
	if err := b.prepare(p, format); err != nil {
		return err
	}
	frame.Unref()
	size := p.Unpadded().Size()
	if err := b.pool.Get(frame, b.id, size.X, size.Y); err != nil {
		return err
	}
	av.OfFrame(frame).Write(p)
	if p.Palette != nil && format.Layout.Has(pixfmt.Palette) {
		pixelchoice.FillPalette(av.Palette(frame), p)
	}
	if format.Direct {
		if err := b.pointAt(frame); err != nil {
			return err
		}
		return fill(b.rows)
	}
	if err := fill(b.rows); err != nil {
		return err
	}
	// Writing a row only sets bits, and the pool's memory may have been used before.
	clear(av.Memory(frame))
	return b.rearrange(frame, toFrame)
}

// direction is the way that values go between a frame and the copied rows.
type direction int

const (
	fromFrame direction = iota
	toFrame
)

// rearrange moves values between a frame and the copied rows, which are planar.
func (b *frameBytes) rearrange(frame *astiav.Frame, way direction) error {
	if b.format.Name == "monow" {
		return b.invert(frame, way)
	}
	d := av.Describe(b.id)
	for i, kind := range b.picture.Layout.Planes() {
		// So many of the plane's values, across and down, are one of the frame's.
		across, down := 1, 1
		if i > 0 {
			across = (1 << d.ShiftX) / kind.StepX
			down = (1 << d.ShiftY) / kind.StepY
		}
		g := &b.rows.Groups[i]
		size := kind.ValueSize()
		width := g.Size / size
		b.values = resized(b.values, (width+across-1)/across)
		repeats := rowRepeats{times: down, rows: g.Count, inFields: b.isInterlaced()}
		if way == fromFrame {
			for y := range g.Count {
				row := g.Memory[y*g.Stride:][:g.Size]
				d.ReadRow(b.values, frame, i, repeats.source(y))
				for x := range width {
					b.put(row[x*size:][:size], b.values[x/across])
				}
			}
			continue
		}
		for y := range repeats.sourceRows() {
			copies := repeats.copies(y)
			for x := range b.values {
				b.values[x] = b.mean(g, size, copies, x*across, min((x+1)*across, width))
			}
			d.WriteRow(b.values, frame, i, y)
		}
	}
	return nil
}

func (b *frameBytes) isInterlaced() bool {
	return cmp.Or(b.fields, &b.picture.Fields).Scan == media.Interlaced
}

// mean returns that of the values of some size in some rows, from one column up to another.
// They are all alike if they came from the same pixel format.
func (b *frameBytes) mean(g *strided.Rows, size int, rows []int, left, right int) uint32 {
	at := func(x, y int) uint32 { return b.get(g.Memory[y*g.Stride+x*size:][:size]) }
	first := at(left, rows[0])
	count := uint32((right - left) * len(rows))
	if count == 1 {
		return first
	}
	var sum uint32
	for _, y := range rows {
		for x := left; x < right; x++ {
			value := at(x, y)
			sum += value
			b.blendedChroma = b.blendedChroma || value != first
		}
	}
	return (sum + count/2) / count
}

func (b *frameBytes) order() binary.ByteOrder {
	if b.format.Layout.LittleEndian {
		return binary.LittleEndian
	}
	return binary.BigEndian
}

func (b *frameBytes) put(to []byte, value uint32) {
	if len(to) == 2 {
		b.order().PutUint16(to, uint16(value))
	} else {
		to[0] = byte(value)
	}
}

func (b *frameBytes) get(from []byte) uint32 {
	if len(from) == 2 {
		return uint32(b.order().Uint16(from))
	}
	return uint32(from[0])
}

// invert serves the format in which zero is white.
func (b *frameBytes) invert(frame *astiav.Frame, way direction) error {
	g := &b.rows.Groups[0]
	memory, first, stride, err := av.Plane(frame, 0, g.Size, g.Count)
	if err != nil {
		return err
	}
	// The bits after a row's last pixel stay zero.
	spareBits := -b.picture.Width & 7
	for y := range g.Count {
		to := g.Memory[y*g.Stride:][:g.Size]
		from := memory[first+y*stride:][:g.Size]
		if way == toFrame {
			to, from = from, to
		}
		for x := range to {
			to[x] = ^from[x]
		}
		to[g.Size-1] &= 0xFF << spareBits
	}
	return nil
}
