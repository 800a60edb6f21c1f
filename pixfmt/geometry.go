package pixfmt

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
)

// ErrTooLarge reports a frame whose size cannot be counted.
var ErrTooLarge = errors.New("the frame is too large to address")

// Geometry says where the rows of a frame lie in its bytes.
type Geometry struct {
	TileWidth, TileHeight int
	// RowGroups are in stored order.
	RowGroups []RowGroup
	// Size is the bytes of the whole frame, padding included.
	Size int64
}

// RowGroup is the rows of one component, or of several that are interleaved
// value by value. Row y of tile t, counting tiles in raster order, starts at
// Offset + t*TileStride + y*RowStride.
type RowGroup struct {
	// Components index [Layout.Components]. A row passes through them Passes times.
	Components []int
	Passes     int
	// Rows counts the group's rows in one tile.
	Rows int
	// RowSize is the bytes of a row, before row alignment.
	RowSize int64

	Offset, RowStride, TileStride int64
}

// PaddedSize returns the smallest size, no less than the given one, that the
// layout's tiles and subsampling divide.
func (l Layout) PaddedSize(width, height int) (paddedWidth, paddedHeight int) {
	across, down := l.Sampling.Factors()
	columns, rows := l.Tiles()
	paddedWidth = int(roundUp(int64(width), int64(across)*int64(columns)))
	paddedHeight = int(roundUp(int64(height), int64(down)*int64(rows)))
	return paddedWidth, paddedHeight
}

// Geometry validates the layout and works out its geometry at a size. The error
// is a [*RuleError] or [ErrTooLarge].
func (l Layout) Geometry(width, height int) (Geometry, error) {
	if err := l.Validate(); err != nil {
		return Geometry{}, err
	}
	if err := l.checkSize(width, height); err != nil {
		return Geometry{}, err
	}
	columns, rows := l.Tiles()
	g := Geometry{TileWidth: width / columns, TileHeight: height / rows}
	g.RowGroups = l.rowGroups(g.TileWidth, g.TileHeight)
	g.Size = l.place(g.RowGroups, product(int64(columns), int64(rows)))
	if g.Size >= saturated {
		return Geometry{}, fmt.Errorf("%dx%d: %w", width, height, ErrTooLarge)
	}
	return g, nil
}

func (l Layout) checkSize(width, height int) error {
	// Half of what 32 bits hold, so that padding and rounding cannot overflow.
	const largest = math.MaxInt32 / 2
	if width > largest || height > largest {
		return fmt.Errorf("%dx%d: %w", width, height, ErrTooLarge)
	}
	columns, rows := l.Tiles()
	err := firstBroken(clauseTiling,
		rule{width < 1 || height < 1, fmt.Sprintf("a picture of %dx%d is empty", width, height)},
		rule{width%columns != 0 || height%rows != 0,
			fmt.Sprintf("%dx%d tiles do not divide a picture of %dx%d", columns, rows, width, height)})
	if err != nil {
		return err
	}
	tileWidth, tileHeight := width/columns, height/rows
	across, down := l.Sampling.Factors()
	return firstBroken(clauseSampling,
		rule{tileWidth%across != 0 || tileHeight%down != 0,
			fmt.Sprintf("sampling %s does not divide %dx%d pixels", l.Sampling, tileWidth, tileHeight)})
}

func (l Layout) allComponents() []int {
	all := make([]int, len(l.Components))
	for i := range all {
		all[i] = i
	}
	return all
}

// rowGroups returns the groups with their sizes and aligned strides, not yet placed.
func (l Layout) rowGroups(tileWidth, tileHeight int) []RowGroup {
	across, down := l.Sampling.Factors()
	var groups []RowGroup
	for rest := l.allComponents(); len(rest) > 0; {
		// A group is one component at full resolution, unless the interleave or the sampling says otherwise.
		count := 1
		align := l.RowAlign
		group := RowGroup{Passes: tileWidth, Rows: tileHeight}
		switch {
		case l.Interleave == InterleavePixel || l.Interleave == InterleaveMultiY:
			count = len(rest)
			group.Passes = tileWidth / across
		case l.Components[rest[0]].Type.isChroma():
			group.Passes = tileWidth / across
			group.Rows = tileHeight / down
			if l.Interleave == InterleaveMixed {
				// Cb and Cr alternate in one row.
				count = 2
			} else {
				// A chroma row's alignment shrinks with the row.
				align /= across
			}
		}
		group.Components = rest[:count:count]
		rest = rest[count:]
		if l.PixelSize != 0 {
			group.RowSize = product(int64(l.PixelSize), int64(group.Passes))
		} else {
			group.RowSize = l.packedSize(group.Components, group.Passes)
		}
		group.RowStride = roundUp(group.RowSize, int64(align))
		groups = append(groups, group)
	}
	return groups
}

// place sets the offsets and strides of the groups and returns the frame's size.
func (l Layout) place(groups []RowGroup, tiles int64) int64 {
	// First the groups go one after the other: by row, by tile, or with all their tiles.
	var end int64
	for i := range groups {
		g := &groups[i]
		g.Offset = end
		size := product(g.RowStride, int64(g.Rows))
		switch l.Interleave {
		case InterleaveRow:
			size = g.RowStride
		case InterleaveTileComponent:
			g.TileStride = roundUp(size, int64(l.TileAlign))
			size = product(g.TileStride, tiles)
		default:
		}
		end = min(end+size, saturated)
	}
	if l.Interleave == InterleaveTileComponent {
		return end
	}
	// So far end is the size of one tile, or with row interleave of one row of every group.
	if l.Interleave == InterleaveRow {
		for i := range groups {
			groups[i].RowStride = end
		}
		end = product(end, int64(groups[0].Rows))
	}
	end = roundUp(end, int64(l.TileAlign))
	for i := range groups {
		groups[i].TileStride = end
	}
	return product(end, tiles)
}

// packedSize returns the bytes that so many passes through the components take.
// A pass depends only on the bit at which it starts within a byte or block, so
// the passes soon repeat and whole cycles are skipped.
func (l Layout) packedSize(components []int, passes int) int64 {
	// unit is the bits of a block, or of a byte if there are no blocks.
	unit := int64(max(l.BlockSize, 1)) * 8
	type visit struct {
		pass int
		bit  int64
	}
	seen := map[int64]visit{}
	var bit int64
	for pass := 0; pass < passes; pass++ {
		if before, ok := seen[bit%unit]; ok {
			cycles := (passes - pass - 1) / (pass - before.pass)
			bit += product(int64(cycles), bit-before.bit)
			pass += cycles * (pass - before.pass)
			if bit >= saturated {
				return saturated
			}
		}
		seen[bit%unit] = visit{pass, bit}
		for _, index := range components {
			c := l.Components[index]
			if c.AlignSize != 0 {
				bit = roundUp(bit, 8)
			}
			// No value straddles two blocks.
			if l.BlockSize != 0 && bit%unit+int64(c.storedBits()) > unit {
				bit = roundUp(bit, unit)
			}
			bit += int64(c.storedBits())
		}
	}
	return roundUp(bit, unit) / 8
}

// saturated stands for any size too large to count. Sums of a few stay in range.
const saturated = 1 << 60

// product multiplies two sizes, up to saturated.
func product(a, b int64) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	if high != 0 || low > saturated {
		return saturated
	}
	return int64(low)
}

// roundUp treats a multiple of zero as no alignment.
func roundUp(n, multiple int64) int64 {
	if multiple <= 1 {
		return n
	}
	return (n + multiple - 1) / multiple * multiple
}
