package box

import (
	"slices"

	"github.com/uncv-go/uncv/media"
)

// List is boxes yet to be dealt with. Taking one removes it, so what remains at
// the end is what the reader does not know.
type List struct {
	Nodes  []Node
	parent *Node
}

// ListOf returns a list of nodes that belong to parent.
func ListOf(parent Node, nodes []Node) List { return List{nodes, &parent} }

// Parent returns the box that the list belongs to.
func (l *List) Parent() Node { return *l.parent }

// Index returns the place of the first box of a type, or -1.
func (l *List) Index(t media.FourCC) int {
	return slices.IndexFunc(l.Nodes, func(n Node) bool { return n.Type == t })
}

// Has reports whether a box of the type remains.
func (l *List) Has(t media.FourCC) bool { return l.Index(t) >= 0 }

// Take removes and returns the first box of any of the types. It may not exist.
func (l *List) Take(types ...media.FourCC) Node {
	i := slices.IndexFunc(l.Nodes, func(n Node) bool { return slices.Contains(types, n.Type) })
	if i < 0 {
		// A missing box shares its parent's error, so that it can be read like any other.
		return Node{Start: l.parent.Start, parent: l.parent, report: l.parent.report, err: l.parent.err}
	}
	n := l.Nodes[i]
	l.Nodes = slices.Delete(l.Nodes, i, i+1)
	return n
}

// Need is Take for a box that must be there.
func (l *List) Need(types ...media.FourCC) Node {
	n := l.Take(types...)
	if !n.Exist() {
		l.parent.Malformed("it has no %v box", types[0])
	}
	return n
}

// TakeAll removes and returns every box of the types, in order.
func (l *List) TakeAll(types ...media.FourCC) []Node {
	var taken []Node
	l.Nodes = slices.DeleteFunc(l.Nodes, func(n Node) bool {
		if slices.Contains(types, n.Type) {
			taken = append(taken, n)
			return true
		}
		return false
	})
	return taken
}

// Rest reads the remaining boxes whole.
func (l *List) Rest() []media.Box {
	var boxes []media.Box
	for _, n := range l.Nodes {
		boxes = append(boxes, n.Box())
	}
	return boxes
}

// DropRest warns that the remaining boxes are not carried.
func (l *List) DropRest() {
	for _, n := range l.Nodes {
		n.Loss("the %s box is not understood and is not carried over", n.Path())
	}
}
