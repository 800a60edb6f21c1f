package dpx

import (
	"bytes"
	"encoding/binary"
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// made is a file that a test builds from the standard's tables, with none of the package's own code.
type made struct {
	order         binary.ByteOrder
	width, height int
	bytes         []byte
	// planes has the values of each component, by its name in a layout.
	planes map[string][]uint64
}

// stored says how one element is to be built.
type stored struct {
	descriptor, bits, packing int
	// names are those of the values that repeat along a row, which are those of so many pixels.
	names  []string
	pixels int
	// unpadded rows end where their values do. With runOn the next starts in the same word.
	unpadded, runOn           bool
	linePadding, imagePadding int
}

var (
	grey     = stored{descriptor: 6, names: []string{"M"}, pixels: 1}
	rgbValue = stored{descriptor: 50, names: []string{"R", "G", "B"}, pixels: 1}
	kinds    = []stored{
		grey,
		rgbValue,
		{descriptor: 51, names: []string{"R", "G", "B", "A"}, pixels: 1},
		{descriptor: 52, names: []string{"A", "B", "G", "R"}, pixels: 1},
		{descriptor: 100, names: []string{"Cb", "Y", "Cr", "Y"}, pixels: 2},
		{descriptor: 101, names: []string{"Cb", "Y", "A", "Cr", "Y", "A"}, pixels: 2},
		{descriptor: 102, names: []string{"Cb", "Y", "Cr"}, pixels: 1},
		{descriptor: 103, names: []string{"Cb", "Y", "Cr", "A"}, pixels: 1},
	}
	orders = []binary.ByteOrder{binary.BigEndian, binary.LittleEndian}
)

func (s stored) in(bits, packing int) stored {
	s.bits = bits
	s.packing = packing
	return s
}

func build(order binary.ByteOrder, width, height int, elements ...stored) *made {
	m := &made{order: order, width: width, height: height, planes: map[string][]uint64{}}
	m.bytes = bytes.Repeat([]byte{0xFF}, 2048)
	m.u32(0, 0x53445058).u32(4, 2048).text(8, "V2.0").u16(768, 0).u16(770, len(elements))
	m.u32(772, width).u32(776, height)
	for n, e := range elements {
		at := 780 + 72*n
		m.u32(at, 0).u16(at+24, e.packing).u16(at+26, 0).u32(at+28, len(m.bytes))
		m.u32(at+32, e.linePadding).u32(at+36, e.imagePadding)
		m.bytes[at+20] = byte(e.descriptor)
		m.bytes[at+23] = byte(e.bits)
		m.addRows(e)
	}
	return m.u32(16, len(m.bytes))
}

func (m *made) u16(at, value int) *made {
	m.order.PutUint16(m.bytes[at:], uint16(value))
	return m
}

func (m *made) u32(at, value int) *made {
	m.order.PutUint32(m.bytes[at:], uint32(value))
	return m
}

func (m *made) real(at int, value float32) *made {
	m.order.PutUint32(m.bytes[at:], math.Float32bits(value))
	return m
}

func (m *made) text(at int, value string) *made {
	copy(m.bytes[at:], value+"\x00")
	return m
}

func (m *made) addRows(e stored) {
	random := rand.New(rand.NewPCG(uint64(len(m.bytes)), 1))
	var pending []uint64
	for y := range m.height {
		for i := range m.width * len(e.names) / e.pixels {
			value := random.Uint64() >> (64 - e.bits)
			name := e.names[i%len(e.names)]
			m.planes[name] = append(m.planes[name], value)
			pending = append(pending, value)
		}
		if e.runOn && y < m.height-1 {
			continue
		}
		row := m.encode(e, pending)
		for !e.unpadded && len(row)%4 != 0 {
			row = append(row, 0)
		}
		m.bytes = append(append(m.bytes, row...), make([]byte, e.linePadding)...)
		pending = nil
	}
	m.bytes = append(m.bytes, make([]byte, e.imagePadding)...)
}

// encode sets one bit at a time.
func (m *made) encode(e stored, values []uint64) (row []byte) {
	wordBits := max(e.bits, 8)
	// place returns the lowest bit of a value, counted through the words from the low end of each.
	place := func(i int) int { return i * e.bits }
	padding := map[int]int{1: 1, 2: 0}[e.packing]
	switch {
	case e.bits == 10 && e.packing != 0 && len(e.names) == e.pixels:
		wordBits = 32
		place = func(i int) int { return i/3*32 + i%3*10 + 2*padding }
	case e.bits == 10 && e.packing != 0:
		wordBits = 32
		place = func(i int) int { return i/3*32 + (2-i%3)*10 + 2*padding }
	case e.bits == 12 && e.packing != 0:
		wordBits = 16
		place = func(i int) int { return i*16 + 4*padding }
	case e.bits%8 != 0:
		wordBits = 32
	}
	for i, value := range values {
		for bit := range e.bits {
			at := place(i) + bit
			for len(row) < (at/wordBits+1)*wordBits/8 {
				row = append(row, 0)
			}
			inWord := at % wordBits / 8
			if m.order == binary.BigEndian {
				inWord = wordBits/8 - 1 - inWord
			}
			row[at/wordBits*wordBits/8+inWord] |= byte(value >> bit & 1 << (at % 8))
		}
	}
	return row
}

func open(t *testing.T, file []byte) (*raster.File, raster.Frame) {
	t.Helper()
	f, err := Format.Read(media.DataOf(file), raster.Options{})
	require.NoError(t, err)
	frame, err := f.Frame(0)
	require.NoError(t, err)
	return f, frame
}

func readPlanes(frame raster.Frame, r image.Rectangle) ([]native.Plane, error) {
	p := frame.Picture
	planes := new(native.Buffer).Planes(p.Layout.Planes(), r)
	if frame.Values != nil {
		return planes, frame.Values.ReadRegion(planes, r)
	}
	plan, err := native.NewPlan(p.Layout, p.Width, p.Height)
	if err != nil {
		return nil, err
	}
	return planes, plan.ReadRegion(planes, &frame.Data, r)
}

// valuesOf returns a region's values by the names of their components.
func valuesOf(t *testing.T, frame raster.Frame, r image.Rectangle) map[string][]uint64 {
	t.Helper()
	planes, err := readPlanes(frame, r)
	require.NoError(t, err)
	named := map[string][]uint64{}
	for i, kind := range frame.Picture.Layout.Planes() {
		for data := planes[i].Data; len(data) > 0; data = data[kind.ValueSize():] {
			var value [8]byte
			copy(value[:], data[:kind.ValueSize()])
			named[kind.Type.String()] = append(named[kind.Type.String()], binary.LittleEndian.Uint64(value[:]))
		}
	}
	return named
}

func layoutOf(text string) pixfmt.Layout { return pixfmt.MustParse(text) }
