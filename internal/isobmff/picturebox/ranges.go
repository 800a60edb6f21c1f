package picturebox

import (
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// No published file confirms the widths of the counts and indices in clev, disi
// and depi. They are written as 32 bits, like those of every confirmed box, and
// read as 16 too, as the draft has them.

// fieldSize returns the width that explains the box's size, given the bytes
// that follow each index and those that follow the list.
func fieldSize(r *box.Reader, perEntry, trailer int) int {
	explains := func(width int) bool {
		peek := *r
		count := peek.Uint(width)
		return uint64(width)+count*uint64(width+perEntry)+uint64(trailer) == uint64(r.Len())
	}
	if r.Len() >= indexSize && explains(indexSize) {
		return indexSize
	}
	if !explains(draftIndexSize) {
		r.Malformed("its size fits neither 16-bit nor 32-bit counts")
	}
	return draftIndexSize
}

const draftIndexSize = 2

const clipFlag = 0x80

func readLevels(r *box.Reader, e *media.Extensions, d definitions) {
	const levelSize = 9 // a byte of flags, black and white
	size := fieldSize(r, levelSize, 0)
	count := r.Count(size, size+levelSize)
	if !r.Allows(media.LimitComponents, int64(count)) {
		return
	}
	for range count {
		components := d.read(r, size)
		level := media.Level{
			Clip:  r.U8()&clipFlag != 0,
			Black: int32(r.U32()),
			White: int32(r.U32()),
		}
		for _, c := range components {
			// Two entries of cmpd may be one component, as multi-Y luma is. The first counts.
			if !slices.ContainsFunc(e.Levels, func(l media.Level) bool { return l.Component == c }) {
				level.Component = c
				e.Levels = append(e.Levels, level)
			}
		}
	}
}

func writeLevels(e *media.Extensions, d definitions, add func(func(*box.Writer))) {
	var entries box.Writer
	count := 0
	for _, level := range e.Levels {
		for _, index := range d.entries(level.Component) {
			entries.Int(index)
			entries.U8(box.Flag[uint8](level.Clip, clipFlag))
			entries.U32(uint32(level.Black), uint32(level.White))
			count++
		}
	}
	if count > 0 {
		add(func(w *box.Writer) {
			w.Int(count)
			w.Bytes(entries.Data)
		})
	}
}

func readDisparity(r *box.Reader, e *media.Extensions, d definitions) {
	e.Disparity = &media.Disparity{
		Components:        d.readList(r, fieldSize(r, 0, 8)),
		ParallaxZero:      r.U16(),
		ParallaxScale:     r.U16(),
		ReferenceDistance: r.U16(),
		ReferenceWidth:    r.U16(),
	}
}

func writeDisparity(e *media.Extensions, d definitions, add func(func(*box.Writer))) {
	if v := e.Disparity; v != nil {
		add(func(w *box.Writer) {
			d.writeList(w, v.Components)
			w.U16(v.ParallaxZero, v.ParallaxScale, v.ReferenceDistance, v.ReferenceWidth)
		})
	}
}

func readDepth(r *box.Reader, e *media.Extensions, d definitions) {
	e.Depth = &media.Depth{
		Components: d.readList(r, fieldSize(r, 0, 2)),
		Near:       r.U8(),
		Far:        r.U8(),
	}
}

func writeDepth(e *media.Extensions, d definitions, add func(func(*box.Writer))) {
	if v := e.Depth; v != nil {
		add(func(w *box.Writer) {
			d.writeList(w, v.Components)
			w.U8(v.Near, v.Far)
		})
	}
}
