// Package reference packs and unpacks frames one bit at a time, following the
// standard's wording. It shares no arithmetic with the fast paths, which are
// tested against it.
package reference

import (
	"slices"

	"github.com/uncv-go/uncv/pixfmt"
)

// Unpack returns the planes of a sample, each with its rows packed tight.
func Unpack(l pixfmt.Layout, width, height int, sample []byte) [][]byte {
	var planes [][]byte
	for _, p := range l.Planes() {
		planes = append(planes, make([]byte, width/p.StepX*(height/p.StepY)*p.ValueSize()))
	}
	walk(l, width, height, func(v value, places []int) {
		for bit := range v.ValueSize() * 8 {
			if bit >= v.Bits && v.Format != pixfmt.Signed {
				break
			}
			// Above a signed value's depth, its sign repeats.
			place := places[min(bit, v.Bits-1)]
			set := sample[place/8] >> (7 - place%8) & 1
			planes[v.plane][v.index*v.ValueSize()+bit/8] |= set << (bit % 8)
		}
	})
	return planes
}

// Pack returns the sample that holds the planes, with all padding zero.
func Pack(l pixfmt.Layout, width, height int, planes [][]byte) []byte {
	size := walk(l, width, height, func(value, []int) {})
	sample := make([]byte, size)
	walk(l, width, height, func(v value, places []int) {
		for bit, place := range places {
			set := planes[v.plane][v.index*v.ValueSize()+bit/8] >> (bit % 8) & 1
			sample[place/8] |= set << (7 - place%8)
		}
	})
	return sample
}

// value is one stored value and its place in a plane.
type value struct {
	pixfmt.Component
	plane, index int
}

// walker moves through a sample. Bits are numbered from the highest of byte 0.
type walker struct {
	pixfmt.Layout
	width, tileWidth, tileHeight int
	planeOf                      []int
	// visit gets the place of each bit of a value, the least significant first.
	visit func(v value, places []int)

	// position is the next free bit, or the start of the open block.
	position int
	// block holds the values of the open block, and used the bits that they take.
	block []blockValue
	used  int
}

// blockValue is a value that takes size bits of a block, after start bits of other values.
type blockValue struct {
	value
	start, size int
}

// walk visits every value and returns the size of the sample.
func walk(l pixfmt.Layout, width, height int, visit func(value, []int)) int {
	columns, rows := l.Tiles()
	w := walker{
		Layout:     l,
		width:      width,
		tileWidth:  width / columns,
		tileHeight: height / rows,
		planeOf:    l.PlaneIndices(),
		visit:      visit,
	}
	eachTile := func(store func(left, top int)) {
		for tile := range columns * rows {
			start := w.position
			store(tile%columns*w.tileWidth, tile/columns*w.tileHeight)
			w.padFrom(start, l.TileAlign)
		}
	}
	if l.Interleave != pixfmt.InterleaveTileComponent {
		eachTile(w.tile)
		return w.position / 8
	}
	for c := range l.Components {
		eachTile(func(left, top int) { w.rows(c, c+1, left, top, l.RowAlign) })
	}
	return w.position / 8
}

// tile walks all components of the tile with a corner at left, top.
func (w *walker) tile(left, top int) {
	switch w.Interleave {
	case pixfmt.InterleavePixel, pixfmt.InterleaveMultiY:
		w.rows(0, len(w.Components), left, top, w.RowAlign)
	case pixfmt.InterleaveRow:
		for y := range w.tileHeight {
			for c := range w.Components {
				w.row(c, c+1, left, top+y, w.RowAlign)
			}
		}
	default:
		for c := 0; c < len(w.Components); c++ {
			across, _ := w.steps(c)
			if across > 1 && w.Interleave == pixfmt.InterleaveMixed {
				w.rows(c, c+2, left, top, w.RowAlign)
				c++
			} else {
				w.rows(c, c+1, left, top, w.RowAlign/across)
			}
		}
	}
}

