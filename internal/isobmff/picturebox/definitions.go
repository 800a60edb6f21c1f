package picturebox

import (
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// definitions gives, for each entry of cmpd, the picture's components that it
// stands for: none for padding, and several if uncC uses the entry again.
type definitions [][]media.ComponentIndex

// resolve links cmpd to the planes, and makes its other entries unstored components.
func resolve(p *media.Picture, kinds []media.ComponentKind, indices []int) definitions {
	d := make(definitions, len(kinds))
	for i, plane := range p.Layout.PlaneIndices() {
		entry := &d[indices[i]]
		if plane >= 0 && !slices.Contains(*entry, media.ComponentIndex(plane)) {
			*entry = append(*entry, media.ComponentIndex(plane))
		}
	}
	planes := len(p.Layout.Planes())
	for i, kind := range kinds {
		if d[i] == nil && kind.Type != pixfmt.Padding {
			d[i] = []media.ComponentIndex{media.ComponentIndex(planes + len(p.Unstored))}
			p.Unstored = append(p.Unstored, kind)
		}
	}
	return d
}

// order returns a component for each entry, as [media.Extensions.DefinitionOrder] has them.
func (d definitions) order() []media.ComponentIndex {
	order := slices.Repeat([]media.ComponentIndex{extension.PaddingIndex}, len(d))
	for i, components := range d {
		if len(components) > 0 {
			order[i] = components[0]
		}
	}
	return order
}

// define returns the cmpd to write.
func define(p *media.Picture) definitions {
	order := extension.Order(p)
	d := make(definitions, len(order))
	for i, c := range order {
		if c != extension.PaddingIndex {
			d[i] = []media.ComponentIndex{c}
		}
	}
	return d
}

// entries returns the places in cmpd of a component, or of padding.
func (d definitions) entries(c media.ComponentIndex) []int {
	var found []int
	for i, components := range d {
		isPadding := len(components) == 0
		if slices.Contains(components, c) || (isPadding && c == extension.PaddingIndex) {
			found = append(found, i)
		}
	}
	return found
}

// storedIndices returns the entry of each of a layout's components. Repeats,
// such as multi-Y luma, get an entry each while they last.
func (d definitions) storedIndices(l pixfmt.Layout) []int {
	var indices []int
	uses := map[int]int{}
	for _, plane := range l.PlaneIndices() {
		entries := d.entries(media.ComponentIndex(plane))
		indices = append(indices, entries[min(uses[plane], len(entries)-1)])
		uses[plane]++
	}
	return indices
}

// read reads an index of the given bytes and returns its components.
func (d definitions) read(r *box.Reader, size int) []media.ComponentIndex {
	index := r.Uint(size)
	if index >= uint64(len(d)) || len(d[index]) == 0 {
		r.Malformed("component index %d is not in cmpd, or is padding", index)
		return []media.ComponentIndex{0} // callers may take the first without looking
	}
	return d[index]
}

// readList reads a count and that many indices, each of size bytes, and returns their components without repeats.
func (d definitions) readList(r *box.Reader, size int) []media.ComponentIndex {
	var list []media.ComponentIndex
	count := r.Count(size, size)
	if !r.Allows(media.LimitComponents, int64(count)) {
		return nil
	}
	seen := map[media.ComponentIndex]bool{}
	for range count {
		for _, c := range d.read(r, size) {
			if !seen[c] {
				list = append(list, c)
				seen[c] = true
			}
		}
	}
	return list
}

func (d definitions) writeList(w *box.Writer, list []media.ComponentIndex) {
	var indices []int
	for _, c := range list {
		indices = append(indices, d.entries(c)...)
	}
	w.Int(len(indices))
	w.Int(indices...)
}
