package box

import (
	"bytes"
	"encoding/binary"

	"github.com/uncv-go/uncv/media"
)

// Two values of a box's 32-bit size stand for something else.
const (
	sizeToEnd   = 0 // the box reaches to the end of its parent
	sizeIsLarge = 1 // a 64-bit largesize follows the type
)

// sizeBound keeps the end of any box far from overflow.
const sizeBound = 1 << 62

// ChildAt reads the header at an offset of the payload. The child may claim to
// end past its parent; ok is false if there is no header there.
func (n *Node) ChildAt(offset int64) (child Node, ok bool) {
	var header [2 * HeaderSize]byte
	left := n.Payload.Size - offset
	if left < HeaderSize || n.Err() != nil {
		return Node{}, false
	}
	if _, err := n.Payload.ReadAt(header[:min(left, int64(len(header)))], offset); err != nil {
		n.Fail(err)
		return Node{}, false
	}

	size := int64(binary.BigEndian.Uint32(header[:]))
	headerSize := int64(HeaderSize)
	switch size {
	case sizeToEnd:
		size = left
	case sizeIsLarge:
		size = int64(binary.BigEndian.Uint64(header[HeaderSize:]))
		headerSize = 2 * HeaderSize
	}
	child = Node{
		Type:    media.FourCC(header[4:8]),
		Start:   n.at + offset,
		Payload: n.Payload.Slice(offset+headerSize, size-headerSize),
		at:      n.at + offset + headerSize,
		parent:  n,
		depth:   n.depth + 1,
		report:  n.report,
		err:     n.err,
	}
	return child, size >= headerSize && size < sizeBound && left >= headerSize
}

// MayStartFragment reports whether bytes that are too few for a header may be
// the start of a fragment's size. That has a zero or three, but never four.
func MayStartFragment(head []byte) bool {
	return len(head) > 0 && head[0] == 0 && !bytes.HasPrefix(head, make([]byte, 4))
}

// terminator is the type of the empty box that ends some QuickTime lists.
const terminator = "\x00\x00\x00\x00"

// nodeSize is about the memory that a listed child takes.
const nodeSize = 256

// Children lists the boxes that follow the first skip bytes of the payload,
// leaving out those that only fill space.
func (n Node) Children(skip int64) List {
	list := List{parent: &n}
	if !n.Exist() || !n.Allows(media.LimitBoxDepth, int64(n.depth)) {
		return list
	}
	for offset := skip; n.Payload.Size-offset >= HeaderSize; {
		child, ok := n.ChildAt(offset)
		switch {
		// QuickTime may end a list with zeros, whatever size they spell.
		case child.Type == terminator && (!ok || child.End() >= n.End()):
			return list
		case !ok || child.End() > n.End():
			n.Malformed("box %v at byte %d does not fit in it", child.Type, child.Start)
			return list
		case !fillsSpace(child.Type):
			list.Nodes = append(list.Nodes, child)
		}
		if !n.Allows(media.LimitTableBytes, int64(len(list.Nodes))*nodeSize) {
			return list
		}
		offset = child.End() - n.at
	}
	return list
}

// fillsSpace reports whether boxes of a type hold nothing.
func fillsSpace(t media.FourCC) bool {
	return t == "free" || t == "skip" || t == "wide" || t == terminator
}
