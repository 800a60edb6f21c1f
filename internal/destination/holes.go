package destination

import (
	"io"
	"slices"
	"sort"
)

// holes are the ranges of a file that writes have passed over, in order. A writer
// takes those to be zero, as in a new file, while a caller's may hold anything there.
type holes []hole

type hole struct{ from, end int64 }

// cover takes a range that has been written out of the holes.
func (h *holes) cover(from, end int64) {
	all := *h
	first := sort.Search(len(all), func(i int) bool { return all[i].end > from })
	after := sort.Search(len(all), func(i int) bool { return all[i].from >= end })
	if first >= after {
		return
	}
	rest := []hole{{all[first].from, from}, {end, all[after-1].end}}
	rest = slices.DeleteFunc(rest, func(part hole) bool { return part.from >= part.end })
	*h = slices.Replace(all, first, after, rest...)
}

// fill writes zeros in all the holes.
func (h *holes) fill(to io.WriterAt) error {
	const atOnce = 1 << 20
	for _, each := range *h {
		zeros := make([]byte, min(each.end-each.from, atOnce))
		for offset := each.from; offset < each.end; offset += atOnce {
			if _, err := to.WriteAt(zeros[:min(each.end-offset, atOnce)], offset); err != nil {
				return err
			}
		}
	}
	*h = nil
	return nil
}
