//go:build cgo

package bindings

import (
	"encoding/binary"
	"io"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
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
}

func (b *frameBytes) prepare(p *media.Picture, format pixfmt.PixelFormat) (err error) {
	if p == b.picture {
		return nil
	}
	if b.rows, err = strided.New(p); err != nil {
		return err
	}
	if b.picture, b.format, b.id = p, format, astiav.FindPixelFormatByName(format.Name); !format.Direct {
		b.copied = slices.Grow(b.copied[:0], int(b.rows.TightSize()))[:b.rows.TightSize()]
		b.rows.UseTight(b.copied)
	}
	return nil
}

func (b *frameBytes) pointAt(frame *astiav.Frame) (err error) {
	for i := 0; i < len(b.rows.Groups) && err == nil; i++ {
		g := &b.rows.Groups[i]
		g.Memory, g.First, g.Stride, err = av.Plane(frame, i, g.Size, g.Count)
	}
	return err
}

// read returns a frame's bytes, which are valid as long as the frame and until the next call.
func (b *frameBytes) read(frame *astiav.Frame, p *media.Picture, format pixfmt.PixelFormat) (media.Data, error) {
	err := b.prepare(p, format)
	switch {
	case err != nil:
		return media.Data{}, err
	case format.Direct:
		err = b.pointAt(frame)
	default:
		err = b.rearrange(frame, false)
	}
	return media.Data{Source: b.rows, Size: b.rows.Size}, err
}

// write replaces a frame by one with a picture's labels and the bytes that fill writes.
func (b *frameBytes) write(frame *astiav.Frame, p *media.Picture, format pixfmt.PixelFormat, fill func(io.WriterAt) error) error {
	if err := b.prepare(p, format); err != nil {
		return err
	}
	frame.Unref()
	if err := b.pool.Get(frame, b.id, p.Unpadded().Dx(), p.Unpadded().Dy()); err != nil {
		return err
	}
	if av.OfFrame(frame).Write(p); p.Palette != nil && format.Layout.Has(pixfmt.Palette) {
		fillPalette(av.Palette(frame), p)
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
	clear(av.Memory(frame))
	return b.rearrange(frame, true)
}

// rearrange moves values between a frame and the copied rows, which are planar.
func (b *frameBytes) rearrange(frame *astiav.Frame, toFrame bool) error {
	if b.format.Name == "monow" {
		return b.invert(frame, toFrame)
	}
	d := av.Describe(b.id)
	for i, kind := range b.picture.Layout.Planes() {
		// So many of the plane's values, across and down, are one of the frame's.
		across, down := 1, 1
		if i > 0 {
			across, down = 1<<d.ShiftX/kind.StepX, 1<<d.ShiftY/kind.StepY
		}
		g, size := &b.rows.Groups[i], kind.ValueSize()
		width := g.Size / size
		b.values = slices.Grow(b.values[:0], width)[:(width+across-1)/across]
		for y := range g.Count {
			switch row := g.Memory[y*g.Stride:][:g.Size]; {
			case !toFrame:
				d.ReadRow(b.values, frame, i, y/down)
				for x := range width {
					b.put(row[x*size:][:size], b.values[x/across])
				}
			case y%down == 0:
				for x := range b.values {
					b.values[x] = b.get(row[x*across*size:][:size])
				}
				d.WriteRow(b.values, frame, i, y/down)
			}
		}
	}
	return nil
}

func (b *frameBytes) order() binary.ByteOrder {
	if b.format.Layout.LittleEndian {
		return binary.LittleEndian
	}
	return binary.BigEndian
}

func (b *frameBytes) put(to []byte, value uint32) {
	if to[0] = byte(value); len(to) == 2 {
		b.order().PutUint16(to, uint16(value))
	}
}

func (b *frameBytes) get(from []byte) uint32 {
	if len(from) == 2 {
		return uint32(b.order().Uint16(from))
	}
	return uint32(from[0])
}

// invert serves the format in which zero is white.
func (b *frameBytes) invert(frame *astiav.Frame, toFrame bool) error {
	g := &b.rows.Groups[0]
	memory, first, stride, err := av.Plane(frame, 0, g.Size, g.Count)
	for y := 0; y < g.Count && err == nil; y++ {
		to, from := g.Memory[y*g.Stride:][:g.Size], memory[first+y*stride:][:g.Size]
		if toFrame {
			to, from = from, to
		}
		for x := range to {
			to[x] = ^from[x]
		}
		to[g.Size-1] &= 0xFF << (-b.picture.Width & 7)
	}
	return err
}