// steps returns the pixels that share one value of a component.
func (w *walker) steps(component int) (across, down int) {
	if t := w.Components[component].Type; t == pixfmt.Cb || t == pixfmt.Cr {
		return w.Sampling.Factors()
	}
	return 1, 1
}

// rows walks a tile's rows of the components from first up to end.
func (w *walker) rows(first, end, left, top, align int) {
	_, down := w.steps(first)
	for y := 0; y < w.tileHeight; y += down {
		w.row(first, end, left, top+y, align)
	}
}

// row walks one row of a tile, in which the components from first up to end take turns.
func (w *walker) row(first, end, left, y, align int) {
	rowStart := w.position
	step, _ := w.steps(first)
	if w.Interleave == pixfmt.InterleaveMultiY {
		step, _ = w.Sampling.Factors()
	}
	for x := left; x < left+w.tileWidth; x += step {
		pixelStart := w.position
		lumaX := x
		for c := first; c < end; c++ {
			across, down := w.steps(c)
			v := value{Component: w.Components[c], plane: w.planeOf[c], index: y/down*(w.width/across) + x/across}
			if v.Type == pixfmt.Luma && w.Interleave == pixfmt.InterleaveMultiY {
				v.index = y*w.width + lumaX
				lumaX++
			}
			w.add(v)
		}
		if w.PixelSize != 0 {
			w.closeBlock()
			w.position = pixelStart + w.PixelSize*8
		}
	}
	w.closeBlock()
	// A row ends on a byte even without alignment.
	w.padFrom(rowStart, 1)
	w.padFrom(rowStart, align)
}

// padFrom moves on to a multiple of align bytes after start.
func (w *walker) padFrom(start, align int) {
	for align != 0 && (w.position-start)%(align*8) != 0 {
		w.position++
	}
}

// add visits the next value, or keeps it until its block is full.
func (w *walker) add(v value) {
	size := v.Bits
	if v.AlignSize != 0 {
		size = v.AlignSize * 8
	}
	if w.BlockSize == 0 {
		if v.AlignSize != 0 {
			w.padFrom(0, 1)
		}
		w.emit(v, size, func(i int) int { return w.position + i })
		w.position += size
		return
	}
	start := w.used
	if v.AlignSize != 0 {
		start = (start + 7) / 8 * 8
	}
	if start+size > w.BlockSize*8 {
		w.closeBlock()
		start = 0
	}
	w.block = append(w.block, blockValue{v, start, size})
	w.used = start + size
}

// closeBlock visits the values of the open block, whose places depend on how full it is.
func (w *walker) closeBlock() {
	if len(w.block) == 0 {
		return
	}
	for _, v := range w.block {
		start := v.start
		if w.BlockReversed {
			start = w.used - v.start - v.size
		}
		if !w.BlockPadLSB {
			start += w.BlockSize*8 - w.used
		}
		w.emit(v.value, v.size, func(i int) int {
			if w.BlockLittleEndian {
				return w.position + swapBytes(start+i, w.BlockSize)
			}
			return w.position + start + i
		})
	}
	w.block = w.block[:0]
	w.used = 0
	w.position += w.BlockSize * 8
}

// swapBytes returns where a bit of a word of size bytes lies once the bytes are reversed.
func swapBytes(bit, size int) int { return (size-1-bit/8)*8 + bit%8 }

// emit visits a value that lies in the low bits of a word. place gives the
// position of the word's bits, counted from its highest.
func (w *walker) emit(v value, wordBits int, place func(int) int) {
	if v.plane < 0 {
		return
	}
	places := make([]int, v.Bits)
	for bit := range places {
		i := wordBits - 1 - bit
		if w.LittleEndian {
			i = swapBytes(i, v.AlignSize)
		}
		places[bit] = place(i)
	}
	// The real part comes first both in a sample and in a little-endian plane.
	if v.Format == pixfmt.Complex && !w.LittleEndian {
		half := v.Bits / 2
		places = slices.Concat(places[half:], places[:half])
	}
	w.visit(v, places)
}
