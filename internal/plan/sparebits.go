package plan

import (
	"bytes"
	"encoding/binary"
	"image"
	"math/bits"
	"slices"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// spareBits says which bits of a frame belong to no value: the two that v210
// leaves in each word, say, or those that align rows and tiles.
type spareBits struct {
	tiles  int64
	blocks []rowBlock
}

// rowBlock is rows that follow each other without a gap, once in every tile.
type rowBlock struct {
	offset, rows, stride, tileStride int64
	// mask has the spare bits of a row's first bytes. All its other bytes are spare.
	mask []byte
	// tail is the spare bytes after the last row.
	tail int64
}

// searchedAtOnce is few enough bytes to stay in a core's cache.
const searchedAtOnce = 128 << 10

// findSpareBits returns nil if every bit of a picture's frames is part of a value.
func findSpareBits(p *media.Picture) (*spareBits, error) {
	g, err := p.Layout.Geometry(p.Width, p.Height)
	if err != nil {
		return nil, err
	}
	masks, err := rowMasks(p.Layout, g.TileWidth)
	if err != nil {
		return nil, err
	}
	columns, rows := p.Layout.Tiles()
	s := &spareBits{tiles: int64(columns) * int64(rows)}
	for i, group := range g.RowGroups {
		block := rowBlock{
			offset:     group.Offset,
			rows:       int64(group.Rows),
			stride:     group.RowStride,
			tileStride: group.TileStride,
			mask:       masks[i],
		}
		size := block.rows * block.stride
		switch {
		case p.Layout.Interleave == pixfmt.InterleaveRow && i > 0:
			s.blocks[0].extend(group.Offset, masks[i])
			continue
		case p.Layout.Interleave == pixfmt.InterleaveTileComponent:
			block.tail = group.TileStride - size
		case p.Layout.Interleave == pixfmt.InterleaveRow, i == len(g.RowGroups)-1:
			block.tail = group.TileStride - group.Offset - size
		}
		s.blocks = append(s.blocks, block)
	}
	s.blocks = slices.DeleteFunc(s.blocks, rowBlock.isAllValues)
	if len(s.blocks) == 0 {
		return nil, nil
	}
	return s, nil
}

// extend adds the mask of a row that lies later in the same stride.
func (b *rowBlock) extend(offset int64, mask []byte) {
	gap := bytes.Repeat([]byte{0xFF}, int(offset)-len(b.mask))
	b.mask = slices.Concat(b.mask, gap, mask)
}

func (b rowBlock) isAllValues() bool {
	return b.tail == 0 && int64(len(b.mask)) == b.stride && isZero(b.mask)
}

// rowMasks returns the spare bits of one row of each row group. They are those
// that stay zero when values with every bit set are packed.
func rowMasks(layout pixfmt.Layout, width int) ([][]byte, error) {
	layout = withPaddingAsValues(layout.Untiled())
	layout.RowAlign = 0
	_, height := layout.Sampling.Factors()
	packing, err := native.NewPlan(layout, width, height)
	if err != nil {
		return nil, err
	}
	var buffer native.Buffer
	planes := buffer.Planes(layout.Planes(), image.Rect(0, 0, width, height))
	for _, plane := range planes {
		for i := range plane.Data {
			plane.Data[i] = 0xFF
		}
	}
	packed := make([]byte, packing.Size())
	if err := packing.Pack(packed, planes); err != nil {
		return nil, err
	}
	for i := range packed {
		packed[i] = ^packed[i]
	}
	g, err := layout.Geometry(width, height)
	var masks [][]byte
	for _, group := range g.RowGroups {
		masks = append(masks, packed[group.Offset:][:group.RowSize])
	}
	return masks, err
}

// withPaddingAsValues gives padding components a type that is packed. They may hold
// anything, and the X of RGBX is often all ones, so they are not searched.
func withPaddingAsValues(layout pixfmt.Layout) pixfmt.Layout {
	changed := layout.Clone()
	for i, c := range changed.Components {
		if c.Type == pixfmt.Padding {
			changed.Components[i].Type = pixfmt.Depth
		}
	}
	if changed.Validate() != nil {
		return layout
	}
	return changed
}

// anySet searches the share of a frame that a span is of a total. The spans of a task cover every byte once.
func (s *spareBits) anySet(frame *media.Data, share span, total int64, buffer []byte) (bool, error) {
	for _, b := range s.blocks {
		// Rows are counted through all the tiles.
		row := partOf(b.rows*s.tiles, share.from, total)
		end := partOf(b.rows*s.tiles, share.end, total)
		for row < end {
			first := row % b.rows
			count := min(b.rows-first, end-row)
			start := b.offset + row/b.rows*b.tileStride + first*b.stride
			rows := frame.Slice(start, count*b.stride)
			found, err := searchRows(rows, b.stride, b.mask, buffer)
			if !found && err == nil && first+count == b.rows {
				found, err = searchRows(frame.Slice(start+rows.Size, b.tail), b.tail, nil, buffer)
			}
			if found || err != nil {
				return found, err
			}
			row += count
		}
	}
	return false, nil
}

// partOf returns n*part/whole without overflow, for a part that is no more than the whole.
func partOf(n, part, whole int64) int64 {
	high, low := bits.Mul64(uint64(n), uint64(part))
	quotient, _ := bits.Div64(high, low, uint64(whole))
	return int64(quotient)
}

// searchRows reports whether any row has a bit of the mask set, or any bit past the mask's end.
func searchRows(rows media.Data, stride int64, mask, buffer []byte) (bool, error) {
	for done := int64(0); done < rows.Size; {
		chunk := buffer[:min(int64(len(buffer)), rows.Size-done)]
		if n, err := rows.ReadAt(chunk, done); n < len(chunk) {
			return false, err
		}
		for len(chunk) > 0 {
			column := done % stride
			part := chunk[:min(int64(len(chunk)), stride-column)]
			partMask := mask[min(column, int64(len(mask))):]
			masked := min(len(part), len(partMask))
			if overlaps(part[:masked], partMask[:masked]) || !isZero(part[masked:]) {
				return true, nil
			}
			chunk = chunk[len(part):]
			done += int64(len(part))
		}
	}
	return false, nil
}

func isZero(data []byte) bool { return !overlaps(data, data) }

// overlaps reports whether two slices of one length have a set bit in common.
func overlaps(a, b []byte) bool {
	var common uint64
	done := 0
	for ; done+stepBytes <= len(a); done += stepBytes {
		// Arrays need no bounds checks.
		x := (*[stepBytes]byte)(a[done:])
		y := (*[stepBytes]byte)(b[done:])
		common |= word(x, 0)&word(y, 0) | word(x, 1)&word(y, 1) | word(x, 2)&word(y, 2) | word(x, 3)&word(y, 3)
		common |= word(x, 4)&word(y, 4) | word(x, 5)&word(y, 5) | word(x, 6)&word(y, 6) | word(x, 7)&word(y, 7)
	}
	for ; done < len(a); done++ {
		common |= uint64(a[done] & b[done])
	}
	return common != 0
}

// stepBytes are compared at once, as eight words.
const stepBytes = 64

func word(step *[stepBytes]byte, i int) uint64 { return binary.LittleEndian.Uint64(step[8*i:]) }
