package dpx

import (
	"encoding/binary"
	"image"
	"math/bits"
	"sync/atomic"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// values reads a picture whose bytes no layout describes. It is a [native.Raster].
type values struct {
	file     media.Data
	elements arrangement
	channels [][]channel
	planes   []pixfmt.Plane
	// width is the file's, and bounds includes any column that 4:2:2 adds to it.
	width  int
	bounds image.Rectangle

	metSpareBits atomic.Bool
}

func newValues(file media.Data, elements arrangement, p *media.Picture) *values {
	_, channels := elements.planar()
	return &values{
		file:     file,
		elements: elements,
		channels: channels,
		planes:   p.Layout.Planes(),
		width:    p.Unpadded().Dx(),
		bounds:   p.Bounds(),
	}
}

// MetSpareBits reports whether a row that was read has a bit set that is part of no value.
func (v *values) MetSpareBits() bool { return v.metSpareBits.Load() }

func (v *values) ReadRegion(planes []native.Plane, r image.Rectangle) error {
	if err := native.CheckRegion(planes, v.planes, r, v.bounds); err != nil {
		return err
	}
	for n, e := range v.elements {
		rows := rowReader{values: v, element: e}
		for y := r.Min.Y; y < r.Max.Y; y++ {
			row, err := rows.read(y)
			if err != nil {
				return err
			}
			for _, c := range v.channels[n] {
				kind := v.planes[c.plane]
				area := kind.Bounds(r)
				c.scatter(planes[c.plane].Row(y-r.Min.Y, area.Dx()*kind.ValueSize()), kind, row, area.Min.X)
			}
		}
	}
	return nil
}

// rowReader unpacks rows of one element, and keeps its memory.
type rowReader struct {
	*values
	element element
	bytes   []byte
	numbers []uint64
}

func (r *rowReader) read(y int) ([]uint64, error) {
	e := r.element
	count := e.valuesInRow(r.width)
	start := int64(y) * e.stride
	size := e.stride
	unpacked := count
	var before int64
	if e.stride == 0 {
		// A row that runs on shares its first and last word with its neighbours.
		before = int64(y) * count % 3
		start = int64(y) * count / 3 * wordSize
		size = e.sizeOf(before + count)
		unpacked = size / wordSize * 3
	}
	r.bytes = resized(r.bytes, size)
	r.numbers = resized(r.numbers, unpacked)
	if n, err := r.file.ReadAt(r.bytes, e.offset+start); n < len(r.bytes) {
		return nil, err
	}
	e.unpack(r.numbers, r.bytes)
	if !r.MetSpareBits() && onesInBytes(r.bytes) != onesInNumbers(r.numbers) {
		r.metSpareBits.Store(true)
	}
	return r.numbers[before:][:count], nil
}

func resized[T any](list []T, size int64) []T {
	if int64(cap(list)) < size {
		return make([]T, size)
	}
	return list[:size]
}

func onesInBytes(data []byte) (ones int) {
	for ; len(data) >= 8; data = data[8:] {
		ones += bits.OnesCount64(binary.LittleEndian.Uint64(data))
	}
	return ones + bits.OnesCount64(loadUnit(data, true))
}

func onesInNumbers(numbers []uint64) (ones int) {
	for _, n := range numbers {
		ones += bits.OnesCount64(n)
	}
	return ones
}

// scatter fills a plane's row with the channel's values from some column on.
func (c channel) scatter(to []byte, kind pixfmt.Plane, row []uint64, column int) {
	size := kind.ValueSize()
	signShift := 0
	if kind.Format == pixfmt.Signed {
		signShift = 64 - kind.Bits
	}
	first := c.first + column*c.step
	count := len(to) / size
	isUsual := size == 2 && signShift == 0 && first+(count-1)*c.step < len(row)
	if isUsual {
		for x := range count {
			binary.LittleEndian.PutUint16(to[2*x:], uint16(row[first+x*c.step]))
		}
		return
	}
	// A row of 4:2:2 with an odd width lacks its last values, and those before them stand in.
	last := c.first + (len(row)-1-c.first)/c.step*c.step
	for i := first; len(to) > 0; i += c.step {
		value := uint64(int64(row[min(i, last)]<<signShift) >> signShift)
		storeUnit(to[:size], value, true)
		to = to[size:]
	}
}

// gather is the reverse of [channel.scatter], for a whole row.
func (c channel) gather(row []uint64, kind pixfmt.Plane, from []byte) {
	size := kind.ValueSize()
	for i := c.first; i < len(row); i += c.step {
		row[i] = loadUnit(from[:size], true)
		from = from[size:]
	}
}
