// Package box reads and writes the nested boxes of ISOBMFF and QuickTime.
//
// Reading remembers its first error, with the box's path and offset, and gives
// zeros from then on. So parsers are straight-line code that asks [Node.Err] once.
package box

import (
	"fmt"
	"strings"

	"github.com/uncv-go/uncv/media"
)

// HeaderSize is the bytes of a box's size and type.
const HeaderSize = 8

// Node is a box in a file. A missing box is a Node that does not [Node.Exist].
type Node struct {
	Type media.FourCC
	// Start is the offset of the header in the file.
	Start int64
	// Payload is all that follows the header.
	Payload media.Data
	// Essential is set by the reader of an item's properties.
	Essential bool

	// at is the offset of the payload in the file.
	at     int64
	parent *Node
	depth  int
	report *Report
	err    *error
}

// Root returns a node whose payload is a file, or the part of one that starts at an offset.
func Root(data media.Data, offset int64, report *Report) Node {
	return Node{Payload: data, Start: offset, at: offset, report: report, err: new(error)}
}

// Parse returns the node of a box that is in memory.
func Parse(b media.Box) Node {
	n := Root(media.DataOf(b.Payload), 0, &Report{})
	n.Type = b.Type
	n.Essential = b.Essential
	return n
}

// Implied returns the node of a box that is not in the file, and that n stands for.
func (n Node) Implied(b media.Box) Node {
	implied := n
	implied.Type = b.Type
	implied.Payload = media.DataOf(b.Payload)
	implied.Essential = b.Essential
	implied.parent = &n
	return implied
}

// Exist reports whether the box is there.
func (n Node) Exist() bool { return n.Type != "" }

// End returns the offset in the file just past the box.
func (n Node) End() int64 { return n.at + n.Payload.Size }

// Path returns the types of the box's parents and its own.
func (n Node) Path() string {
	switch {
	case n.isFile():
		return "file"
	case n.parent == nil || n.parent.isFile():
		return n.Type.String()
	default:
		// A missing box has no type, and goes by the path of its parent.
		return strings.TrimSuffix(n.parent.Path()+"/"+n.Type.String(), "/")
	}
}

// isFile reports whether the node is one that [Root] returned.
func (n Node) isFile() bool { return n.parent == nil && !n.Exist() }

// Isolated returns the node with an error of its own, so that a fault within it
// does not stop the reading of the rest.
func (n Node) Isolated() Node {
	n.err = new(error)
	return n
}

// Within returns the node sharing the error of another.
func (n Node) Within(other Node) Node {
	n.err = other.err
	return n
}

// Err returns the first error.
func (n Node) Err() error { return *n.err }

// Fail records an error, unless there is one already or err is nil.
func (n Node) Fail(err error) {
	if *n.err == nil && err != nil {
		*n.err = &media.BoxError{Path: n.Path(), Offset: n.Start, Err: err}
	}
}

// Malformed records a [media.ErrMalformed].
func (n Node) Malformed(format string, args ...any) {
	n.Fail(fmt.Errorf("%w: %s", media.ErrMalformed, fmt.Sprintf(format, args...)))
}

// Unsupported records a [media.ErrUnsupported].
func (n Node) Unsupported(format string, args ...any) {
	n.Fail(fmt.Errorf("%w: %s", media.ErrUnsupported, fmt.Sprintf(format, args...)))
}

// Allows reports whether value is within a limit, and records the error if not.
func (n Node) Allows(limit media.Limit, value int64) bool {
	n.Fail(n.report.Limits.Check(limit, value))
	return n.Err() == nil
}

// Load returns the node with its payload in memory, for a box with many small parts.
func (n Node) Load(limit media.Limit) Node {
	n.Payload = media.DataOf(n.bytes(limit))
	return n
}

func (n Node) bytes(limit media.Limit) []byte {
	if !n.Exist() || !n.Allows(limit, n.Payload.Size) {
		return nil
	}
	b, err := n.Payload.Bytes()
	if err != nil {
		n.Fail(err)
		return nil
	}
	return b
}

// Box reads the box whole, to be carried as it is.
func (n Node) Box() media.Box {
	return media.Box{Type: n.Type, Payload: n.bytes(media.LimitMetadataBytes), Essential: n.Essential}
}
